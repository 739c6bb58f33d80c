"""Ten factors of fan.deck, fitted by pinder and by the same search driving MODFLOW-NWT with BCF and PCG."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import flopy
import numpy as np

import pinder
from pinder.calibration.adjustments import adjusted
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.search import minimise
from pinder.dialects.job import problem_of
from pinder.flow.numerics.tight import TOLERANCE
from pinder.flow.punch import punch
from tools.benchmark.measure import verdict
from tools.benchmark.models import fan, modflow_model
from tools.fetch_modflow import find_executable

ADJUSTED = [*(f"{name} ZONE={zone}" for name in ("PERM", "SL") for zone in (1, 2, 3, 4)), "PUMP ROWS=2", "QRE"]
TRUTH = np.array([1.8, 0.6, 1.4, 0.7, 0.6, 1.5, 0.8, 1.7, 1.3, 2.0])


def write_decks(folder: Path) -> Path:
    """Sixty wells at five times, with heads from the true factors."""
    flow = fan()
    (folder / "fan.deck").write_text(punch(flow))
    rows, columns = np.indices(flow.shape)
    np.savetxt(folder / "zones.csv", 1 + (columns > 18) + 2 * (rows > 20), "%d", ",")
    wells = np.random.default_rng(0).choice(np.argwhere(problem_of(flow).model.free), 60, replace=False)
    path = folder / "fit.deck"

    def write(result: pinder.Result) -> None:
        cards = ["*CALIBRATE", "DECK FILE=fan.deck", "ZONES FILE=zones.csv", "OBSERVED HEAD"]
        for seconds, heads in zip(result.time, result.head, strict=True):
            cards += [f"{row + 1} {column + 1} {seconds / 3600} {heads[row, column]}" for row, column in wells]
        path.write_text("\n".join([*cards, *(f"ADJUST {name}" for name in ADJUSTED)]))

    write(pinder.run(flow))
    write(pinder.run(adjusted(flow, pinder.read(path).adjustments, TRUTH), solver="direct"))
    return path


def fit_with_modflow(deck: CalibrationDeck, folder: Path) -> tuple[np.ndarray, int, float]:
    """The factors, the trials, and the seconds spent inside MODFLOW alone. It prints nothing, and closes as pinder does."""
    observations = deck.observations
    times = np.unique(observations.time, return_inverse=True)[1]
    inside = []

    def residuals(factors: np.ndarray) -> np.ndarray | None:
        flow = adjusted(deck.subject.flow, deck.adjustments, factors.tolist())
        modflow_model(flow, folder, TOLERANCE, ["save head"]).write_input()
        started = time.perf_counter()
        failed = subprocess.run([find_executable("mfnwt"), "model.nam"], cwd=folder, capture_output=True).returncode
        inside.append(time.perf_counter() - started)
        if failed:
            return None
        with flopy.utils.HeadFile(folder / "model.hds") as saved:
            heads = saved.get_alldata()[:, 0]
        return heads[times, observations.row - 1, observations.column - 1] - observations.value

    optimum = minimise(residuals, deck.adjustments)
    assert optimum
    return optimum.factors, optimum.trials, sum(inside)


def measure(folder: Path) -> Iterator[bool]:
    if find_executable("mfnwt") is None:
        sys.exit("MODFLOW is needed: python tools/fetch_modflow.py")
    path = write_decks(folder)
    started = time.perf_counter()
    result = pinder.run(path)
    result.save(folder / "out")
    ours = time.perf_counter() - started
    factors, trials, inside = fit_with_modflow(pinder.read(path), folder / "modflow")
    theirs = time.perf_counter() - started - ours
    found = np.array([entry["factor"] for entry in result.parameters])
    print(
        f"       pinder {ours:.2f} s, {result.as_json()['trials']} trials, off by {np.abs(found / TRUTH - 1).max():.1e}"
    )
    print(f"       MODFLOW {theirs:.2f} s, {trials} trials, off by {np.abs(factors / TRUTH - 1).max():.1e}")
    yield verdict("speed over the search driving MODFLOW", theirs / ours, 3, at_least=True)
    yield verdict("speed over the MODFLOW runs alone", inside / ours, 3, f"{inside:.2f} s", at_least=True)
