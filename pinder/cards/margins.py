"""What a listing puts before each card: carriage control, a line number, an indent. Offers readings, and picks none."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.messages import Message, msg, plural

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


def _changed(cards: Cards, lines: list[str], note: Message) -> Cards:
    return replace(cards, lines=lines).noting(Diagnostic("note", note, cards.file))


def _without_indent(cards: Cards) -> Iterator[Cards]:
    if not cards.punched_count:
        return
    indent = ""
    while len(indent) < _WIDEST_INDENT:
        indent = _longer_indent(cards.lines, indent)
        if not indent:
            return
        note = plural(
            "an indent of {count:,} column is ignored; columns are counted after it",
            "an indent of {count:,} columns is ignored; columns are counted after it",
            len(indent),
        )
        yield _changed(cards, [line[len(indent) :] for line in cards.lines], note)


def _longer_indent(lines: list[str], indent: str) -> str:
    """`indent` and one more blank or tab, if every line begins so. Otherwise empty."""
    for longer in (indent + " ", indent + "\t"):
        if all(_begins(line, longer) for line in lines):
            return longer
    return ""


def _begins(line: str, indent: str) -> bool:
    return line.startswith(indent) or not line.strip()


def _without_carriage_control(cards: Cards) -> Iterator[Cards]:
    if not all(line[:1] in _CARRIAGE_CONTROL for line in cards.lines):
        return
    controls = {line[:1] for line in cards.lines}
    if controls <= {"", " "}:
        return
    note = msg("carriage control in column 1 is ignored; columns are counted after it")
    yield _changed(cards, [line[1:] for line in cards.lines], note)
    if controls & _LINES_SKIPPED.keys():
        spaced = []
        for line in cards.lines:
            spaced += [""] * _LINES_SKIPPED.get(line[:1], 0)
            spaced.append(line[1:])
        note = msg("carriage control in column 1 is obeyed, and the lines that it skips are counted as blank cards")
        yield _changed(replace(cards, page_breaks=()), spaced, note)


def _without_line_numbers(cards: Cards) -> Iterator[Cards]:
    if not all(line.lstrip(" ")[:1].isdigit() or not line.strip() for line in cards.lines):
        return
    numbered = {index: line for index, line in enumerate(cards.lines) if line.strip()}
    unnumbered = tuple(cards.number(index) for index in range(len(cards)) if index not in numbered)
    for widths in _number_widths(list(numbered.values())):
        numbers = {}
        rests = []
        for (index, line), width in zip(numbered.items(), widths, strict=True):
            numbers[index] = int(line[:width])
            rests.append(line[width:])
        lines = [""] * len(cards)
        for index, rest in zip(numbered, _without_separator(rests), strict=True):
            lines[index] = rest
        note = msg("line numbers in front are ignored; columns are counted after them")
        plain = _changed(replace(cards, page_breaks=unnumbered), lines, note)
        plain = plain.noting(*islice(_breaks(cards, numbers), _BREAKS_SHOWN))
        yield plain
        yield from _without_indent(plain)
        yield from _without_carriage_control(plain)


def _without_separator(rests: list[str]) -> list[str]:
    """What follows the line numbers, less a mark such as `:` or `|` if every line has it."""
    separator = _SEPARATOR.match(rests[0])
    if not separator:
        return rests
    mark = separator[0].rstrip("\t") or "\t"
    if all(_begins(rest, mark) for rest in rests):
        return [rest[separator.end() :] for rest in rests]
    return rests


def _number_widths(lines: list[str]) -> list[list[int]]:
    """Where each line's number ends: all in one column, or each after its own digits."""
    choices = []
    for width in range(_WIDEST_NUMBER, 0, -1):
        is_filled = any(line[width - 1 : width].isdigit() for line in lines)
        same_widths = [width] * len(lines)
        if is_filled and _numbers_rise(lines, same_widths):
            choices.append(same_widths)
            break
    own_widths = [match.end() if match else 0 for match in map(_NUMBER.match, lines)]
    if own_widths not in choices and _numbers_rise(lines, own_widths):
        choices.append(own_widths)
    return choices


def _numbers_rise(lines: list[str], widths: list[int]) -> bool:
    numbers = [line[:width].strip(" ") for line, width in zip(lines, widths, strict=True)]
    if len(numbers) < 2 or not all(number.isascii() and number.isdigit() for number in numbers):
        return False
    rises = sum(int(second) > int(first) for first, second in pairwise(numbers))
    return rises >= _LEAST_SHARE_RISING * (len(numbers) - 1)


def _breaks(cards: Cards, numbers: dict[int, int]) -> Iterator[Diagnostic]:
    """An editor numbers an inserted line between its neighbours, so only a long step or a step back is a break."""
    steps = Counter(second - first for first, second in pairwise(numbers.values()))
    usual_step, _ = steps.most_common(1)[0]
    for (last_index, last), (index, number) in pairwise(numbers.items()):
        if not 0 < number - last <= usual_step * (index - last_index):
            message = msg(
                "line number {number} follows {last}: is a card missing or out of order?", number=number, last=last
            )
            yield cards.diagnose("warning", index, message)
