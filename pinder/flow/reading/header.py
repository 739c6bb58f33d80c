"""The control cards: their values, and whatever else is punched on them."""

import math
from collections.abc import Iterator, Mapping

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic, counted
from pinder.flow.checks.validity import control_faults, grid_faults
from pinder.flow.layout import JEGAT, PINDER, ControlCard, Layout
from pinder.flow.reading.options import read_options
from pinder.flow.reading.values import FieldReader, Spot

Placed = Mapping[int, ControlCard]
"""Control cards by their index in the deck."""


def read_control(reader: FieldReader, placed: Placed, overrides: Mapping[str, float]) -> dict[str, float]:
    """The numbers that can be read, and the overrides. An overridden field is not looked at."""
    spots = [
        Spot(index, each.columns, each.name, each.format)
        for index, card in placed.items()
        for each in card.numbers
        if each.name not in overrides
    ]
    if not spots:
        return dict(overrides)
    values = reader.read_spots(spots).tolist()
    read = {
        spot.name: int(value) if spot.format.is_integer else value
        for spot, value in zip(spots, values, strict=True)
        if not math.isnan(value)
    }
    return read | dict(overrides)


def read_header(
    reader: FieldReader, layout: Layout, overrides: Mapping[str, float]
) -> tuple[dict[str, float], list[Diagnostic]]:
    """The control values before the first array, and everything wrong with their cards."""
    cards, placed = reader.cards, layout.placed_header
    control = read_control(reader, placed, overrides)
    complete = {**layout.fixed_values, **control}
    if len(cards) <= layout.header_cards:
        expected = f"a flow deck has {layout.header_cards} header cards, then its arrays"
        return complete, [
            Diagnostic("error", f"the file has only {counted(len(cards), 'card')}; {expected}", cards.file)
        ]
    faults = list(control_faults({name: value for name, value in control.items() if name in layout.fields}))
    if "DIML" in complete and "DIMW" in complete:
        faults += grid_faults(int(complete["DIML"]), int(complete["DIMW"]))
    found = [*reader.diagnostics, *stray_control_text(cards, placed, layout.dialect)]
    for name, message in faults:
        origin = " (given by --card)" if name in overrides else ""
        if (declared := layout.fields.get(name)) and declared.card:
            found.append(cards.diagnose("error", declared.card - 1, message + origin, declared.columns))
        else:
            found.append(layout.at_fixed("error", name, message + origin))
    found += read_options(cards, placed)[1]
    return complete, sorted((each for each in found if each.severity == "error"), key=lambda each: each.card or 0)


def stray_control_text(cards: Cards, placed: Placed, dialect: str) -> Iterator[Diagnostic]:
    """Whatever is punched after a control card's last field."""
    for index, card in placed.items():
        rest = cards.text(index, (card.extent + 1, CARD_WIDTH if card.fields else 72))
        if not rest.strip():
            continue
        columns = (card.extent + len(rest) - len(rest.lstrip()) + 1, card.extent + len(rest.rstrip()))
        if not card.fields:
            hint = f"; WATERTABLE belongs to {PINDER}" if dialect == JEGAT else ""
            yield cards.diagnose("error", index, f"card {index + 1} of a {dialect} deck is always blank{hint}", columns)
            continue
        last = card.fields[-1].name if card.fields[-1].role != "ignored" else f"column {card.extent}"
        if rest.lstrip()[0].isalpha() and rest[0] == " ":
            yield cards.diagnose("note", index, f"the remark after {last} is ignored", columns)
        else:
            message = f"card {index + 1} of a {dialect} deck ends with {last}, but more is punched after it"
            yield cards.diagnose("error", index, message, columns)
