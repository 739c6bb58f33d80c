"""The line printer's page."""

PAGE_WIDTH = 132
LINE_HEIGHT = 10 / 6  # in characters' widths: it set ten characters and six lines to the inch


def row_margin(rows: int) -> int:
    """The columns that a table leaves for the numbers of its rows, and two blanks after them."""
    return max(4, len(str(rows))) + 2
