"""All the numbers of a block of lines, read at once into arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pinder.validate.printout.numbers import OUTSIDE, READ, SCIENTIFIC, WHOLE, Cell, is_clean, read_cells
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
    repairs: dict[int, tuple[str, ...]]

    @property
    def is_whole(self) -> np.ndarray:
        return (self.state == LEGIBLE) & (self.style == WHOLE)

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
        if by_style.sum() == is_read.sum():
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
    texts: list[str] = []
    starts = [0]
    rough: dict[int, Cell] = {}
    for line in lines:
        if split is None and (line.is_known_clean or is_clean(line.text)):
            texts += line.text.split()
        else:
            cells = (split or read_cells)(line.text)
            rough.update(enumerate(cells, len(texts)))
            texts += ["0"] * len(cells)
        starts.append(len(texts))
    value, half, style, state = _parse(np.array(texts or ["0"], "S")[: len(texts)])
    where = list(rough)
    value[where] = [cell.value for cell in rough.values()]
    half[where] = [cell.half for cell in rough.values()]
    style[where] = [cell.style for cell in rough.values()]
    state[where] = [_STATES.get(cell.state, UNREADABLE) for cell in rough.values()]
    counts = np.diff(starts)
    numbers = np.repeat(np.array([line.number for line in lines], int), counts)
    position = np.arange(len(texts)) - np.repeat(np.array(starts[:-1], int), counts)
    repairs = {index: cell.repairs for index, cell in rough.items() if cell.repairs}
    return Fields(value, half, style, state, numbers, position, starts, repairs)


def _parse(texts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    is_mark = texts == b"."
    value = np.where(is_mark, b"nan", texts).astype(float)
    point = np.char.find(texts, b".")
    letter = np.char.find(texts, b"E")
    has_exponent = letter >= 0
    decimals = np.where(point < 0, 0, np.where(has_exponent, letter, np.char.str_len(texts)) - point - 1)
    power = np.zeros(texts.shape, int)
    if has_exponent.any():
        power[has_exponent] = np.char.partition(texts[has_exponent], b"E")[:, 2].astype(int)
    half = np.where(has_exponent & (value == 0), 0.0, 0.5 * 10.0 ** (power - decimals))
    style = np.where(point < 0, WHOLE, decimals + SCIENTIFIC * has_exponent)
    return value, half, style, np.where(is_mark, MARKED_OUTSIDE, LEGIBLE)
