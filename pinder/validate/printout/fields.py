"""All the numbers of a block of lines, read at once into arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pinder.messages import Message
from pinder.validate.printout.clean import is_clean, read_clean_lines
from pinder.validate.printout.numbers import OUTSIDE, READ, WHOLE, Cell, read_cells
from pinder.validate.printout.scan import Line

ABSENT, LEGIBLE, UNREADABLE, MARKED_OUTSIDE = range(4)
_STATES = {READ: LEGIBLE, OUTSIDE: MARKED_OUTSIDE}
_UNIFORM_SHARE = 0.9
_LEAST_FOR_A_HABIT = 9


@dataclass(frozen=True, eq=False)
class Fields:
    """One entry a field, in reading order. Those of the n-th line run from `starts[n]` to `starts[n + 1]`."""

    value: np.ndarray
    half: np.ndarray
    style: np.ndarray
    state: np.ndarray
    line: np.ndarray
    position: np.ndarray
    starts: list[int]
    repairs: dict[int, tuple[Message, ...]]

    @property
    def is_whole(self) -> np.ndarray:
        """Which fields are legible, and have neither a point nor an exponent."""
        return (self.state == LEGIBLE) & (self.style == WHOLE)

    @property
    def is_decimal(self) -> np.ndarray:
        """Which fields are legible, and have a point or an exponent."""
        return (self.state == LEGIBLE) & (self.style != WHOLE)

    def significant_digits(self, chosen: np.ndarray) -> np.ndarray:
        """0 for a zero, and for what is not a number."""
        with np.errstate(all="ignore"):
            digits = np.floor(np.log10(np.abs(self.value[chosen]) / self.half[chosen] / 2) + 1e-9) + 1
        return np.nan_to_num(digits, nan=0, posinf=0, neginf=0).astype(int)

    def in_usual_format(self, chosen: np.ndarray) -> np.ndarray:
        """Which fields share the decimals of the rest or, as under a G format, their count of digits.

        One that does not has lost or gained a character.
        """
        is_read = self.state[chosen] == LEGIBLE
        style = self.style[chosen]
        usual_style = habit(style[is_read])
        if usual_style is None:
            return is_read
        by_style = is_read & (style == usual_style)
        if np.array_equal(by_style, is_read):
            return by_style
        digits = self.significant_digits(chosen)
        has_point = is_read & (style != WHOLE)
        by_digits = has_point & (digits == habit(digits[has_point & (digits > 0)]))
        is_zero = has_point & (self.value[chosen] == 0)
        return by_style | is_zero | by_digits


def habit(kinds: np.ndarray) -> int | None:
    """The kind that nearly all of them are, if there is one."""
    if kinds.size < _LEAST_FOR_A_HABIT:
        return None
    middle = np.partition(kinds, kinds.size // 2)[kinds.size // 2]
    return int(middle) if np.count_nonzero(kinds == middle) >= _UNIFORM_SHARE * kinds.size else None


def read_fields(lines: Sequence[Line], split: Callable[[str], list[Cell]] | None = None) -> Fields:
    """Clean lines are read together, and the others one by one. `split` reads every line in its own way."""
    texts = [line.text for line in lines]
    rough_lines: dict[int, list[Cell]] = {}
    for index, line in enumerate(lines):
        if split or not (line.is_known_clean or is_clean(line.text)):
            rough_lines[index] = (split or read_cells)(line.text)
            texts[index] = "0 " * len(rough_lines[index])  # zeros keep the places of its fields
    value, half, style, starts = read_clean_lines(texts)
    state = np.where(np.isnan(value), MARKED_OUTSIDE, LEGIBLE).astype(np.int8)

    rough: dict[int, Cell] = {}
    for index, cells in rough_lines.items():
        rough.update(enumerate(cells, int(starts[index])))
    where = list(rough)
    value[where] = [cell.value for cell in rough.values()]
    half[where] = [cell.half for cell in rough.values()]
    style[where] = [cell.style for cell in rough.values()]
    state[where] = [_STATES.get(cell.state, UNREADABLE) for cell in rough.values()]
    repairs = {index: cell.repairs for index, cell in rough.items() if cell.repairs}

    counts = np.diff(starts)
    line_numbers = np.repeat(np.array([line.number for line in lines], int), counts)
    position = np.arange(value.size) - np.repeat(starts[:-1], counts)
    return Fields(value, half, style, state, line_numbers, position, starts.tolist(), repairs)
