"""Rewrite the manual's generated tables, between `<!-- table NAME -->` and `<!-- end -->`, from the declarations."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

from pinder.cards.keywords.grammar import (
    FLAG,
    FRACTION,
    NOT_NEGATIVE,
    NUMBER,
    PLACE_OPTIONS,
    POSITIVE,
    TABLE_OPTIONS,
    TEXT,
    WHOLE,
    Grammar,
    Item,
    Keyword,
)
from pinder.flow.conventions import CONVENTION_FIELDS, Conventions, accepted_values
from pinder.flow.layout import JEGAT, LAYOUTS, SHIPPED, load_dialect
from pinder.jobs import job_for

SHORT_KINDS = {POSITIVE: ">0", NOT_NEGATIVE: "≥0", FRACTION: "0–1", WHOLE: "integer"}


def markdown(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table with these headings."""
    rule = "|---" * len(heading) + "|\n"
    return _markdown_row(heading) + rule + "".join(map(_markdown_row, rows))


def _markdown_row(cells: Sequence[object]) -> str:
    escaped = [str(cell).replace("|", "\\|") for cell in cells]
    return f"| {' | '.join(escaped)} |\n"


def table(name: str) -> str:
    """The text for `<!-- table NAME -->`: one of `_TABLES`, a dialect's fields, or a kind of deck's keywords."""
    if name in SHIPPED:
        return _control_fields(name)
    if name in _TABLES:
        return _TABLES[name]()
    return keyword_list(job_for(name).GRAMMAR)


def _control_fields(dialect: str) -> str:
    """All of Jégat's; for another dialect, only those of cards 4 and 5, with no meaning given twice."""
    explained = {} if dialect == JEGAT else load_dialect(JEGAT).layouts[0].fields
    rows = []
    for field in load_dialect(dialect).layouts[0].fields.values():
        if dialect == JEGAT or field.card in (4, 5):
            first, last = field.columns
            value = field.name if field.name in explained else f"{field.name}: {field.meaning}"
            rows.append((f"{field.card}:{first}-{last}", field.format, value))
    return markdown(("Card:columns", "Format", "Value"), rows)


def _arrays() -> str:
    specs = {spec.name: spec for layout in LAYOUTS for spec in layout.arrays}
    rows = [(name, spec.record.text[1:-1], spec.meaning) for name, spec in specs.items()]
    return markdown(("Name", "Format", "Meaning"), rows)


def _layouts() -> str:
    rows = []
    for layout in LAYOUTS:
        ninth_card = "WATERTABLE" if layout.water_table_card else ""
        rows.append((layout.description, ninth_card, " ".join(layout.array_names)))
    return markdown(("Layout", "Card 9", "Arrays, in order"), rows)


def _table_options() -> str:
    rows = [(_spelling(item), item.meaning) for item in (*TABLE_OPTIONS, *PLACE_OPTIONS)]
    return markdown(("Option", "Gives"), rows)


def _conventions() -> str:
    defaults = Conventions().as_json()
    rows = [
        (f"`{name}`", defaults[name], accepted_values(name), declared.metadata["meaning"])
        for name, declared in CONVENTION_FIELDS.items()
    ]
    return markdown(("Name", "Default", "Takes", "Decides"), rows)


_TABLES = {"arrays": _arrays, "layouts": _layouts, "table-options": _table_options, "conventions": _conventions}


def keyword_list(grammar: Grammar) -> str:
    """One entry for each card, in the notation that docs/companion-decks.md explains."""
    explained: dict[str, str] = {}
    return "".join(f"- {_card(keyword, explained)}\n" for keyword in grammar.own_keywords)


def _card(keyword: Keyword, explained: dict[str, str]) -> str:
    name = _bold_if(keyword.required, keyword.name)
    if keyword.repeats:
        name += "…"
    sentences = [f"{name}: {keyword.meaning}."]
    on_card = [("" if _words(item) else item.name, item) for item in keyword.values]
    on_card += [(item.name if item.kind == FLAG else f"{item.name}=", item) for item in keyword.options]
    if on_card:
        sentences.append(_items(on_card, explained))
    if keyword.columns:
        sentences.append("Columns: " + _items([(item.name, item) for item in keyword.columns], explained))
    return " ".join(sentences)


def _items(spelled: Sequence[tuple[str, Item]], explained: dict[str, str]) -> str:
    """Neighbours that mean the same share one description. `explained` has each name's last, which is not repeated."""
    parts = []
    for description, group in groupby(spelled, key=lambda pair: _description(pair[1])):
        alike = list(group)
        names = [_bold_if(item.required, f"`{spelling}{_words(item)}`") for spelling, item in alike]
        is_explained = all(explained.get(item.name) == description for _, item in alike)
        parts.append(", ".join(names) + ("" if is_explained else f" ({description})"))
        explained.update((item.name, description) for _, item in alike)
    return ", ".join(parts) + "."


def _words(item: Item) -> str:
    return "|".join(item.kind) if isinstance(item.kind, tuple) else ""


def _description(item: Item) -> str:
    notes = [item.meaning]
    if not isinstance(item.kind, tuple) and item.kind not in (NUMBER, TEXT, FLAG):
        notes.append(SHORT_KINDS.get(item.kind, item.kind))
    if item.dated and "date" not in item.meaning:
        notes.append("or date")
    if item.default is not None:
        notes.append(f"default {item.default:g}" if isinstance(item.default, float) else f"default {item.default}")
    return "; ".join(notes)


def _bold_if(is_required: bool, text: str) -> str:
    return f"**{text}**" if is_required else text


def _spelling(option: Item) -> str:
    return f"`{option.name}`" if option.kind == FLAG else f"`{option.name}={_words(option)}`"


def refreshed(page: str) -> str:
    """A page of the manual with its generated tables made anew."""
    pattern = r"(<!-- table (\S+) -->\n).*?(<!-- end -->)"
    return re.sub(pattern, lambda match: match[1] + table(match[2]) + match[3], page, flags=re.S)


if __name__ == "__main__":
    for path in (Path(__file__).resolve().parent.parent / "docs").glob("*.md"):
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
