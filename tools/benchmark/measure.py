"""Timing and memory, for every part of the benchmark."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

PINDER = [str(Path(sys.executable).with_name("pinder"))]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The least of several runs, after one to warm up."""
    work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def process_cost(command: Sequence[object], folder: Path, repeats: int = 1) -> Cost:
    """The least wall time of a command, and the peak resident memory of its largest process."""
    costs = []
    for _ in range(repeats):
        # A fresh, small parent: on Linux a child's peak memory starts from that of the process it was forked from.
        report = subprocess.run([sys.executable, "-S", __file__, *map(str, command)], cwd=folder, capture_output=True)
        if report.returncode:
            raise RuntimeError(f"{command} failed:\n{report.stderr.decode()[-2000:]}")
        costs.append(Cost(*map(float, report.stdout.split())))
    return min(costs)


def verdict(label: str, value: float, limit: float, detail: str = "", at_least: bool = False) -> bool:
    met = value >= limit if at_least else value <= limit
    print(
        f"{'met   ' if met else 'MISSED'} {label}: {value:.3g} ({'at least' if at_least else 'at most'} {limit:.3g}) {detail}"
    )
    return met


if __name__ == "__main__":
    began = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
    print(time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
    sys.exit(os.waitstatus_to_exitcode(status))
