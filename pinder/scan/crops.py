"""Small upright pictures of parts of a page, for a person to check a reading against."""

import io

import cv2
import numpy as np
from PIL import Image, ImageDraw

from pinder.scan.document import Box, Placing

COLUMN_PIXELS = 16
_LINES_SHOWN = 1.5
_COLUMNS_ROUND_A_MARK = 5
_LARGEST_MARK_PIXELS = 480
_GREYS = 15
_RED = _GREYS  # the last of a palette of 16


def line_picture(picture: np.ndarray, placing: Placing, line: int, first_column: int, last_column: int) -> bytes:
    """Each column is COLUMN_PIXELS wide."""
    width = (last_column - first_column + 1) * placing.pitch
    height = _LINES_SHOWN * placing.spacing
    left = placing.left + (first_column - 1.5) * placing.pitch
    top = placing.heights[line - 1] - height / 2
    corner = np.array([left, top])
    size = np.array([width, height])
    return _png(_cut(picture, placing, corner, size, COLUMN_PIXELS / placing.pitch))


def mark_picture(picture: np.ndarray, placing: Placing, mark: Box) -> bytes:
    """The mark is framed in red."""
    corners = np.array([[x, y, 1] for x in (mark.left, mark.right) for y in (mark.top, mark.bottom)])
    level = corners @ cv2.invertAffineTransform(placing.to_picture).T
    margin = np.array([_COLUMNS_ROUND_A_MARK * placing.pitch, placing.spacing])
    size = np.ptp(level, axis=0) + 2 * margin
    zoom = min(0.75 * COLUMN_PIXELS / placing.pitch, _LARGEST_MARK_PIXELS / size.max())
    crop = _cut(picture, placing, level.min(axis=0) - margin, size, zoom)
    top_left = margin * zoom - 2
    bottom_right = (size - margin) * zoom + 2
    ImageDraw.Draw(crop).rectangle([*top_left, *bottom_right], outline=_RED)
    return _png(crop)


def _cut(picture: np.ndarray, placing: Placing, corner: np.ndarray, size: np.ndarray, zoom: float) -> Image.Image:
    """In few greys, to be small. It is cut twice as fine and then reduced, so that thin strokes survive."""
    width, height = np.rint(size * zoom).clip(1).astype(int).tolist()
    matrix = np.column_stack([placing.to_picture[:, :2] / (2 * zoom), placing.to_picture @ [*corner, 1]])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    fine = cv2.warpAffine(picture, matrix, (2 * width, 2 * height), flags=flags, borderValue=(255,))
    shades = cv2.resize(fine, (width, height), interpolation=cv2.INTER_AREA)
    paper = max(1.0, 0.95 * float(np.median(shades)))
    brightness = (shades / paper).clip(0, 1)
    return Image.fromarray(np.rint(brightness * (_GREYS - 1)).astype(np.uint8))


def _png(crop: Image.Image) -> bytes:
    greys = np.linspace(0, 255, _GREYS).astype(int).repeat(3).tolist()
    crop.putpalette([*greys, 208, 32, 32])
    stream = io.BytesIO()
    crop.save(stream, "PNG", bits=4)
    return stream.getvalue()
