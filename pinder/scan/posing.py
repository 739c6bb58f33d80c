"""From a page's picture to its cells: which way up it is, and whether it is a printer's page at all."""

from dataclasses import dataclass, replace

import numpy as np

from pinder.scan import cleaning
from pinder.scan.cells import Cells, cut_cells, inner
from pinder.scan.columns import Pitches
from pinder.scan.engine import ALPHABET, read_words
from pinder.scan.upright import LETTER_HEIGHT, Pose, letter_blobs, levelled, likely_poses

BLANK = "it is blank"
NO_PRINT = "no lines of print were found on it"
NOT_FIXED_PITCH = "its type is not of fixed pitch"
PROSE = "it is prose, not a printout"
_CELLS_SAMPLED = 40
_CLEARLY_LEGIBLE = 0.75
_LEAST_LEGIBLE = 0.2
_LEAST_REGULARITY = 0.035
_LOWER_CASE = np.char.islower(list(ALPHABET))
_DIGITS = np.char.isdigit(list(ALPHABET))


@dataclass(frozen=True, eq=False)
class Sheet:
    """A page as cut. `to_picture` and `paper` are those of its level frame."""

    cells: Cells
    pose: Pose
    to_picture: np.ndarray
    paper: tuple[float, float, float, float]

    @property
    def pitches(self) -> Pitches:
        """In pixels of the picture."""
        columns = self.cells.columns
        return Pitches(columns.letter_pitch, columns.grid.pitch).scaled(self.pose.letter_height / LETTER_HEIGHT)


class Cutter:
    def __init__(self, picture: np.ndarray) -> None:
        self._ink = cleaning.ink_of(picture)
        self._strength = cleaning.print_strength(self._ink)
        self._blobs = letter_blobs(self._ink, self._strength) if self._strength else None

    def best_sheet(self) -> Sheet | str:
        """The page in the pose in which it reads best, or why it is skipped."""
        poses = likely_poses(self._blobs) if self._blobs else []
        if not poses:
            return BLANK
        trials = []
        for sheet in filter(None, map(self.sheet, poses)):
            trials.append((*_which_way_up(sheet.cells), sheet))
            if trials[-1][0] > _CLEARLY_LEGIBLE:
                break
        legibility, is_upside_down, best = max(trials, key=lambda trial: trial[0], default=(0.0, False, None))
        if best and is_upside_down:
            best = self.sheet(replace(best.pose, quarter_turns=best.pose.quarter_turns + 2))
        if best is None or legibility < _LEAST_LEGIBLE:
            return NO_PRINT
        if best.cells.even_height < 0.8 and _is_prose(best.cells):
            return PROSE
        columns = best.cells.columns
        return best if columns.rigid or columns.regularity > _LEAST_REGULARITY else NOT_FIXED_PITCH

    def sheet(self, pose: Pose, pitches: Pitches | None = None) -> Sheet | None:
        page = levelled(self._ink, self._blobs, pose) if self._blobs else None
        known = pitches and pitches.scaled(LETTER_HEIGHT / pose.letter_height)
        cells = cut_cells(page, self._strength, known) if page else None
        return Sheet(cells, pose, page.to_picture, page.paper) if page and cells else None


def words_of(cells: Cells) -> list[np.ndarray]:
    """The indices of each run of neighbouring cells."""
    breaks = (np.diff(cells.line) != 0) | (np.diff(cells.column) != 1)
    return np.split(np.arange(len(cells.line)), np.flatnonzero(breaks) + 1)


def _which_way_up(cells: Cells) -> tuple[float, bool]:
    """How legible the page is, from 0 to 1, and whether it is upside down. Points on the line tell without the engine."""
    most, fewest = sorted((cells.low_points, cells.high_points), reverse=True)
    if most >= 20 + 5 * fewest and cells.even_height > 0.8:
        return 1.0, cells.high_points > cells.low_points
    words = _sample(cells, _CELLS_SAMPLED)
    upright = _legibility(words)
    upside_down = _legibility([word[::-1, ::-1, ::-1] for word in words])
    return max(upright, upside_down), upside_down > upright


def _sample(cells: Cells, count: int) -> list[np.ndarray]:
    """Words of a fair amount of ink, from all over the page."""
    pictures = inner(cells.pictures)
    inked = (pictures > 128).any(axis=2).sum(axis=1) > LETTER_HEIGHT / 2
    words = [word[:10] for word in words_of(cells) if inked[word[:10]].mean() > 0.5] or words_of(cells)
    shuffled = [words[index] for index in np.random.default_rng(0).permutation(len(words))]
    wanted = np.searchsorted(np.cumsum([len(word) + 1 for word in shuffled]), count) + 1
    return [pictures[word] / np.float32(255) for word in shuffled[:wanted]]


def _legibility(words: list[np.ndarray]) -> float:
    return float(np.concatenate(read_words(words)).max(axis=1).mean())


def _is_prose(cells: Cells) -> bool:
    chances = np.concatenate(read_words(_sample(cells, 3 * _CELLS_SAMPLED))).sum(axis=0)
    return chances[_LOWER_CASE].sum() > 0.6 * chances.sum() and chances[_DIGITS].sum() < 0.1 * chances.sum()
