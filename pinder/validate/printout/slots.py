"""The columns in which a scanned table's values stand, and one line set back into them."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from pinder.validate.printout.numbers import field_spans

Span = tuple[int, int]
_NUMBER = re.compile(r"(?<!\S)(?:-?\d*\.?\d+\.?(?:E[-+]\d\d)?|\.)(?!\S)")
_UP_TO_POINT = re.compile(r"(?<!\S)(?:-?\d*(?=\.)|-?\d+(?!\S))")  # empty for a dead node, or a speck
_FEW_LINES = 6
_LEAST_SHARE = 0.06
_MOST_SHIFT = 8
_LEAST_FIT = 0.85


def number_spans(text: str) -> list[Span]:
    """The numbers, and points for dead nodes, that have no flaw."""
    return [match.span() for match in _NUMBER.finditer(text)]


def slots_by_page(pages: list[list[str]]) -> list[list[Span]]:
    """The same slots on each page of a table, where that page has them; none for a page on which they are not found."""
    fullest = max(pages, key=len, default=[])
    shifts = [_shift_onto(page, fullest) for page in pages]
    aligned = []
    for page, shift in zip(pages, shifts, strict=True):
        if shift is not None:
            aligned += [" " * (_MOST_SHIFT - shift) + text for text in page]
    common = _find_slots(aligned) if aligned else []
    by_page = []
    for page, shift in zip(pages, shifts, strict=True):
        if shift is None:  # it was copied at another scale
            own = _find_slots(page)
            by_page.append(own if len(own) == len(common) else [])
        else:
            move = shift - _MOST_SHIFT
            by_page.append([(max(start + move, 0), max(end + move, 1)) for start, end in common])
    return by_page


def _shift_onto(texts: Sequence[str], model: Sequence[str]) -> int | None:
    """By how many columns one page's part of a table stands to the right of another's, if it has the same columns."""
    known = {match.end() for text in model for match in _UP_TO_POINT.finditer(text)}
    ends = Counter(match.end() for text in texts for match in _UP_TO_POINT.finditer(text) if match[0])

    def fit(shift: int) -> int:
        return sum(count for end, count in ends.items() if end - shift in known)

    shifts = sorted(range(-_MOST_SHIFT, _MOST_SHIFT + 1), key=abs)
    return next((shift for shift in shifts if fit(shift) >= _LEAST_FIT * ends.total()), None)


def _find_slots(texts: Sequence[str]) -> list[Span]:
    """The runs of columns that numbers cover. There are none unless most lines have one number to a run."""
    cover = np.zeros(max(map(len, texts)) + 1, int)
    for text in texts:
        for start, end in number_spans(text):
            cover[start:end] += 1
    least = 1 if len(texts) < _FEW_LINES else max(2, _LEAST_SHARE * len(texts))
    edges = np.flatnonzero(np.diff(cover >= least, prepend=False)).tolist()
    slots = list(zip(edges[::2], edges[1::2], strict=True))
    fitting = sum(_has_one_number_a_slot(text, slots) for text in texts)
    return slots if fitting > 0.6 * len(texts) else []


def _covered(span: Span, slots: list[Span]) -> list[int]:
    return [index for index, (start, end) in enumerate(slots) if span[0] < end and start < span[1]]


def _all_covered(spans: list[Span], slots: list[Span]) -> list[int]:
    return [place for span in spans for place in _covered(span, slots)]


def _has_one_number_a_slot(text: str, slots: list[Span]) -> bool:
    numbers = number_spans(text)
    values = [(start, end) for start, end in numbers if text[start:end] != "."]
    places = _all_covered(numbers, slots)
    valued = _all_covered(values, slots)
    marked = set(_all_covered(field_spans(text), slots))
    has_no_hole = not valued or marked.issuperset(range(valued[0], valued[-1]))
    return has_no_hole and len(places) == len(set(places))


def in_slots(text: str, slots: list[Span]) -> dict[int, Span] | None:
    """What each slot holds, less the specks between slots. None if the line is in other columns than the table."""
    held: dict[int, Span] = {}
    for start, end in field_spans(text):
        word = text[start:end]
        places = _covered((start, end), slots)
        is_astray = not places and sum(map(str.isdigit, word)) > 2
        if is_astray or (len(places) > 1 and _NUMBER.fullmatch(word)):
            return None
        for place in places:  # fields are set to the right, so a run of them is cut where each ends
            stop = end if place == places[-1] else slots[place][1]
            first = held[place][0] if place in held else start
            held[place] = (first, stop)
            start = stop
    return held


def set_line(text: str, held: dict[int, Span], slots: list[Span], wanted: range) -> str:
    """One word for each wanted slot, in its own columns. It has a `?` unless it was read whole and stands clear."""
    line = ""
    for place in wanted:
        start, end = held.get(place, (slots[place][1] - 1, slots[place][1]))
        word = text[start:end] if place in held else "?"
        if len(field_spans(word)) != 1:
            word = re.sub(r"[\s*-]", "?", word)
        if line and not _stands_clear(word, start, line):
            start = len(line) + 1
            word = "?" + word[2:]
        line = line.ljust(start) + word
    return line


def _stands_clear(word: str, start: int, line: str) -> bool:
    """Whether a word at this column is apart from the line so far. A minus parts two flawless words that touch."""
    if start != len(line):
        return start > len(line)
    return word.startswith("-") and "?" not in word + line.split()[-1]
