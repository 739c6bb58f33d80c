"""Sequence numbers, past column 80 or in columns 73 to 80, and what they tell of lost and misplaced cards."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic, counted

LAST_DATA_COLUMN = 72
_MARK = re.compile(r"\s*((?:[A-Za-z][\w.-]{0,20}?)?)[ -]*(\d{1,12})\s*")
_BREAKS_SHOWN = 3


class _Mark(NamedTuple):
    card: int
    label: str
    number: int


def without_sequence_numbers(cards: Cards, free_cards: int = 0, header_cards: int = 12) -> tuple[Cards, list[int]]:
    """The cards cut to their data, with notes added; and the indices of those numbered in columns 73 to 80.

    The first `free_cards` hold text, which may run past column 80. Values seldom rise evenly through the `header_cards`.
    """
    found = list(_past_column_80(cards, free_cards)) if max(map(len, cards.lines)) > CARD_WIDTH else []
    marks = _marks_in_last_columns(cards, header_cards)
    if marks:
        message = f"sequence numbers in columns 73-80 of {counted(len(marks), 'card')} are ignored"
        found += [Diagnostic("note", message, cards.file), *islice(_breaks(cards, marks), _BREAKS_SHOWN)]
        lines = list(cards.lines)
        for mark in marks:
            lines[mark.card] = lines[mark.card][:LAST_DATA_COLUMN]
        cards = replace(cards, lines=lines)
    return replace(cards, notes=(*cards.notes, *found)) if found else cards, [mark.card for mark in marks]


def without_card_numbers(cards: Cards) -> Cards:
    """The same for free-format cards, which may be long: they are numbered only if the first one is."""
    for column in (CARD_WIDTH, LAST_DATA_COLUMN):
        first = cards.lines[0]
        if _MARK.fullmatch(first[column:]) and not first[column - 1 : column].strip() and "#" not in first:
            marks = _marks({index: line[column:] for index, line in enumerate(cards.lines)})
            if len(marks) > 0.8 * len(cards):
                lines = list(cards.lines)
                for mark in marks:
                    lines[mark.card] = lines[mark.card][:column]
                note = Diagnostic("note", f"sequence numbers past column {column} are ignored", cards.file)
                return replace(
                    cards, lines=lines, notes=(*cards.notes, note, *islice(_breaks(cards, marks), _BREAKS_SHOWN))
                )
    return cards


def _marks(tails: dict[int, str]) -> list[_Mark]:
    matches = ((index, _MARK.fullmatch(tail)) for index, tail in tails.items() if len(tail) < 60)
    return [_Mark(index, match[1].upper(), int(match[2])) for index, match in matches if match]


def _step(marks: list[_Mark]) -> float | None:
    """The rise from card to card, if most of the marks keep to one."""
    rises = Counter(
        (second.number - first.number) / (second.card - first.card)
        for first, second in pairwise(marks)
        if first.label == second.label
    )
    step, count = rises.most_common(1)[0] if rises else (0, 0)
    return step if step > 0 and count >= max(2, 0.6 * rises.total()) else None


def _past_column_80(cards: Cards, free_cards: int) -> Iterator[Diagnostic]:
    tails = {index: tail for index, line in enumerate(cards.lines) if (tail := line[CARD_WIDTH:].rstrip())}
    marks = _marks(tails)
    rising = sum(second.number > first.number for first, second in pairwise(marks))
    if _step(marks) or rising > 0.8 * len(cards):
        yield Diagnostic("note", "sequence numbers past column 80 are ignored", cards.file)
        yield from islice(_breaks(cards, marks), _BREAKS_SHOWN)
        usual = Counter(len(tails[mark.card]) for mark in marks).most_common(1)[0][0]
        numbered = {mark.card for mark in marks if len(tails[mark.card]) <= usual or mark.label}
        tails = {index: tail for index, tail in tails.items() if index not in numbered}
    values = [index for index, tail in tails.items() if index >= free_cards and re.match(r"\s*[-+.\d]", tail)]
    if tails:
        index = values[0] if values else next(iter(tails))
        columns = (CARD_WIDTH + 1, CARD_WIDTH + len(tails[index]))
        if values:
            message = f"values run past column 80, where a card ends, on {counted(len(values), 'card')}"
            yield cards.diagnose(
                "error", index, message, columns, "is the card out of its columns, or joined to the next?"
            )
        else:
            yield cards.diagnose(
                "note", index, f"text past column 80 of {counted(len(tails), 'card')} is ignored", columns
            )


def _marks_in_last_columns(cards: Cards, header_cards: int) -> list[_Mark]:
    """Values can stand in these columns too, so a mark must belong to a run that rises evenly through the deck."""
    margin = cards.image[:, LAST_DATA_COLUMN:]
    candidates = np.flatnonzero((margin != BLANK).any(axis=1) & ~(margin == ord(".")).any(axis=1))
    if len(candidates) < 5:
        return []
    marks = _marks({index: cards.lines[index][LAST_DATA_COLUMN:CARD_WIDTH] for index in candidates.tolist()})
    step = _step(marks)
    if step is None:
        return []
    offsets = np.array([mark.number - step * mark.card for mark in marks])
    same_as_next = offsets[1:] == offsets[:-1]
    in_run = np.append(same_as_next, False) | np.insert(same_as_next, 0, False)
    near_run = np.abs(offsets - np.median(offsets)) <= 2 * step
    marks = [mark for mark, fits in zip(marks, in_run | near_run, strict=True) if fits or mark.label]
    on_header = sum(mark.card < header_cards for mark in marks) >= 5
    return marks if on_header or len(marks) > 0.4 * len(cards) or all(mark.label for mark in marks) else []


def _breaks(cards: Cards, marks: list[_Mark]) -> Iterator[Diagnostic]:
    step = _step(marks)
    for first, second in pairwise(marks):
        rise, expected = second.number - first.number, (step or 0) * (second.card - first.card)
        if first.label != second.label or (rise <= 0 and second.number <= (step or 1) < first.number - (step or 1)):
            continue  # numbering starts again
        if rise <= 0 or (step and rise > expected):
            cause = "doubled" if rise == 0 else "out of order" if rise < 0 else "missing or out of order"
            message = f"sequence number {second.number} follows {first.number}: is a card {cause}?"
            yield cards.diagnose("warning", second.card, message)
