"""Reading a table as people save it. `pinder.cards.keywords.tables` takes a file through these steps:

1. `lines` and `grid` cut it into cells.
2. `formats` knows the files of agencies and instruments; in any other, `layout` finds the headings and rows.
   Either gives a `Body`, which is still text.
3. `choosing` settles which of its columns is which of the deck's, and `tidying` drops totals and remarks.
4. `quantities` reads the cells, through `numbers`, `times` and `conversion`, and gives a `Table`.

Throughout, a `place` is a column's position in the file, from 0, and an `item` is one of the deck's columns.
To teach the reader another heading or unit, see `words` and `headings`.
"""
