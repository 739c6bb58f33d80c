"""First labels, from the line recogniser that RapidOCR's wheel holds. It is shown words cut on the grid, never a page."""

from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.messages import msg, verbatim
from pinder.scan.cells import CELL_HEIGHT, CELL_WIDTH

ALPHABET = "".join(map(chr, range(33, 127))).replace("?", "") + "ÑÁÉÍÓÚñáéíóú"
_READ_AS = {
    "Ø": "0",
    "∅": "0",
    "ø": "0",
    "θ": "0",
    "，": ",",
    "。": ".",
    "·": ".",
    "—": "-",
    "–": "-",
    "−": "-",
    "（": "(",
    "）": ")",
}
_STRIP_HEIGHT = 48
_CELL_PIXELS = 24
_PIXELS_A_FRAME = 8
_CELLS_A_STRIP = 36


def _model_file() -> Path:
    package = find_spec("rapidocr")
    models: list[Path] = []
    if package and package.submodule_search_locations:
        for folder in package.submodule_search_locations:
            models += Path(folder, "models").glob("*rec*.onnx")
    if not models:
        command = verbatim("pip install --force-reinstall rapidocr")
        raise refusal(msg("RapidOCR's recognition model is missing"), hint=command)
    return max(models)


@cache
def _recogniser() -> tuple[Any, np.ndarray]:
    """The model, and two rows: those of its outputs that are wanted, and the index in ALPHABET of each."""
    import onnxruntime

    settings = onnxruntime.SessionOptions()
    settings.log_severity_level = 3
    settings.add_session_config_entry("session.intra_op.allow_spinning", "0")  # the cores are wanted between strips
    session = onnxruntime.InferenceSession(_model_file(), settings, providers=["CPUExecutionProvider"])
    symbols = ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines()]
    pairs = []
    for output, symbol in enumerate(symbols):
        letter = ALPHABET.find(_READ_AS.get(symbol, symbol))
        if symbol and letter >= 0:
            pairs.append((output, letter))
    return session, np.array(pairs).T


def read_words(words: Sequence[np.ndarray]) -> list[np.ndarray]:
    """For each word, given as its cells' ink from 0 to 1: the chance of each of ALPHABET in each cell."""
    readings: list[np.ndarray] = []
    strip: list[np.ndarray] = []
    for word in words:
        if strip and sum(len(earlier) + 1 for earlier in strip) + len(word) > _CELLS_A_STRIP:
            readings += _read_strip(strip)
            strip = []
        strip.append(word)
    if strip:
        readings += _read_strip(strip)
    return readings


def _read_strip(words: list[np.ndarray]) -> list[np.ndarray]:
    blank = np.zeros((1, CELL_HEIGHT, CELL_WIDTH), np.float32)
    parts = [blank]
    for word in words:
        parts += [word, blank]
    cells = np.concatenate(parts)
    size = (len(cells) * _CELL_PIXELS, _STRIP_HEIGHT)
    picture = cv2.resize(np.hstack(list(cells)), size, interpolation=cv2.INTER_CUBIC)
    session, (outputs, letters) = _recogniser()
    shades = np.broadcast_to(1 - 2 * np.clip(picture, 0, 1), (1, 3, *picture.shape))
    inputs = {session.get_inputs()[0].name: np.ascontiguousarray(shades, np.float32)}
    [frames] = session.run(None, inputs)[0]
    chances = np.zeros((len(ALPHABET), len(frames)), np.float32)
    np.add.at(chances, letters, frames[:, outputs].T)
    by_cell = _by_cell(chances.T, len(cells))
    ends = np.cumsum([len(word) + 1 for word in words])
    return [by_cell[end - len(word) : end] for word, end in zip(words, ends, strict=True)]


def _by_cell(frames: np.ndarray, cell_count: int) -> np.ndarray:
    """The model names a character in about one frame of each cell. A cell takes its surest frame."""
    frames_a_cell = _CELL_PIXELS // _PIXELS_A_FRAME
    grouped = frames[: cell_count * frames_a_cell].reshape(cell_count, frames_a_cell, -1)
    surest = grouped.sum(axis=2).argmax(axis=1)
    chosen = grouped[np.arange(cell_count), surest]
    is_torn = (grouped.max(axis=1) > 0.5).sum(axis=1) > 1  # a neighbour's frame has slipped into the cell
    return np.where(is_torn[:, np.newaxis], 0, chosen)
