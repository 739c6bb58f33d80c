"""From bytes to cards, fields and diagnostics. Knows no particular kind of deck.

A file goes through these, in order:

    sources                     its bytes, within the limit on size
    intake                      its `Cards`, with the help of tapes, blocking, encodings, records and wrappers
    sequence, margins           the cards less their sequence numbers, line numbers or indent
    formats, fields, faults     the numbers of a fixed-column deck, or why one cannot be read
    keywords/, tables/          the values of a free-format deck, and of the spreadsheets that it names

Whatever is wrong or inferred on the way becomes a `Diagnostic`.
"""
