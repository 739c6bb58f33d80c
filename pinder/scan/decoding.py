"""From each cell's likeliest shapes to a character, a blank or a doubt, with the help of its word and its column."""

from dataclasses import dataclass

import numpy as np

from pinder.scan.cells import Cells, drops, inked_heights, inner, is_small
from pinder.scan.characters import NUMERIC, POINTS, SAME_IN_BOTH_CASES, SMALL, in_number
from pinder.scan.document import DOUBT
from pinder.scan.learning import Learned
from pinder.scan.specks import SmallMarks, settle_small_marks
from pinder.scan.surroundings import Surroundings
from pinder.scan.typeface import UNMOVED, Matches, Typeface, windows_at

# A score is the logarithm of a cost, so a margin of 0.35 is a rival that costs two fifths more.
_WEIGHT_OF_JUDGE = 0.2
_ALLOWANCE_FOR_WEAR = 0.5  # a shape whose impressions vary more may miss by more
_LEAST_MARGIN = 0.35
_OUT_OF_PLACE = 2.0  # on a letter within a number; half as much on a digit within a word
_RULED_OUT = 10.0
# A fit is a cost over the usual one for that shape.
_GOOD_FIT = 2.5
_WORST_FIT = 25.0
_WORST_MISMATCH = 0.55
_SAME_SHAPE = 0.9
_READINGS_KEPT = 3


@dataclass(frozen=True, eq=False)
class Decoded:
    """For each cell: its character, which may be a blank or DOUBT, and its likeliest readings in order."""

    characters: np.ndarray
    candidates: np.ndarray

    def readings(self, cell: int) -> tuple[str, ...]:
        """The few likeliest, each once."""
        return tuple(dict.fromkeys(self.candidates[cell].tolist()))[:_READINGS_KEPT]


def decode(cells: Cells, learned: Learned) -> Decoded:
    """Score each cell's candidates by shape and then by place, and keep the best if it is clearly so."""
    typeface = learned.typeface
    symbols = _symbols(typeface)
    around = Surroundings(cells.line, cells.column)
    every_cell = np.arange(len(cells.line))
    small = is_small(cells.pictures) & ~cells.blotted

    matches = typeface.match(cells.pictures)
    mismatches = typeface.mismatches(cells.pictures)
    scores = _scores_by_shape(cells.pictures, matches, learned)
    by_shape = matches.shapes[every_cell, scores.argmin(axis=1)]
    worst_mismatch = np.where(cells.blotted, _WORST_MISMATCH / 4, _WORST_MISMATCH)
    is_print = mismatches[every_cell, by_shape] < worst_mismatch

    in_a_number, in_a_word = _settings(np.where(is_print, symbols[by_shape], DOUBT), small, around)
    as_digits = np.array([symbol if symbol == "," else in_number(symbol) for symbol in symbols])
    candidates = np.where(in_a_number[:, np.newaxis], as_digits[matches.shapes], symbols[matches.shapes])
    is_misplaced, is_unlikely = _out_of_place(candidates, as_digits[by_shape], in_a_number, in_a_word, small, around)
    scores[is_misplaced] += _OUT_OF_PLACE
    scores[is_unlikely] += _OUT_OF_PLACE / 2
    must_be_small = small & ~_is_squat_letter(mismatches, symbols)
    scores[must_be_small[:, np.newaxis] & ~np.isin(candidates, list(SMALL))] += _RULED_OUT

    order = scores.argsort(axis=1)
    matches = matches.ranked(order)
    candidates = np.take_along_axis(candidates, order, axis=1)
    scores = np.take_along_axis(scores, order, axis=1)
    best = candidates[:, 0]
    best_shape = matches.shapes[:, 0]
    best_is_misplaced = is_misplaced[every_cell, order[:, 0]]

    fits = matches.costs[:, 0] / learned.usual_costs[best_shape]
    is_clear = _margins(scores, matches.shapes, symbols) > _least_margins(fits, learned.worn_share)
    worst_fit = np.where(best_is_misplaced | cells.blotted, _GOOD_FIT, _WORST_FIT)
    is_sure = is_print & is_clear & (fits < worst_fit)
    is_letter = np.char.isalpha(best)
    is_lone_letter = best_is_misplaced & is_letter & (around.in_column(is_letter, ~small) < 2)
    is_sure &= ~(is_lone_letter & _in_a_decimal(best, around))
    characters = _in_capitals(np.where(is_sure, best, DOUBT), around)

    is_small_symbol = np.isin(best, list(SMALL))
    marks = SmallMarks(
        is_small=(small & (is_small_symbol | ~is_sure)) | (is_sure & np.isin(characters, list(".,-"))),
        likeliest=best,
        mismatch=np.where(is_small_symbol, mismatches[every_cell, best_shape], np.inf),
        is_clear=is_clear,
        ink=inner(cells.pictures).sum(axis=(1, 2)),
        height=inked_heights(cells.pictures),
        drop=drops(cells.pictures),
    )
    return Decoded(settle_small_marks(characters, marks, around), candidates)


def _scores_by_shape(pictures: np.ndarray, matches: Matches, learned: Learned) -> np.ndarray:
    """By cell and candidate. The lower, the likelier."""
    log_chances = learned.judge.log_chances(windows_at(pictures, UNMOVED))
    judged = np.take_along_axis(log_chances, matches.shapes, axis=1)
    scores = np.log(matches.costs) - _WEIGHT_OF_JUDGE * judged
    scores -= _ALLOWANCE_FOR_WEAR * np.log(learned.usual_costs)[matches.shapes]
    return scores


def _out_of_place(
    candidates: np.ndarray,
    by_shape: np.ndarray,
    in_a_number: np.ndarray,
    in_a_word: np.ndarray,
    small: np.ndarray,
    around: Surroundings,
) -> tuple[np.ndarray, np.ndarray]:
    """By cell and candidate: those that have no place in a number, and those that are merely unlikely there."""
    is_foreign = in_a_number[:, np.newaxis] & ~np.isin(candidates, list(NUMERIC))
    takes_no_exponent = in_a_number & ~_may_be_exponent(by_shape, around)
    is_foreign |= takes_no_exponent[:, np.newaxis] & (candidates == "E")
    is_comma = is_foreign & (candidates == ",")
    is_digit_in_word = in_a_word[:, np.newaxis] & np.char.isdigit(candidates)
    is_digit = np.char.isdigit(by_shape) & ~small
    between_digits = around.on_left(is_digit) & around.on_right(is_digit)
    is_inner_sign = between_digits[:, np.newaxis] & np.isin(candidates, ["+", "-"])
    return is_foreign & ~is_comma, is_comma | is_digit_in_word | is_inner_sign


def _margins(scores: np.ndarray, shapes: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """How far each cell's best score is ahead of the next that is not a look-alike's."""
    families = np.array([in_number(symbol) for symbol in symbols])[shapes]
    rivals = np.where(families == families[:, :1], np.inf, scores)
    return rivals.min(axis=1) - scores[:, 0]


def _least_margins(fits: np.ndarray, worn_share: float) -> np.ndarray:
    """Where type is seldom worn, a misfit is more likely a speck on another digit, and doubting it costs little."""
    margin_for_misfit = np.interp(worn_share, (0.004, 0.012), (0.8, 0.3))
    return np.maximum(_LEAST_MARGIN, 0.1 + margin_for_misfit * np.log(fits))


def _may_be_exponent(by_shape: np.ndarray, around: Surroundings) -> np.ndarray:
    """Before a sign, or before the blank and two digits that FORTRAN IV printed; or before a short run of digits."""
    is_digit = np.char.isdigit(by_shape)
    follows = around.on_left(is_digit | (by_shape == "."))
    before_blank = ~around.on_right(np.ones(len(by_shape), bool)) & around.two_to_the_right(is_digit)
    return follows & (around.on_right(np.isin(by_shape, ["+", "-"]) | is_digit) | before_blank)


def _in_a_decimal(readings: np.ndarray, around: Surroundings) -> np.ndarray:
    """Amid digits and a point a letter is a worn digit, however well it fits; but D may be an exponent's."""
    everything = np.ones(len(readings), bool)
    is_digit = np.char.isdigit(readings)
    has_point = around.in_word((readings == ".") & around.on_right(is_digit), everything) > 0
    is_exponent = (readings == "D") & _may_be_exponent(readings, around)
    return has_point & (around.in_word(is_digit, everything) >= 2) & ~is_exponent


def _in_capitals(characters: np.ndarray, around: Surroundings) -> np.ndarray:
    """A letter whose cases differ only in size takes the case of a word in capitals."""
    is_letter = np.char.isalpha(characters)
    is_either = np.isin(np.char.upper(characters), list(SAME_IN_BOTH_CASES))
    capitals = around.in_word(np.char.isupper(characters), is_letter)
    lower_case = around.in_word(np.char.islower(characters) & ~is_either, is_letter)
    return np.where(is_either & (capitals > 1) & (lower_case == 0), np.char.upper(characters), characters)


def _is_squat_letter(mismatches: np.ndarray, symbols: np.ndarray) -> np.ndarray:
    """Lower case may be as low as a large speck."""
    return np.where(np.char.isalpha(symbols), mismatches, np.inf).min(axis=1) < _WORST_MISMATCH / 4


def _symbols(typeface: Typeface) -> np.ndarray:
    """What each shape reads as. The engine takes some blotted points for commas, which then have the points' shape."""
    symbols = typeface.symbols
    has_both = all(point in symbols for point in POINTS)
    if has_both and typeface.likeness(*POINTS) > _SAME_SHAPE:
        symbols = symbols.replace(",", ".")
    return np.array(list(symbols))


def _settings(by_shape: np.ndarray, small: np.ndarray, around: Surroundings) -> tuple[np.ndarray, np.ndarray]:
    """Which cells stand in a number, and which in a word, to judge by the shapes of the others."""
    is_plain_digit = np.char.isdigit(by_shape) & ~np.isin(by_shape, ["0", "1"])
    is_either = np.isin(by_shape, list("0O1lI"))
    is_plain_letter = np.char.isalpha(by_shape) & ~is_either & ~small
    is_decimal_point = (by_shape == ".") & around.on_right(is_plain_digit | is_either)
    is_member = ~small | (by_shape != DOUBT)
    digits = around.in_word(is_plain_digit | is_decimal_point, is_member)
    eithers = around.in_word(is_either, is_member)
    letters = around.in_word(is_plain_letter, is_member)
    exponents = np.where(digits > 0, np.minimum(around.in_word(by_shape == "E", is_member), 1), 0)
    digits_around = around.in_column(is_plain_digit | is_either, ~small)
    letters_around = around.in_column(is_plain_letter, ~small)
    by_word = (digits > 0) & (digits + eithers > 2 * (letters - exponents)) & (letters_around <= 2 + digits_around)
    by_column = (letters == 0) & (digits_around > 1 + 4 * letters_around)
    only_look_alikes = (letters == 0) & is_either & (around.on_line(is_plain_letter) <= around.on_line(is_plain_digit))
    in_a_number = by_word | by_column | only_look_alikes
    return in_a_number, ~in_a_number & (letters > 0) & (digits == 0)
