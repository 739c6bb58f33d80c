"""Tables as people keep them: typed cells, then headings and body, chosen columns, and values in a deck's units."""
