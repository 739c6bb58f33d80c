"""Kriging with a search against PyKrige, and the memory that many points take."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from pykrige import OrdinaryKriging

import pinder
from tools.benchmark.measure import PINDER, best_time, process_cost, verdict

DECK = """*KRIGE
POINTS FILE=points.csv
MODEL SPHERICAL NUGGET=0.1 SILL=1 RANGE=300
SEARCH MAX=35
GRID X0=0 Y0=0 DX=2.5 DY=4 NX=400 NY=250
"""


def write_points(folder: Path, count: int) -> np.ndarray:
    points = np.random.default_rng(0).uniform(0, [1000, 1000, 3], (count, 3))
    np.savetxt(folder / "points.csv", points, delimiter=",")
    return points


def measure(folder: Path) -> Iterator[bool]:
    deck, points = folder / "grid.deck", write_points(folder, 2000)
    deck.write_text(DECK)

    def peer(backend: str) -> np.ndarray:
        kriging = OrdinaryKriging(*points.T, "spherical", {"nugget": 0.1, "sill": 1, "range": 300})
        return kriging.execute(
            "grid", 2.5 * np.arange(400), 4.0 * np.arange(250), n_closest_points=35, backend=backend
        )[0]

    np.testing.assert_allclose(pinder.run(deck).nodes["estimate"], peer("C").ravel(), atol=1e-8)
    ours = best_time(lambda: pinder.run(deck), 3)
    theirs = min(best_time(lambda: peer("C"), 3), best_time(lambda: peer("loop"), 1))  # "vectorized" takes no search
    yield verdict(
        "speed over PyKrige's, 2,000 points onto 100,000 nodes",
        theirs / ours,
        2,
        f"{ours:.2f} s and {theirs:.2f} s",
        True,
    )

    write_points(folder, 100_000)
    deck.write_text(DECK + "VARIOGRAM\nVALIDATE\n")
    cost = process_cost([*PINDER, "run", deck, "-o", "out"], folder)
    yield verdict("MB for 100,000 points, with variogram and validation", cost.megabytes, 1000, f"{cost.seconds:.1f} s")
