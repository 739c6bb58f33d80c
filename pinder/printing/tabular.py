"""Tables of named columns, for listings and as CSV."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.printing.blocks import PAGE_WIDTH

Columns = Mapping[str, Sequence[Any] | np.ndarray]
MOST_ROWS_LISTED = 5000
_LONGEST_TEXT = 30
_GAP = "   "


def figure(value: Any, style: str = ".5g") -> str:
    """A value for a listing: a dash if it is missing, and a capital E in an exponent."""
    if isinstance(value, str):
        return printable(value if len(value) <= _LONGEST_TEXT else value[: _LONGEST_TEXT - 3] + "...")
    if value is None or value != value:
        return "-"
    return str(value) if isinstance(value, int) else format(value, "z" + style).upper()


def _listed(column: Sequence[Any] | np.ndarray) -> list[Any]:
    return column.tolist() if isinstance(column, np.ndarray) else list(column)


def table_text(columns: Columns, headings: Mapping[str, str], styles: Mapping[str, str] | None = None) -> str:
    """Aligned columns under their headings, where `|` breaks a heading. A wide table repeats its first column."""
    styles = styles or {}
    tops = {name: printable(headings.get(name, name)).upper().split("|") for name in columns}
    depth = max(map(len, tops.values()))
    laid: list[list[str]] = []
    for name, column in columns.items():
        values = _listed(column[:MOST_ROWS_LISTED])
        cells = [figure(value, styles.get(name, styles.get("", ".5g"))) for value in values]
        cells += [f"... {len(column):,}" if not laid else "..."] * (len(column) > MOST_ROWS_LISTED)
        top = [""] * (depth - len(tops[name])) + [line[:_LONGEST_TEXT] for line in tops[name]]
        width = max(map(len, top + cells))
        align = str.ljust if values and isinstance(values[0], str) else str.rjust
        laid.append([align(cell, width) for cell in (*top, "-" * width, *cells)])
    strips = [[laid[0]]]
    for column in laid[1:]:
        if sum(len(each[0]) + len(_GAP) for each in (*strips[-1], column)) + 2 > PAGE_WIDTH:
            strips.append([laid[0]])
        strips[-1].append(column)
    return "\n\n".join(
        "\n".join(("     " + _GAP.join(row)).rstrip() for row in zip(*strip, strict=True)) for strip in strips
    )


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_text(columns: Columns) -> str:
    """Numbers in full, and a missing value as an empty cell."""
    cells = [
        [inert(value) if isinstance(value, str) else "" if value != value else value for value in _listed(column)]
        for column in columns.values()
    ]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([list(map(inert, columns)), *zip(*cells, strict=True)])
    return text.getvalue()


def by_column(rows: Sequence[Mapping[str, Any]], names: Sequence[str] | None = None) -> dict[str, list[Any]]:
    names = names or list(dict.fromkeys(name for row in rows for name in row))
    return {name: [row.get(name) for row in rows] for name in names}
