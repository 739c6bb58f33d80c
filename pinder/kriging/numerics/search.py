"""The search for each target's neighbours, in batches of kriging systems that are alike in size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pinder.kriging.numerics.places import BLOCK_WEIGHTS, Targets
from pinder.kriging.numerics.system import System

if TYPE_CHECKING:
    from scipy.spatial import KDTree

MOST_NEIGHBOURS = 5000
_ENTRIES_AT_ONCE = 2_000_000
_NODES_SEARCHED_AT_ONCE = 25_000
_USUAL_NEIGHBOURS = 50  # with more, fewer nodes are searched at once


@dataclass(frozen=True)
class Search:
    """Use the `most` nearest data within `radius`, and give no estimate from fewer than `least`."""

    radius: float = np.inf
    most: int | None = None
    least: int = 1

    @property
    def finite_radius(self) -> float | None:
        """None if the search has no bounds."""
        return self.radius if np.isfinite(self.radius) else None

    def takes_all(self, count: int) -> bool:
        """Whether every target uses all of so many data."""
        return self.radius == np.inf and (self.most is None or self.most >= count)


class TooManyNeighbours(Exception):
    """A kriging system would hold more than MOST_NEIGHBOURS data."""


class Batch(NamedTuple):
    """A row for each kriging system: the indices of its targets, and those of its data."""

    nodes: np.ndarray
    neighbours: np.ndarray

    @property
    def data_count(self) -> int:
        """In each system."""
        return self.neighbours.shape[1]


def search_tree(xy: np.ndarray) -> "KDTree":
    """Unbalanced, which is quicker to build."""
    from scipy.spatial import KDTree

    return KDTree(xy, balanced_tree=False)


def batches(system: System, search: Search, targets: Targets, leave_out: bool = False) -> Iterator[Batch]:
    """All the targets, in pieces of bounded size. With `leave_out`, none uses its nearest datum, which is itself."""
    data_count = len(system.data.values)
    if search.takes_all(data_count) and not leave_out:
        return _with_all_data(data_count, targets)
    return _with_nearest_data(system, search, targets, skipped=int(leave_out))


def _entries_per_target(targets: Targets) -> int:
    """A block's own variance takes every pair of its Gauss points."""
    return 1 if targets.sizes is None else len(BLOCK_WEIGHTS) ** 2


def _with_all_data(data_count: int, targets: Targets) -> Iterator[Batch]:
    if data_count > MOST_NEIGHBOURS:
        raise TooManyNeighbours
    nodes = np.arange(len(targets.xy))
    all_data = np.arange(data_count)[np.newaxis]
    size = _ENTRIES_AT_ONCE // (data_count + _entries_per_target(targets))
    size = max(size, data_count)  # enough to repay each factorisation
    for start in range(0, len(nodes), size):
        yield Batch(nodes[np.newaxis, start : start + size], all_data)


def _with_nearest_data(system: System, search: Search, targets: Targets, skipped: int) -> Iterator[Batch]:
    data_count = len(system.data.values)
    tree = search_tree(system.data.xy)
    radius = search.radius * (1 + 1e-12) + system.same_place
    if search.most is None:
        within_radius = tree.query_ball_point(targets.xy, radius, return_length=True)
        most = max(int(within_radius.max()), 1)
    else:
        most = min(search.most + skipped, data_count)
    if most > MOST_NEIGHBOURS:
        raise TooManyNeighbours
    nodes = search_tree(targets.xy).indices  # nearby targets together
    effort = len(nodes) * max(most // _USUAL_NEIGHBOURS, 1)
    ranks = np.arange(1, most + 1)
    for chunk in np.array_split(nodes, math.ceil(effort / _NODES_SEARCHED_AT_ONCE)):
        _, nearest = tree.query(targets.xy[chunk], ranks, distance_upper_bound=radius, workers=-1)
        nearest = nearest[:, skipped:]
        counts = (nearest < data_count).sum(axis=1)  # the tree pads a short row with `data_count`
        for count in np.unique(counts).tolist():
            rows = np.flatnonzero(counts == count)
            size = max(_ENTRIES_AT_ONCE // (count**2 + _entries_per_target(targets)), 1)
            for start in range(0, len(rows), size):
                piece = rows[start : start + size]
                yield Batch(chunk[piece, np.newaxis], nearest[piece, :count])
