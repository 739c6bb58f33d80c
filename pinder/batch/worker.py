"""Handing tasks to long-lived worker processes, one for each calling thread, and surviving their death."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from pinder.batch import tasks
from pinder.batch.tasks import Outcome, Settings, Task, failure
from pinder.version import __version__

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_BROKEN = (OSError, EOFError, ValueError, pickle.UnpicklingError)
_workers: dict[int, "_Worker"] = {}


class _Worker:
    """A process of its own can be killed when a deck runs too long; a thread cannot."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.is_ready, self.timed_out = settings, False, False
        home = str(Path(__file__).parents[2])
        start = f"import sys; sys.path.append({home!r}); import pinder.batch.serve as s; s.main()"
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | os.environ,
            start_new_session=True,  # Ctrl-C is for the batch to handle
        )

    def ask(self, message: object) -> Any:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(pickle.dumps(message))
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def run(self, task: Task) -> Outcome:
        if not self.is_ready:
            self.is_ready = self.ask(self.settings) == "ready"
        if self.settings.timeout is None:
            return self.ask(task)
        timer = threading.Timer(self.settings.timeout, self._time_out)
        timer.daemon = True
        timer.start()
        try:
            return self.ask(task)
        finally:
            timer.cancel()

    def _time_out(self) -> None:
        self.timed_out = True
        self.process.kill()

    def stop(self) -> None:
        with contextlib.suppress(*_BROKEN, subprocess.TimeoutExpired):
            assert self.process.stdin
            self.process.stdin.close()
            self.process.wait(0.5)
        self.process.kill()
        self.process.wait()


def run_task(task: Task, settings: Settings) -> Outcome:
    """Run a task in this thread's worker, which is started anew if it is missing, dead or set up for another batch."""
    if settings.version != __version__:
        return failure(tasks.CRASHED, f"the worker has pinder {__version__}, and the batch {settings.version}")
    thread = threading.get_ident()
    worker = _workers.get(thread)
    if worker and (worker.timed_out or worker.process.poll() is not None or worker.settings != settings):
        worker.stop()
        worker = None
    worker = _workers[thread] = worker or _Worker(settings)
    try:
        return worker.run(task)
    except _BROKEN:
        worker.stop()
        if worker.timed_out:
            return failure(tasks.TIMED_OUT, f"stopped after {settings.timeout:g} s", seconds=settings.timeout)
        return failure(
            tasks.CRASHED, f"the worker died (exit code {worker.process.returncode}); was it killed, or out of memory?"
        )


def stop_workers() -> None:
    while _workers:
        _workers.popitem()[1].stop()
