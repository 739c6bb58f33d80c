"""Setting a scanned table's lines back into its columns, so that a flaw costs only the value that it touches."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from pinder.messages import msg
from pinder.validate.printout.numbers import read_cell
from pinder.validate.printout.paging import Paging
from pinder.validate.printout.scan import Block, Line, Scan
from pinder.validate.printout.slots import Span, in_slots, number_spans, set_line, slots_by_page

_VECTORS = ("DELX", "DELY", "spacing", "iteration_parameters", "step_lengths")
_LONE_MARK = re.compile(r"(?<!\S)[?.,'`:-](?!\S)")
_POINT = re.compile(r"[\d?]\.[\d?]|(?<!\S)\.(?!\S)")


def mend_tables(scan: Scan) -> None:
    """The lines are changed both in their blocks and in `scan.lines`. No digit of a value is ever supplied."""
    for block in scan.blocks:
        if block.lines and block.kind not in ("", "map", "legend"):
            block.lines = list(_mended(block, scan))
            for line in block.lines:
                if line.text.split() != scan.lines[line.number - 1].split():
                    scan.count_repairs(line.number, [msg("line set by its columns")])
                    scan.lines[line.number - 1] = line.text


def _mended(block: Block, scan: Scan) -> Iterator[Line]:
    if block.kind in _VECTORS:
        lines = [_with_text(line, _LONE_MARK.sub(" ", line.text)) for line in block.lines]
        yield from _Strip(lines, scan.paging).as_list()
        return
    has_points = sum(_has_points(line) for line in block.lines) > len(block.lines) / 2
    for headings, rows in _strips(block.lines, has_points):
        strip = _Strip(rows, scan.paging)
        lines = strip.as_rows(has_points)
        announced = next((line.strip for line in (*headings, *rows[:1]) if line.strip), None)
        columns = strip.columns_under(headings) or announced
        if rows and columns:
            scan.understood.update(line.number for line in headings)
            yield lines[0]._replace(strip=columns)
            yield from lines[1:]
        else:
            yield from (*headings, *lines)


def _with_text(line: Line, text: str) -> Line:
    return line._replace(text=text, is_known_clean=False)


def _has_points(line: Line) -> bool:
    points = _POINT.findall(line.text)
    words = line.text.split()
    has_dead_nodes = len(points) > len(words) / 4 and sum(map(str.isdigit, words)) < 3
    return has_dead_nodes or any(point != "." for point in points)


def _strips(lines: list[Line], has_points: bool) -> list[tuple[list[Line], list[Line]]]:
    """Each run of rows, with the lines above it that number its columns."""
    strips: list[tuple[list[Line], list[Line]]] = [([], [])]
    for line in lines:
        may_be_heading = has_points and not _has_points(line)
        numbers_columns = may_be_heading and len(number_spans(line.text)) > 1
        headings, rows = strips[-1]
        if rows and (numbers_columns or line.strip):
            strips.append(([], []))
            headings, rows = strips[-1]
        if may_be_heading and not rows:
            headings.append(line)
        else:
            rows.append(line)
    return strips


def _commonest(values: list[int]) -> int:
    """The largest of them, if several are as common."""
    counts = Counter(values)
    return max(counts, key=lambda value: (counts[value], value))


class _Strip:
    """Lines whose values stand in the same columns, though each page may lie a little to one side."""

    def __init__(self, lines: list[Line], paging: Paging) -> None:
        self._lines = lines
        by_page = groupby(lines, lambda line: paging.page_of(line.number))
        pages = [[line.text for line in page] for _, page in by_page]
        self._slots: list[list[Span]] = []  # by line
        for page, slots in zip(pages, slots_by_page(pages), strict=True):
            self._slots += [slots] * len(page)
        self._held = [  # by line, then by slot
            in_slots(line.text, slots) if slots else None for line, slots in zip(lines, self._slots, strict=True)
        ]
        self._lines_a_row = 0

    def as_list(self) -> list[Line]:
        """Values that run on from line to line. A flawless line stays as it is."""
        lines = list(self._lines)
        for index, held in enumerate(self._held):
            if held and "?" in lines[index].text:
                lines[index] = self._set(index, range(max(held) + 1))
        return lines

    def as_rows(self, has_points: bool) -> list[Line]:
        """Rows, which may be numbered and wrapped."""
        numbers = self._row_numbers() if has_points else {}
        if not numbers:
            return self._unnumbered()
        phases: dict[int, int] = {}  # each line's place within its row
        for first in numbers:
            stop = min(first + self._lines_a_row, len(self._lines))
            phases |= {index: index - first for index in range(first, stop)}
        lasts: dict[int, list[int]] = {}  # by phase, the last slot that each line fills
        for index, phase in phases.items():
            if held := self._held[index]:
                lasts.setdefault(phase, []).append(max(held))
        lines = list(self._lines)
        for index, phase in phases.items():
            if self._held[index]:
                last = self._last(index, _commonest(lasts[phase]))
                lines[index] = self._set(index, range(1, last + 1))
                if index in numbers:
                    lines[index] = self._numbered(lines[index], numbers[index], self._slots[index][0])
        return lines

    def columns_under(self, headings: list[Line]) -> range | None:
        """The columns that the legible numbers of a heading name, if each row takes one line."""
        if len(headings) != 1 or self._lines_a_row != 1 or not self._slots[0]:
            return None
        ends = [end for _, end in self._slots[0][1:]]
        firsts = []  # the strip's first column, as each number of the heading would have it
        for start, end in number_spans(headings[0].text):
            word = headings[0].text[start:end]
            if word.isdigit():
                distances = [abs(slot_end - end) for slot_end in ends]
                firsts.append(int(word) - distances.index(min(distances)))
        first = _commonest(firsts or [0])
        is_sure = first >= 1 and firsts.count(first) >= max(2, 0.7 * len(firsts))
        return range(first, first + len(ends)) if is_sure and not headings[0].strip else None

    def _word(self, index: int, place: int) -> str:
        start, end = (self._held[index] or {}).get(place, (0, 0))
        return self._lines[index].text[start:end]

    def _last(self, index: int, usual: int) -> int:
        """A speck past a line's usual end is dropped, but a value there is not."""
        held = self._held[index] or {}
        valued = [place for place in held if len(self._word(index, place).strip("?")) > 1]
        return max([usual, *valued])

    def _set(self, index: int, wanted: range) -> Line:
        line = self._lines[index]
        return _with_text(line, set_line(line.text, self._held[index] or {}, self._slots[index], wanted))

    def _numbered(self, line: Line, number: int, slot: Span) -> Line:
        lead = str(number).rjust(slot[1])
        if line.text[: len(lead) + 1].strip():  # a doubt joins the number to the first value
            return _with_text(line, f"{lead} ?{line.text[len(lead) + 2 :]}")
        return _with_text(line, lead + line.text[len(lead) :])

    def _unnumbered(self) -> list[Line]:
        lasts = [max(held) for held in self._held if held]
        usual = _commonest(lasts or [0])
        is_unwrapped = lasts.count(usual) > 0.75 * len(lasts)
        is_full = sum(len(held) == max(held) + 1 for held in self._held if held) > 0.75 * len(lasts)
        lines = list(self._lines)
        for index, held in enumerate(self._held):
            if held and is_full:
                last = self._last(index, usual if is_unwrapped else max(held))
                lines[index] = self._set(index, range(last + 1))
        return lines

    def _row_numbers(self) -> dict[int, int]:
        """By line. One that is doubtful, lost or misread is supplied where the lines between its neighbours tell it."""
        cells = {index: read_cell(self._word(index, 0)) for index in range(len(self._lines))}
        read = {index: int(cell.value) for index, cell in cells.items() if cell.is_whole and cell.value >= 1}
        steps = [later - index for index, later in pairwise(read) if read[later] == read[index] + 1]
        if not steps or max(map(len, self._slots)) < 2:
            return {}
        height = _commonest(steps)
        self._lines_a_row = height
        # Row numbers that are in step with each other put row 0 on the same line.
        origins = {index: index - number * height for index, number in read.items()}
        counts = Counter(origins.values())
        sure = [index for index in read if counts[origins[index]] > 1]
        numbers = {index: read[index] for index in sure}
        for index, later in pairwise(sure):
            if origins[index] == origins[later]:
                for between in range(index, later, height):
                    numbers[between] = (between - origins[index]) // height
        for end, direction in ((sure[0], -1), (sure[-1], 1)):
            index = end + direction * height
            number = numbers[end] + direction
            while index in cells and "?" in self._word(index, 0) and number >= 1:
                numbers[index] = number
                index += direction * height
                number += direction
        return dict(sorted(numbers.items()))
