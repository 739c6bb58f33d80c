"""Builders of *MESH decks."""

import numpy as np

UNITS = "UNITS LENGTH=M TIME=D RATE=M3/D T=M2/D"


def table(card, *columns):
    return "\n".join([card, *(" ".join(map(str, row)) for row in zip(*columns, strict=True))])


def deck(*cards, units=UNITS):
    return "\n".join(["*MESH", units, *cards]) + "\n"


def grid(across, up):
    """The cards of a rectangle of nodes, and their numbers, x and y."""
    x, y = (each.ravel() for each in np.meshgrid(across, up))
    numbers = np.arange(1, x.size + 1)
    corners = [1, len(across), x.size, x.size - len(across) + 1]
    return table("NODES", numbers, x, y) + "\n" + table("OUTLINE", corners), numbers, x, y


def fixed(numbers, heads):
    return table("FIXED", numbers, np.broadcast_to(heads, len(numbers)))
