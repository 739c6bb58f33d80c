"""The printer's own type: for each character its mean shape, and the ways in which its impressions vary."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.utils.extmath import randomized_svd

from pinder.scan.cells import BORDER, CELL_HEIGHT, CELL_WIDTH

CANDIDATES = 6
_MOVES = np.array(list(np.ndindex(2 * BORDER + 1, 2 * BORDER + 1)))  # by which a cell may be made to fit a shape
_MOVE_SIZES = ((_MOVES - BORDER) ** 2).sum(axis=1).astype(np.float32)
UNMOVED = int(_MOVE_SIZES.argmin())
_MOVE_COST = 0.12
_VARIATIONS = 14
_PRIOR_IMPRESSIONS = 8  # the weight of the variations that any character is expected to have
_STRAY_INK = 2.5  # wear takes ink away far more often than it adds any
_LEAST_NOISE = 0.035**2
_CHUNK = 1500
# A neighbour's ink can reach into the edges of a cell.
_TAPER_DOWN = np.minimum(np.hanning(CELL_HEIGHT + 2)[1:-1] * 6, 1)
_TAPER_ACROSS = [0.6, *[1] * (CELL_WIDTH - 2), 0.6]
_TAPER = np.outer(_TAPER_DOWN, _TAPER_ACROSS).astype(np.float32)


class Matches(NamedTuple):
    """For each cell, its likeliest shapes in order, the cost of each, and how the cell was moved to fit it."""

    shapes: np.ndarray
    costs: np.ndarray
    moves: np.ndarray

    def ranked(self, order: np.ndarray) -> "Matches":
        """With each cell's shapes in another order."""
        return Matches(*(np.take_along_axis(values, order, axis=1) for values in self))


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
        """Each cell's few cheapest shapes."""
        parts = [self._match(pictures[start : start + _CHUNK]) for start in range(0, len(pictures), _CHUNK)]
        return Matches(*map(np.concatenate, zip(*parts, strict=True)))

    def mismatches(self, pictures: np.ndarray) -> np.ndarray:
        """By cell and shape: the squared difference between them, over the shape's own ink."""
        chunks = (pictures[start : start + _CHUNK] for start in range(0, len(pictures), _CHUNK))
        distances = np.concatenate([_distances(softened(chunk), self.means).min(axis=2) for chunk in chunks])
        return distances / ((self.means**2).sum(axis=1) + 1e-6)

    def likeness(self, first: str, second: str) -> float:
        """The correlation of two mean shapes."""
        return float(np.corrcoef(self.means[[self.symbols.index(first), self.symbols.index(second)]])[0, 1])

    def _match(self, pictures: np.ndarray) -> Matches:
        soft = softened(pictures)
        distances = _distances(soft, self.means)
        shapes = np.argsort(distances.min(axis=2), axis=1)[:, :CANDIDATES]
        moves = np.take_along_axis(distances.argmin(axis=2), shapes, axis=1)
        costs = _MOVE_SIZES[moves] * np.float32(_MOVE_COST / 3 / self.noise)
        for shape in np.unique(shapes):
            cell, rank = np.nonzero(shapes == shape)
            costs[cell, rank] += self.cost(_windows(soft, cell, moves[cell, rank]), shape)
        return Matches(shapes, costs, moves).ranked(costs.argsort(axis=1))

    def cost(self, windows: np.ndarray, shape: int) -> np.ndarray:
        """Of reading each of `windows` as this shape."""
        variances = self.variances[shape] + self.noise
        gaps = windows - self.means[shape]
        along = gaps @ self.variations[shape].T
        rest = gaps - along @ self.variations[shape]
        weights = np.where(rest > 0, np.float32(_STRAY_INK), np.float32(1 / _STRAY_INK))
        unexplained = (rest**2 * weights).sum(axis=1)
        return unexplained / self.noise + along**2 @ (1 / variances) + np.log(variances / self.noise).sum()


def windows_at(pictures: np.ndarray, moves: np.ndarray | int) -> np.ndarray:
    """Cells without their borders, each under a move, flattened."""
    return _windows(softened(pictures), np.arange(len(pictures)), moves)


def fit_typeface(pictures: np.ndarray, labels: np.ndarray) -> Typeface:
    """`labels` has one character for each cell."""
    symbols = np.unique(labels)
    impressions = [_registered(pictures[labels == symbol]) for symbol in symbols]
    means = np.array([windows.mean(axis=0) for windows in impressions])
    variations, variances = map(np.array, zip(*map(_variations, impressions), strict=True))
    counts = np.array([len(windows) for windows in impressions])
    return Typeface("".join(symbols), means, variations, variances, _noise(impressions, means, variations), counts)


def _noise(impressions: list[np.ndarray], means: np.ndarray, variations: np.ndarray) -> float:
    """The variance in a pixel that the common shapes' variations leave unexplained."""
    left_over = []
    for windows, mean, directions in zip(impressions, means, variations, strict=True):
        if len(windows) > 2 * _VARIATIONS:
            gaps = windows - mean
            explained = ((gaps @ directions.T) ** 2).sum(axis=1)
            left_over.append((gaps**2).sum(axis=1) - explained)
    if not left_over:
        return 4 * _LEAST_NOISE
    noise = float(np.median(np.concatenate(left_over))) / means.shape[1]
    return max(noise, _LEAST_NOISE)


def softened(pictures: np.ndarray) -> np.ndarray:
    """Cells slightly blurred, with ink from 0 to 1."""
    stacked = pictures.reshape(-1, pictures.shape[2]) / np.float32(255)
    return cv2.GaussianBlur(stacked, (3, 3), 0.5).reshape(pictures.shape)


def _windows(soft: np.ndarray, cells: np.ndarray, moves: np.ndarray | int) -> np.ndarray:
    views = sliding_window_view(soft, (CELL_HEIGHT, CELL_WIDTH), axis=(1, 2))
    down, across = _MOVES[moves].T
    return (views[cells, down, across] * _TAPER).reshape(len(cells), -1)


def _under_each_move(shapes: np.ndarray) -> np.ndarray:
    """Shapes laid on whole cells, borders and all: a row for each shape and move."""
    laid = np.zeros((len(shapes), len(_MOVES), CELL_HEIGHT + 2 * BORDER, CELL_WIDTH + 2 * BORDER), np.float32)
    tapered = shapes.reshape(-1, *_TAPER.shape) * _TAPER
    for move, (down, across) in enumerate(_MOVES):
        laid[:, move, down : down + CELL_HEIGHT, across : across + CELL_WIDTH] = tapered
    return laid.reshape(len(shapes) * len(_MOVES), -1)


def _distances(soft: np.ndarray, means: np.ndarray) -> np.ndarray:
    """By cell, shape and move, with each shape made a little fainter or darker to suit."""
    flat = soft.reshape(len(soft), -1)
    products = (flat @ _under_each_move(means).T).reshape(len(soft), len(means), len(_MOVES))
    energies = (means**2).sum(axis=1, keepdims=True) + 1e-6
    gains = np.clip(products / energies, 0.7, 1.3)
    unexplained = flat**2 @ _under_each_move(_TAPER[np.newaxis]).T + _MOVE_COST * _MOVE_SIZES
    return unexplained[:, np.newaxis] - gains * (2 * products - gains * energies)


def _registered(pictures: np.ndarray) -> np.ndarray:
    """Impressions of one character, each moved onto their mean."""
    soft = softened(pictures)
    cells = np.arange(len(soft))
    windows = _windows(soft, cells, UNMOVED)
    for _ in range(2):
        moves = _distances(soft, windows.mean(axis=0, keepdims=True))[:, 0].argmin(axis=1)
        windows = _windows(soft, cells, moves)
    return windows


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
