"""What a *RECESSION deck's numbers are worked from. Flows are in m³/d per km²."""

from typing import NamedTuple

import numpy as np

from pinder.cards.tables.timeline import Timeline


class Record(NamedTuple):
    """The gaugings, and which of them the curve is fitted to."""

    days: np.ndarray
    flows: np.ndarray
    is_fitted: np.ndarray


class Calendar(NamedTuple):
    """`start` is the day of q₀, and `is_gap` marks the intervals between gaugings in which the flow is not known."""

    timeline: Timeline
    start: float
    is_gap: np.ndarray
