"""Judging a printed character map."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from pinder.flow.drawdown_map import drawdown_map
from pinder.validate.compare.case import Case
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, ILLEGIBLE, NOT_COMPARED, WITHIN, Judged
from pinder.validate.printout.numbers import read_cell
from pinder.validate.printout.scan import Block, Scan

_ALIKE = str.maketrans("OoØIl|SsBZ", "0001115582")
_ALIKE_IN_SCANS = ("0ODQ", "0OGC", "6G", "8BR", "EF", "PR", "PF", "1IT", "1IJL", "MNH", "WMN", "UV", "VY", "KX")
_RULE = re.compile(r"\s*(?=.*-)[-+?][-+? ]*")
_TENS = re.compile(r"\s*[\d?]+(?: {4,}[1-9?][\d?]{0,2}[0?])+\s*")
_BLANK = ord(" ")
_FOLDING = np.array([ord(chr(code).translate(_ALIKE).upper()[0]) for code in range(256)])


class _MapRow(NamedTuple):
    """`text` is its line, with the row number blanked."""

    line: int
    row: int
    columns: slice
    text: str


def _printed_rows(block: Block, scan: Scan, shape: tuple[int, int]) -> list[_MapRow]:
    rows = []
    columns = slice(0, shape[1])
    previous = 0
    for index, line in enumerate(block.lines):
        if line.strip:
            columns = slice(max(line.strip.start - 1, 0), line.strip.stop - 1)
            previous = 0
        text = scan.lines[line.number - 1]
        lead = re.sub(r"(?<=\d)\?\S{3,}", "", text.split()[0])  # a doubt may stand for the blank after it
        following = block.lines[index + 1].text if index + 1 < len(block.lines) else ""
        is_ruler = _RULE.fullmatch(text) or _RULE.fullmatch(following)
        is_worn_ruler = scan.paging.is_scanned and not previous and _TENS.fullmatch(text)
        after = read_cell((following.split() or ["?"])[0])
        is_doubtful = "?" in lead and (previous > 0 or (after.is_whole and after.value in (2, 3)))
        has_row_number = (read_cell(lead).is_whole or is_doubtful) and len(lead) <= len(str(shape[0]))
        if is_ruler or is_worn_ruler or not has_row_number:
            scan.understood.add(line.number)
            continue
        if not is_doubtful:
            row = int(read_cell(lead).value)
        elif previous:
            row = previous + 1
        else:
            row = int(after.value) - 1
        runs_on = previous < row <= max(previous, 1) + 1
        if not runs_on or row > shape[0]:
            break  # a page is missing, and the rest may be another table
        rows.append(_MapRow(line.number, row - 1, columns, text.replace(lead, " " * len(lead), 1)))
        previous = row
    return rows


def _margins(rows: list[_MapRow], ours: np.ndarray, scan: Scan) -> list[int | None]:
    """For each row of a scan, where the map's first column stands: as it does for most rows of that page and strip."""
    if not scan.paging.is_scanned:
        return [None] * len(rows)
    parts = [(scan.paging.page_of(row.line), row.columns.start) for row in rows]
    votes: dict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    for part, row in zip(parts, rows, strict=True):
        outline = re.sub(r"\S", "x", "".join(ours[row.row, row.columns]))
        printed = re.sub(r"\S", "x", row.text)
        if outline.strip() and outline.strip() == printed.strip():
            votes[part][printed.index("x") - outline.index("x")] += 1
    leading = {part: counts.most_common(1)[0] for part, counts in votes.items()}
    agreed = {part: margin for part, (margin, count) in leading.items() if count > max(1, 0.9 * votes[part].total())}
    return [agreed.get(part) for part in parts]


def _symbols(row: _MapRow, places: np.ndarray, margin: int | None) -> list[str]:
    """One for each place, blank if unknown. With no margin, blanks may have been collapsed, and are dropped."""
    if margin is not None and margin >= 0:
        return [row.text[margin + place : margin + place + 1] or " " for place in places.tolist()]
    symbols = list("".join(row.text.split()))
    return symbols if len(symbols) == len(places) else [" "] * len(places)


def _may_be_misread(printed: np.ndarray, ours: np.ndarray) -> np.ndarray:
    """Among letters and digits together, a scan has no column's habit by which to tell these apart."""
    may_be_misread = np.zeros(printed.shape, bool)
    for alike in map(list, _ALIKE_IN_SCANS):
        may_be_misread |= np.isin(printed, alike) & np.isin(ours, alike)
    return may_be_misread


def judge_map(case: Case, block: Block, step: int, symbols: dict[str, str]) -> Judged:
    """A row is placed by its columns, or if it has one symbol a node. Symbols that OCR confuses count as the same."""
    shape = case.deck.shape
    interval = case.deck.control["SPACNG"]
    no_field = np.full(shape, -1)
    held = np.flatnonzero(case.rerun.step == step)
    if not (held.size and interval > 0):
        blank = np.full(shape, " ")
        return Judged("map", "map", step, np.full(shape, NOT_COMPARED), blank, blank, np.zeros(shape, int), no_field)

    def our_codes(shift: float) -> np.ndarray:
        picture, _ = drawdown_map(case.rerun.run, interval, int(held[0]), symbols, shift)
        return picture

    unshifted = our_codes(0.0)
    ours = unshifted.astype(np.uint32).view("U1")
    printed, line = _printed_map(block, case.scan, ours)
    seen = _folded(printed.view(np.uint32))
    is_equal = _folded(unshifted) == seen
    is_symbol = np.isin(seen, _symbol_codes(symbols))
    if case.scan.paging.is_scanned:
        is_symbol &= ~_may_be_misread(printed, ours)
    verdict = np.select([line == 0, is_equal, ~is_symbol], [NOT_COMPARED, EQUAL, ILLEGIBLE], DIFFERENT)
    if (verdict == DIFFERENT).any():
        err = case.deck.control["ERR"]
        bands_in_err = min(int(np.ceil(err / interval)), len(symbols["cycle"]))
        for shift in np.linspace(-err, err, 2 * bands_in_err + 1):
            verdict[(verdict == DIFFERENT) & (_folded(our_codes(shift)) == seen)] = WITHIN
    return Judged("map", "map", step, verdict, printed, ours, line, no_field)


def _printed_map(block: Block, scan: Scan, ours: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At each node where our map has a symbol, the one printed and its line; the line is 0 elsewhere."""
    printed = np.full(ours.shape, " ")
    line = np.zeros(ours.shape, int)
    is_drawn = ours.view(np.uint32) != _BLANK
    rows = _printed_rows(block, scan, ours.shape)
    for row, margin in zip(rows, _margins(rows, ours, scan), strict=True):
        places = np.flatnonzero(is_drawn[row.row, row.columns])
        columns = places + row.columns.start
        line[row.row, columns] = row.line
        printed[row.row, columns] = _symbols(row, places, margin)
    return printed, line


def _symbol_codes(symbols: dict[str, str]) -> np.ndarray:
    marks = "".join(symbols.values()).replace(" ", "")
    return _folded(np.array([ord(mark) for mark in marks]))


def _folded(codes: np.ndarray) -> np.ndarray:
    return _FOLDING[np.minimum(codes, 255)]
