"""Long-lived worker processes. Each is a Pebble pool of one, so that whatever befalls it costs only its own deck."""

import multiprocessing
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path

from pebble import CONSTS, ProcessExpired, ProcessPool

from pinder.batch import in_worker, tasks
from pinder.batch.tasks import Outcome, Settings, Task, failure, put_off
from pinder.messages import msg

SECONDS_FOR_A_SCAN = 3600
_SECONDS_FOR_A_GROUP = 30
_POLL_SECONDS = 0.2
CONSTS.sleep_unit = 0.025  # how long a pool takes to notice that it is stopped


class _TimedOut(Exception):
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class _Worker:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.is_busy = False
        self.idle_since = time.monotonic()
        self._template_folder = _unpack_templates(settings.templates) if settings.templates else None
        self.pool = ProcessPool(
            max_workers=1,
            initializer=in_worker.prepare,
            initargs=(settings, self._template_folder),
            context=multiprocessing.get_context("spawn"),  # the one method that every platform has
        )

    def run(self, group: list[Task], is_abandoned: Callable[[], bool]) -> list[Outcome]:
        """A group is held to one deck's limit, and always to some limit, so that no deck can hold up the others."""
        limit = self.settings.timeout
        if len(group) > 1:
            limit = min(limit or _SECONDS_FOR_A_GROUP, _SECONDS_FOR_A_GROUP)
        elif limit and group[0].has_scan:  # the deck alone is held to its limit first
            [alone] = self._perform([replace(group[0], printout=None)], limit, is_abandoned)
            if "steps" not in alone.row:
                return [alone]
            limit += SECONDS_FOR_A_SCAN
        return self._perform(group, limit, is_abandoned)

    def _perform(self, group: list[Task], limit: float | None, is_abandoned: Callable[[], bool]) -> list[Outcome]:
        # Pebble's clock starts when the prepared process takes the tasks.
        future = self.pool.schedule(in_worker.perform, (group,), timeout=limit)
        while not wait([future], _POLL_SECONDS).done:
            if is_abandoned():
                raise CancelledError
            if not self.pool.active and not future.done():
                raise BrokenProcessPool
        try:
            return future.result()
        except TimeoutError:
            raise _TimedOut(limit or 0) from None

    def stop(self) -> None:
        self.pool.stop()
        self.pool.join()
        if self._template_folder:
            shutil.rmtree(self._template_folder, ignore_errors=True)


class Workers:
    """Processes that are kept between decks: one for each thread that is calling `run`."""

    def __init__(self) -> None:
        self._workers: list[_Worker] = []
        self._lock = threading.Lock()

    @property
    def is_empty(self) -> bool:
        """Whether no process is left."""
        return not self._workers

    def run(self, group: list[Task], settings: Settings, is_abandoned: Callable[[], bool]) -> list[Outcome]:
        """Wait for the tasks' outcomes. Once `is_abandoned()`, kill their process and raise CancelledError."""
        worker = self._take(settings)
        try:
            outcomes = worker.run(group, is_abandoned)
        except BaseException as error:
            self._give_up(worker)
            failed = _failure_from(error)
            # Which deck of a group was the cause shows when each is done alone.
            return [failed] if len(group) == 1 else [put_off() for _ in group]
        with self._lock:
            worker.is_busy = False
            worker.idle_since = time.monotonic()
        return outcomes

    def stop_idle(self, for_seconds: float = 0) -> None:
        """End the processes that have had no deck for so long."""
        with self._lock:
            latest = time.monotonic() - for_seconds
            unwanted = [worker for worker in self._workers if not worker.is_busy and worker.idle_since <= latest]
            self._workers = [worker for worker in self._workers if worker not in unwanted]
        for worker in unwanted:  # all are told first, since each takes a moment to notice
            worker.pool.stop()
        for worker in unwanted:
            worker.stop()

    def _take(self, settings: Settings) -> _Worker:
        """An idle one, or else a new one."""
        with self._lock:
            idle = (worker for worker in self._workers if not worker.is_busy and worker.pool.active)
            worker = next((worker for worker in idle if worker.settings == settings), None)
            if worker is None:
                worker = _Worker(settings)
                self._workers.append(worker)
            worker.is_busy = True
            return worker

    def _give_up(self, worker: _Worker) -> None:
        with self._lock:
            self._workers.remove(worker)
        worker.stop()


def _failure_from(error: BaseException) -> Outcome:
    """Raises the error if it is not the deck's."""
    if isinstance(error, _TimedOut):
        message = msg("stopped after {seconds:g} s", seconds=error.seconds)
        return failure(tasks.TIMED_OUT, message, seconds=error.seconds)
    if isinstance(error, ProcessExpired):
        message = msg("the worker died (exit code {code}); was it killed, or out of memory?", code=error.exitcode)
        return failure(tasks.CRASHED, message)
    if isinstance(error, BrokenProcessPool):
        message = msg("the worker died (before it took the deck); was it killed, or out of memory?")
        return failure(tasks.CRASHED, message)
    raise error


def _unpack_templates(templates: dict[str, bytes]) -> str:
    folder = tempfile.mkdtemp(prefix="pinder-")
    for name, data in templates.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    return folder
