"""Reading a document: cut every page, learn the type from all of them, then read every cell."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from pinder.cards.options import Progress
from pinder.scan.decoding import decode
from pinder.scan.document import Page, PageText
from pinder.scan.learning import Learner
from pinder.scan.posing import Cutter, Sheet, words_of
from pinder.scan.typesetting import set_pages, setting_of

ILLEGIBLE = "nothing on it is legible"
_FEW_CELLS = 600
_SAME = 0.04


def read_pages(pages: Sequence[Page], progress: Progress | None = None) -> list[PageText]:
    """`progress` counts each page twice: as it is cut, and as it is read."""
    texts = {
        page.number: PageText(page.number, page.text or [], skipped="" if page.text else ILLEGIBLE) for page in pages
    }
    scanned = [page for page in pages if page.text is None]
    report = progress or (lambda done, total: None)
    # The matrices are small, and threads that wait for them only keep the cores from the engine.
    with threadpool_limits(1):
        sheets: dict[int, Sheet] = {}
        for done, page in enumerate(scanned, 1):
            sheet = Cutter(page.picture()).best_sheet()
            if isinstance(sheet, str):
                texts[page.number] = PageText(page.number, skipped=sheet)
            else:
                sheets[page.number] = sheet
            report(done, 2 * len(scanned))
        if sheets:
            _cut_odd_pages_again(scanned, sheets)
            texts |= {
                text.number: text for text in _read(sheets, lambda done: report(len(scanned) + done, 2 * len(scanned)))
            }
    return list(texts.values())


def _cut_odd_pages_again(pages: Sequence[Page], sheets: dict[int, Sheet]) -> None:
    """A page with little on it, short words or much lower case can mistake the size of its type. The others know better."""
    by_pitch = sorted(sheets.values(), key=lambda sheet: sheet.pitches.grid or 0)
    evidence = np.cumsum([len(sheet.cells.line) * sheet.cells.even_height**4 for sheet in by_pitch])
    usual = by_pitch[np.searchsorted(evidence, evidence[-1] / 2)]
    for page in (page for page in pages if page.number in sheets):
        sheet = sheets[page.number]
        same_pitch = np.allclose(np.array(sheet.pitches), np.array(usual.pitches), rtol=_SAME)
        same_height = abs(sheet.pose.letter_height / usual.pose.letter_height - 1) < _SAME
        is_unsure = len(sheet.cells.line) < _FEW_CELLS or not sheet.cells.columns.rigid
        if same_pitch != same_height and (same_pitch or is_unsure):
            pose = replace(sheet.pose, letter_height=usual.pose.letter_height)
            sheets[page.number] = Cutter(page.picture()).sheet(pose, usual.pitches) or sheet


def _read(sheets: dict[int, Sheet], report: Callable[[int], None]) -> list[PageText]:
    pictures = np.concatenate([sheet.cells.pictures for sheet in sheets.values()])
    lengths = [len(word) for sheet in sheets.values() for word in words_of(sheet.cells)]
    blotted = np.concatenate([sheet.cells.blotted for sheet in sheets.values()])
    learned = Learner(pictures, np.repeat(np.arange(len(lengths)), lengths), ~blotted).learn()
    if learned is None:
        return []
    settings = []
    for done, (number, sheet) in enumerate(sheets.items(), 1):
        settings.append(setting_of(number, sheet, decode(sheet.cells, learned)))
        report(done)
    legible = list(filter(None, settings))
    return set_pages(legible) if legible else []
