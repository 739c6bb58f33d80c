"""A deck as a folder: `deck.toml` and one CSV file an array. Its comments are English in every language."""

import json
import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import Layout

FOLDER_FORMAT = 1
SETTINGS_FILE = "deck.toml"
UNKNOWN = "?"


def folder_texts(deck: FlowDeck) -> dict[str, str]:
    """Each file's text, by its name."""
    source = deck.cards.sha256 if deck.cards else ""
    texts = {f"{name}.csv": array_text(deck.arrays[name]) for name in deck.layout.array_names}
    settings = settings_text(deck.layout, deck.title, deck.control, deck.options, source)
    if deck.unused:
        settings += "\n[unused]    # what the layout passes over, kept to be punched again\n"
        settings += "".join(f"{_quoted(key)} = {_quoted(lines)}\n" for key, lines in deck.unused.items())
    return texts | layout_texts(deck.layout) | {SETTINGS_FILE: settings}


def _quoted(text: str | Sequence[str]) -> str:
    """A TOML string, or a list of them."""
    if isinstance(text, str):
        return json.dumps(printable(text), ensure_ascii=False)
    return json.dumps([printable(line) for line in text], ensure_ascii=False)


def _layout_name(layout: Layout) -> str:
    return "layout.toml" if layout.dialect.lower() == SETTINGS_FILE else layout.dialect


def layout_texts(layout: Layout) -> dict[str, str]:
    """A copy of the layout file, so that the folder converts back by itself."""
    source = layout.program.source
    return {} if source.is_shipped else {_layout_name(layout): source.text}


def settings_text(
    layout: Layout, title: Sequence[str], control: Mapping[str, float], options: Collection[str], source: str = ""
) -> str:
    """A control value that is not given is written as unknown, for someone to type."""
    lines = [
        "# A flow deck. Each array is in a CSV file of its name, and is multiplied by its multiplier below.",
        "# To punch it: pinder convert FOLDER -o NAME.deck",
        f"format = {FOLDER_FORMAT}",
        f"dialect = {_quoted(_layout_name(layout))}",
    ]
    if not layout.program.source.is_shipped:
        lines.append(f"switched = {_quoted(sorted(layout.switched))}")
    lines.append(f"title = {_quoted(title)}")
    lines.append(f"arrays = {json.dumps(layout.array_names)}")
    if source:
        lines.append(f'source_sha256 = "{source}"')
    lines += ["", "[control]"]
    for name, field in layout.fields.items():
        value = repr(control[name]) if name in control else _quoted(UNKNOWN)
        setting = f"{name} = {value}"
        meaning = layout.program.units.reworded(name, field.meaning).replace("³", "3")
        lines.append(f"{setting:31} # {meaning}")
    lines += ["", "[options]"]
    for word in layout.switches:
        key = word if word.isascii() and word.isalnum() else _quoted(word)
        lines.append(f"{key} = {json.dumps(word in options)}")
    return "\n".join(lines) + "\n"


def array_text(values: np.ndarray) -> str:
    """A line a row, with no heading. NaN is written as unknown."""
    distinct, which = np.unique(values, return_inverse=True)
    spellings = [UNKNOWN if math.isnan(value) else repr(value).removesuffix(".0") for value in distinct.tolist()]
    cells = np.array(spellings, object)[which.reshape(-1, values.shape[-1])]
    return "".join(",".join(row) + "\n" for row in cells.tolist())
