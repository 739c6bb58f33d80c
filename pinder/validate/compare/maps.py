"""Judging a printed character map."""

import numpy as np

from pinder.flow.listing import map_symbols
from pinder.flow.result import FlowResult
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, ILLEGIBLE, NOT_COMPARED, WITHIN, Judged
from pinder.validate.printout.numbers import read_cell
from pinder.validate.printout.scan import Block, Scan

_ALIKE = str.maketrans("OoØIl|SsBZ", "0001115582")
_FOLDING = np.array([ord(chr(code).translate(_ALIKE).upper()[0]) for code in range(256)])


def _printed_rows(block: Block, scan: Scan, shape: tuple[int, int]) -> list[tuple[int, int, slice, str]]:
    """Line, row, columns and symbols. Blanks may have been collapsed, so they are dropped."""
    rows, columns, previous = [], slice(0, shape[1]), 0
    for index, line in enumerate(block.lines):
        if line.strip:
            columns, previous = slice(max(line.strip.start - 1, 0), line.strip.stop - 1), 0
        lead, *symbols = scan.lines[line.number - 1].split()
        following = scan.lines[block.lines[index + 1].number - 1].strip() if index + 1 < len(block.lines) else "end"
        if not read_cell(lead).is_whole or not following.strip("+-") or len(lead) > len(str(shape[0])):
            scan.understood.add(line.number)  # the ruler
            continue
        row = int(read_cell(lead).value)
        if not max(previous, 1) + 1 >= row > previous or row > shape[0]:
            break  # a page is missing, and the rest may be another table
        rows.append((line.number, row - 1, columns, "".join(symbols)))
        previous = row
    return rows


def judge_map(block: Block, scan: Scan, rerun: FlowResult, step: int, symbols: dict[str, str]) -> Judged:
    """A row is placed only if it has one symbol for each node. Symbols that OCR confuses count as the same."""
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
        for number, row, columns, text in _printed_rows(block, scan, shape):
            nodes = row, np.arange(shape[1])[columns][ours[row, columns] != " "]
            line[nodes] = number
            if len(text) == len(nodes[1]):
                printed[nodes] = list(text)
        seen = _folded(printed.view(np.uint32))
        near = np.any([_folded(picture) == seen for picture in drawn[1:]], axis=0)
        is_symbol = np.isin(seen, _folded(np.array([ord(mark) for mark in "".join(symbols.values()) if mark != " "])))
        cases = [line == 0, _folded(drawn[0]) == seen, ~is_symbol, near]
        verdict = np.select(cases, [NOT_COMPARED, EQUAL, ILLEGIBLE, WITHIN], DIFFERENT)
    return Judged("map", "map", step, verdict, printed, ours, line, np.full(shape, -1))


def _folded(codes: np.ndarray) -> np.ndarray:
    return _FOLDING[np.minimum(codes, 255)]
