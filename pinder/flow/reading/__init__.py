"""From cards to a flow deck, or to what is wrong with them.

A clean deck passes through these modules, in this order:

    reader      settles whether blanks inside a number are ignored or are zeros
    dialects    lists the placements that the cards could have: a dialect, its options and a grid size
    attempt     reads the cards under one placement, with `header` and `arrays`, and runs `pinder.flow.checks`

Most of the others look for the cause when a deck does not read: a card lost, doubled, swapped or out of its columns.
"""
