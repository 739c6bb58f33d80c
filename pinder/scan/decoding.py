"""From each cell's likeliest shapes to a character, a blank or a doubt, with the help of its word and its column."""

from dataclasses import dataclass

import numpy as np

from pinder.scan.cells import Cells
from pinder.scan.characters import NUMERIC, POINTS, in_number
from pinder.scan.document import DOUBT
from pinder.scan.learning import Learned
from pinder.scan.typeface import UNMOVED, windows_at

# Costs are compared as ratios: to the usual cost of the shape for a fit, and to the best cost for a margin.
_GOOD_FIT = 2.5
_WORST_FIT = 6.0
_LEAST_MARGIN = 0.12
_OUT_OF_PLACE = 2.0  # the factor on a letter's cost within a number, and nearly so on a digit's within a word
_SMALL = 0.38  # of a usual character's ink: a point, a dash or a speck
_SAME_SHAPE = 0.9
_LINES_AROUND = 5
_READINGS_KEPT = 3


@dataclass(frozen=True, eq=False)
class Decoded:
    """For each cell: its character, which may be a blank or DOUBT, and the likeliest readings."""

    characters: np.ndarray
    readings: list[tuple[str, ...]]


class PageDecoder:
    def __init__(self, cells: Cells, learned: Learned) -> None:
        typeface = learned.typeface
        self._cells = cells
        matches = typeface.match(cells.pictures)
        self._symbols = np.array(list(typeface.symbols))[matches.shapes]
        self._costs = matches.costs
        self._fits = matches.costs / learned.usual_costs[matches.shapes]
        self._commas_differ = not {*POINTS} <= {*typeface.symbols} or typeface.likeness(*POINTS) < _SAME_SHAPE
        energy = (windows_at(cells.pictures, UNMOVED) ** 2).sum(axis=1)
        is_letter = np.char.isalnum(list(typeface.symbols))
        usual_energy = np.median((typeface.means[is_letter if is_letter.any() else slice(None)] ** 2).sum(axis=1))
        self._is_small = (energy < _SMALL * usual_energy) & ~cells.blotted
        self._beats_blank = matches.costs[:, 0] < 0.6 * energy / typeface.noise + learned.usual_costs.min()

    def decode(self) -> Decoded:
        first_reading = self._symbols[:, 0]
        is_legible = (self._fits[:, 0] < _WORST_FIT) & self._beats_blank & ~self._cells.blotted
        is_speck = self._is_small & ~(is_legible & (self._fits[:, 0] < _GOOD_FIT))
        is_digit = np.char.isdigit(np.vectorize(in_number)(first_reading)) & is_legible
        is_letter = np.char.isalpha(first_reading) & ~is_digit & is_legible
        is_plain_digit = np.char.isdigit(first_reading) & is_legible & ~np.isin(first_reading, ["0", "1"])
        word = self._words(~is_speck)
        digits = _among_the_rest(word, is_digit)
        letters = _among_the_rest(word, is_letter & (first_reading != "E"))
        digits_around = self._in_column(is_digit)
        letters_around = self._in_column(is_letter)
        in_a_number = (digits > 2 * letters) | (
            (letters <= 1) & (digits_around > 1 + 4 * letters_around) & (digits >= letters)
        )
        has_letters = _among_the_rest(word, is_letter) > 0
        in_a_word = ~in_a_number & has_letters & (_among_the_rest(word, is_plain_digit) == 0)

        characters = np.full(len(word), DOUBT)
        readings = []
        for cell in range(len(word)):
            ranked = self._ranked(cell, in_a_number[cell], in_a_word[cell])
            readings.append(tuple(symbol for symbol, _, _ in ranked[:_READINGS_KEPT]))
            if is_legible[cell] and _is_sure(ranked, in_a_number[cell]):
                characters[cell] = ranked[0][0]
        self._settle_small_marks(characters, is_speck)
        return Decoded(characters, readings)

    def _ranked(self, cell: int, in_a_number: bool, in_a_word: bool) -> list[tuple[str, float, float]]:
        """Distinct readings, each with its cost in this place and its fit."""
        best: dict[str, tuple[float, float]] = {}
        for symbol, cost, fit in zip(
            self._symbols[cell].tolist(), self._costs[cell].tolist(), self._fits[cell].tolist(), strict=True
        ):
            if symbol == "," and not self._commas_differ:
                symbol = "."
            elif in_a_number and symbol != ",":
                symbol = in_number(symbol)
                cost *= 1 if symbol in NUMERIC else _OUT_OF_PLACE
            elif in_a_word and symbol.isdigit():
                cost *= _OUT_OF_PLACE**0.7
            best[symbol] = min(best.get(symbol, (cost, fit)), (cost, fit))
        return sorted(((symbol, cost, fit) for symbol, (cost, fit) in best.items()), key=lambda entry: entry[1])

    def _words(self, is_member: np.ndarray) -> np.ndarray:
        """A number for each run of neighbouring cells. A cell that is no member stands alone."""
        cells = self._cells
        joins = (np.diff(cells.line) == 0) & (np.diff(cells.column) == 1) & is_member[1:] & is_member[:-1]
        return np.concatenate([[0], np.cumsum(~joins)])

    def _in_column(self, holds: np.ndarray) -> np.ndarray:
        """For each cell, on how many of the nearest other printed lines its column holds such a cell."""
        _, line = np.unique(self._cells.line, return_inverse=True)
        column = self._cells.column - self._cells.column.min()
        counts = np.zeros((line.max() + 2 * _LINES_AROUND + 2, column.max() + 1), int)
        counts[line + _LINES_AROUND + 1, column] = holds
        totals = counts.cumsum(axis=0)
        return totals[line + 2 * _LINES_AROUND + 1, column] - totals[line, column] - holds

    def _settle_small_marks(self, characters: np.ndarray, is_speck: np.ndarray) -> None:
        """A speck is a blank, unless it may be what is left of a character; and a point must have a reason to be there."""
        cells = self._cells
        is_next = (np.diff(cells.line) == 0) & (np.diff(cells.column) == 1)
        is_large = ~self._is_small
        has_left = np.append(False, is_next & is_large[:-1])
        has_right = np.append(is_next & is_large[1:], False)
        is_point = np.isin(self._symbols[:, 0], list(POINTS)) & self._is_small & self._beats_blank
        points_around = self._in_column(is_point)
        print_around = self._in_column(is_large)
        points_on_line = np.bincount(cells.line, is_point & ~is_speck & ~has_left & ~has_right)[cells.line]
        word = self._words(is_large | is_point | ~is_speck)
        other_points = _among_the_rest(word, is_point)
        is_digit = np.char.isdigit(characters)
        digits = _among_the_rest(word, is_digit)
        for cell in np.flatnonzero(self._is_small).tolist():
            is_between = has_left[cell] and has_right[cell]
            is_attached = has_left[cell] or has_right[cell]
            is_dash = self._symbols[cell, 0] == "-" and self._beats_blank[cell]
            is_expected = is_point[cell] and points_around[cell] >= 2
            if (
                is_speck[cell]
                and characters[cell] != DOUBT
                and (is_expected or (is_between and is_point[cell] and not other_points[cell]))
            ):
                continue
            if is_speck[cell] and is_dash and has_right[cell] and self._fits[cell, 0] < 1.5 * _GOOD_FIT:
                continue
            if is_speck[cell]:
                may_be_print = (
                    is_between
                    or (is_dash and has_right[cell])
                    or (is_attached and (print_around[cell] >= 3 or is_expected))
                )
                characters[cell] = DOUBT if may_be_print else " "
            elif is_point[cell] and not is_between and not points_around[cell]:
                if not is_attached and points_on_line[cell] < 3:
                    characters[cell] = " "
                elif is_attached and digits[cell] and other_points[cell]:
                    characters[cell] = " " if characters[cell] == "." else characters[cell]
                elif has_right[cell] and digits[cell] and self._fits[cell, 0] > 1.5:
                    characters[cell] = DOUBT


def _among_the_rest(word: np.ndarray, holds: np.ndarray) -> np.ndarray:
    """For each cell, how many of the others in its word are marked."""
    return np.bincount(word, holds)[word] - holds


def _is_sure(ranked: list[tuple[str, float, float]], in_a_number: bool) -> bool:
    symbol, cost, fit = ranked[0]
    margin = ranked[1][1] / cost - 1 if len(ranked) > 1 else np.inf
    worst_fit = _GOOD_FIT if in_a_number and symbol not in NUMERIC + "," else _WORST_FIT
    return fit < worst_fit and margin > _LEAST_MARGIN
