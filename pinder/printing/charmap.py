"""Maps with one character a node."""

from collections.abc import Sequence

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.printing.blocks import strips

_MOST_BANDS = 2**62


def character_map(
    bands: np.ndarray, cycle: str, marks: Sequence[tuple[str, np.ndarray]], outside: str = " "
) -> dict[str, object]:
    """Draw whole-numbered `bands` with the symbols of `cycle`; NaN is outside. Later `marks` cover earlier ones.

    Returns the `strips`, the `bands` that the legend should list, and whether the cycle `repeats` on the map.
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
    highest = int(levels[drawn].max(initial=0))
    cut = strips(picture.reshape(-1, 1), len(picture))
    for strip in cut:
        strip["rows"] = "\n".join([line.rstrip() for line in str(strip["rows"]).split("\n")])
    return {"strips": cut, "bands": list(enumerate(cycle[: highest + 1])), "repeats": highest >= len(cycle)}
