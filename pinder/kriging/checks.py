"""Checks of sense on a *KRIGE deck's estimates."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Statement
from pinder.kriging.deck import KrigeDeck
from pinder.kriging.numerics import sense
from pinder.kriging.numerics.places import Data
from pinder.printing.companion import Remark


def estimate_remarks(deck: KrigeDeck, card: Statement, xy: np.ndarray, estimates: np.ndarray) -> Iterator[Remark]:
    """What the data do not support, among the estimates at `xy` that `card` asks for."""
    assert deck.data is not None
    is_estimated = ~np.isnan(estimates)
    if is_estimated.any():
        yield from _place_remarks(deck.data, card, xy if is_estimated.all() else xy[is_estimated])
    values = deck.data.values
    wild = estimates[sense.far_outside(estimates, values)]
    if wild.size:
        worst = wild[np.abs(wild - values.mean()).argmax()]
        figures = np.array([worst, values.min(), values.max()])
        if deck.log_base:
            figures = deck.log_base ** figures.clip(-300, 300)
        counts = {"count": wild.size, "total": estimates.size}
        yield Remark(
            _cause_of_overshoot(deck), card, counts | dict(zip(("worst", "low", "high"), figures, strict=True))
        )
    negative = estimates[estimates < -1e-9 * np.abs(values).max()]
    if negative.size and values.min() >= 0 and not deck.log_base:
        yield Remark("negative", card, {"count": negative.size, "total": estimates.size, "worst": negative.min()})


def _cause_of_overshoot(deck: KrigeDeck) -> str:
    return "outside_smooth" if deck.script["DRIFT"]["TYPE"] == "NONE" else "outside_drift"


def _place_remarks(data: Data, card: Statement, xy: np.ndarray) -> Iterator[Remark]:
    remote = sense.remote_distances(data.xy, xy)
    if remote.size:
        are_exchanged = remote.size == len(xy) and sense.remote_distances(data.xy[:, ::-1], xy).size < len(xy) / 2
        values = {"count": remote.size, "total": len(xy), "distance": remote.max()}
        yield Remark("exchanged" if are_exchanged else "remote", card, values)
