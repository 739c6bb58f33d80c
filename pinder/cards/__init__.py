"""From bytes to cards, fields and diagnostics. Knows no particular kind of deck."""
