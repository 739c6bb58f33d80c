"""From a page's picture to its cells: which way up it is, and whether it is a printer's page at all."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pinder.messages import Message
from pinder.scan import cleaning
from pinder.scan.cells import Cells, cut_cells, inner
from pinder.scan.columns import Pitches
from pinder.scan.engine import ALPHABET, read_words
from pinder.scan.skipping import BLANK, NO_PRINT, NOT_FIXED_PITCH, PROSE
from pinder.scan.upright import LETTER_HEIGHT, Pose, letter_blobs, levelled, likely_poses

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


class _Trial(NamedTuple):
    """A page in one pose. `legibility` runs from 0 to 1."""

    sheet: Sheet
    legibility: float
    is_upside_down: bool


class Cutter:
    """Cuts one page's picture into cells, in any pose."""

    def __init__(self, picture: np.ndarray) -> None:
        self._ink = cleaning.ink_of(picture)
        self._strength = cleaning.print_strength(self._ink)
        self._blobs = letter_blobs(self._ink, self._strength) if self._strength else None

    def best_sheet(self) -> Sheet | Message:
        """The page in the pose in which it reads best, or why it is skipped."""
        poses = likely_poses(self._blobs) if self._blobs else []
        if not poses:
            return BLANK
        trial = self._most_legible(poses)
        if trial is None or trial.legibility < _LEAST_LEGIBLE:
            return NO_PRINT
        best: Sheet | None = trial.sheet
        if trial.is_upside_down:
            pose = trial.sheet.pose
            best = self.sheet(replace(pose, quarter_turns=pose.quarter_turns + 2))
        if best is None:
            return NO_PRINT
        if best.cells.even_height < 0.8 and _is_prose(best.cells):
            return PROSE
        columns = best.cells.columns
        if columns.rigid or columns.regularity > _LEAST_REGULARITY:
            return best
        return NOT_FIXED_PITCH

    def sheet(self, pose: Pose, pitches: Pitches | None = None) -> Sheet | None:
        """None if the page has no lines of letters in this pose. `pitches`, if known, are in pixels of the picture."""
        if self._blobs is None:
            return None
        page = levelled(self._ink, self._blobs, pose)
        if page is None:
            return None
        known = pitches.scaled(LETTER_HEIGHT / pose.letter_height) if pitches else None
        cells = cut_cells(page, self._strength, known)
        if cells is None:
            return None
        return Sheet(cells, pose, page.to_picture, page.paper)

    def _most_legible(self, poses: list[Pose]) -> _Trial | None:
        trials = []
        for pose in poses:
            sheet = self.sheet(pose)
            if sheet is None:
                continue
            legibility, is_upside_down = _which_way_up(sheet.cells)
            trials.append(_Trial(sheet, legibility, is_upside_down))
            if legibility > _CLEARLY_LEGIBLE:
                break
        return max(trials, key=lambda trial: trial.legibility, default=None)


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
    every_word = words_of(cells)
    beginnings = (word[:10] for word in every_word)
    words = [word for word in beginnings if inked[word].mean() > 0.5] or every_word
    shuffled = [words[index] for index in np.random.default_rng(0).permutation(len(words))]
    cells_so_far = np.cumsum([len(word) + 1 for word in shuffled])
    wanted = np.searchsorted(cells_so_far, count) + 1
    return [pictures[word] / np.float32(255) for word in shuffled[:wanted]]


def _legibility(words: list[np.ndarray]) -> float:
    return float(np.concatenate(read_words(words)).max(axis=1).mean())


def _is_prose(cells: Cells) -> bool:
    chances = np.concatenate(read_words(_sample(cells, 3 * _CELLS_SAMPLED))).sum(axis=0)
    return chances[_LOWER_CASE].sum() > 0.6 * chances.sum() and chances[_DIGITS].sum() < 0.1 * chances.sum()
