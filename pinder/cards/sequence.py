"""Sequence numbers, past column 80 or in columns 73 to 80, and what they tell of lost and misplaced cards."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from pinder.cards.cards import BLANK, CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.messages import msg, plural

LAST_DATA_COLUMN = 72
_MARK = re.compile(r"\s*((?:[A-Za-z][\w.-]{0,20}?)?)[ -]*(\d{1,12})\s*")
_BREAKS_SHOWN = 3


class _Mark(NamedTuple):
    """A sequence number such as `FAN 0120`, on the card of this index."""

    card: int
    label: str
    number: int


def without_sequence_numbers(cards: Cards, free_cards: int = 0, header_cards: int = 12) -> tuple[Cards, list[int]]:
    """The cards cut to their data, with notes added; and the indices of those numbered in columns 73 to 80.

    The first `free_cards` hold text, which may run past column 80. Values seldom rise evenly through the `header_cards`.
    """
    findings: list[Diagnostic] = []
    if max(map(len, cards.lines)) > CARD_WIDTH:
        findings += _past_column_80(cards, free_cards)
    marks = _marks_in_last_columns(cards, header_cards)
    if marks:
        message = plural(
            "sequence numbers in columns 73-80 of {count:,} card are ignored",
            "sequence numbers in columns 73-80 of {count:,} cards are ignored",
            len(marks),
        )
        findings += [Diagnostic("note", message, cards.file), *_first_breaks(cards, marks)]
        cards = _cut(cards, marks, LAST_DATA_COLUMN)
    if findings:
        cards = cards.noting(*findings)
    return cards, [mark.card for mark in marks]


def without_card_numbers(cards: Cards) -> Cards:
    """The same for free-format cards, which may be long: they are numbered only if the first one is."""
    first = cards.lines[0]
    for column in (CARD_WIDTH, LAST_DATA_COLUMN):
        stands_apart = not first[column - 1 : column].strip()
        if not (_MARK.fullmatch(first[column:]) and stands_apart and "#" not in first):
            continue
        marks = _marks({index: line[column:] for index, line in enumerate(cards.lines)})
        if len(marks) > 0.8 * len(cards):
            return _cut(cards, marks, column).noting(_ignored_past(column, cards), *_first_breaks(cards, marks))
    return cards


def _cut(cards: Cards, marks: list[_Mark], last_column: int) -> Cards:
    lines = list(cards.lines)
    for mark in marks:
        lines[mark.card] = lines[mark.card][:last_column]
    return replace(cards, lines=lines)


def _ignored_past(column: int, cards: Cards) -> Diagnostic:
    message = msg("sequence numbers past column {column} are ignored", column=column)
    return Diagnostic("note", message, cards.file)


def _marks(tails: dict[int, str]) -> list[_Mark]:
    """Those of the cards' ends that look like sequence numbers."""
    matches = ((index, _MARK.fullmatch(tail)) for index, tail in tails.items() if len(tail) < 60)
    return [_Mark(index, match[1].upper(), int(match[2])) for index, match in matches if match]


def _step(marks: list[_Mark]) -> float | None:
    """The rise from card to card, if most of the marks keep to one."""
    rises = Counter(
        (second.number - first.number) / (second.card - first.card)
        for first, second in pairwise(marks)
        if first.label == second.label
    )
    if not rises:
        return None
    step, count = rises.most_common(1)[0]
    is_usual = count >= max(2, 0.6 * rises.total())
    return step if step > 0 and is_usual else None


def _past_column_80(cards: Cards, free_cards: int) -> Iterator[Diagnostic]:
    all_tails = (line[CARD_WIDTH:].rstrip() for line in cards.lines)
    tails = {index: tail for index, tail in enumerate(all_tails) if tail}
    marks = _marks(tails)
    rising = sum(second.number > first.number for first, second in pairwise(marks))
    if _step(marks) or rising > 0.8 * len(cards):
        yield _ignored_past(CARD_WIDTH, cards)
        yield from _first_breaks(cards, marks)
        lengths = Counter(len(tails[mark.card]) for mark in marks)
        usual_length, _ = lengths.most_common(1)[0]
        numbered = {mark.card for mark in marks if len(tails[mark.card]) <= usual_length or mark.label}
        tails = {index: tail for index, tail in tails.items() if index not in numbered}
    if tails:
        yield _overrun(cards, tails, free_cards)


def _overrun(cards: Cards, tails: dict[int, str], free_cards: int) -> Diagnostic:
    """Past column 80, what begins like a number is an error, and other text is ignored."""
    with_values = [index for index, tail in tails.items() if index >= free_cards and re.match(r"\s*[-+.\d]", tail)]
    first = min(with_values or tails)
    columns = (CARD_WIDTH + 1, CARD_WIDTH + len(tails[first]))
    if with_values:
        message = plural(
            "values run past column 80, where a card ends, on {count:,} card",
            "values run past column 80, where a card ends, on {count:,} cards",
            len(with_values),
        )
        hint = msg("is the card out of its columns, or joined to the next?")
        return cards.diagnose("error", first, message, columns, hint)
    message = plural(
        "text past column 80 of {count:,} card is ignored",
        "text past column 80 of {count:,} cards is ignored",
        len(tails),
    )
    return cards.diagnose("note", first, message, columns)


def _marks_in_last_columns(cards: Cards, header_cards: int) -> list[_Mark]:
    """Values can stand in these columns too, so a mark must belong to a run that rises evenly through the deck."""
    margin = cards.image[:, LAST_DATA_COLUMN:].T.copy()  # quicker column by column
    is_punched = (margin != BLANK).any(axis=0)
    has_point = (margin == ord(".")).any(axis=0)
    candidates = np.flatnonzero(is_punched & ~has_point).tolist()
    if len(candidates) < 5:
        return []
    marks = _marks({index: cards.lines[index][LAST_DATA_COLUMN:CARD_WIDTH] for index in candidates})
    step = _step(marks)
    if step is None:
        return []
    offsets = np.array([mark.number - step * mark.card for mark in marks])
    same_as_next = offsets[1:] == offsets[:-1]
    in_run = np.append(same_as_next, False) | np.insert(same_as_next, 0, False)
    near_run = np.abs(offsets - np.median(offsets)) <= 2 * step
    marks = [mark for mark, fits in zip(marks, in_run | near_run, strict=True) if fits or mark.label]
    on_header = sum(mark.card < header_cards for mark in marks) >= 5
    if on_header or len(marks) > 0.4 * len(cards) or all(mark.label for mark in marks):
        return marks
    return []


def _first_breaks(cards: Cards, marks: list[_Mark]) -> list[Diagnostic]:
    return list(islice(_breaks(cards, marks), _BREAKS_SHOWN))


def _breaks(cards: Cards, marks: list[_Mark]) -> Iterator[Diagnostic]:
    step = _step(marks)
    lowest = step or 1
    for first, second in pairwise(marks):
        starts_again = second.number <= lowest < first.number - lowest
        if first.label != second.label or starts_again:
            continue
        rise = second.number - first.number
        if rise == 0:
            message = msg("sequence number {number} follows {last}: is a card doubled?")
        elif rise < 0:
            message = msg("sequence number {number} follows {last}: is a card out of order?")
        elif step and rise > step * (second.card - first.card):
            message = msg("sequence number {number} follows {last}: is a card missing or out of order?")
        else:
            continue
        yield cards.diagnose("warning", second.card, message.filled(number=second.number, last=first.number))
