"""A small two-zone aquifer, and calibration decks for it."""

import numpy as np

import pinder
from tests.support import interior

SHAPE = (12, 14)
ZONES = np.where(np.indices(SHAPE)[1] < 7, 1, 2)
WELLS = [(row, column) for row in (3, 6, 9) for column in (3, 6, 9, 12)]
FOUR_FACTORS = "ZONES FILE=zones.csv\nADJUST PERM ZONE=1\nADJUST PERM ZONE=2\nADJUST SL\nADJUST PUMP ROWS=2\n"


def valley(west=1.0, east=1.0, storage=1.0, inflow=1.0, well=0.02, **given):
    """Water enters along row 2 and leaves by a river on row 11 and by two wells."""
    pumping = np.zeros(SHAPE)
    pumping[1, 1:-1] = -0.01 * inflow
    pumping[5, 3] = pumping[6, 9] = well
    river = np.zeros(SHAPE)
    river[10, 1:-1] = -1
    values = {
        **{"DELX": np.full(14, 200.0), "DELY": np.full(12, 200.0), "STRT": 50, "BOTTOM": 10, "RATE": river},
        **{"PERM": interior(SHAPE) * np.where(ZONES == 1, 2e-4 * west, 1e-4 * east), "SL": 0.05 * storage},
        **{"PUMP": pumping, "TMAX": 2000, "DELT": 40_000, "KTH": 4, "ERR": 1e-6, "ITMAX": 500},
    }
    return pinder.build(**values | given)


def rows_from(times, heads, wells=WELLS):
    return [
        (row, column, time / 3600, grid[row - 1, column - 1])
        for time, grid in zip(times, heads, strict=True)
        for row, column in wells
    ]


def observed_in(deck, **options):
    result = pinder.run(deck, solver="direct", **options)
    return rows_from(result.time, result.head)


def write(folder, flow, rows, cards="", observed="HEAD", deck_options=""):
    """`flow` is a deck to punch, or the name of a file."""
    if not isinstance(flow, str):
        pinder.punch(flow, folder / "flow.deck")
        flow = "flow.deck"
    np.savetxt(folder / "zones.csv", ZONES, "%d", ",")
    table = "".join(" ".join(f"{value:.10g}" if value != "-" else value for value in row) + "\n" for row in rows)
    path = folder / "fit.deck"
    path.write_text(f"*CALIBRATE\nDECK FILE={flow} {deck_options}\nOBSERVED {observed}\n{table}{cards}")
    return path


def factors(result):
    return [entry["factor"] for entry in result.as_json()["parameters"]]
