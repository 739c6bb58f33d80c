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
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def table(name: str) -> str:
    if name in SHIPPED:
        fields = load_dialect(name).layouts[0].fields.values()
        shown = [each for each in fields if name == JEGAT or each.card in (4, 5)]
        rows = [
            ("{}:{}-{}".format(field.card, *field.columns), field.format, f"{field.name}: {field.meaning}")
            for field in shown
        ]
        return markdown(("Card:columns", "Format", "Value"), rows)
    if name == "arrays":
        specs = {spec.name: spec for layout in LAYOUTS for spec in layout.arrays}
        rows = [(key, spec.record.text[1:-1], spec.meaning) for key, spec in specs.items()]
        return markdown(("Name", "Format", "Meaning"), rows)
    if name == "layouts":
        return markdown(
            ("Layout", "Card 9", "Arrays, in order"),
            [(each.description, "WATERTABLE" * each.water_table_card, " ".join(each.array_names)) for each in LAYOUTS],
        )
    if name == "table-options":
        rows = [(_spelling(item), item.meaning) for item in (*TABLE_OPTIONS, *PLACE_OPTIONS)]
        return markdown(("Option", "Gives"), rows)
    if name == "conventions":
        defaults = Conventions().as_json()
        return markdown(
            ("Name", "Default", "Takes", "Decides"),
            [
                (f"`{key}`", defaults[key], accepted_values(key), declared.metadata["meaning"])
                for key, declared in CONVENTION_FIELDS.items()
            ],
        )
    return keyword_list(job_for(name).GRAMMAR)


def keyword_list(grammar: Grammar) -> str:
    """One entry for each card, in the notation that docs/companion-decks.md explains."""
    return "".join(f"- {_card(keyword)}\n" for keyword in grammar.own_keywords)


def _card(keyword: Keyword) -> str:
    name = _bold_if(keyword.required, keyword.name) + ("…" if keyword.repeats else "")
    sentences = [f"{name}: {keyword.meaning}."]
    on_card = [("" if _words(item) else item.name, item) for item in keyword.values]
    on_card += [(item.name if item.kind == FLAG else f"{item.name}=", item) for item in keyword.options]
    if on_card:
        sentences.append(_items(on_card))
    if keyword.columns:
        sentences.append("Columns: " + _items([(item.name, item) for item in keyword.columns]))
    return " ".join(sentences)


def _items(spelled: Sequence[tuple[str, Item]]) -> str:
    """Neighbours that mean the same share one description."""
    parts = []
    for description, alike in groupby(spelled, key=lambda pair: _description(pair[1])):
        names = ", ".join(_bold_if(item.required, f"`{spelling}{_words(item)}`") for spelling, item in alike)
        parts.append(f"{names} ({description})")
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
    pattern = r"(<!-- table (\S+) -->\n).*?(<!-- end -->)"
    return re.sub(pattern, lambda match: match[1] + table(match[2]) + match[3], page, flags=re.S)


if __name__ == "__main__":
    for path in (Path(__file__).resolve().parent.parent / "docs").glob("*.md"):
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
