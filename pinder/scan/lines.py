"""Finding the lines of a levelled page, blank ones too, and how each wanders."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks
from scipy.spatial import KDTree

from pinder.scan.upright import LETTER_HEIGHT

_SPACINGS = np.arange(1.15, 2.6, 0.005) * LETTER_HEIGHT
_USUAL_SPACING = 1.65 * LETTER_HEIGHT
_WANDER_REACH = 4 * LETTER_HEIGHT


@dataclass(frozen=True, eq=False)
class Lines:
    """`middles` has a row for each line: its letters' middle height at every x. `printed` marks the lines with letters."""

    middles: np.ndarray
    printed: np.ndarray
    spacing: float


def find_lines(x: np.ndarray, y: np.ndarray, shape: tuple[int, ...]) -> Lines:
    """From the centres of the patches that are as tall as a letter."""
    bend = _bend(x, y, shape)
    level = y - _bend_terms(x, y, shape) @ bend
    heights, counts = _peaks(level, shape[0], 1.05 * LETTER_HEIGHT)
    spacing = _spacing(heights, counts)
    heights, counts = _peaks(level, shape[0], max(0.72 * spacing, 1.05 * LETTER_HEIGHT))
    # A line of points or dashes has no letters, so one more line is looked at above and below.
    every_height = [heights[0] - spacing, heights[0]]
    printed = [False, True]
    for above, below in pairwise(heights):
        steps = max(round((below - above) / spacing), 1)
        every_height += np.linspace(above, below, steps + 1)[1:].tolist()
        printed += [False] * (steps - 1) + [True]
    every_height.append(heights[-1] + spacing)
    printed.append(False)
    along = np.arange(shape[1], dtype=float)
    middles = np.empty((len(every_height), shape[1]), np.float32)
    for middle, height in zip(middles, every_height, strict=True):
        own = np.abs(level - height) < 0.35 * LETTER_HEIGHT
        middle[:] = height + _bend_terms(along, np.full(shape[1], height), shape) @ bend
        middle += _wander(x[own], level[own] - height, shape[1])
    return Lines(middles, np.array(printed), spacing)


def _bend_terms(x: np.ndarray, y: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    across = 2 * x / shape[1] - 1
    down = 2 * y / shape[0] - 1
    return np.polynomial.chebyshev.chebvander2d(across, down, [5, 2])[:, 3:]


def _bend(x: np.ndarray, y: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A smooth field that makes neighbours on a line level, fitted to ever more distant pairs."""
    terms = _bend_terms(x, y, shape)
    bend = np.zeros(terms.shape[1])
    # Characters jump about by column, which must not bend the lines where there is no print to hold them.
    orders = np.repeat(np.arange(1, 6), 3)
    for reach in np.array([8, 20, 45, 80]) * LETTER_HEIGHT:
        level = y - terms @ bend
        squeeze = LETTER_HEIGHT / reach
        tree = KDTree(np.column_stack([x * squeeze, level]))
        distance, other = tree.query(np.column_stack([(x + reach) * squeeze, level]))
        first = np.flatnonzero(distance < 0.7 * LETTER_HEIGHT)
        first = first[np.abs(level[other[first]] - level[first]) < 0.3 * LETTER_HEIGHT]
        design = terms[other[first]] - terms[first]
        rise = level[other[first]] - level[first]
        stiffness = np.diag((0.3 + 0.004 * len(first)) * orders**2)
        bend += np.linalg.solve(design.T @ design + stiffness, design.T @ rise)
    return bend


def _peaks(level: np.ndarray, page_height: int, least_gap: float) -> tuple[np.ndarray, np.ndarray]:
    """The height of each line, and about how many letters it has."""
    slots = np.clip(np.rint(level).astype(int), 1, page_height - 2)
    counts = np.bincount(slots, minlength=page_height).astype(float)
    density = gaussian_filter1d(counts, 2.5, mode="constant")
    peaks, _ = find_peaks(density, distance=least_gap)
    if not peaks.size:
        peaks = np.array([density.argmax()])
    members = [level[np.abs(slots - peak) <= 0.3 * LETTER_HEIGHT] for peak in peaks]
    members = [member for member in members if member.size]
    heights = np.array([np.median(member) for member in members])
    return heights, np.array([member.size for member in members])


def _spacing(heights: np.ndarray, counts: np.ndarray) -> float:
    """The spacing of which the gaps between lines are most nearly whole multiples."""
    gaps = np.diff(heights)
    if not gaps.size:
        return _USUAL_SPACING
    weights = np.sqrt(np.minimum(counts[:-1], counts[1:]))
    multiples = gaps / _SPACINGS[:, np.newaxis]
    misses = (multiples - np.maximum(np.rint(multiples), 1)) * _SPACINGS[:, np.newaxis]
    fits = (np.exp(-((misses / 2.5) ** 2)) / np.maximum(multiples, 1) ** 0.25) @ weights
    spacing = _SPACINGS[fits.argmax()]
    steps = np.rint(gaps / spacing)
    on_lattice = np.abs(gaps - steps * spacing) < 0.15 * spacing
    if not on_lattice.any():
        return float(spacing)
    return float(gaps[on_lattice].sum() / steps[on_lattice].sum())


def _wander(x: np.ndarray, offsets: np.ndarray, width: int) -> np.ndarray:
    """A line's own slow rise and fall."""
    knots = np.linspace(0, width, width // LETTER_HEIGHT + 2)
    weights = np.exp(-(((knots[:, np.newaxis] - x) / _WANDER_REACH) ** 2) / 2)
    return np.interp(np.arange(width), knots, weights @ offsets / (weights.sum(axis=1) + 0.5))
