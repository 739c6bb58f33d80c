"""From decoded cells to each page's lines, with the pages' columns lined up."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pinder.scan.decoding import Decoded
from pinder.scan.document import DOUBT, Box, DoubtfulCharacter, PageText, Placing
from pinder.scan.posing import Sheet
from pinder.scan.surroundings import Surroundings
from pinder.scan.upright import LETTER_HEIGHT

_MOST_SLIP = 3  # columns by which a page may lie off the one before
_CLEAR_LEAD = 1.15


@dataclass(frozen=True, eq=False)
class Setting:
    """A page's characters. `kept` marks the cells that are set, and `strays` the doubts that are taken for marks."""

    number: int
    sheet: Sheet
    decoded: Decoded
    kept: np.ndarray
    strays: np.ndarray

    @property
    def first_column(self) -> int:
        return int(self.sheet.cells.column[self.kept].min())

    @property
    def left(self) -> float:
        """The x of the middle of the first column."""
        cells = self.sheet.cells
        from_first = (cells.column - self.first_column) * cells.columns.grid.pitch
        return float(np.median((cells.x - from_first)[self.kept]))

    @property
    def margin(self) -> float:
        """In columns, from the paper's edge."""
        return (self.left - self.sheet.paper[0]) / self.sheet.cells.columns.grid.pitch

    def profile(self) -> np.ndarray:
        """How often each column holds a point, and how often anything."""
        columns = self.sheet.cells.column[self.kept] - self.first_column
        is_point = self.decoded.characters[self.kept] == "."
        counts = np.array([np.bincount(columns, is_point), np.bincount(columns)])
        return np.diff(counts, prepend=0, append=0)


def setting_of(number: int, sheet: Sheet, decoded: Decoded) -> Setting | None:
    """None if nothing is legible. What cannot be read outside the block of legible print is no part of the text."""
    cells = sheet.cells
    is_doubt = decoded.characters == DOUBT
    is_legible = ~is_doubt & (decoded.characters != " ")
    is_solid = is_legible & _stands_with_others(cells.line, cells.column, is_legible)
    if not is_solid.any():
        return None
    inside = np.ones(len(is_doubt), bool)
    for places, slack in ((cells.line, 0), (cells.column, 1)):
        inside &= (places >= places[is_solid].min() - slack) & (places <= places[is_solid].max() + slack)
    is_set = is_doubt | is_legible
    inside |= Surroundings(cells.line, cells.column).in_word(is_solid, is_set) > 0
    return Setting(number, sheet, decoded, is_set & inside, is_set & ~inside)


def set_pages(settings: Sequence[Setting]) -> list[PageText]:
    """The pages share their first column and their line spacing."""
    spacing = min(setting.sheet.cells.spacing for setting in settings)
    return [_page(setting, indent, spacing) for setting, indent in zip(settings, _indents(settings), strict=True)]


def _stands_with_others(line: np.ndarray, column: np.ndarray, is_legible: np.ndarray) -> np.ndarray:
    """A stray that looks like a character has little legible print in its column, and none beside it."""
    _, column_index = np.unique(column, return_inverse=True)
    in_column = np.bincount(column_index, is_legible)[column_index]
    is_pair = (np.diff(line) == 0) & (np.diff(column) == 1) & is_legible[1:] & is_legible[:-1]
    return np.append(is_pair, False) | np.append(False, is_pair) | (in_column >= 3)


def _indents(settings: Sequence[Setting]) -> list[int]:
    """By each page's place on its paper, unless its columns clearly match those of the page before at another."""
    indents = [0]
    for before, page in pairwise(settings):
        by_paper = round(page.margin - before.margin)
        shifts = by_paper + np.arange(-_MOST_SLIP, _MOST_SLIP + 1)
        profiles = (before.profile(), page.profile())
        matches = np.array([_match(*profiles, shift) for shift in shifts.tolist()])
        runner_up = np.sort(matches)[-2]
        is_clear = matches.max() > max(0.5, _CLEAR_LEAD * runner_up)
        shift = int(shifts[matches.argmax()]) if is_clear else by_paper
        indents.append(indents[-1] + shift)
    return [indent - min(indents) for indent in indents]


def _match(first: np.ndarray, second: np.ndarray, shift: int) -> float:
    """The correlation of two profiles, with the second moved `shift` columns to the right."""
    first_part = first[:, max(shift, 0) :]
    second_part = second[:, max(-shift, 0) :]
    overlap = min(first_part.shape[1], second_part.shape[1])
    if not overlap:
        return 0.0
    product = (first_part[:, :overlap] * second_part[:, :overlap]).sum()
    return float(product / np.sqrt((first**2).sum() * (second**2).sum()))


def _page(setting: Setting, indent: int, least_spacing: float) -> PageText:
    sheet = setting.sheet
    cells = sheet.cells
    # A page that is double-spaced throughout cannot show its own spacing.
    stretch = 2 if abs(cells.spacing / least_spacing - 2) < 0.1 else 1
    first_line = cells.line[setting.kept].min()
    last_line = cells.line[setting.kept].max()
    line = (cells.line - first_line) * stretch
    column = cells.column - setting.first_column + indent
    table = np.full((line[setting.kept].max() + 1, column[setting.kept].max() + 1), " ")
    table[line[setting.kept], column[setting.kept]] = setting.decoded.characters[setting.kept]

    pitch = cells.columns.grid.pitch
    half = np.array([pitch / 2, 0.7 * LETTER_HEIGHT])
    corners = np.column_stack([cells.x - half[0], cells.y - half[1], cells.x + half[0], cells.y + half[1]])
    doubts = []
    for cell in np.flatnonzero(setting.kept & (setting.decoded.characters == DOUBT)).tolist():
        box = _box(corners[cell], sheet)
        readings = setting.decoded.readings(cell)
        doubts.append(DoubtfulCharacter(int(line[cell]) + 1, int(column[cell]) + 1, box, readings))
    lines_as_cut = first_line + np.arange(len(table)) / stretch
    heights = np.interp(lines_as_cut, np.arange(len(cells.line_heights)), cells.line_heights)
    spacing = cells.spacing / stretch
    return PageText(
        number=setting.number,
        lines=["".join(row).rstrip() for row in table],
        doubts=doubts,
        marks=[_box(mark, sheet) for mark in (*cells.marks, *corners[setting.strays])],
        quarter_turns=sheet.pose.quarter_turns % 4,
        room_above=float(heights[0] - sheet.paper[1]) / spacing - 0.5,
        room_below=float(sheet.paper[3] - cells.line_heights[last_line]) / spacing - 0.5,
        placing=Placing(sheet.to_picture, setting.left - indent * pitch, pitch, heights, spacing),
    )


def _box(edges: np.ndarray, sheet: Sheet) -> Box:
    left, top, right, bottom = edges
    corners = np.array([[left, top, 1], [right, top, 1], [left, bottom, 1], [right, bottom, 1]]) @ sheet.to_picture.T
    bounds = np.rint([*corners.min(axis=0), *corners.max(axis=0)])
    return Box(*bounds.clip(0).astype(int).tolist())
