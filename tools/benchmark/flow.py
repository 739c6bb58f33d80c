"""Flow decks as whole processes, with all outputs written, against MODFLOW-NWT running BCF and PCG."""

import compileall
import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import pinder
from pinder.flow.punch import punch
from pinder.printing.shipped import shipped_folder
from tools.benchmark.measure import PINDER, Cost, process_cost, verdict
from tools.benchmark.models import fan, modflow_heads, write_modflow
from tools.fetch_modflow import find_executable


def measure(folder: Path) -> Iterator[bool]:
    if find_executable("mfnwt") is None:
        sys.exit("MODFLOW is needed: python tools/fetch_modflow.py")
    compileall.compile_dir(Path(pinder.__file__).parent, quiet=1)  # as pip does when it installs
    yield from start_up(folder)
    yield from batches(folder)
    yield from large_grids(folder)


def side_by_side(folder: Path, shape: tuple[int, int], repeats: int) -> tuple[Cost, Cost]:
    """pinder's cost and MODFLOW's, taken in turns, after checking that they solve the same model."""
    place, deck = folder / "x".join(map(str, shape)), fan(*shape)
    write_modflow(deck, place)
    (place / "model.deck").write_text(punch(deck))
    commands = [*PINDER, "run", "model.deck", "-o", "out"], [find_executable("mfnwt"), "model.nam"]
    ours, theirs = map(
        min, zip(*([process_cost(each, place) for each in commands] for _ in range(repeats)), strict=True)
    )
    with np.load(place / "out" / "model.npz") as arrays:
        gap = np.nanmax(np.abs(arrays["head"][-1] - modflow_heads(place)))
    assert gap < 0.05, gap
    print(
        f"       {shape}: pinder {ours.seconds:.2f} s, {ours.megabytes:.0f} MB; MODFLOW {theirs.seconds:.3f} s; gap {gap:.1g} m"
    )
    return ours, theirs


def start_up(folder: Path) -> Iterator[bool]:
    run = [*PINDER, "run", shipped_folder("decks") / "fan.deck", "-o", "out"]
    for label, command, package, factor, spare in (
        ("one fan.deck", run, "numba", 1.5, 0.3),
        ("--help", [*PINDER, "--help"], "numpy", 1, 0.1),
    ):
        turns = [
            (process_cost(command, folder), process_cost([sys.executable, "-c", f"import {package}"], folder))
            for _ in range(8)
        ]
        ours, bare = (min(costs).seconds for costs in zip(*turns, strict=True))
        yield verdict(f"seconds for {label}", ours, factor * bare + spare, f"import {package} takes {bare:.3f} s")


def batch_cost(folder: Path, count: int, workers: int) -> Cost:
    """Of `count` scenarios, each with its own recharge."""
    decks, deck = folder / f"decks-{count}", fan()
    if not decks.exists():
        decks.mkdir()
        for number in range(count):
            scenario = replace(deck, control={**deck.control, "QRE": float(f"{4e-9 + number * 2e-13:.5g}")})
            (decks / f"{number}.deck").write_text(punch(scenario))
    cost = process_cost([*PINDER, "batch", decks, "-o", "batch", "--jobs", workers], folder)
    shutil.rmtree(folder / "batch")
    return cost


def batches(folder: Path) -> Iterator[bool]:
    side_by_side(folder, (41, 37), 1)
    loop = ["sh", "-ec", f"for run in $(seq 400); do '{find_executable('mfnwt')}' model.nam; done"]
    turns = [
        (batch_cost(folder, 1, 1), batch_cost(folder, 400, 1), process_cost(loop, folder / "41x37")) for _ in range(3)
    ]
    lone, short, modflow = map(min, zip(*turns, strict=True))
    detail = f"{short.seconds / 0.4:.1f} ms and {modflow.seconds / 0.4:.1f} ms each"
    yield verdict("a batch of 400 over 400 MODFLOW runs", short.seconds / modflow.seconds, 0.5, detail)
    further_deck = (short.seconds - lone.seconds) / 399
    each_run = modflow.seconds / 400
    print(f"       starting takes {lone.seconds:.2f} s, and each further deck {further_deck / each_run:.2f}")
    one, two = batch_cost(folder, 4000, 1), batch_cost(folder, 4000, 2)
    yield verdict(
        "two workers' speed over one's, 4,000 decks",
        one.seconds / two.seconds,
        1.7,
        f"{one.seconds:.0f} s and {two.seconds:.0f} s",
        True,
    )
    yield verdict(
        "memory at 4,000 decks over that at 400", one.megabytes / short.megabytes, 1.05, f"{one.megabytes:.0f} MB"
    )


def large_grids(folder: Path) -> Iterator[bool]:
    (middle, _), (large, modflow) = side_by_side(folder, (130, 117), 3), side_by_side(folder, (410, 370), 3)
    yield verdict("410 by 370 over MODFLOW", large.seconds / modflow.seconds, 0.45)
    yield verdict("MB at 410 by 370", large.megabytes, 500)
    nodes = 410 * 370 / (130 * 117)
    yield verdict("growth of time from 130 by 117", large.seconds / middle.seconds, nodes)
    yield verdict("growth of memory from 130 by 117", large.megabytes / middle.megabytes, nodes)
