"""Whether a poor historical answer is always warned of: python -m tools.random_aquifers [COUNT] [FIRST_SEED].

Seeded, realistic aquifers are run by IADI and by the direct solver. A run is poor if, at a printed step, a head is off by
more than both 10 ERR and 5% of that step's largest change.
"""

import sys
import warnings
from collections import Counter
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

import pinder
from pinder.cards.units import DAY


def _smooth(chance: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """A correlated field with mean 0 and deviation 1."""
    field = gaussian_filter(chance.normal(size=shape), chance.uniform(1, 5))
    return (field - field.mean()) / field.std()


def _spacings(chance: np.random.Generator, count: int, size: float) -> np.ndarray:
    growth = chance.choice([1, 1, 1.1, 1.3])
    return np.round(size * np.minimum(growth ** np.abs(np.arange(count) - count / 2), 8))


def _outline(chance: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    down, across = np.meshgrid(np.linspace(-1, 1, shape[0]), np.linspace(-1, 1, shape[1]), indexing="ij")
    rounded = np.hypot(down, across) < chance.uniform(1, 1.6) + 0.08 * _smooth(chance, shape)
    return rounded & np.pad(np.ones((shape[0] - 2, shape[1] - 2), bool), 1)


def random_deck(seed: int) -> Any:
    """Confined, unconfined or both; steady or transient; with rivers, a leaky bed, or neither."""
    chance = np.random.default_rng(seed)
    shape = int(chance.integers(8, 32)), int(chance.integers(8, 32))
    inside = _outline(chance, shape)
    size = chance.choice([50, 100, 250, 500, 1000])
    thickness = chance.uniform(15, 120)
    conductivity = 10 ** (chance.uniform(-5, -3.3) + chance.uniform(0.05, 0.7) * np.clip(_smooth(chance, shape), -2, 2))
    head = 200 + np.linspace(0, chance.uniform(0, 0.4) * thickness, shape[0])[:, np.newaxis] + np.zeros(shape)
    base = head - thickness * np.clip(1 + 0.25 * _smooth(chance, shape), 0.1, 2)
    is_steady = chance.random() < 0.2
    rate = np.zeros(shape)
    if is_steady or chance.random() < 0.6:
        river = (np.arange(shape[0]) == chance.integers(1, shape[0] - 1))[:, np.newaxis]
        rate[river & (np.arange(shape[1]) >= chance.choice([0, shape[1] // 2]))] = -1
    if chance.random() < 0.3:
        rate[rate == 0] = chance.uniform(5, 40)
    pumping = np.zeros(shape)
    wells = chance.choice(np.flatnonzero(inside & (rate >= 0)), chance.integers(1, 9))
    pumping.flat[wells] = (conductivity * (head - base) ** 2).flat[wells] * chance.uniform(0.005, 0.12, len(wells))

    values: dict[str, Any] = {"STRT": head, "RATE": rate, "PUMP": pumping, "WTABLE": head}
    stores = 0 if is_steady else 1
    confined_storage = stores * 10 ** chance.uniform(-4.5, -2.5)
    kind = chance.choice(["artesian", "water table", "partly confined"])
    if kind == "artesian":
        values |= {"T": conductivity * thickness, "S": confined_storage}
    else:
        values |= {"PERM": conductivity, "BOTTOM": base, "SL": stores * chance.uniform(0.02, 0.25)}
    if kind == "partly confined":
        values |= {"TOPE": head - 0.1 * thickness * (1 + _smooth(chance, shape)), "SC": confined_storage}
    values = {name: array * inside for name, array in values.items()}
    values |= {
        "DELX": _spacings(chance, shape[1], size),
        "DELY": _spacings(chance, shape[0], size),
        "QRE": chance.choice([0, 1e-9, 4e-9]),
        "HYCOND": 10 ** chance.uniform(-10, -8) * (rate > 0).any(),
        "TMAX": 1 if is_steady else chance.choice([30, 365, 3650, 10950]) * 24,
        "DELT": DAY if is_steady else chance.choice([80, 1000, DAY]),
        "ERR": chance.choice([0.1, 0.1, 0.01, 0.001]),
        "LENGTH": int(chance.integers(3, 9)),
        "ITMAX": int(chance.choice([50, 100, 500])),
        "KTH": int(chance.choice([5, 10, 1000])),
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pinder.RoundingWarning)
        return pinder.build(dialect="pinder-1970" if kind == "artesian" else "jegat-1977", **values)


def verdict(seed: int) -> str:
    deck = random_deck(seed)
    historical = pinder.run(deck)
    if historical.status != "completed":
        return historical.status
    converged = pinder.run(deck, solver="direct")
    is_poor = converged.status != "completed"
    if not is_poor:
        errors = np.nanmax(np.abs(historical.head - converged.head), axis=(1, 2))
        changes = np.nanmax(np.abs(converged.drawdown), axis=(1, 2))
        is_poor = bool((errors > np.maximum(10 * deck.control["ERR"], 0.05 * changes)).any())
    if historical.accuracy_warning is None:
        return "POOR AND SILENT" if is_poor else "good and silent"
    if is_poor:
        return "poor and warned"
    return (
        "good, but warned of a balance error above 1%"
        if abs(historical.balance["percent_error"]) > 1
        else "good, but warned"
    )


def main(count: int = 400, first_seed: int = 0) -> int:
    verdicts = {seed: verdict(seed) for seed in range(first_seed, first_seed + count)}
    for name, times in Counter(verdicts.values()).most_common():
        print(f"{times:5}  {name}")
    missed = [seed for seed, name in verdicts.items() if name == "POOR AND SILENT"]
    if missed:
        print("seeds missed:", *missed)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
