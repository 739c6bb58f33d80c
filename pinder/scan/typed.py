"""The characters of pages that were never scanned, set in lines and columns by their positions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinder.scan.document import DOUBT, Box, DoubtfulCharacter, PageText, Placing
from pinder.scan.pdf_characters import UNKNOWN, Characters
from pinder.scan.skipping import NOT_FIXED_PITCH

_OFF_GRID = 0.2  # of the pitch
_ENOUGH_CHARACTERS = 200
_MOST_CELLS = 2000  # across or down
# Line spacings, in pitches.
_CLOSEST = 1.05
_USUAL = 10 / 6
_WIDEST = 3.1


@dataclass(frozen=True, eq=False)
class _Grid:
    """`row` numbers each character's baseline, `fits` tells the rows that keep to the columns, and `left` is an x."""

    characters: Characters
    pitch: float
    left: float
    row: np.ndarray
    baselines: np.ndarray
    fits: np.ndarray

    def shares_pitch(self, other: "_Grid") -> bool:
        return abs(self.pitch / other.pitch - 1) < 0.01


def set_typed_pages(pages: Mapping[int, Characters]) -> list[PageText]:
    """Pages of one pitch share their line spacing and their first column."""
    grids = {number: _grid_of(characters) for number, characters in pages.items()}
    texts = []
    for number, grid in grids.items():
        if grid is None:
            texts.append(PageText(number, skipped=NOT_FIXED_PITCH))
            continue
        alike = [other for other in grids.values() if other and grid.shares_pitch(other)]
        indents = [(grid.left - other.left) / grid.pitch for other in alike]
        indent = max(round(columns) for columns in indents if abs(columns - round(columns)) < _OFF_GRID)
        texts.append(_page(number, grid, grid.left - indent * grid.pitch, _spacing(alike)))
    return texts


def _grid_of(characters: Characters) -> _Grid | None:
    x = characters.x
    is_inked = characters.letters != " "
    heights = np.unique(characters.y)
    baselines = heights[np.diff(heights, prepend=-np.inf) > characters.width / 2]
    row = np.searchsorted(baselines, characters.y, side="right") - 1
    pitch = _pitch(x[is_inked], row[is_inked], characters.width)
    if max(np.ptp(x), np.ptp(baselines)) > _MOST_CELLS * pitch:
        return None
    phase = np.angle(np.exp(2j * np.pi * x[is_inked] / pitch).sum()) / (2 * np.pi)
    is_off = np.abs((x / pitch - phase + 0.5) % 1 - 0.5) > _OFF_GRID
    inked_counts = np.bincount(row, is_inked)
    fits = (np.bincount(row, is_off & is_inked) == 0) & (inked_counts > 0)
    if inked_counts[fits].sum() < min(0.6 * is_inked.sum(), _ENOUGH_CHARACTERS):
        return None
    # Blanks that were typed count too: they show where column 1 is.
    return _Grid(characters, pitch, float(x[fits[row] & ~is_off].min()), row, baselines, fits)


def _pitch(x: np.ndarray, row: np.ndarray, width: float) -> float:
    order = np.lexsort((x, row))
    steps = np.diff(x[order])[np.diff(row[order]) == 0]
    neighbours = np.sort(steps[(steps > 0.6 * width) & (steps < 1.7 * width)])
    rough = neighbours[len(neighbours) // 2] if neighbours.size else width
    close = neighbours[np.abs(neighbours / rough - 1) < _OFF_GRID]
    rough = close.mean() if close.size else width
    # Positions may be rounded, or whole words placed, so the pitch is the one that suits the full width best.
    trials = rough * (1 + np.linspace(-0.02, 0.02, 201))
    places, counts = np.unique(x.round(2), return_counts=True)
    agreement = np.abs(np.exp(2j * np.pi * places / trials[:, None]) @ counts)
    return float(trials[np.argmax(agreement - 1e-3 * np.abs(trials / rough - 1))])


def _spacing(grids: Sequence[_Grid]) -> float:
    """The widest likely spacing of which the gaps between lines are multiples."""
    pitch = grids[0].pitch
    gaps = np.concatenate([np.diff(grid.baselines[grid.fits]) for grid in grids])
    gaps = gaps[gaps > _CLOSEST * pitch]
    if not gaps.size:
        return _USUAL * pitch
    narrow = np.quantile(gaps, 0.1, method="lower")
    least = float(np.median(gaps[gaps < 1.2 * narrow]))
    fewest_lines = int(np.ceil(least / (_WIDEST * pitch)))
    most_lines = int(least / (_CLOSEST * pitch))
    for parts in range(fewest_lines, most_lines + 1):
        lines = gaps * parts / least
        if (np.abs(lines - lines.round()) < 0.2).mean() > 0.8:
            return float(gaps.sum() / lines.round().sum())
    return least / max(1, round(least / (_USUAL * pitch)))


def _page(number: int, grid: _Grid, left: float, spacing: float) -> PageText:
    """Other type above or below the listing is left out as marks. Within it, it is doubt."""
    characters = grid.characters
    is_inked = characters.letters != " "
    first, last = np.flatnonzero(grid.fits)[[0, -1]]
    inked_rows = np.unique(grid.row[is_inked])
    rows = inked_rows[(inked_rows >= first) & (inked_rows <= last)]
    steps = np.rint(np.diff(grid.baselines[rows]) / spacing).clip(1)
    line_of_row = np.cumsum([0, *steps]).astype(int)
    is_set = is_inked & np.isin(grid.row, rows)
    lines = line_of_row[np.searchsorted(rows, grid.row[is_set])]
    columns = np.rint((characters.x[is_set] - left) / grid.pitch).astype(int).clip(0)
    struck: dict[tuple[int, int], list[str]] = {}
    for line, column, letter in zip(lines.tolist(), columns.tolist(), characters.letters[is_set].tolist(), strict=True):
        struck.setdefault((line, column), []).append(letter)

    baselines = np.interp(np.arange(line_of_row[-1] + 1), line_of_row, grid.baselines[rows])
    unfit_lines = set(line_of_row[~grid.fits[rows]].tolist())
    table = np.full((len(baselines), columns.max() + 1), " ")
    doubts = []
    for (line, column), letters in sorted(struck.items()):
        # Striking twice made bold type, and striking over with _ underlined it.
        readings = tuple(dict.fromkeys(letter for letter in letters if letter != "_")) or ("_",)
        table[line, column] = readings[0]
        if len(readings) > 1 or UNKNOWN in readings or line in unfit_lines:
            table[line, column] = DOUBT
            box = _box(grid, np.array([left + column * grid.pitch]), baselines[line])
            known = tuple(letter for letter in readings if letter != UNKNOWN)
            doubts.append(DoubtfulCharacter(line + 1, column + 1, box, known))
    left_out = np.setdiff1d(inked_rows, rows)
    marks = [_box(grid, characters.x[grid.row == row], grid.baselines[row]) for row in left_out]
    heights = baselines - grid.pitch / 2
    return PageText(
        number,
        lines=["".join(line).rstrip() for line in table],
        doubts=doubts,
        marks=marks,
        room_above=float(heights[0] - characters.paper[0]) / spacing - 0.5,
        room_below=float(characters.paper[1] - heights[-1]) / spacing - 0.5,
        placing=Placing(characters.to_picture, left + grid.pitch / 2, grid.pitch, heights, spacing),
    )


def _box(grid: _Grid, x: np.ndarray, baseline: float) -> Box:
    top_left = [x.min(), baseline - 1.4 * grid.pitch, 1]
    bottom_right = [x.max() + grid.pitch, baseline + 0.4 * grid.pitch, 1]
    corners = np.array([top_left, bottom_right])
    pixels = np.sort(corners @ grid.characters.to_picture.T, axis=0)
    return Box(*pixels.round().clip(0).astype(int).ravel().tolist())
