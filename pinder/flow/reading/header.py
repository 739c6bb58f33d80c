"""The control cards: their values, and whatever else is punched on them."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.checks.validity import control_faults, grid_faults
from pinder.flow.layout import JEGAT, PINDER, ControlCard, Layout
from pinder.flow.reading.options import punched_columns, read_options
from pinder.flow.reading.values import FieldReader
from pinder.messages import Message, msg, msg_in, plural

Placed = Mapping[int, ControlCard]
"""Control cards by their index in the deck."""


@dataclass(frozen=True)
class Header:
    """The cards before the first array, as one layout reads them.

    The findings are about how the cards are punched. `errors` has those that are errors, and impossible values too.
    """

    reader: FieldReader
    numbers: dict[str, float]
    options: frozenset[str]
    grid: tuple[int, int]  # rows and columns; 0 for one that cannot be read
    field_findings: list[Diagnostic]
    option_findings: list[Diagnostic]
    errors: list[Diagnostic]


def read_header(cards: Cards, layout: Layout, blanks: str, overrides: Mapping[str, float]) -> Header:
    """`blanks` is the convention of that name, and `overrides` has the values given by `--card`."""
    reader = FieldReader(cards, blanks)
    numbers = read_control(reader, layout.placed_header, overrides)
    options, option_findings = read_options(cards, layout.placed_header)
    field_findings = [*reader.diagnostics, *stray_control_text(cards, layout.placed_header, layout.dialect)]
    if len(cards) <= layout.header_cards:
        errors = [_too_few_cards(cards, layout)]
    else:
        value_errors = _impossible_values(cards, layout, numbers, overrides)
        errors = errors_in_card_order([*field_findings, *value_errors, *option_findings])
    known = {**layout.fixed_values, **numbers}
    grid = (int(known.get("DIML", 0)), int(known.get("DIMW", 0)))
    return Header(reader, numbers, options, grid, field_findings, option_findings, errors)


def read_control(reader: FieldReader, placed: Placed, overrides: Mapping[str, float]) -> dict[str, float]:
    """The numbers that can be read, and the overrides. An overridden field is not looked at."""
    fields = [(index, field) for index, card in placed.items() for field in card.numbers if field.name not in overrides]
    if not fields:
        return dict(overrides)
    names = [field.name for _, field in fields]
    values = reader.read_each(fields, names.__getitem__).tolist()
    numbers: dict[str, float] = {}
    for (_, field), value in zip(fields, values, strict=True):
        if not math.isnan(value):
            numbers[field.name] = int(value) if field.format.is_integer else value
    return numbers | dict(overrides)


def errors_in_card_order(findings: Iterable[Diagnostic]) -> list[Diagnostic]:
    """The errors alone, with those that point at no card first."""
    errors = [finding for finding in findings if finding.severity == "error"]
    return sorted(errors, key=lambda error: error.card or 0)


def _too_few_cards(cards: Cards, layout: Layout) -> Diagnostic:
    message = plural(
        "the file has only {count:,} card; a flow deck has {needed} header cards, then its arrays",
        "the file has only {count:,} cards; a flow deck has {needed} header cards, then its arrays",
        len(cards),
        needed=layout.header_cards,
    )
    return Diagnostic("error", message, cards.file)


def _impossible_values(
    cards: Cards, layout: Layout, numbers: Mapping[str, float], overrides: Mapping[str, float]
) -> Iterator[Diagnostic]:
    on_cards = {name: value for name, value in numbers.items() if name in layout.fields}
    faults = list(control_faults(on_cards))
    known = {**layout.fixed_values, **numbers}
    if "DIML" in known and "DIMW" in known:
        faults += grid_faults(int(known["DIML"]), int(known["DIMW"]))
    for name, fault in faults:
        message = msg("{message} (given by --card)", message=fault) if name in overrides else fault
        field = layout.fields.get(name)
        if field and field.card:
            yield cards.diagnose("error", field.card - 1, message, field.columns)
        else:
            yield layout.at_fixed("error", name, message)


def stray_control_text(cards: Cards, placed: Placed, dialect: str) -> Iterator[Diagnostic]:
    """Whatever is punched after a control card's last field."""
    for index, card, rest in _spare_texts(cards, placed):
        columns = punched_columns(rest, card.extent + 1)
        if not card.fields:
            yield cards.diagnose("error", index, _should_be_blank(index + 1, dialect), columns)
        elif _is_remark(rest):
            message = msg("the remark after {last} is ignored", last=_last_field_name(card))
            yield cards.diagnose("note", index, message, columns)
        else:
            message = msg(
                "card {number} of a {dialect} deck ends with {last}, but more is punched after it",
                number=index + 1,
                dialect=dialect,
                last=_last_field_name(card),
            )
            yield cards.diagnose("error", index, message, columns)


def count_overrun_cards(cards: Cards, placed: Placed) -> int:
    """How many hold more than a remark after their last field: the errors of `stray_control_text`, not worded."""
    return sum(not card.fields or not _is_remark(rest) for _, card, rest in _spare_texts(cards, placed))


def _spare_texts(cards: Cards, placed: Placed) -> Iterator[tuple[int, ControlCard, str]]:
    """Each card that is punched after its last field, with its index and that text."""
    for index, card in placed.items():
        last_column = CARD_WIDTH if card.fields else LAST_DATA_COLUMN
        rest = cards.text(index, (card.extent + 1, last_column))
        if rest.strip():
            yield index, card, rest


def _is_remark(text: str) -> bool:
    return text[0] == " " and text.lstrip()[0].isalpha()


def _last_field_name(card: ControlCard) -> str:
    last = card.fields[-1]
    return msg_in("where a card ends", "column {column}", column=card.extent) if last.role == "ignored" else last.name


def _should_be_blank(number: int, dialect: str) -> Message:
    message = msg("card {number} of a {dialect} deck is always blank", number=number, dialect=dialect)
    if dialect == JEGAT:
        return msg("{message}; WATERTABLE belongs to {dialect}", message=message, dialect=PINDER)
    return message
