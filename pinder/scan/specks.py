"""Telling points and dashes from specks. Shape cannot always do it, so a point must have a reason to be where it is."""

from dataclasses import dataclass

import numpy as np

from pinder.scan.characters import POINTS
from pinder.scan.document import DOUBT
from pinder.scan.surroundings import Surroundings

# A mismatch is the squared difference from a shape, over that shape's own ink.
_EXACT = 0.12
_CLOSE = 0.3
_NEAR = 0.7
_HABIT = 2  # how many others show that a page has such marks in such a place
_LEAST_REMNANT = 0.3  # of a digit's ink


@dataclass(frozen=True, eq=False)
class SmallMarks:
    """For every cell. `likeliest` is its best reading, and `is_clear` says that no other comes near."""

    is_small: np.ndarray
    likeliest: np.ndarray
    mismatch: np.ndarray
    is_clear: np.ndarray
    ink: np.ndarray
    height: np.ndarray
    drop: np.ndarray

    def like(self, symbols: str, most_mismatch: float = _NEAR) -> np.ndarray:
        """The small marks whose likeliest reading is one of `symbols`, and that fit it well enough."""
        return self.is_small & np.isin(self.likeliest, list(symbols)) & (self.mismatch < most_mismatch)


class _Places:
    """Where each cell stands among the larger print."""

    def __init__(self, characters: np.ndarray, marks: SmallMarks, around: Surroundings) -> None:
        self.around = around
        self.is_large = ~marks.is_small
        self.is_digit = self.is_large & (np.char.isdigit(characters) | (characters == DOUBT))
        self.after_print = around.on_left(self.is_large)
        before_print = around.on_right(self.is_large)
        self.between = self.after_print & before_print
        self.alone = ~self.after_print & ~before_print
        self.by_a_number = around.on_left(self.is_digit) | around.on_right(self.is_digit)
        starts_number = self.is_digit | (marks.like(POINTS) & around.on_right(self.is_digit))
        self.leads_number = ~self.after_print & around.on_right(starts_number)
        self.ends_number = around.on_left(self.is_digit) & ~before_print
        self.on_a_printed_line = around.on_line(self.is_large) > 0

    def column_has(self, holds: np.ndarray, count: int = _HABIT) -> np.ndarray:
        return self.around.in_column(holds, self.is_large) >= count


def settle_small_marks(characters: np.ndarray, marks: SmallMarks, around: Surroundings) -> np.ndarray:
    """The characters, with each small mark made its likeliest symbol, a doubt or a blank."""
    places = _Places(characters, marks, around)
    is_point, may_be_point = _points(marks, places)
    is_sign, may_be_sign = _signs(marks, places)
    fewest_in_a_row = np.where(marks.mismatch < _CLOSE, _HABIT, _HABIT + 1)
    is_in_a_row = marks.is_small & (around.in_word(marks.is_small, marks.is_small) >= fewest_in_a_row)
    is_torn = places.by_a_number & ~marks.is_clear
    settled = np.where(marks.is_small, " ", characters)
    may_be_print = is_point | is_sign | may_be_point | may_be_sign | _remnants(marks, places)
    settled[marks.is_small & may_be_print] = DOUBT
    settled = np.where((is_point | is_sign) & ~is_torn, marks.likeliest, settled)
    settled = np.where(is_in_a_row, _as_rule(marks), settled)
    settled[_stray_points(settled, marks, places) | _false_exponent_signs(settled, places)] = DOUBT
    is_no_comma = (settled == ",") & ~places.after_print
    return np.where(_decimal_points(settled, marks, places) | is_no_comma, ".", settled)


def _stray_points(settled: np.ndarray, marks: SmallMarks, places: _Places) -> np.ndarray:
    """No number opens with a point and a minus, and between two words a point must look like one."""
    around = places.around
    before_minus = ~places.after_print & around.on_right((settled == "-") & places.leads_number)
    joins_words = places.between & ~places.by_a_number & ~marks.like(POINTS, _EXACT)
    return (settled == ".") & (before_minus | joins_words)


def _false_exponent_signs(settled: np.ndarray, places: _Places) -> np.ndarray:
    """Only + or - stands between a number's E and its exponent."""
    around = places.around
    follows_number = (settled == "E") & around.on_left(places.is_digit)
    return np.isin(settled, list("=*.,:;_")) & around.on_left(follows_number) & around.on_right(places.is_digit)


def _as_rule(marks: SmallMarks) -> np.ndarray:
    """A row of points or dashes is told by its height on the line, since a document may have them nowhere else."""
    by_height = np.select([marks.drop > 0.25, marks.height > 0.3], [".", "="], "-")
    return np.where(marks.like("*+", _CLOSE), marks.likeliest, by_height)


def _decimal_points(settled: np.ndarray, marks: SmallMarks, places: _Places) -> np.ndarray:
    """Any small mark between digits, where the column has its points and the number has no other."""
    around = places.around
    is_inside = marks.is_small & around.on_left(places.is_digit) & around.on_right(places.is_digit)
    is_point = settled == "."
    points_around = around.in_column(is_inside & is_point, places.is_large)
    others_around = around.in_column(is_inside & ~is_point, places.is_large)
    is_only = around.in_word(is_point, settled != " ") == 0
    return is_inside & (is_only | (settled == ",")) & (points_around >= _HABIT + 2 * others_around)


def _remnants(marks: SmallMarks, places: _Places) -> np.ndarray:
    """What is left of a worn digit looks like a large speck, but the lines around have digits in its column."""
    usual_ink = np.median(marks.ink[places.is_large]) if places.is_large.any() else 0
    is_faded = (marks.ink > _LEAST_REMNANT * usual_ink) & places.column_has(places.is_digit, 2 * _HABIT)
    return places.by_a_number & (places.between | is_faded)


def _points(marks: SmallMarks, places: _Places) -> tuple[np.ndarray, np.ndarray]:
    """Those that are points or commas, and those that may be."""
    near = marks.like(POINTS)
    close = marks.like(POINTS, _CLOSE)
    in_column = places.column_has(near)
    is_anchored = near & (places.between | (in_column & ~places.alone))
    other_points = places.around.in_word(is_anchored, places.is_large | near)
    is_only_point = other_points == 0
    # Where fields touch, one word holds several numbers, and so several points.
    fields_touch = (is_anchored & ~is_only_point).sum() > 2 * _HABIT
    leads = near & places.leads_number & (is_only_point | in_column | fields_touch)
    ends = near & places.ends_number & (is_only_point | in_column | fields_touch)
    by_habit = (leads & _is_habit(leads & close, near)) | (ends & _is_habit(ends & close, near))
    in_a_row = places.around.on_line(near & places.alone) >= 2 * _HABIT
    inside = places.between & (close | in_column | is_only_point)
    at_an_end = ((leads | ends) & (in_column | marks.like(POINTS, _EXACT))) | (by_habit & close)
    by_itself = places.alone & ((in_a_row & (close | in_column)) | (in_column & places.on_a_printed_line))
    in_text = places.after_print & close & ((marks.likeliest == ",") | ~places.by_a_number)
    usual_ink = np.median(marks.ink[near]) if near.any() else 0
    is_unlike_any = marks.is_small & ~(marks.mismatch < _NEAR) & (marks.drop > 0.2) & (marks.height > 0.1)
    may_be_worn = is_unlike_any & places.by_a_number & (in_column | (fields_touch & (marks.ink > 0.5 * usual_ink)))
    return near & (inside | at_an_end | by_itself | in_text), leads | ends | may_be_worn


def _signs(marks: SmallMarks, places: _Places) -> tuple[np.ndarray, np.ndarray]:
    """Those that are dashes or other small symbols, and those that may be a number's minus."""
    signs = "-=+*"
    near = marks.like(signs)
    close = marks.like(signs, _CLOSE)
    minuses = marks.like("-", (_CLOSE + _NEAR) / 2) & places.leads_number
    is_minus = minuses & close & places.column_has(minuses & close, 1)
    is_plain = marks.like(signs, _EXACT) | marks.like("=", _CLOSE) | (near & places.column_has(close))
    is_punctuation = marks.like(":;", _CLOSE) & places.after_print & ~places.ends_number
    is_inside = marks.like(signs + "_") & places.between
    return (is_plain & places.on_a_printed_line) | is_minus | is_punctuation | is_inside, minuses


def _is_habit(is_such: np.ndarray, is_point: np.ndarray) -> bool:
    """Specks fall beside a few numbers on any page, so a habit must also be fairly common beside its points."""
    return bool(is_such.sum() > max(_HABIT, min(0.05 * is_point.sum(), 4 * _HABIT)))
