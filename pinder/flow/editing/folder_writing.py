"""A deck as a folder: `deck.toml` and one CSV file an array."""

import json
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import Layout
from pinder.flow.overrides import SWITCHES

FOLDER_FORMAT = 1
SETTINGS_FILE = "deck.toml"
UNKNOWN = "?"


def folder_texts(deck: FlowDeck) -> dict[str, str]:
    """Each file's text, by its name."""
    source = deck.cards.sha256 if deck.cards else ""
    settings = settings_text(deck.layout, deck.title, deck.control, deck.options, source)
    return {**{f"{name}.csv": array_text(values) for name, values in deck.arrays.items()}, SETTINGS_FILE: settings}


def settings_text(
    layout: Layout, title: Sequence[str], control: Mapping[str, float], options: Collection[str], source: str = ""
) -> str:
    """A control value that is not given is written as unknown, for someone to type."""
    lines = [
        "# A flow deck. Each array is in a CSV file of its name, and is multiplied by its multiplier below.",
        "# To punch it: pinder convert FOLDER -o NAME.deck",
        f"format = {FOLDER_FORMAT}",
        f'dialect = "{layout.dialect}"',
        f"title = {json.dumps([printable(line) for line in title], ensure_ascii=False)}",
        f"arrays = {json.dumps(layout.array_names)}",
        *([f'source_sha256 = "{source}"'] if source else []),
        "",
        "[control]",
    ]
    for name, declared in layout.fields.items():
        value = repr(control[name]) if name in control else f'"{UNKNOWN}"'
        lines.append(f"{f'{name} = {value}':31} # {declared.meaning.replace('³', '3')}")
    lines += ["", "[options]", *(f"{word} = {str(word in options).lower()}" for word in SWITCHES)]
    return "\n".join(lines) + "\n"


def array_text(values: np.ndarray) -> str:
    """A line a row, with no heading. NaN is written as unknown."""
    distinct, which = np.unique(values, return_inverse=True)
    spellings = [UNKNOWN if value != value else repr(value).removesuffix(".0") for value in distinct.tolist()]
    cells = np.array(spellings, object)[which.reshape(-1, values.shape[-1])]
    return "".join(",".join(row) + "\n" for row in cells.tolist())
