"""Reading a document: cut every page, learn the type from all of them, then read every cell."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from threadpoolctl import threadpool_limits

from pinder.cards.options import Progress
from pinder.scan.decoding import decode
from pinder.scan.document import Page, PageText
from pinder.scan.learning import Learner
from pinder.scan.posing import Cutter, Sheet, words_of
from pinder.scan.skipping import ILLEGIBLE
from pinder.scan.typesetting import set_pages, setting_of

_FEW_CELLS = 600
_SAME = 0.04


def read_pages(pages: Sequence[Page], progress: Progress | None = None) -> list[PageText]:
    """`progress` counts each page twice: as it is cut, and as it is read."""
    texts = {}
    for page in pages:
        if page.text:
            texts[page.number] = PageText(page.number, page.text)
        else:
            texts[page.number] = PageText(page.number, skipped=ILLEGIBLE)  # until something is read on it
    scanned = [page for page in pages if page.text is None]
    passes = count(1)

    def count_pass() -> None:
        if progress:
            progress(next(passes), 2 * len(scanned))

    # The matrices are small, and threads that wait for them only keep the cores from the engine.
    with threadpool_limits(1):
        sheets: dict[int, Sheet] = {}
        for page in scanned:
            sheet = Cutter(page.picture()).best_sheet()
            if isinstance(sheet, Sheet):
                sheets[page.number] = sheet
            else:
                texts[page.number] = PageText(page.number, skipped=sheet)
            count_pass()
        if sheets:
            _cut_odd_pages_again(scanned, sheets)
            texts |= {text.number: text for text in _read(sheets, count_pass)}
    return list(texts.values())


def _cut_odd_pages_again(pages: Sequence[Page], sheets: dict[int, Sheet]) -> None:
    """A page with little on it, short words or much lower case can mistake the size of its type. The others know better."""
    by_pitch = sorted(sheets.values(), key=lambda sheet: sheet.pitches.grid or 0)
    evidence = np.cumsum([len(sheet.cells.line) * sheet.cells.even_height**4 for sheet in by_pitch])
    usual = by_pitch[np.searchsorted(evidence, evidence[-1] / 2)]
    for page in pages:
        sheet = sheets.get(page.number)
        if sheet is None:
            continue
        same_pitch = np.allclose(np.array(sheet.pitches), np.array(usual.pitches), rtol=_SAME)
        same_height = abs(sheet.pose.letter_height / usual.pose.letter_height - 1) < _SAME
        is_unsure = len(sheet.cells.line) < _FEW_CELLS or not sheet.cells.columns.rigid
        if same_pitch != same_height and (same_pitch or is_unsure):
            pose = replace(sheet.pose, letter_height=usual.pose.letter_height)
            sheets[page.number] = Cutter(page.picture()).sheet(pose, usual.pitches) or sheet


def _read(sheets: dict[int, Sheet], count_pass: Callable[[], None]) -> list[PageText]:
    pictures = np.concatenate([sheet.cells.pictures for sheet in sheets.values()])
    lengths = [len(word) for sheet in sheets.values() for word in words_of(sheet.cells)]
    blotted = np.concatenate([sheet.cells.blotted for sheet in sheets.values()])
    word = np.repeat(np.arange(len(lengths)), lengths)
    learned = Learner(pictures, word, ~blotted).learn()
    if learned is None:
        return []
    settings = []
    for number, sheet in sheets.items():
        setting = setting_of(number, sheet, decode(sheet.cells, learned))
        if setting is not None:
            settings.append(setting)
        count_pass()
    return set_pages(settings) if settings else []
