"""The printer's own type: for each character its mean shape, and the ways in which its impressions vary."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.utils.extmath import randomized_svd

from pinder.scan.cells import BORDER, CELL_HEIGHT, CELL_WIDTH

CANDIDATES = 6
_SIDEWAYS = 2  # how far a cell may be moved to fit a shape; up and down it is BORDER
_MOVES = np.array(
    [(down, across) for down in range(2 * BORDER + 1) for across in range(BORDER - _SIDEWAYS, BORDER + _SIDEWAYS + 1)]
)
_MOVE_COSTS = 0.12 * ((_MOVES - BORDER) ** 2).sum(axis=1).astype(np.float32)
UNMOVED = int(_MOVE_COSTS.argmin())
_VARIATIONS = 14
_PRIOR_IMPRESSIONS = 8  # the weight of the variations that any character is expected to have
_LEAST_NOISE = 0.035**2
_CHUNK = 600
# A neighbour's ink can reach into the edges of a cell.
_TAPER = np.outer(np.minimum(np.hanning(CELL_HEIGHT + 2)[1:-1] * 6, 1), [0.6, *[1] * (CELL_WIDTH - 2), 0.6]).astype(
    np.float32
)


class Matches(NamedTuple):
    """For each cell, its likeliest shapes in order, the cost of each, and how the cell was moved to fit it."""

    shapes: np.ndarray
    costs: np.ndarray
    moves: np.ndarray


@dataclass(frozen=True, eq=False)
class Typeface:
    """A shape's cost is the squared distance from its mean, each direction measured by how much the shape varies in it."""

    symbols: str
    means: np.ndarray
    variations: np.ndarray
    variances: np.ndarray
    noise: float
    counts: np.ndarray

    def match(self, pictures: np.ndarray) -> Matches:
        parts = [self._match(pictures[start : start + _CHUNK]) for start in range(0, len(pictures), _CHUNK)]
        return Matches(*map(np.concatenate, zip(*parts, strict=True)))

    def likeness(self, first: str, second: str) -> float:
        """The correlation of two mean shapes."""
        return float(np.corrcoef(self.means[[self.symbols.index(first), self.symbols.index(second)]])[0, 1])

    def _match(self, pictures: np.ndarray) -> Matches:
        windows = all_windows(pictures)
        distances = _distances(windows, self.means)
        best_moves = distances.argmin(axis=1)
        shapes = np.argsort(distances.min(axis=1), axis=1)[:, :CANDIDATES]
        moves = np.take_along_axis(best_moves, shapes, axis=1)
        costs = np.empty(shapes.shape, np.float32)
        for shape in np.unique(shapes):
            cell, rank = np.nonzero(shapes == shape)
            costs[cell, rank] = self.cost(windows[cell, moves[cell, rank]], shape)
        order = costs.argsort(axis=1)
        return Matches(*(np.take_along_axis(values, order, axis=1) for values in (shapes, costs, moves)))

    def cost(self, windows: np.ndarray, shape: int) -> np.ndarray:
        gaps = windows - self.means[shape]
        variances = self.variances[shape]
        excused = (gaps @ self.variations[shape].T) ** 2 @ (variances / (variances + self.noise))
        return ((gaps**2).sum(axis=1) - excused) / self.noise + np.log1p(variances / self.noise).sum()


def all_windows(pictures: np.ndarray) -> np.ndarray:
    """Each cell under each move, flattened."""
    views = sliding_window_view(_softened(pictures), (CELL_HEIGHT, CELL_WIDTH), axis=(1, 2))
    moved = views[:, :, BORDER - _SIDEWAYS : BORDER + _SIDEWAYS + 1] * _TAPER
    return moved.reshape(len(pictures), len(_MOVES), -1)


def windows_at(pictures: np.ndarray, moves: np.ndarray | int) -> np.ndarray:
    views = sliding_window_view(_softened(pictures), (CELL_HEIGHT, CELL_WIDTH), axis=(1, 2))
    down, across = _MOVES[moves].T
    return (views[np.arange(len(pictures)), down, across] * _TAPER).reshape(len(pictures), -1)


def fit_typeface(pictures: np.ndarray, labels: np.ndarray) -> Typeface:
    """`labels` has one character for each cell."""
    symbols = np.unique(labels)
    impressions = [_registered(pictures[labels == symbol]) for symbol in symbols]
    means = np.array([windows.mean(axis=0) for windows in impressions])
    variations, variances = map(np.array, zip(*map(_variations, impressions), strict=True))
    left_over = [
        ((windows - mean) ** 2).sum(axis=1) - (((windows - mean) @ basis.T) ** 2).sum(axis=1)
        for windows, mean, basis in zip(impressions, means, variations, strict=True)
        if len(windows) > 2 * _VARIATIONS
    ]
    noise = float(np.median(np.concatenate(left_over))) / means.shape[1] if left_over else 4 * _LEAST_NOISE
    counts = np.array(list(map(len, impressions)))
    return Typeface("".join(symbols), means, variations, variances, max(noise, _LEAST_NOISE), counts)


def _softened(pictures: np.ndarray) -> np.ndarray:
    stacked = pictures.reshape(-1, pictures.shape[2]) / np.float32(255)
    return cv2.GaussianBlur(stacked, (3, 3), 0.6).reshape(pictures.shape)


def _distances(windows: np.ndarray, means: np.ndarray) -> np.ndarray:
    """By cell, move and shape, with each shape made a little fainter or darker to suit."""
    flat = windows.reshape(-1, windows.shape[2])
    products = flat @ means.T
    energies = (means**2).sum(axis=1) + 1e-6
    gains = np.clip(products / energies, 0.7, 1.3)
    distances = np.einsum("ij,ij->i", flat, flat)[:, np.newaxis] - gains * (2 * products - gains * energies)
    return distances.reshape(len(windows), len(_MOVES), -1) + _MOVE_COSTS[:, np.newaxis]


def _registered(pictures: np.ndarray) -> np.ndarray:
    """Impressions of one character, each moved onto their mean."""
    windows = all_windows(pictures)
    chosen = windows[:, UNMOVED]
    for _ in range(2):
        moves = _distances(windows, chosen.mean(axis=0, keepdims=True))[:, :, 0].argmin(axis=1)
        chosen = windows[np.arange(len(windows)), moves]
    return chosen


def _variations(windows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The main directions in which impressions differ, and the variance in each. A rare character borrows the usual ones."""
    mean = windows.mean(axis=0)
    shape = mean.reshape(CELL_HEIGHT, CELL_WIDTH)
    down, across = np.gradient(shape)
    y, x = np.meshgrid(np.linspace(-1, 1, CELL_HEIGHT), np.linspace(-1, 1, CELL_WIDTH), indexing="ij")
    boldness = np.hypot(down, across)
    usual = [0.4 * down, 0.4 * across, 0.4 * boldness, 0.1 * shape, 0.2 * shape * y, 0.12 * shape * x, 0.4 * down * y]
    prior = np.sqrt(_PRIOR_IMPRESSIONS) * np.reshape(usual, (len(usual), -1))
    padding = np.zeros((_VARIATIONS, mean.size))
    gaps = np.concatenate([windows - mean, prior, padding], dtype=np.float32)
    _, sizes, directions = randomized_svd(
        gaps, _VARIATIONS, n_iter=2, power_iteration_normalizer="none", random_state=0
    )
    return directions, sizes**2 / (len(windows) + _PRIOR_IMPRESSIONS)
