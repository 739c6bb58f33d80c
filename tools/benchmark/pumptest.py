"""A Walton fit against ttim, and the memory that a logger's readings take."""

import contextlib
import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import ttim

import pinder
from pinder.printing.shipped import shipped_folder
from pinder.pumptest.methods.records import PumpingTest
from pinder.pumptest.methods.well_functions import hantush
from tools.benchmark.measure import PINDER, best_time, process_cost, verdict

THICKNESS = 37.0  # ttim fits conductivity and specific storage; any thickness gives the same T and S


def ttim_transmissivity(test: PumpingTest) -> float:
    model = ttim.ModelMaq(kaq=10, z=[0, -8, -8 - THICKNESS], c=500, Saq=1e-4, topboundary="semi", tmin=0.01, tmax=1)
    ttim.Well(model, tsandQ=[(0, test.rates[0])])
    model.solve(silent=True)
    calibration = ttim.Calibrate(model)
    for name, initial in (("kaq", 10), ("Saq", 1e-4), ("c", 500)):
        calibration.set_parameter(name=name, layers=0, initial=initial, pmin=0)
    for well in test.wells:
        if well.time.size:
            calibration.series(name=well.name, x=well.distance, y=0, t=well.time, h=-well.drawdown, layer=0)
    with contextlib.redirect_stdout(io.StringIO()):
        calibration.fit(report=False, printdot=False)
    return float(calibration.parameters["optimal"].iloc[0]) * THICKNESS


def measure(folder: Path) -> Iterator[bool]:
    deck = folder / "dalem.deck"
    deck.write_text(re.sub(r"METHOD +(?! |WALTON).*\n", "", (shipped_folder("decks") / "dalem.deck").read_text()))
    test = pinder.read(deck).test
    np.testing.assert_allclose(
        pinder.run(deck).analyses[0].values["transmissivity"], ttim_transmissivity(test), rtol=2e-3
    )
    ours, theirs = best_time(lambda: pinder.run(deck)), best_time(lambda: ttim_transmissivity(test))
    yield verdict(
        "Walton fit of Dalem over ttim's", ours / theirs, 0.2, f"{ours * 1e3:.1f} ms and {theirs * 1e3:.0f} ms"
    )

    costs = {}
    for count in (1_000, 100_000, 400_000):
        days = np.linspace(0, 2, count + 1)[1:]
        drawdown = 0.1 * hantush(1e-4 / days, 0.05) + np.random.default_rng(0).normal(0, 0.002, count)
        np.savetxt(folder / "logger.csv", np.column_stack([days, drawdown]), "%.8f", ",")
        deck.write_text(
            "*PUMPTEST\nUNITS LENGTH=M TIME=D RATE=M3/D\nRATE 500\nWELL L R=30 FILE=logger.csv\nMETHOD WALTON\n"
        )
        costs[count] = process_cost([*PINDER, "run", deck, "-o", "out"], folder)
    each = {count: (costs[count].megabytes - costs[1_000].megabytes) / (count - 1_000) for count in (100_000, 400_000)}
    detail = f"100,000 take {costs[100_000].seconds:.1f} s and {costs[100_000].megabytes:.0f} MB"
    yield verdict("memory a reading, 400,000 over 100,000", each[400_000] / each[100_000], 1.2, detail)
