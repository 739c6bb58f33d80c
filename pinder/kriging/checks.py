"""Checks of sense on a *KRIGE deck's estimates."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Statement
from pinder.kriging.deck import KrigeDeck
from pinder.kriging.numerics import sense
from pinder.kriging.numerics.places import Data
from pinder.printing.companion import Remark

_LARGEST_EXPONENT = 300


def estimate_remarks(deck: KrigeDeck, card: Statement, xy: np.ndarray, estimates: np.ndarray) -> Iterator[Remark]:
    """What the data do not support, among the estimates at `xy` that `card` asks for."""
    assert deck.data is not None
    is_estimated = ~np.isnan(estimates)
    if is_estimated.any():
        estimated_xy = xy if is_estimated.all() else xy[is_estimated]
        yield from _remote_nodes(deck.data, card, estimated_xy)
    yield from _overshoots(deck, deck.data.values, card, estimates)
    if not deck.log_base:
        yield from _negative_estimates(deck.data.values, card, estimates)


def _remote_nodes(data: Data, card: Statement, xy: np.ndarray) -> Iterator[Remark]:
    distances = sense.remote_distances(data.xy, xy)
    if not distances.size:
        return
    figures = {"count": distances.size, "total": len(xy), "distance": distances.max()}
    are_all_remote = distances.size == len(xy)
    if are_all_remote and _are_near_with_axes_exchanged(data, xy):
        yield Remark("exchanged", card, figures)
    else:
        yield Remark("remote", card, figures)


def _are_near_with_axes_exchanged(data: Data, xy: np.ndarray) -> bool:
    still_remote = sense.remote_distances(data.xy[:, ::-1], xy)
    return still_remote.size < len(xy) / 2


def _overshoots(deck: KrigeDeck, values: np.ndarray, card: Statement, estimates: np.ndarray) -> Iterator[Remark]:
    outside = estimates[sense.far_outside(estimates, values)]
    if not outside.size:
        return
    farthest = np.abs(outside - values.mean()).argmax()
    extremes = np.array([outside[farthest], values.min(), values.max()])
    if deck.log_base:
        extremes = deck.log_base ** extremes.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    worst, low, high = extremes
    figures = {"count": outside.size, "total": estimates.size, "worst": worst, "low": low, "high": high}
    cause = "outside_smooth" if deck.drift == "NONE" else "outside_drift"
    yield Remark(cause, card, figures)


def _negative_estimates(values: np.ndarray, card: Statement, estimates: np.ndarray) -> Iterator[Remark]:
    rounding = 1e-9 * np.abs(values).max()
    negative = estimates[estimates < -rounding]
    if negative.size and values.min() >= 0:
        figures = {"count": negative.size, "total": estimates.size, "worst": negative.min()}
        yield Remark("negative", card, figures)
