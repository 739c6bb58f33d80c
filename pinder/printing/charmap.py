"""Maps with one character a node."""

from collections.abc import Sequence

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.printing.blocks import strips

_MOST_BANDS = 2**62
LINE_HEIGHT = 10 / 6  # a line printer set ten characters and six lines to the inch


Marks = Sequence[tuple[str, np.ndarray]]


def painted(bands: np.ndarray, cycle: str, marks: Marks, outside: str = " ") -> tuple[np.ndarray, int]:
    """Whole-numbered `bands` as the ASCII codes of `cycle`, and the highest band that shows.

    NaN is outside. Later `marks` cover earlier ones.
    """
    symbols = [outside, *(symbol for symbol, _ in marks)]
    if not cycle or any(len(symbol) != 1 for symbol in symbols) or not (cycle + "".join(symbols)).isascii():
        raise refusal("each symbol of a map must be one ASCII character")
    drawn = bands >= 0
    levels = np.minimum(np.where(drawn, bands, 0), _MOST_BANDS).astype(np.int64)
    picture = np.frombuffer(cycle.encode(), np.uint8)[levels % len(cycle)]
    picture[~drawn] = ord(outside)
    for symbol, where in marks:
        picture[where] = ord(symbol)
        drawn &= ~where
    return picture, int(levels[drawn].max(initial=0))


def character_map(bands: np.ndarray, cycle: str, marks: Marks, outside: str = " ") -> dict[str, object]:
    """The painted map's `strips`, the `bands` that its legend should list, and whether the cycle `repeats`."""
    picture, highest = painted(bands, cycle, marks, outside)
    cut = strips(picture.reshape(-1, 1), len(picture))
    for strip in cut:
        strip["rows"] = "\n".join([line.rstrip() for line in str(strip["rows"]).split("\n")])
    return {"strips": cut, "bands": list(enumerate(cycle[: highest + 1])), "repeats": highest >= len(cycle)}


def shaded_map(values: np.ndarray) -> dict[str, object]:
    """Digits for ten equal bands between the least and greatest value, with the `legend` of their limits."""
    values = np.where(np.isfinite(values), values, np.nan)
    low, high = float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))
    step = (high - low) / 10
    bands = np.minimum(np.floor((values - low) / (step or 1)), 9)
    legend = [(str(band), low + band * step, low + (band + 1) * step) for band in range(10 if step else 1)]
    return character_map(bands, "0123456789", []) | {"legend": legend}


def rasterised(x: np.ndarray, y: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Scattered values as the means in print positions, north on top and about to scale."""
    known = np.isfinite(values)
    x, y, values = x[known], y[known], values[known]
    pitch = max(np.ptp(x) / 99, np.ptp(y) / 49 / LINE_HEIGHT) or 1
    columns, rows = (
        np.rint((x - x.min()) / pitch).astype(int),
        np.rint((y.max() - y) / pitch / LINE_HEIGHT).astype(int),
    )
    sums, counts = np.zeros((2, rows.max() + 1, columns.max() + 1))
    np.add.at(sums, (rows, columns), values)
    np.add.at(counts, (rows, columns), 1)
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)
