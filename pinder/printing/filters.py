"""What templates may do with a value, beside Jinja's own filters."""

import textwrap
from collections.abc import Mapping
from functools import lru_cache
from string import Template

from pinder.cards.diagnostics import printable
from pinder.messages import translate
from pinder.printing import blocks, numbers, tabular
from pinder.printing.page import PAGE_WIDTH


def fill(wording: str, values: Mapping[str, object] | None = None, **more: object) -> str:
    """The wording with each `$name` replaced."""
    values = {**(values or {}), **more}
    pieces = [text if name not in values else str(values[name]) for name, text in _pieces(wording)]
    return "".join(pieces)


@lru_cache(maxsize=1024)
def _pieces(wording: str) -> list[tuple[str, str]]:
    """Each part's name, which is empty for plain text, and what it reads as when no value is given."""
    pieces = []
    position = 0
    for field in Template.pattern.finditer(wording):
        pieces.append(("", wording[position : field.start()]))
        pieces.append((field["named"] or field["braced"] or "", field["escaped"] or field[0]))
        position = field.end()
    return [*pieces, ("", wording[position:])]


def _filled(wordings: Mapping[str, str], values: Mapping[str, object]) -> dict[str, str]:
    return {key: fill(wording, values) for key, wording in wordings.items()}


def _paragraph(text: str, indent: int = 0) -> str:
    if len(text) <= PAGE_WIDTH:
        return printable(text).rstrip()
    return textwrap.fill(printable(text), PAGE_WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False)


FILTERS = {
    "by_column": tabular.by_column,
    "exact": numbers.exact_scientific,
    "figure": tabular.figure,
    "fill": fill,
    "filled": _filled,
    "fortran": numbers.fortran,
    "paragraph": _paragraph,
    "printable": printable,
    "strips": blocks.strips,
    "table": tabular.table_text,
    "translated": translate,
    "wrapped": blocks.wrapped,
}
