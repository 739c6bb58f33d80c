"""`--card` and `--set` on a MOC deck."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion
from pinder.cards.options import Options
from pinder.flow.conventions import Conventions
from pinder.messages import joined, msg
from pinder.moc.deck import MocDeck, PumpingPeriod
from pinder.moc.records import CONTROL, STRUCTURAL

_NEEDS_NUMBER = msg("{option}={text}: {name} takes a number")
_NEEDS_WHOLE_NUMBER = msg("{option}={text}: {name} takes a whole number")


def blanks_rule(options: Options) -> str:
    """`auto`, `ignore` or `zero`: the only convention that bears on a MOC deck."""
    return Conventions().updated(options.conventions).blanks


def parse_overrides(given: Mapping[str, object], origin: str = "--card ") -> dict[str, float]:
    """Control values by name. Raises DeckError."""
    values: dict[str, float] = {}
    errors = []
    for key, text in given.items():
        name = str(key).upper()
        option = joined("", [origin, str(key)])
        if name not in CONTROL:
            message = msg("{option}: a MOC deck has no such control value", option=option)
            errors.append(Diagnostic("error", message, hint=suggestion(name, CONTROL)))
            continue
        if name in STRUCTURAL:
            message = msg(
                "{option}: {name} says which cards follow, so it can be changed only in the deck",
                option=option,
                name=name,
            )
            errors.append(Diagnostic("error", message))
            continue
        is_whole = CONTROL[name].is_integer
        value = _number(str(text), is_whole)
        if value is None:
            message = _NEEDS_WHOLE_NUMBER if is_whole else _NEEDS_NUMBER
            errors.append(Diagnostic("error", message.filled(option=option, text=text, name=name)))
        else:
            values[name] = value
    if errors:
        raise DeckError(errors)
    return values


def with_options(deck: MocDeck, options: Options) -> MocDeck:
    """A control value that is given replaces the deck's own in every period."""
    values = parse_overrides(options.cards)
    rule = blanks_rule(options)
    notes = list(deck.reading_notes)
    for name in options.conventions:
        if name.lower() != "blanks":
            message = msg("--set {name} has no effect: a MOC deck follows that program's own rules", name=name)
            notes.append(Diagnostic("warning", message, deck.file))
    return replace(
        deck,
        control={**deck.control, **values},
        later_periods=tuple(_overridden(period, values) for period in deck.later_periods),
        overridden=deck.overridden | set(values),
        blanks=deck.blanks if rule == "auto" else rule,
        reading_notes=tuple(dict.fromkeys(notes)),
    )


def _overridden(period: PumpingPeriod, values: Mapping[str, float]) -> PumpingPeriod:
    control = {name: values.get(name, own) for name, own in period.control.items()}
    return period._replace(control=control)


def _number(text: str, is_whole: bool) -> float | None:
    try:
        value = float(text.lower().replace("d", "e"))
    except ValueError:
        return None
    if is_whole:
        return int(value) if value.is_integer() and abs(value) < 2**31 else None
    return value if math.isfinite(value) else None
