"""Maps with one character a node."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.messages import msg
from pinder.printing.page import LINE_HEIGHT, PAGE_WIDTH, row_margin

MOST_BANDS = 2**62
_SHADES = "0123456789"
_RASTER_COLUMNS = 100
_RASTER_ROWS = 50

Marks = Sequence[tuple[str, np.ndarray]]


@lru_cache(maxsize=8)
def check_symbols(cycle: str, *symbols: str) -> None:
    """Users' templates may change the symbols."""
    are_single = all(len(symbol) == 1 for symbol in symbols)
    if not (cycle and are_single and (cycle + "".join(symbols)).isascii()):
        raise refusal(msg("each symbol of a map must be one ASCII character"))


def character_map(bands: np.ndarray, cycle: str, marks: Marks, outside: str = " ") -> dict[str, object]:
    """Whole-numbered `bands` in the symbols of `cycle`, as `for_listing` gives them.

    NaN is outside. Later `marks` cover earlier ones.
    """
    check_symbols(cycle, outside, *[symbol for symbol, _ in marks])
    levels = np.minimum(np.fmax(bands, 0), MOST_BANDS).astype(np.int64)
    picture = np.frombuffer(cycle.encode(), np.uint8).take(levels % len(cycle))
    for symbol, where in ((outside, ~(bands >= 0)), *marks):
        picture[where] = ord(symbol)
        levels[where] = 0
    return for_listing(picture, int(levels.max(initial=0)), cycle)


def for_listing(picture: np.ndarray, highest_band: int, cycle: str) -> dict[str, object]:
    """A map's `strips`, the `bands` that its legend should list, and whether the cycle `repeats`."""
    bands = list(enumerate(cycle[: highest_band + 1]))
    return {"strips": _strips(picture), "bands": bands, "repeats": highest_band >= len(cycle)}


def _strips(picture: np.ndarray) -> list[dict[str, object]]:
    """Page-wide parts of a map, each with its `first` and `last` column, `heading` and `rows` text."""
    rows, columns = picture.shape
    margin = row_margin(rows)
    strips: list[dict[str, object]] = []
    for start in range(0, columns, PAGE_WIDTH - margin):
        part = picture[:, start : start + PAGE_WIDTH - margin]
        numbered = np.ascontiguousarray(np.concatenate([_row_numbers(rows), part], axis=1))
        lines = numbered.view(f"S{numbered.shape[1]}").ravel().tolist()
        last = start + part.shape[1]
        text = b"\n".join(map(bytes.rstrip, lines)).decode()
        strips.append({"first": start + 1, "last": last, "heading": _ruler(start + 1, last, margin), "rows": text})
    return strips


@lru_cache(maxsize=8)
def _row_numbers(rows: int) -> np.ndarray:
    text = "".join(f"{number}  ".rjust(row_margin(rows)) for number in range(1, rows + 1))
    return np.frombuffer(text.encode(), np.uint8).reshape(rows, -1)


@lru_cache(maxsize=64)
def _ruler(first: int, last: int, margin: int) -> str:
    """Column numbers over a map: each multiple of ten ends above its column."""
    numbers = range(first, last + 1)
    marks = "".join("+" if number % 5 == 0 else "-" for number in numbers)
    labels = ""
    for position, number in enumerate(numbers, margin + 1):
        opens_with_room = number == first and number % 10 < 4
        if number % 10 == 0 or opens_with_room:
            labels += str(number).rjust(position - len(labels))
    return f"{labels}\n{' ' * margin}{marks}"


def shaded_map(values: np.ndarray) -> dict[str, object]:
    """Digits for ten equal bands between the least and greatest value, with the `legend` of their limits."""
    values = np.where(np.isfinite(values), values, np.nan)
    low = float(np.fmin.reduce(values, axis=None))
    high = float(np.fmax.reduce(values, axis=None))
    step = (high - low) / len(_SHADES)
    bands = np.minimum(np.floor((values - low) / (step or 1)), len(_SHADES) - 1)
    shades = _SHADES if step else _SHADES[0]
    legend = [(shade, low + band * step, low + (band + 1) * step) for band, shade in enumerate(shades)]
    return character_map(bands, _SHADES, []) | {"legend": legend}


def rasterised(x: np.ndarray, y: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Scattered values as the means in print positions, north on top and about to scale."""
    known = np.isfinite(values)
    x = x[known]
    y = y[known]
    pitch = max(np.ptp(x) / (_RASTER_COLUMNS - 1), np.ptp(y) / (_RASTER_ROWS - 1) / LINE_HEIGHT) or 1
    columns = np.rint((x - x.min()) / pitch).astype(int)
    rows = np.rint((y.max() - y) / pitch / LINE_HEIGHT).astype(int)
    sums, counts = np.zeros((2, rows.max() + 1, columns.max() + 1))
    np.add.at(sums, (rows, columns), values[known])
    np.add.at(counts, (rows, columns), 1)
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)
