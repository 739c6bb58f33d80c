"""Where each character of a PDF's page stands, in a frame in which its lines run level."""

import ctypes
import math
import sys
import unicodedata
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

_MOST_UNKNOWN = 0.02
_PLAIN = str.maketrans("\x02\xad‐‑–−∗‘’\xa0", "------*'' ")  # PDFium gives 2 for a hyphen that ends a line
UNKNOWN = "\ufffd"


@dataclass(frozen=True, eq=False)
class Characters:
    """`x` and `y` are each one's origin, in points, with y downwards. `width` is the usual character's.

    `paper` has the y of the top and bottom edges, and `to_picture` is an affine matrix to the drawn page's pixels.
    """

    letters: np.ndarray
    x: np.ndarray
    y: np.ndarray
    width: float
    paper: tuple[float, float]
    to_picture: np.ndarray


def characters_of(page: pdfium.PdfPage, scale: float) -> Characters | None:
    """None if the page must be read from its picture: it has no text, hidden text, or a font that names no letters."""
    for text_object in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
        if raw.FPDFTextObj_GetTextRenderMode(text_object) == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
            return None
    with closing(page.get_textpage()) as text:
        indices = np.array([index for index in range(text.count_chars()) if not raw.FPDFText_IsGenerated(text, index)])
        letters = np.array([_letter(text, index) for index in indices.tolist()], "U1")
        is_inked = letters != " "
        if not is_inked.any() or (letters[is_inked] == UNKNOWN).mean() > _MOST_UNKNOWN:
            return None
        places = np.array([_place(text, index) for index in indices.tolist()])
        angles, counts = np.unique(places[is_inked, 2], return_counts=True)
        angle = angles[counts.argmax()]
        is_level = places[:, 2] == angle
        sample = indices[is_level & is_inked]
        sample = sample[:: len(sample) // 200 + 1]
        boxes = np.array([text.get_charbox(index, loose=True) for index in sample.tolist()])
    # This matrix is its own inverse.
    level = np.array([[math.cos(angle), math.sin(angle)], [math.sin(angle), -math.cos(angle)]])
    x, y = level @ places[is_level, :2].T
    box_sizes = boxes[:, 2:] - boxes[:, :2]
    width = float(np.median(box_sizes @ np.abs(level[0])))
    if not width > 0:
        return None
    top, bottom = sorted(np.reshape(page.get_bbox(), (2, 2)) @ level[1])
    to_picture = _to_picture(page, scale)
    to_picture[:, :2] = to_picture[:, :2] @ level
    return Characters(letters[is_level], x, y, width, (top, bottom), to_picture)


def _letter(text: pdfium.PdfTextPage, index: int) -> str:
    code = min(raw.FPDFText_GetUnicode(text, index), sys.maxunicode)
    letter = chr(code).translate(_PLAIN)
    if letter.isspace():
        return " "
    if unicodedata.category(letter).startswith("C") or raw.FPDFText_HasUnicodeMapError(text, index):
        return UNKNOWN
    return letter


def _place(text: pdfium.PdfTextPage, index: int) -> tuple[float, float, float]:
    """The origin, and the angle at which the line runs."""
    x = ctypes.c_double()
    y = ctypes.c_double()
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetCharOrigin(text, index, x, y)
    raw.FPDFText_GetMatrix(text, index, matrix)
    sign = math.copysign(1, raw.FPDFText_GetFontSize(text, index))
    degrees = math.degrees(math.atan2(sign * matrix.b, sign * matrix.a))
    return x.value, y.value, math.radians(round(degrees, 1) % 360)


def _to_picture(page: pdfium.PdfPage, scale: float) -> np.ndarray:
    width, height = (math.ceil(points * scale) for points in page.get_size())
    converter = pdfium.PdfPosConv(page, (0, 0, width, height, 0))
    corners = [(0, 0), (width, 0), (0, height)]
    on_page = [(*converter.to_page(*corner), 1) for corner in corners]
    return np.linalg.solve(on_page, corners).T
