"""The listing's map of drawdown: one character a node."""

import math
from collections.abc import Mapping

import numpy as np

from pinder.compiling import kernel
from pinder.flow.numerics.run import Run
from pinder.printing.charmap import MOST_BANDS, check_symbols

_ROUNDING_NOISE = 1e-9
_MARKS = ("outside", "constant_head", "well", "rise")
_OUTSIDE, _CONSTANT_HEAD, _WELL, _RISE = range(len(_MARKS))


def drawdown_map(
    run: Run, interval: float, index: int, symbols: Mapping[str, str], shift: float = 0.0
) -> tuple[np.ndarray, int]:
    """A printed step's map as ASCII codes, and its highest band. `shift` is added to every drawdown."""
    marks = [symbols[name] for name in _MARKS]
    check_symbols(symbols["cycle"], *marks)
    picture = np.empty(run.model.shape, np.uint8)
    highest = _paint(
        (run.drawdown[index] + shift).ravel(),
        (run.printed[index].pumping != 0).ravel(),
        run.model.fixed.ravel(),
        float(interval),
        np.frombuffer("".join(marks).encode(), np.uint8),
        np.frombuffer(symbols["cycle"].encode(), np.uint8),
        picture.ravel(),
    )
    return picture, highest


@kernel
def _paint(
    drawdown: np.ndarray,
    is_well: np.ndarray,
    is_fixed: np.ndarray,
    interval: float,
    marks: np.ndarray,
    cycle: np.ndarray,
    picture: np.ndarray,
) -> int:
    highest = 0
    for node in range(len(drawdown)):
        if math.isnan(drawdown[node]):
            picture[node] = marks[_OUTSIDE]
        elif is_fixed[node]:
            picture[node] = marks[_CONSTANT_HEAD]
        elif is_well[node]:
            picture[node] = marks[_WELL]
        elif drawdown[node] < -_ROUNDING_NOISE:
            picture[node] = marks[_RISE]
        else:
            band = int(min(max(drawdown[node], 0.0) / interval, MOST_BANDS))
            picture[node] = cycle[band % len(cycle)]
            highest = max(highest, band)
    return highest
