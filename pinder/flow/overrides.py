"""`--card NAME=VALUE`: a control value or option given from outside the deck."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.cards.options import Options
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import CONTROL_FIELDS, JEGAT, OPTION_CARDS, PINDER

_FIELDS = CONTROL_FIELDS[JEGAT] | CONTROL_FIELDS[PINDER]
SWITCHES = [word for word in OPTION_CARDS.values() if word != "WATERTABLE"]
_ANSWERS = {"yes": 1, "true": 1, "on": 1, "1": 1, "no": 0, "false": 0, "off": 0, "0": 0}


def parse_overrides(given: Mapping[str, object], origin: str = "--card ") -> dict[str, float]:
    """Values by card name, as plain numbers: no decimal point is implied. Options are 1 or 0."""
    values, errors = {}, []
    for key, text in given.items():
        name = key.upper()
        if name not in _FIELDS and name not in SWITCHES:
            hint = suggestion(name, [*_FIELDS, *SWITCHES])
            errors.append(Diagnostic("error", f"{origin}{key}: no such control value", hint=hint))
        elif (value := _parse(name, str(text))) is None:
            whole = name in _FIELDS and _FIELDS[name].format.is_integer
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
    if _FIELDS[name].format.is_integer:
        return int(value) if value.is_integer() and abs(value) < 2**31 else None
    return value if math.isfinite(value) else None


def overridden(deck: FlowDeck, values: Mapping[str, float]) -> FlowDeck:
    """The deck with the parsed `values` in place of its own."""
    if not values:
        return deck
    control = {name: value for name, value in values.items() if name not in SWITCHES}
    if foreign := sorted(control.keys() - deck.control.keys()):
        raise refusal(f"a {deck.dialect} deck has no such value as {foreign[0]}", deck.file)
    options = frozenset(word for word in SWITCHES if values.get(word, word in deck.options))
    return replace(deck, control={**deck.control, **control}, options=options, overridden=deck.overridden | set(values))


def with_options(deck: FlowDeck, options: Options) -> FlowDeck:
    """A deck that is already read, under further conventions and control values."""
    if options.dialect not in (None, deck.dialect):
        raise refusal(f"the deck was read as {deck.dialect}, not {options.dialect}", deck.file)
    deck = replace(deck, conventions=deck.conventions.updated(options.conventions))
    return overridden(deck, parse_overrides(options.cards))
