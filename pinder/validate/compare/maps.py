"""Judging a printed character map."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from pinder.flow.listing import map_symbols
from pinder.flow.result import FlowResult
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, ILLEGIBLE, NOT_COMPARED, WITHIN, Judged
from pinder.validate.printout.numbers import read_cell
from pinder.validate.printout.scan import Block, Scan

_ALIKE = str.maketrans("OoØIl|SsBZ", "0001115582")
_ALIKE_IN_SCANS = ("0ODQ", "0OGC", "6G", "8BR", "EF", "PR", "PF", "1IT", "1IJL", "MNH", "WMN", "UV", "VY", "KX")
_RULE = re.compile(r"\s*(?=.*-)[-+?][-+? ]*")
_TENS = re.compile(r"\s*[\d?]+(?: {4,}[1-9?][\d?]{0,2}[0?])+\s*")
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
        is_ruler = (
            _RULE.fullmatch(text)
            or _RULE.fullmatch(following)
            or (scan.paging.is_scanned and not previous and _TENS.fullmatch(text))
        )
        after = read_cell((following.split() or ["?"])[0])
        is_doubtful = "?" in lead and (previous > 0 or (after.is_whole and after.value in (2, 3)))
        if is_ruler or not (read_cell(lead).is_whole or is_doubtful) or len(lead) > len(str(shape[0])):
            scan.understood.add(line.number)
            continue
        if not is_doubtful:
            row = int(read_cell(lead).value)
        elif previous:
            row = previous + 1
        else:
            row = int(after.value) - 1
        if not max(previous, 1) + 1 >= row > previous or row > shape[0]:
            break  # a page is missing, and the rest may be another table
        rows.append(_MapRow(line.number, row - 1, columns, text.replace(lead, " " * len(lead), 1)))
        previous = row
    return rows


def _margins(rows: list[_MapRow], ours: np.ndarray, scan: Scan) -> list[int | None]:
    """For each row of a scan, where the map's first column stands: as it does for most rows of that page and strip."""
    parts = [(scan.paging.page_of(row.line), row.columns.start) for row in rows]
    votes: dict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    for part, row in zip(parts, rows, strict=True):
        outline = re.sub(r"\S", "x", "".join(ours[row.row, row.columns]))
        printed = re.sub(r"\S", "x", row.text)
        if scan.paging.is_scanned and outline.strip() and outline.strip() == printed.strip():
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
    return np.any([np.isin(printed, list(alike)) & np.isin(ours, list(alike)) for alike in _ALIKE_IN_SCANS], axis=0)


def judge_map(block: Block, scan: Scan, rerun: FlowResult, step: int, symbols: dict[str, str]) -> Judged:
    """A row is placed by its columns, or if it has one symbol a node. Symbols that OCR confuses count as the same."""
    shape, err, interval = rerun.deck.shape, rerun.deck.control["ERR"], rerun.deck.control["SPACNG"]
    verdict, line = np.full(shape, NOT_COMPARED), np.zeros(shape, int)
    printed, ours = np.full(shape, " "), np.full(shape, " ")
    held = np.flatnonzero(rerun.step == step)
    if held.size and interval > 0:
        reach = min(int(np.ceil(err / interval)), len(symbols["cycle"]))
        drawn = [
            map_symbols(rerun.run, interval, int(held[0]), symbols, shift).view(np.uint8)
            for shift in (0, *np.linspace(-err, err, 2 * reach + 1))
        ]
        ours = drawn[0].astype(np.uint32).view("U1")
        rows = _printed_rows(block, scan, shape)
        for row, margin in zip(rows, _margins(rows, ours, scan), strict=True):
            places = np.flatnonzero(ours[row.row, row.columns] != " ")
            nodes = row.row, places + row.columns.start
            line[nodes] = row.line
            printed[nodes] = _symbols(row, places, margin)
        seen = _folded(printed.view(np.uint32))
        near = np.any([_folded(picture) == seen for picture in drawn[1:]], axis=0)
        is_symbol = np.isin(seen, _folded(np.array([ord(mark) for mark in "".join(symbols.values()) if mark != " "])))
        if scan.paging.is_scanned:
            is_symbol &= ~_may_be_misread(printed, ours)
        cases = [line == 0, _folded(drawn[0]) == seen, ~is_symbol, near]
        verdict = np.select(cases, [NOT_COMPARED, EQUAL, ILLEGIBLE, WITHIN], DIFFERENT)
    return Judged("map", "map", step, verdict, printed, ours, line, np.full(shape, -1))


def _folded(codes: np.ndarray) -> np.ndarray:
    return _FOLDING[np.minimum(codes, 255)]
