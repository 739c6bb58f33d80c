"""`--card NAME=VALUE`: a control value or option given from outside the deck."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.cards.options import Options
from pinder.flow.conventions import Conventions
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import Layout, is_layout_file, load_dialect
from pinder.flow.layout.names import CONTROL_VALUES, SWITCHES, WHOLE_VALUES

READING_CONVENTIONS = ("blanks", "arrays", "short-deck")
_ANSWERS = {"yes": 1, "true": 1, "on": 1, "1": 1, "no": 0, "false": 0, "off": 0, "0": 0}


def parse_overrides(given: Mapping[str, object], origin: str = "--card ") -> dict[str, float]:
    """Values by card name, as plain numbers: no decimal point is implied. Options are 1 or 0."""
    values, errors = {}, []
    for key, text in given.items():
        name = key.upper()
        if name not in CONTROL_VALUES and name not in SWITCHES:
            hint = suggestion(name, [*CONTROL_VALUES, *SWITCHES])
            errors.append(Diagnostic("error", f"{origin}{key}: no such control value", hint=hint))
        elif (value := _parse(name, str(text))) is None:
            whole = name in WHOLE_VALUES
            wanted = "yes or no" if name in SWITCHES else "a whole number" if whole else "a number"
            errors.append(Diagnostic("error", f"{origin}{key}={text}: {name} takes {wanted}"))
        else:
            values[name] = value
    if errors:
        raise DeckError(errors)
    return values


def _parse(name: str, text: str) -> float | None:
    if name in SWITCHES:
        return _ANSWERS.get(text.lower())
    try:
        value = float(text.lower().replace("d", "e"))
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
        raise refusal(f"a {deck.dialect} deck has no such value as {foreign[0]}", deck.file)
    idle = [
        Diagnostic("warning", f"{word} has no effect: a {deck.dialect} deck has no such option", deck.file)
        for word in SWITCHES
        if word in values and word not in deck.layout.switches
    ]
    deck = replace(deck, reading_notes=(*deck.reading_notes, *idle))
    options = frozenset(word for word in deck.layout.switches if values.get(word, word in deck.options))
    return replace(deck, control={**deck.control, **control}, options=options, overridden=deck.overridden | set(values))


def overrides_of(options: Options, layout: Layout) -> dict[str, float]:
    """Where a layout has CDLT, `--set step-growth` overrides that."""
    values = parse_overrides(options.cards)
    is_asked = any(name.lower().replace("_", "-") == "step-growth" for name in options.conventions)
    if is_asked and ("CDLT" in layout.fields or "CDLT" in layout.fixed_values):
        values.setdefault("CDLT", layout.program.conventions.updated(options.conventions).step_growth)
    return values


def with_reading_warnings(deck: Any, options: Options, as_read: Mapping[str, object]) -> Any:
    """A deck of any dialect, with a warning for each convention that comes too late to govern its reading."""
    asked = Conventions().updated(options.conventions).as_json()
    given = {name.lower().replace("_", "-") for name in options.conventions}
    hint = "give it to pinder.read"
    late = [
        Diagnostic("warning", f"{name}={asked[name]} does not change a deck that is already read", deck.file, hint=hint)
        for name in READING_CONVENTIONS
        if name in given and name in as_read and asked[name] != as_read[name]
    ]
    return replace(deck, reading_notes=(*deck.reading_notes, *late))


def with_options(deck: FlowDeck, options: Options) -> FlowDeck:
    """A deck that is already read, under further conventions and control values."""
    is_same = options.dialect in (None, deck.dialect)
    if not is_same and is_layout_file(options.dialect):
        is_same = load_dialect(str(options.dialect), options.layout_data).program == deck.layout.program
    if not is_same:
        raise refusal(f"the deck was read as {deck.dialect}, not {options.dialect}", deck.file)
    deck = with_reading_warnings(deck, options, deck.conventions.as_json())
    deck = replace(deck, conventions=deck.conventions.updated(options.conventions))
    return overridden(deck, overrides_of(options, deck.layout))
