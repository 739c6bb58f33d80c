"""`--card NAME=VALUE`: a control value or option given from outside the deck."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.cards.options import Options
from pinder.flow.conventions import Conventions, convention_name
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import Layout, is_layout_file, load_dialect
from pinder.flow.layout.names import CONTROL_VALUES, SWITCHES, WHOLE_VALUES
from pinder.messages import Message, joined, msg

READING_CONVENTIONS = ("blanks", "arrays", "short-deck")
_ANSWERS = {"yes": 1, "true": 1, "on": 1, "1": 1, "no": 0, "false": 0, "off": 0, "0": 0}


def parse_overrides(given: Mapping[str, object], origin: str = "--card ") -> dict[str, float]:
    """Values by card name, as plain numbers: no decimal point is implied. Options are 1 or 0."""
    values = {}
    errors = []
    for key, text in given.items():
        name = key.upper()
        if name not in CONTROL_VALUES and name not in SWITCHES:
            message = msg("{setting}: no such control value", setting=joined("", [origin, str(key)]))
            errors.append(Diagnostic("error", message, hint=suggestion(name, [*CONTROL_VALUES, *SWITCHES])))
            continue
        value = _parse(name, str(text))
        if value is None:
            setting = f"{origin}{key}={text}"
            message = msg("{setting}: {name} takes {wanted}", setting=setting, name=name, wanted=_wanted(name))
            errors.append(Diagnostic("error", message))
        else:
            values[name] = value
    if errors:
        raise DeckError(errors)
    return values


def _wanted(name: str) -> Message:
    if name in SWITCHES:
        return msg("yes or no")
    return msg("a whole number") if name in WHOLE_VALUES else msg("a number")


def _parse(name: str, text: str) -> float | None:
    if name in SWITCHES:
        return _ANSWERS.get(text.lower())
    try:
        value = float(text.lower().replace("d", "e"))  # Fortran writes 1D-5
    except ValueError:
        return None
    if name in WHOLE_VALUES:
        return int(value) if value.is_integer() and abs(value) < 2**31 else None
    return value if math.isfinite(value) else None


def overridden(deck: FlowDeck, values: Mapping[str, float]) -> FlowDeck:
    """The deck with the parsed `values` in place of its own."""
    if not values:
        return deck
    control = {name: value for name, value in values.items() if name not in SWITCHES}
    if foreign := sorted(control.keys() - deck.control.keys()):
        message = msg("a {dialect} deck has no such value as {name}", dialect=deck.dialect, name=foreign[0])
        raise refusal(message, deck.file)
    notes = list(deck.reading_notes)
    for word in SWITCHES:
        if word in values and word not in deck.layout.switches:
            message = msg("{word} has no effect: a {dialect} deck has no such option", word=word, dialect=deck.dialect)
            notes.append(Diagnostic("warning", message, deck.file))
    is_on = dict.fromkeys(deck.options, 1.0) | dict(values)
    return replace(
        deck,
        control={**deck.control, **control},
        options=frozenset(word for word in deck.layout.switches if is_on.get(word)),
        overridden=deck.overridden | set(values),
        reading_notes=tuple(notes),
    )


def overrides_of(options: Options, layout: Layout) -> dict[str, float]:
    """Where a layout has CDLT, `--set step-growth` overrides that."""
    values = parse_overrides(options.cards)
    is_asked = "step-growth" in map(convention_name, options.conventions)
    if is_asked and ("CDLT" in layout.fields or "CDLT" in layout.fixed_values):
        values.setdefault("CDLT", layout.program.conventions.updated(options.conventions).step_growth)
    return values


def with_reading_warnings(deck: Any, options: Options, as_read: Mapping[str, object]) -> Any:
    """A deck of any dialect, with a warning for each convention that comes too late to govern its reading."""
    asked = Conventions().updated(options.conventions).as_json()
    given = {convention_name(name) for name in options.conventions}
    notes = list(deck.reading_notes)
    for name in READING_CONVENTIONS:
        if name in given and name in as_read and asked[name] != as_read[name]:
            message = msg("{name}={value} does not change a deck that is already read", name=name, value=asked[name])
            notes.append(Diagnostic("warning", message, deck.file, hint=msg("give it to pinder.read")))
    return replace(deck, reading_notes=tuple(notes))


def with_options(deck: FlowDeck, options: Options) -> FlowDeck:
    """A deck that is already read, under further conventions and control values."""
    is_same = options.dialect in (None, deck.dialect)
    if not is_same and is_layout_file(options.dialect):
        is_same = load_dialect(str(options.dialect), options.layout_data).program == deck.layout.program
    if not is_same:
        message = msg("the deck was read as {dialect}, not {asked}", dialect=deck.dialect, asked=options.dialect)
        raise refusal(message, deck.file)
    deck = with_reading_warnings(deck, options, deck.conventions.as_json())
    deck = replace(deck, conventions=deck.conventions.updated(options.conventions))
    return overridden(deck, overrides_of(options, deck.layout))
