"""A MOC deck back to cards, in free format, which holds every digit."""

from collections.abc import Iterable, Iterator

import numpy as np

from pinder.cards.diagnostics import printable
from pinder.moc import records
from pinder.moc.deck import MocDeck


def punch(deck: MocDeck) -> str:
    """The text of the cards. The counts on them are those of the lists that the deck now has."""
    return "".join(f"{card}\n" for card in _cards(deck))


def _cards(deck: MocDeck) -> Iterator[str]:
    control = {
        **deck.control,
        "NX": -deck.control["NX"] if deck.subgrid else deck.control["NX"],
        "NPMP": 1 + len(deck.later_periods),
        "NUMOBS": len(deck.observations),
        "NREC": len(deck.wells),
        "NCODES": len(deck.codes),
        "NREACT": int(deck.reaction is not None),
    }
    yield printable(deck.title[0])
    yield _card(control[name] for name in records.COUNTS)
    if deck.subgrid:
        yield _card(deck.subgrid)
    yield _card(control[name] for name in records.REALS)
    if deck.reaction is not None:
        yield _card(deck.reaction)
    yield from map(_card, (*deck.observations, *deck.wells))
    for name in records.ARRAYS:
        if name == "WT":
            yield from map(_card, deck.codes)
        yield from _array_cards(name, deck.arrays[name])
    for period in deck.later_periods:
        yield str(period.flag)
        if period.flag > 0:
            later = {**period.control, "NREC": len(period.wells)}
            yield _card(later[name] for name in records.LATER_PERIOD)
            yield from map(_card, period.wells)


def _array_cards(name: str, values: np.ndarray) -> Iterator[str]:
    if not values.any():
        yield f"0,0    {name}"
        return
    yield f"1,1    {name}"
    yield from (_card(row, " ") for row in values.tolist())


def _card(values: Iterable[float], separator: str = ",") -> str:
    return separator.join(map(_spelt, values))


def _spelt(value: float) -> str:
    """With every digit, and no point in a whole number."""
    return repr(float(value)).removesuffix(".0").upper()
