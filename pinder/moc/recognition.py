"""Telling a MOC deck from others, and its variants from each other, by the card after the title."""

import re
from collections.abc import Iterator
from functools import lru_cache

from pinder.cards.cards import Cards

_FIELD_WIDTH = 4
_FIXED_COLUMNS = 72
_FIELDS_TESTED = 12
_FIXED_FIELD = re.compile(r" *(-?[\dO]+)?")
# At least the counts up to ITMAX. A letter O or a point among them is left for the reader to point at.
_FREE_COUNTS = re.compile(r"\s*(?:(?:\d+\*)?[-+]?[\dO]+\.?0?(?:\s*[,;]\s*|\s+|$)){9}")
_REALS = re.compile(r"[\s,;]*[-+.\d][-+.\dEDOed*\s,;]{10}")
_ONLY_NUMBERS = re.compile(r"[-+.\d\s,]*\d[-+.\d\s,]*")


def is_moc(cards: Cards) -> bool:
    """Whether the cards begin as a MOC deck does, even with a line too many or too few above the counts."""
    return counts_card(cards) is not None


def counts_card(cards: Cards) -> int | None:
    """The index of the first control card, which should be 1."""
    return _counts_card(tuple(cards.lines[:8]))


@lru_cache(maxsize=32)  # reading a deck asks several times, and a batch reads several decks in turns
def _counts_card(opening: tuple[str, ...]) -> int | None:
    for index, line in enumerate(opening[:4]):
        later = [card for card in opening[index + 1 :] if card.strip()]
        has_counts = is_count_card(line)
        if index == 1 and "," in line and not has_counts:  # in free format they may go on to the next line
            has_counts = is_count_card(" ".join([line, *later[:1]]))
        if has_counts and any(_REALS.match(card) for card in later[:2]):
            return index
        if index > 0 and _ONLY_NUMBERS.fullmatch(line):  # the first card of numbers is something else
            return None
    return None


def is_count_card(line: str) -> bool:
    """NTIM, NPMP, NX and NY come first, and a grid has at least three rows and columns."""
    if _fits_fixed_fields(line):
        has_more = bool(line[4 * _FIELD_WIDTH : _FIXED_COLUMNS].strip())
        return has_more and all(count.strip(" 0") for count in _fixed_fields(line, 4))
    if not _FREE_COUNTS.match(line):
        return False
    without_points_and_repeats = re.sub(r"\.0?|\d+\*", "", line)
    counts = re.findall(r"[\dO]+", without_points_and_repeats)
    return all(count.strip("0") for count in counts[:4]) and not _is_ten_column_card(line)


def possible_variants(cards: Cards) -> list[str]:
    """The likelier first."""
    line = cards.text(1)
    if _fits_fixed_fields(line):
        return ["fixed", "free"]
    if "," in line[:_FIXED_COLUMNS]:
        return ["free"]
    return ["free", "fixed"]


def _fixed_fields(line: str, count: int) -> Iterator[str]:
    for start in range(0, count * _FIELD_WIDTH, _FIELD_WIDTH):
        yield line[start : start + _FIELD_WIDTH].ljust(_FIELD_WIDTH)


def _fits_fixed_fields(line: str) -> bool:
    return all(map(_FIXED_FIELD.fullmatch, _fixed_fields(line, _FIELDS_TESTED)))


def _is_ten_column_card(line: str) -> bool:
    """As the control cards of Pinder's own program are."""
    return all(match.end() % 10 == 0 for match in re.finditer(r"\S+", line[:80]))
