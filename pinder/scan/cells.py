"""Cutting a levelled page into a small picture of each character."""

from dataclasses import dataclass

import cv2
import numpy as np

from pinder.scan import cleaning
from pinder.scan.blobs import Blobs, find_blobs
from pinder.scan.columns import Columns, Pitches, Word, cut_word, find_columns, find_words, rough_pitch
from pinder.scan.lines import Lines, find_lines
from pinder.scan.surroundings import Surroundings
from pinder.scan.upright import LETTER_HEIGHT, Levelled

# A cell is scaled to CELL_WIDTH by CELL_HEIGHT, and cut with a border so that it can be moved to fit a shape.
CELL_WIDTH = 16
CELL_HEIGHT = 26
BORDER = 2
_SCALED_LETTER_HEIGHT = 18
_INK = 0.45
_LEAST_CELL_INK = 3.0


@dataclass(frozen=True, eq=False)
class Cells:
    """The inked cells of a page, in reading order. Lines count from the first printed one; `x` and `y` are on the page.

    A `blotted` cell lies under a mark larger than any letter, such as handwriting; `marks` has those marks' boxes.
    `low_points` and `high_points` count the small patches at the foot and at the head of a line.
    `even_height` is the share of the taller patches that have a capital's height, which is low in prose.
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


def cut_cells(page: Levelled, strength: float, known: Pitches | None = None) -> Cells | None:
    """None if the page has no lines of letters."""
    ink = cleaning.evened(page.ink, strength, LETTER_HEIGHT)
    ink = cleaning.without_rules(ink, LETTER_HEIGHT)
    blobs = find_blobs(ink > _INK)
    is_mark = _is_mark(blobs)
    marked = blobs.mask(is_mark).view(np.uint8)
    is_clear = cv2.dilate(marked, np.ones((5, 5), np.uint8)) == 0
    is_letter = ~is_mark & (np.abs(blobs.height / LETTER_HEIGHT - 1) < 0.22)
    if not is_letter.any():
        return None
    lines = find_lines(blobs.x[is_letter], blobs.y[is_letter], ink.shape)
    profiles = _profiles(np.where(is_clear & (ink > 0.6 * _INK), ink, 0), lines)
    is_glyph = ~is_mark & (blobs.area >= 9) & (blobs.width < 1.2 * LETTER_HEIGHT)
    pitches = known or Pitches(rough_pitch(blobs.x[is_glyph], blobs.y[is_glyph], profiles))
    words = find_words(profiles, pitches.letters)
    if not words:
        return None
    heights = lines.middles.mean(axis=1)
    columns = find_columns(words, heights, ink.shape, pitches)

    centres = _centres(words, heights, columns)
    blotted = {}
    if is_mark.any():
        blotted = _blotted_cells(_profiles(marked.astype(np.float32), lines), lines, columns, centres)
    places = sorted(blotted | centres)
    line, column = np.array(places).T
    x = np.array([centres.get(place) or blotted[place] for place in places])
    y = lines.middles[line, np.clip(x.astype(int), 0, ink.shape[1] - 1)]
    pictures = _pictures(ink, x, y, columns.letter_pitch, lines.spacing)
    if columns.rigid:
        y += _hammer_offsets(pictures, line, column) * LETTER_HEIGHT
        pictures = _pictures(ink, x, y, columns.letter_pitch, lines.spacing)
    is_blotted = np.array([place in blotted for place in places])
    kept = is_blotted | _holds_ink(pictures)
    if not kept.any():
        return None
    boxes = np.column_stack([blobs.left, blobs.top, blobs.left + blobs.width, blobs.top + blobs.height])[is_mark]
    low_points, high_points = _points(blobs, lines)
    is_tall = ~is_mark & (blobs.height > 0.55 * LETTER_HEIGHT)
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
        even_height=float(is_letter.sum() / is_tall.sum()),
    )


def inner(pictures: np.ndarray) -> np.ndarray:
    """Cells without their border."""
    return pictures[:, BORDER:-BORDER, BORDER:-BORDER]


def inked_heights(pictures: np.ndarray) -> np.ndarray:
    """How much of a capital's height each cell has ink on. The edges may hold a neighbour's."""
    edge = BORDER + 1
    is_ink = pictures[:, edge:-edge, edge:-edge].max(axis=2, initial=0) > 255 * _INK
    return is_ink.sum(axis=1) / _SCALED_LETTER_HEIGHT


def is_small(pictures: np.ndarray) -> np.ndarray:
    """Points, dashes and specks."""
    return inked_heights(pictures) < 0.56


def drops(pictures: np.ndarray) -> np.ndarray:
    """How far the middle of each cell's ink lies below that of the line, in a capital's heights."""
    rows = pictures[:, :, BORDER + 1 : -BORDER - 1].max(axis=2) > 255 * _INK
    below_middle = (np.arange(rows.shape[1]) - (rows.shape[1] - 1) / 2) / _SCALED_LETTER_HEIGHT
    return rows @ below_middle / np.maximum(rows.sum(axis=1), 1)


def _centres(words: list[Word], heights: np.ndarray, columns: Columns) -> dict[tuple[int, int], float]:
    """The x of each of the words' cells, by line and column."""
    centres = {}
    next_free_column: dict[int, int] = {}  # by line
    for word in words:
        first, along = cut_word(word, heights[word.line], columns)
        if not columns.rigid and word.line in next_free_column:
            first = max(first, next_free_column[word.line])
        for column, x in enumerate(along.tolist(), first):
            centres[word.line, column] = x
        next_free_column[word.line] = first + len(along) + 1  # a blank parts two words
    return centres


def _holds_ink(pictures: np.ndarray) -> np.ndarray:
    """Of its own, and not only a sliver of its neighbour's."""
    by_column = inner(pictures).sum(axis=1) / 255
    return by_column[:, 3:-3].sum(axis=1) > np.maximum(_LEAST_CELL_INK, 0.25 * by_column.sum(axis=1))


def _hammer_offsets(pictures: np.ndarray, line: np.ndarray, column: np.ndarray) -> np.ndarray:
    """How far below the line each cell's column prints. A drum printer's hammers each strike a little early or late."""
    lows = drops(pictures)
    is_capital = np.abs(inked_heights(pictures) - 1) < 0.17
    around = Surroundings(line, column)
    is_point = is_small(pictures) & around.on_left(is_capital) & around.on_right(is_capital) & (lows > 0.1)
    if is_point.any():
        lows[is_point] -= np.median(lows[is_point])
    is_witness = (is_capital | is_point) & (np.abs(lows) < 0.28)
    offsets = np.zeros(len(column))
    for used in np.unique(column[is_witness]):
        seen = lows[is_witness & (column == used)]
        offsets[column == used] = np.median(seen) * len(seen) / (len(seen) + 1)
    return offsets


def _is_mark(blobs: Blobs) -> np.ndarray:
    """Letters that touch the line below count too, and are read all the same if they fit their shapes well."""
    return blobs.height > 1.7 * LETTER_HEIGHT


def _profiles(ink: np.ndarray, lines: Lines) -> np.ndarray:
    """The ink across each line, at every x."""
    along = np.arange(ink.shape[1])
    summed = cv2.boxFilter(ink, -1, (1, LETTER_HEIGHT + 3), normalize=False)
    rows = np.rint(lines.middles).astype(int).clip(0, ink.shape[0] - 1)
    return summed[rows, along]


def _blotted_cells(
    profiles: np.ndarray, lines: Lines, columns: Columns, centres: dict[tuple[int, int], float]
) -> dict[tuple[int, int], float]:
    """Where a mark could hide a character: on a printed line, beside its print or in a column that other lines use."""
    used, counts = np.unique([column for _, column in centres], return_counts=True)
    usual = set(used[counts >= min(2, len(profiles) // 5)].tolist())
    blotted = {}
    for line in np.flatnonzero(lines.printed & profiles.any(axis=1)).tolist():
        x = np.flatnonzero(profiles[line])
        y = lines.middles[line].mean()
        column = np.rint(columns.grid.column_at(x, y)).astype(int)
        for covered in np.unique(column).tolist():
            is_beside_print = any((line, covered + step) in centres for step in (-2, -1, 0, 1, 2))
            if covered not in usual and not is_beside_print:
                continue
            if profiles[line, x[column == covered]].sum() > LETTER_HEIGHT:
                within = x[column == covered][:1]
                off_centre = columns.grid.column_at(within, y) - covered
                blotted[line, covered] = float((within - off_centre * columns.grid.pitch)[0])
    return blotted


def _pictures(ink: np.ndarray, x: np.ndarray, y: np.ndarray, pitch: float, spacing: float) -> np.ndarray:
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
    own_rows = np.clip(spacing / 2 + 1 - np.abs(down), 0, 1)[:, np.newaxis]  # the rest belong to the next lines
    pictures = np.concatenate(parts).reshape(-1, height, width)
    return (pictures * np.float32(255 * own_rows)).astype(np.uint8)


def _points(blobs: Blobs, lines: Lines) -> tuple[int, int]:
    """How many small patches lie at the foot of a line, and how many at its head."""
    is_point = (np.maximum(blobs.width, blobs.height) < 0.62 * LETTER_HEIGHT) & (blobs.area >= 9)
    middles = lines.middles[lines.printed][:, blobs.x[is_point].astype(int)]
    below_middle = (blobs.y[is_point] - middles) / LETTER_HEIGHT
    is_low = np.abs(below_middle - 0.42) < 0.2
    is_high = np.abs(below_middle + 0.42) < 0.2
    return int(is_low.sum()), int(is_high.sum())
