"""Telling a MOC deck from others, and its variants from each other, by the card after the title."""

import re

from pinder.cards.cards import Cards

_FIELD_WIDTH = 4
_FIXED_COLUMNS = 72
_FIXED_FIELD = re.compile(r" *(-?[\dO]+)?")
# At least the counts up to ITMAX. A letter O or a point among them is left for the reader to point at.
_FREE_COUNTS = re.compile(r"\s*(?:(?:\d+\*)?[-+]?[\dO]+\.?0?(?:\s*[,;]\s*|\s+|$)){9}")
_REALS = re.compile(r"[\s,;]*[-+.\d][-+.\dEDOed*\s,;]{10}")


def is_moc(cards: Cards) -> bool:
    """Whether the cards begin as a MOC deck does, even with a line too many or too few above the counts."""
    return counts_card(cards) is not None


def counts_card(cards: Cards) -> int | None:
    """The index of the first control card, which should be 1."""
    opening = cards.lines[:8]
    for index, line in enumerate(opening[:4]):
        later = [card for card in opening[index + 1 :] if card.strip()]
        goes_on = index == 1 and "," in line and is_count_card(" ".join([line, *later[:1]]))
        if (goes_on or is_count_card(line)) and any(map(_REALS.match, later[:2])):
            return index
        if re.fullmatch(r"[-+.\d\s,]*\d[-+.\d\s,]*", line) and index:  # the first card of numbers is something else
            return None
    return None


def is_count_card(line: str) -> bool:
    """NTIM, NPMP, NX and NY come first, and a grid has at least three rows and columns."""
    if _fits_fixed_fields(line):
        counts = [line[start : start + _FIELD_WIDTH] for start in range(0, 4 * _FIELD_WIDTH, _FIELD_WIDTH)]
        return all(count.strip(" 0") for count in counts) and bool(line[4 * _FIELD_WIDTH : _FIXED_COLUMNS].strip())
    if not _FREE_COUNTS.match(line):
        return False
    counts = re.findall(r"[\dO]+", re.sub(r"\.0?|\d+\*", "", line))
    return all(count.strip("0") for count in counts[:4]) and not _is_ten_column_card(line)


def possible_variants(cards: Cards) -> list[str]:
    line = cards.text(1)
    if "," in line[:_FIXED_COLUMNS] and not _fits_fixed_fields(line):
        return ["free"]
    return ["fixed", "free"] if _fits_fixed_fields(line) else ["free", "fixed"]


def _fits_fixed_fields(line: str) -> bool:
    fields = (line[start : start + _FIELD_WIDTH].ljust(_FIELD_WIDTH) for start in range(0, 48, _FIELD_WIDTH))
    return all(map(_FIXED_FIELD.fullmatch, fields))


def _is_ten_column_card(line: str) -> bool:
    """As the control cards of Pinder's own program are."""
    return all(match.end() % 10 == 0 for match in re.finditer(r"\S+", line[:80]))
