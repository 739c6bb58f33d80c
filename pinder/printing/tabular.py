"""Tables of named columns, for listings and as CSV."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.printing.page import PAGE_WIDTH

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
    heading_lines = {name: printable(headings.get(name, name)).upper().split("|") for name in columns}
    depth = max(map(len, heading_lines.values()))
    aligned: list[list[str]] = []
    for name, column in columns.items():
        heading = [""] * (depth - len(heading_lines[name])) + heading_lines[name]
        style = styles.get(name, styles.get("", ".5g"))
        aligned.append(_aligned_column(column, heading, style, is_first=not aligned))
    return "\n\n".join(map(_strip_text, _page_wide_strips(aligned)))


def _aligned_column(column: Sequence[Any] | np.ndarray, heading: list[str], style: str, is_first: bool) -> list[str]:
    """The heading, a rule and the cells, all of one width. The first column of a table that is cut short counts its rows."""
    values = _listed(column[:MOST_ROWS_LISTED])
    cells = [figure(value, style) for value in values]
    if len(column) > MOST_ROWS_LISTED:
        cells.append(f"... {len(column):,}" if is_first else "...")
    heading = [line[:_LONGEST_TEXT] for line in heading]
    width = max(map(len, heading + cells))
    align = str.ljust if values and isinstance(values[0], str) else str.rjust
    return [align(cell, width) for cell in (*heading, "-" * width, *cells)]


def _page_wide_strips(aligned: list[list[str]]) -> list[list[list[str]]]:
    first, *others = aligned
    strips = [[first]]
    for column in others:
        widths = [len(cells[0]) + len(_GAP) for cells in (*strips[-1], column)]
        if sum(widths) + 2 > PAGE_WIDTH:
            strips.append([first])
        strips[-1].append(column)
    return strips


def _strip_text(strip: list[list[str]]) -> str:
    lines = ["     " + _GAP.join(row) for row in zip(*strip, strict=True)]
    return "\n".join(line.rstrip() for line in lines)


def csv_cell(value: Any) -> Any:
    """A missing value is empty, and text is marked so that a spreadsheet will not run it as a formula."""
    if not isinstance(value, str):
        return "" if value != value else value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_text(columns: Columns) -> str:
    """Numbers in full, and a missing value as an empty cell."""
    cells = [map(csv_cell, _listed(column)) for column in columns.values()]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(csv_cell, columns))
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def by_column(rows: Sequence[Mapping[str, Any]], names: Sequence[str] | None = None) -> dict[str, list[Any]]:
    """Rows as columns: those in `names`, or else all."""
    names = names or list(dict.fromkeys(name for row in rows for name in row))
    return {name: [row.get(name) for row in rows] for name in names}
