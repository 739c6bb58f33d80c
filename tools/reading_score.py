"""How well a reading of printed pages gives their values. A value is a word with a digit in it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np


@dataclass
class Score:
    """Each printed value is right, doubted, missing or wrong (without a doubt).

    `misplaced` counts right values that are out of their column, and `invented` values that nobody printed.
    `mistakes` has each wrong value and its reading.
    """

    right: int = 0
    doubted: int = 0
    missing: int = 0
    wrong: int = 0
    misplaced: int = 0
    invented: int = 0
    mistakes: list[tuple[str, str]] = field(default_factory=list, repr=False)

    @property
    def values(self) -> int:
        return self.right + self.doubted + self.missing + self.wrong


def score(printed: Sequence[Sequence[str]], read: Sequence[Sequence[str]]) -> Score:
    """Both are pages of lines. Lines and words are paired in order, so a reader that loses columns is scored too."""
    total = Score()
    for printed_page, read_page in zip(printed, read, strict=True):
        _score_page(
            [line for line in printed_page if line.strip()], [line for line in read_page if line.strip()], total
        )
    total.missing = sum(_is_value(word) for page in printed for line in page for word in line.split()) - total.values
    return total


def _score_page(printed: list[str], read: list[str], total: Score) -> None:
    shifts: Counter[int] = Counter()
    unpaired = sum(_is_value(word) and "?" not in word for line in read for word in line.split())
    for printed_line, read_line in _paired(printed, read):
        words = list(re.finditer(r"\S+", printed[printed_line]))
        readings = list(re.finditer(r"\S+", read[read_line]))
        for word_index, reading_index in _paired([word[0] for word in words], [word[0] for word in readings]):
            word = words[word_index][0]
            reading = readings[reading_index][0]
            unpaired -= _is_value(reading) and "?" not in reading
            if not _is_value(word):
                continue
            if reading == word:
                total.right += 1
                shifts[readings[reading_index].start() - words[word_index].start()] += 1
            elif "?" in reading:
                total.doubted += 1
            else:
                total.wrong += 1
                total.mistakes.append((word, reading))
    total.misplaced += shifts.total() - max(shifts.values(), default=0)
    total.invented += unpaired


def _is_value(word: str) -> bool:
    return any(map(str.isdigit, word))


def _letter_pairs(text: str) -> Counter[str]:
    padded = f" {' '.join(text.split())} "
    return Counter(padded[start : start + 2] for start in range(len(padded) - 1))


def _paired(first: list[str], second: list[str]) -> list[tuple[int, int]]:
    """The pairing in order with the most likeness, after Needleman and Wunsch. Any pair is better than none."""
    if [text.split() for text in first] == [text.split() for text in second]:
        return [(index, index) for index in range(len(first))]
    others = [_letter_pairs(text) for text in second]
    best = np.zeros((len(first) + 1, len(second) + 1))
    for row, pairs in enumerate(map(_letter_pairs, first), 1):
        likeness = [0.5 + 2 * (pairs & other).total() / (pairs.total() + other.total()) for other in others]
        best[row, 1:] = np.maximum.accumulate(np.maximum(best[row - 1, 1:], best[row - 1, :-1] + likeness))
    row = len(first)
    column = len(second)
    pairing = []
    while row and column:
        if best[row, column] == best[row - 1, column]:
            row -= 1
        elif best[row, column] == best[row, column - 1]:
            column -= 1
        else:
            row -= 1
            column -= 1
            pairing.append((row, column))
    return pairing[::-1]
