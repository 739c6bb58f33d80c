"""Make decks/wellfield.deck: three wells start to pump from a synthetic valley that was in its steady state.

python -m tools.example_wellfield
"""

from pathlib import Path

import numpy as np

import pinder

ROWS, COLUMNS = 27, 45
WELLS = {(8, 14): 0.045, (19, 23): 0.06, (10, 33): 0.04}  # m³/s, by row and column counted from 1


def valley() -> dict:
    """An unconfined aquifer with rounded corners, fed by rain and drained by a river along its west side."""
    row, column = np.indices((ROWS, COLUMNS))
    is_inside = ((row - 13) / 12.9) ** 4 + ((column - 22) / 21.9) ** 4 < 1
    is_river = is_inside & (column == 1)
    return {
        "DELX": 100,
        "DELY": 100,
        "PERM": np.where(is_inside, 2e-4, 0),
        "BOTTOM": np.where(is_inside, 50, 0),
        "RATE": np.where(is_river, -1, 0),
        "QRE": 2e-9,
        "STRT": np.where(is_inside, 100, 0),
    }


def steady_heads() -> np.ndarray:
    """With no storage, one step gives steady flow."""
    undisturbed = pinder.build(**valley(), SL=0, TMAX=1, DELT=3600)
    heads = pinder.run(undisturbed, solver="direct").head[-1]
    return np.nan_to_num(heads).round(4)


if __name__ == "__main__":
    pumping = np.zeros((ROWS, COLUMNS))
    for (row, column), rate in WELLS.items():
        pumping[row - 1, column - 1] = rate
    deck = pinder.build(
        title=["CAMPO DE POZOS JUNTO A UN RIO", "ARREGLOS SINTETICOS"],
        **valley() | {"STRT": steady_heads()},
        SL=0.1,
        PUMP=pumping,
        TMAX=1000,
        DELT=3600,
        KTH=100,
        SPACNG=0.25,
    )
    pinder.punch(deck, Path(__file__).resolve().parent.parent / "decks" / "wellfield.deck")
