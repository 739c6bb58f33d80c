"""`--card` and `--set` on a MOC deck."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion
from pinder.cards.options import Options
from pinder.flow.conventions import Conventions
from pinder.moc.deck import MocDeck
from pinder.moc.records import CONTROL, STRUCTURAL


def blanks_rule(options: Options) -> str:
    return Conventions().updated(options.conventions).blanks


def parse_overrides(given: Mapping[str, object], origin: str = "--card ") -> dict[str, float]:
    """Control values by name. Raises DeckError."""
    values: dict[str, float] = {}
    faults = []
    for key, text in given.items():
        name = str(key).upper()
        if name not in CONTROL:
            faults.append((f"{origin}{key}: a MOC deck has no such control value", suggestion(name, CONTROL)))
        elif name in STRUCTURAL:
            faults.append((f"{origin}{key}: {name} says which cards follow, so it can be changed only in the deck", ""))
        elif (value := _number(str(text), CONTROL[name].is_integer)) is None:
            faults.append((f"{origin}{key}={text}: {name} takes a {'whole ' * CONTROL[name].is_integer}number", ""))
        else:
            values[name] = value
    if faults:
        raise DeckError(Diagnostic("error", message, hint=hint) for message, hint in faults)
    return values


def with_options(deck: MocDeck, options: Options) -> MocDeck:
    """A control value that is given replaces the deck's own in every period."""
    values = parse_overrides(options.cards)
    later_periods = tuple(
        period._replace(control={name: values.get(name, value) for name, value in period.control.items()})
        for period in deck.later_periods
    )
    rule = blanks_rule(options)
    idle = [
        Diagnostic("warning", f"--set {name} has no effect: a MOC deck follows that program's own rules", deck.file)
        for name in options.conventions
        if name.lower() != "blanks"
    ]
    return replace(
        deck,
        control={**deck.control, **values},
        later_periods=later_periods,
        overridden=deck.overridden | set(values),
        blanks=deck.blanks if rule == "auto" else rule,
        reading_notes=tuple(dict.fromkeys((*deck.reading_notes, *idle))),
    )


def _number(text: str, is_whole: bool) -> float | None:
    try:
        value = float(text.lower().replace("d", "e"))
    except ValueError:
        return None
    if is_whole:
        return int(value) if value.is_integer() and abs(value) < 2**31 else None
    return value if math.isfinite(value) else None
