"""The pages of a PDF: scanned ones to be drawn, and typed ones with their characters."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from pinder.cards.diagnostics import refusal
from pinder.cards.sources import unreadable
from pinder.messages import msg
from pinder.scan.document import Page
from pinder.scan.pdf_characters import Characters, characters_of
from pinder.scan.pictures import grey_of
from pinder.scan.sources import check_pixels

_POINTS_PER_INCH = 72
_LEAST_DPI = 200
_USUAL_DPI = 300
_MOST_DPI = 400
_LARGEST_PAPER = 18  # inches
_SCANNED_SHARE = 0.1  # of the page, under pictures
_ONE_AT_A_TIME = threading.RLock()  # PDFium is not safe among threads


@dataclass(frozen=True, eq=False)
class TypedPage(Page):
    """A page that was never scanned, before its characters are set in lines."""

    characters: Characters | None = None


@dataclass(frozen=True)
class _Layer:
    """An embedded picture: its size in pixels, and the square inches that it covers."""

    width: int
    height: int
    area: float

    @property
    def dpi(self) -> float:
        return math.sqrt(self.width * self.height / self.area)


class PdfFile:
    """A PDF's pages, by index. `file` names it in messages."""

    def __init__(self, source: bytes | Path, file: str) -> None:
        self._source = source
        self._file = file
        with self._opened() as document:
            self._count = len(document)

    def __len__(self) -> int:
        return self._count

    def page(self, index: int, number: int) -> Page:
        """The file's page at `index`, as page `number` of the document. A scan's text layer is not trusted."""
        with self._opened() as document, closing(document[index]) as page:
            width, height = (points / _POINTS_PER_INCH for points in page.get_size())
            layers = list(_layers(page))
            for layer in layers:
                check_pixels(layer.width, layer.height, number, self._file)
            is_scanned = sum(layer.area for layer in layers) > _SCANNED_SHARE * width * height
            dpi = _resolution(layers, max(width, height)) if is_scanned else _USUAL_DPI
            check_pixels(width * dpi, height * dpi, number, self._file)
            scale = dpi / _POINTS_PER_INCH
            characters = None if is_scanned else characters_of(page, scale)
        draw = partial(self._draw, index, scale)
        if characters:
            return TypedPage(number, draw, characters=characters)
        return Page(number, draw)

    def _draw(self, index: int, scale: float) -> np.ndarray:
        with self._opened() as document, closing(document[index]) as page:
            return np.array(grey_of(page.render(scale, draw_annots=False).to_pil()))

    @contextmanager
    def _opened(self) -> Iterator[pdfium.PdfDocument]:
        """Afresh each time, because an open document keeps every picture that it has decoded."""
        try:
            with _ONE_AT_A_TIME, closing(pdfium.PdfDocument(self._source)) as document:
                yield document
        except pdfium.PdfiumError as error:
            if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                hint = msg("open it with its password, and save or print a copy without one")
                raise refusal(msg("the PDF is encrypted"), self._file, hint) from None
            raise refusal(msg("the PDF is damaged or cut short, or has no pages"), self._file) from None
        except OSError as error:
            raise unreadable(self._file, error) from None


def _layers(page: pdfium.PdfPage) -> Iterator[_Layer]:
    for picture in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        area = 1 / _POINTS_PER_INCH**2
        holder = picture
        while holder is not None:
            matrix = holder.get_matrix()
            area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
            holder = holder.container
        width, height = picture.get_px_size()
        if area > 0:
            yield _Layer(width, height, area)


def _resolution(layers: list[_Layer], longer_side: float) -> float:
    """That of the finest layer, within bounds. Logos and stamps have no say."""
    largest = max(layer.area for layer in layers)
    main_layers = [layer for layer in layers if layer.area > _SCANNED_SHARE * largest]
    finest = max(layer.dpi for layer in main_layers)
    # Some programs make a point of each pixel, and so a page a yard wide.
    enlargement = max(1.0, longer_side / _LARGEST_PAPER)
    # Of two coarse layers, one is seen through a fine mask, whose size PDFium does not tell.
    may_hide_mask = len(main_layers) > 1 and finest < _LEAST_DPI
    least = _USUAL_DPI if may_hide_mask else _LEAST_DPI
    return min(max(finest, least / enlargement), _MOST_DPI / enlargement)
