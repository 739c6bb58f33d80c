"""What a listing puts before each card: carriage control, a line number, an indent. Offers readings, and picks none."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, counted

_CARRIAGE_CONTROL = frozenset(["", " ", "0", "1", "+", "-"])
_LINES_SKIPPED = {"0": 1, "-": 2}
_WIDEST_NUMBER = 12
_WIDEST_INDENT = 40
_LEAST_SHARE_RISING = 0.9
_BREAKS_SHOWN = 3
_NUMBER = re.compile(r" *[0-9]{1,12}(?![0-9])")
_SEPARATOR = re.compile(r" {0,2}[:|.)=>;,\t-]\t?")


def without_margins(cards: Cards) -> Iterator[Cards]:
    """The cards less each margin that they might have, narrowest first. A clean deck seldom has any."""
    yield from _without_indent(cards)
    yield from _without_line_numbers(cards)
    for plain in _without_carriage_control(cards):
        yield plain
        yield from _without_indent(plain)
        yield from _without_line_numbers(plain)


def _changed(cards: Cards, lines: list[str], note: str) -> Cards:
    return replace(cards, lines=lines).noting(Diagnostic("note", note, cards.file))


def _without_indent(cards: Cards) -> Iterator[Cards]:
    if not cards.punched_count:
        return
    indent = ""
    while len(indent) < _WIDEST_INDENT:
        longer = (indent + blank for blank in " \t")
        indent = next((each for each in longer if all(_begins(line, each) for line in cards.lines)), "")
        if not indent:
            return
        note = f"an indent of {counted(len(indent), 'column')} is ignored; columns are counted after it"
        yield _changed(cards, [line[len(indent) :] for line in cards.lines], note)


def _begins(line: str, indent: str) -> bool:
    return line.startswith(indent) or not line.strip()


def _without_carriage_control(cards: Cards) -> Iterator[Cards]:
    if not all(line[:1] in _CARRIAGE_CONTROL for line in cards.lines):
        return
    controls = Counter(line[:1] for line in cards.lines)
    if controls.keys() <= {"", " "}:
        return
    note = "carriage control in column 1 is ignored; columns are counted after it"
    yield _changed(cards, [line[1:] for line in cards.lines], note)
    if controls.keys() & _LINES_SKIPPED.keys():
        spaced = [card for line in cards.lines for card in (*[""] * _LINES_SKIPPED.get(line[:1], 0), line[1:])]
        note = "carriage control in column 1 is obeyed, and the lines that it skips are counted as blank cards"
        yield _changed(replace(cards, page_breaks=()), spaced, note)


def _without_line_numbers(cards: Cards) -> Iterator[Cards]:
    if not all(line.lstrip(" ")[:1].isdigit() or not line.strip() for line in cards.lines):
        return
    numbered = {index: line for index, line in enumerate(cards.lines) if line.strip()}
    for widths in _number_widths(list(numbered.values())):
        numbers = {index: int(line[:width]) for (index, line), width in zip(numbered.items(), widths, strict=True)}
        rests = [line[width:] for line, width in zip(numbered.values(), widths, strict=True)]
        separator = _SEPARATOR.match(rests[0])
        if separator and all(_begins(rest, separator[0].rstrip("\t") or "\t") for rest in rests):
            rests = [rest[separator.end() :] for rest in rests]
        by_index = dict(zip(numbered, rests, strict=True))
        lines = [by_index.get(index, "") for index in range(len(cards))]
        unnumbered = tuple(cards.number(index) for index in range(len(cards)) if index not in numbered)
        plain = _changed(cards, lines, "line numbers in front are ignored; columns are counted after them")
        plain = replace(plain, page_breaks=unnumbered).noting(*_breaks(cards, numbers)[:_BREAKS_SHOWN])
        yield plain
        yield from _without_indent(plain)
        yield from _without_carriage_control(plain)


def _number_widths(lines: list[str]) -> list[list[int]]:
    """Where each line's number ends: all in one column, or each after its own digits."""
    choices = []
    for width in range(_WIDEST_NUMBER, 0, -1):
        is_filled = any(line[width - 1 : width].isdigit() for line in lines)
        if is_filled and _rise([line[:width].strip(" ") for line in lines]):
            choices.append([width] * len(lines))
            break
    own = [match.end() if (match := _NUMBER.match(line)) else 0 for line in lines]
    if own not in choices and _rise([line[:width].strip(" ") for line, width in zip(lines, own, strict=True)]):
        choices.append(own)
    return choices


def _rise(numbers: list[str]) -> bool:
    if len(numbers) < 2 or not all(number.isascii() and number.isdigit() for number in numbers):
        return False
    return sum(int(second) > int(first) for first, second in pairwise(numbers)) >= _LEAST_SHARE_RISING * (
        len(numbers) - 1
    )


def _breaks(cards: Cards, numbers: dict[int, int]) -> list[Diagnostic]:
    """An editor numbers an inserted line between its neighbours, so only a long step or a step back is a break."""
    step = Counter(second - first for first, second in pairwise(numbers.values())).most_common(1)[0][0]
    return [
        cards.diagnose("warning", index, f"line number {number} follows {last}: is a card missing or out of order?")
        for (last_index, last), (index, number) in pairwise(numbers.items())
        if not 0 < number - last <= step * (index - last_index)
    ]
