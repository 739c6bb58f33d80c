"""Finding the pitch, and the column and centre of every character on the lines.

Ink gathers in the middles of the cells, so a word's ink summed round the circle of one pitch points at its cells' centres.
A line printer has all its words on one grid. A desktop printer may start each word on the grid and set its letters closer.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pinder.scan.upright import LETTER_HEIGHT

_PITCHES = np.arange(0.55, 1.35, 0.004) * LETTER_HEIGHT
_LEAST_STEPS = 6
_LEAST_INK = 1.0  # in a column of pixels across a line
_MOST_WORDS_SAMPLED = 600
_RIGID_SCATTER = 0.09  # cells
_TURN = 2j * np.pi


class Pitches(NamedTuple):
    """With no `grid`, `letters` is only a first estimate."""

    letters: float
    grid: float | None = None

    def scaled(self, factor: float) -> "Pitches":
        """As on a picture `factor` times as large."""
        return Pitches(self.letters * factor, self.grid and self.grid * factor)


class Word(NamedTuple):
    """A run of ink with no blank cell in it: its line, its first x, and the ink at each x from there."""

    line: int
    start: int
    profile: np.ndarray

    @property
    def x(self) -> np.ndarray:
        return self.start + np.arange(len(self.profile))

    def pointer(self, phase: np.ndarray) -> complex:
        """Its angle is how far the cells' centres lie from whole values of `phase`; its size, how surely."""
        return complex(self.profile @ np.exp(_TURN * phase))


@dataclass(frozen=True, eq=False)
class Grid:
    """Gives the column, as a real number, at any point. It may drift slowly across the page."""

    pitch: float
    drift: np.ndarray
    shape: tuple[int, ...]

    def column_at(self, x: np.ndarray, y: np.ndarray | float) -> np.ndarray:
        return x / self.pitch + _drift_terms(x, y, self.shape) @ self.drift


@dataclass(frozen=True, eq=False)
class Columns:
    """`regularity` is near 0 for proportional type. In a page that is not `rigid`, letters are `letter_pitch` apart."""

    grid: Grid
    letter_pitch: float
    rigid: bool
    regularity: float


def find_words(profiles: np.ndarray, pitch: float) -> list[Word]:
    """`profiles` has each line's ink at every x. A gap of one pitch parts two words."""
    words = []
    for line, profile in enumerate(profiles):
        inked = np.flatnonzero(profile > _LEAST_INK)
        if not inked.size:
            continue
        gaps = np.flatnonzero(np.diff(inked) > 0.98 * pitch)
        for run in np.split(inked, gaps + 1):
            words.append(Word(line, int(run[0]), profile[run[0] : run[-1] + 1]))
    return words


def rough_pitch(x: np.ndarray, y: np.ndarray, profiles: np.ndarray) -> float:
    """The usual step between patches side by side; or, if too few are apart, the period of the lines' ink."""
    pairs = KDTree(np.column_stack([x, 2 * y])).query_pairs(_PITCHES[-1] * 1.5, output_type="ndarray")
    first, second = pairs.T
    on_one_line = np.abs(y[first] - y[second]) < 0.6 * LETTER_HEIGHT
    steps = np.abs(x[first] - x[second])[on_one_line]
    steps = steps[(steps > _PITCHES[0]) & (steps < _PITCHES[-1])]
    if len(steps) >= _LEAST_STEPS:
        misses = (steps - _PITCHES[:, np.newaxis]) / 1.5
        votes = np.exp(-(misses**2)).sum(axis=1)
        return float(_PITCHES[votes.argmax()])
    length = 8 * profiles.shape[1]
    spectra = np.fft.rfft(profiles[profiles.any(axis=1)], length)
    power = (np.abs(spectra) ** 2).sum(axis=0)
    votes = np.interp(length / _PITCHES, np.arange(len(power)), power) / _PITCHES
    return float(_PITCHES[votes.argmax()])


def find_columns(words: list[Word], heights: np.ndarray, shape: tuple[int, ...], pitches: Pitches) -> Columns:
    """`heights` has each line's y."""
    lengths = np.array([len(word.profile) for word in words])
    starts = np.array([word.start for word in words])
    y = heights[[word.line for word in words]]

    def fitted(near: np.ndarray, letter_pitch: float, tried: np.ndarray) -> tuple[Grid, float]:
        pointers = np.array([word.pointer(word.x / letter_pitch) for word in words])
        weights = np.minimum(np.abs(pointers), np.percentile(np.abs(pointers), 80))
        return _fitted_grid(_nearest_centre(near, pointers, letter_pitch), y, weights, tried, shape)

    measured, regularity = _letter_pitch(words, pitches.letters)
    letter_pitch = pitches.letters if pitches.grid else measured
    # Short words mismeasure their pitch, so the first estimate gets its turn too.
    for pitch in dict.fromkeys([letter_pitch, pitches.letters]):
        grid, scatter = fitted(starts + lengths / 2, pitch, pitch * np.arange(0.96, 1.04, 0.0004))
        if scatter < _RIGID_SCATTER:
            return Columns(grid, grid.pitch, rigid=True, regularity=regularity)
    tried = letter_pitch * np.arange(0.95, 1.15, 0.0005)
    if pitches.grid:  # known from the other pages
        tried = pitches.grid * np.arange(0.98, 1.02, 0.0005)
    grid, _ = fitted(starts + 0.3 * letter_pitch, letter_pitch, tried)
    return Columns(grid, letter_pitch, rigid=False, regularity=regularity)


def cut_word(word: Word, y: float, columns: Columns) -> tuple[int, np.ndarray]:
    """The column of a word's first cell, and the x of the centre of each."""
    grid = columns.grid
    if columns.rigid:
        phase = grid.column_at(word.x, y)
        pull_of_grid = 4 * LETTER_HEIGHT  # about two letters' worth
        phase = phase - np.angle(word.pointer(phase) + pull_of_grid) / (2 * np.pi)
    else:
        phase = word.x / columns.letter_pitch
        phase = phase - np.angle(word.pointer(phase)) / (2 * np.pi)
    middle = (phase[0] + phase[-1]) / 2
    first = round(min(phase[0] + 0.15, middle))
    last = round(max(phase[-1] - 0.15, middle))
    cells = np.arange(first, last + 1)
    past_the_ink = cells - np.clip(cells, phase[0], phase[-1])
    centres = np.interp(cells, phase, word.x) + past_the_ink * columns.letter_pitch
    return round(grid.column_at(centres[:1], y)[0]), centres


def _letter_pitch(words: list[Word], rough: float) -> tuple[float, float]:
    """The period of the ink within long words, and how strong it is."""
    long_words = [word for word in words if len(word.profile) > 2.4 * rough and word.profile.max() > LETTER_HEIGHT / 2]
    sample = long_words[:: len(long_words) // _MOST_WORDS_SAMPLED + 1]
    if len(sample) < 3:
        return rough, 1.0
    pitches = rough * np.arange(0.86, 1.16, 0.002)
    ripples = np.zeros((len(sample), max(len(word.profile) for word in sample)))
    for ripple, word in zip(ripples, sample, strict=True):
        ripple[: len(word.profile)] = word.profile - word.profile.mean()
    waves = np.exp(_TURN * np.arange(ripples.shape[1])[:, np.newaxis] / pitches)
    energies = (ripples**2).sum(axis=1, keepdims=True) + 1e-9
    power = (np.abs(ripples @ waves) ** 2 / energies).sum(axis=0)
    total_length = sum(len(word.profile) for word in sample)
    return float(pitches[power.argmax()]), float(power.max() / total_length)


def _nearest_centre(x: np.ndarray, pointers: np.ndarray, pitch: float) -> np.ndarray:
    offset = np.angle(pointers) / (2 * np.pi)
    return (np.rint(x / pitch - offset) + offset) * pitch


def _drift_terms(x: np.ndarray, y: np.ndarray | float, shape: tuple[int, ...]) -> np.ndarray:
    u = 2 * x / shape[1] - 1
    v = np.broadcast_to(2 * y / shape[0] - 1, u.shape)
    return np.column_stack([np.ones(u.shape), v, u, u * v, u**2, v**2, u**3, v**3, u**2 * v, u * v**2, u**4])


def _fitted_grid(
    x: np.ndarray, y: np.ndarray, weights: np.ndarray, pitches: np.ndarray, shape: tuple[int, ...]
) -> tuple[Grid, float]:
    """The grid on which these centres lie best, and their usual distance from it in cells."""
    terms = _drift_terms(x, y, shape)
    slants = np.arange(-1.5, 1.51, 0.1)  # cells, from the page's middle to its foot
    agreement = (np.exp(_TURN * x / pitches[:, np.newaxis]) * weights) @ np.exp(_TURN * terms[:, 1:2] * slants)
    # Evenly spaced words fit other pitches too, so the letters' own pitch is favoured.
    favour = 1 - 2 * np.abs(np.log(pitches / np.median(pitches)))[:, np.newaxis] - 0.02 * np.abs(slants)
    best = np.unravel_index((np.abs(agreement) * favour).argmax(), agreement.shape)
    pitch = float(pitches[best[0]])
    drift = np.zeros(terms.shape[1])
    drift[0] = -np.angle(agreement[best]) / (2 * np.pi)
    drift[1] = slants[best[1]]
    stiffness = np.diag([0, 0.01, 0.01, *[0.1] * 8]) * weights.mean()
    for _ in range(12):
        columns = x / pitch + terms @ drift
        misses = columns - np.rint(columns)
        weighted = terms.T * (weights * np.cos(np.pi * misses) ** 2)
        normal_matrix = weighted @ terms + stiffness + 1e-9 * np.eye(len(drift))
        drift -= np.linalg.solve(normal_matrix, weighted @ misses + stiffness @ drift)
    scatter = np.average(np.abs(misses), weights=weights + 1e-9)
    return Grid(pitch, drift, shape), float(scatter)
