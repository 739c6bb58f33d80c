"""Rewrite the manual's generated tables, between `<!-- table NAME -->` and `<!-- end -->`, from the declarations."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from pinder.cards.keywords.grammar import FLAG, PLACE_OPTIONS, TABLE_OPTIONS, Grammar, Item
from pinder.flow.conventions import CONVENTION_FIELDS, Conventions, accepted_values
from pinder.flow.layout import JEGAT, LAYOUTS, SHIPPED, load_dialect
from pinder.jobs import job_for


def markdown(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def table(name: str) -> str:
    if name in SHIPPED:
        fields = load_dialect(name).layouts[0].fields.values()
        shown = [each for each in fields if name == JEGAT or each.card in (4, 5)]
        rows = [(each.card, "{}-{}".format(*each.columns), each.format, each.name, each.meaning) for each in shown]
        return markdown(("Card", "Columns", "Format", "Name", "Meaning"), rows)
    if name == "arrays":
        specs = {spec.name: spec for layout in LAYOUTS for spec in layout.arrays}
        rows = [(key, each.record.text[1:-1], each.multiplier or "", each.meaning) for key, each in specs.items()]
        return markdown(("Name", "Format", "Multiplier", "Meaning"), rows)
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
    return keyword_table(job_for(name).GRAMMAR)


def keyword_table(grammar: Grammar) -> str:
    def kind(item: Item) -> str:
        return ", ".join(item.kind) if isinstance(item.kind, tuple) else item.kind

    rows = []
    for keyword in grammar.own_keywords:
        uses = ", ".join(
            word for word, holds in (("required", keyword.required), ("repeats", keyword.repeats)) if holds
        )
        rows.append((f"**{keyword.name}**", "", uses, keyword.meaning))
        for spelling, items in (("{}", keyword.values), ("`{}=`", keyword.options), ("column {}", keyword.columns)):
            for item in items:
                shown = f"`{item.name}`" if item.kind == FLAG else spelling.format(item.name)
                rows.append(("", shown, kind(item) + _usage(item), item.meaning))
    return markdown(("Card", "Takes", "Kind", "Meaning"), rows)


def _spelling(option: Item) -> str:
    words = "|".join(option.kind) if isinstance(option.kind, tuple) else ""
    return f"`{option.name}`" if option.kind == FLAG else f"`{option.name}={words}`"


def _usage(item: Item) -> str:
    dated = ", or date" if item.dated else ""
    if item.default is None:
        return dated + ("; required" if item.required else "")
    default = f"{item.default:g}" if isinstance(item.default, float) else item.default
    return f"{dated}; default {default}"


def refreshed(page: str) -> str:
    pattern = r"(<!-- table (\S+) -->\n).*?(<!-- end -->)"
    return re.sub(pattern, lambda match: match[1] + table(match[2]) + match[3], page, flags=re.S)


if __name__ == "__main__":
    for path in (Path(__file__).resolve().parent.parent / "docs").glob("*.md"):
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
