"""Cutting a levelled page into a small picture of each character."""

from dataclasses import dataclass

import cv2
import numpy as np

from pinder.scan import cleaning
from pinder.scan.blobs import Blobs, find_blobs
from pinder.scan.columns import Columns, cut_word, find_columns, find_words, rough_pitch
from pinder.scan.lines import Lines, find_lines
from pinder.scan.upright import LETTER_HEIGHT, Levelled

# A cell is scaled to CELL_WIDTH by CELL_HEIGHT, and cut with a border so that it can be moved to fit a shape.
CELL_WIDTH, CELL_HEIGHT, BORDER = 14, 26, 3
_SCALED_LETTER_HEIGHT = 17
_INK = 0.45
_LEAST_CELL_INK = 4.0


@dataclass(frozen=True, eq=False)
class Cells:
    """The inked cells of a page, in reading order. Lines count from the first printed one; `x` and `y` are on the page.

    A `blotted` cell lies under a mark larger than any letter, such as handwriting; `marks` has those marks' boxes.
    `low_points` and `high_points` count the small patches at the foot and at the head of a line.
    """

    pictures: np.ndarray
    line: np.ndarray
    column: np.ndarray
    x: np.ndarray
    y: np.ndarray
    blotted: np.ndarray
    marks: np.ndarray
    line_heights: np.ndarray
    spacing: float
    columns: Columns
    low_points: int
    high_points: int
    even_height: float


def cut_cells(page: Levelled, strength: float, pitch: float | None = None) -> Cells | None:
    """None if the page has no lines of letters."""
    ink = cleaning.without_rules(cleaning.evened(page.ink, strength, LETTER_HEIGHT), LETTER_HEIGHT)
    blobs = find_blobs(ink > _INK)
    is_mark = _is_mark(blobs)
    marked = blobs.mask(is_mark).view(np.uint8)
    ink[cv2.dilate(marked, np.ones((5, 5), np.uint8)) > 0] = 0
    is_letter = ~is_mark & (np.abs(blobs.height / LETTER_HEIGHT - 1) < 0.22)
    if not is_letter.any():
        return None
    lines = find_lines(blobs.x[is_letter], blobs.y[is_letter], ink.shape)
    profiles = _profiles(np.where(ink > 0.6 * _INK, ink, 0), lines)
    is_glyph = ~is_mark & (blobs.area >= 9) & (blobs.width < 1.2 * LETTER_HEIGHT)
    pitch = pitch or rough_pitch(blobs.x[is_glyph], blobs.y[is_glyph], profiles)
    words = find_words(profiles, pitch)
    if not words:
        return None
    heights = lines.middles.mean(axis=1)
    columns = find_columns(words, heights, ink.shape, pitch)

    centres: dict[tuple[int, int], float] = {}
    after = (-1, 0)
    for word in words:
        first, along = cut_word(word, heights[word.line], columns)
        if not columns.rigid and after[0] == word.line:
            first = max(first, after[1] + 1)
        centres |= {(word.line, column): x for column, x in enumerate(along.tolist(), first)}
        after = (word.line, first + len(along))
    blotted = _blotted_cells(_profiles(marked.astype(np.float32), lines), lines, columns, centres)
    places = sorted(blotted | centres)
    line, column = np.array(places).T
    x = np.array([centres.get(place) or blotted[place] for place in places])
    y = lines.middles[line, np.clip(x.astype(int), 0, ink.shape[1] - 1)]
    pictures = _pictures(ink, x, y, columns.letter_pitch)
    is_blotted = np.array([place in blotted for place in places])
    kept = is_blotted | (inner(pictures).sum(axis=(1, 2)) > 255 * _LEAST_CELL_INK)
    if not kept.any():
        return None
    boxes = np.column_stack([blobs.left, blobs.top, blobs.left + blobs.width, blobs.top + blobs.height])[is_mark]
    low_points, high_points = _points(blobs, lines)
    return Cells(
        pictures=pictures[kept],
        line=line[kept],
        column=column[kept],
        x=x[kept],
        y=y[kept],
        blotted=is_blotted[kept],
        marks=boxes,
        line_heights=heights,
        spacing=lines.spacing,
        columns=columns,
        low_points=low_points,
        high_points=high_points,
        even_height=float(is_letter.sum() / (~is_mark & (blobs.height > 0.55 * LETTER_HEIGHT)).sum()),
    )


def inner(pictures: np.ndarray) -> np.ndarray:
    """Cells without their border."""
    return pictures[:, BORDER:-BORDER, BORDER:-BORDER]


def _is_mark(blobs: Blobs) -> np.ndarray:
    """Letters that touch the line below make a tall patch too, but one no wider than a letter."""
    height = blobs.height / LETTER_HEIGHT
    is_two_letters = (
        (blobs.width < 1.1 * LETTER_HEIGHT) & (height > 2.1) & (height < 3) & (blobs.area > 12 * LETTER_HEIGHT)
    )
    return (height > 1.7) & ~is_two_letters


def _profiles(ink: np.ndarray, lines: Lines) -> np.ndarray:
    """The ink across each line, at every x."""
    along = np.arange(ink.shape[1])
    summed = cv2.boxFilter(ink, -1, (1, LETTER_HEIGHT + 3), normalize=False)
    return summed[np.clip(np.rint(lines.middles).astype(int), 0, ink.shape[0] - 1), along]


def _blotted_cells(
    profiles: np.ndarray, lines: Lines, columns: Columns, centres: dict[tuple[int, int], float]
) -> dict[tuple[int, int], float]:
    """Where a mark could hide a character: on a printed line, in a column that other lines use."""
    used, counts = np.unique([column for _, column in centres], return_counts=True)
    usual = set(used[counts >= min(3, len(profiles) // 3)].tolist())
    blotted = {}
    for line in np.flatnonzero(lines.printed & profiles.any(axis=1)).tolist():
        x = np.flatnonzero(profiles[line])
        column = np.rint(columns.grid.column_at(x, lines.middles[line].mean())).astype(int)
        for covered in usual.intersection(column.tolist()):
            if profiles[line, x[column == covered]].sum() > LETTER_HEIGHT:
                blotted[line, covered] = float(x[column == covered].mean())
    return blotted


def _pictures(ink: np.ndarray, x: np.ndarray, y: np.ndarray, pitch: float) -> np.ndarray:
    width = CELL_WIDTH + 2 * BORDER
    height = CELL_HEIGHT + 2 * BORDER
    across = (np.arange(width) - (width - 1) / 2) * pitch / CELL_WIDTH
    down = (np.arange(height) - (height - 1) / 2) * LETTER_HEIGHT / _SCALED_LETTER_HEIGHT
    map_x = (x[:, np.newaxis] + np.tile(across, height)).astype(np.float32)
    map_y = (y[:, np.newaxis] + np.repeat(down, width)).astype(np.float32)
    most_rows = 30_000  # OpenCV's limit on a picture's side
    parts = [
        cv2.remap(ink, map_x[start : start + most_rows], map_y[start : start + most_rows], cv2.INTER_LINEAR)
        for start in range(0, len(x), most_rows)
    ]
    return (np.concatenate(parts) * 255).astype(np.uint8).reshape(-1, height, width)


def _points(blobs: Blobs, lines: Lines) -> tuple[int, int]:
    is_point = (np.maximum(blobs.width, blobs.height) < 0.62 * LETTER_HEIGHT) & (blobs.area >= 9)
    drops = (blobs.y[is_point] - lines.middles[lines.printed][:, blobs.x[is_point].astype(int)]) / LETTER_HEIGHT
    return int((np.abs(drops - 0.42) < 0.2).sum()), int((np.abs(drops + 0.42) < 0.2).sum())
