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
from pinder.batch.tasks import Outcome, Settings, Task, failure
from pinder.messages import msg

SECONDS_FOR_A_SCAN = 3600
_POLL_SECONDS = 0.2
_QUICK_SECONDS = 0.1
CONSTS.sleep_unit = 0.025  # how long a pool takes to notice that it is stopped


class _TimedOut(Exception):
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class _Worker:
    """`tasks` are those that it has been given and has not finished. `is_quick` is about the last that it did."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.tasks: list[Task] = []
        self.is_quick = False
        self.idle_since = time.monotonic()
        self._template_folder = _unpack_templates(settings.templates) if settings.templates else None
        self.pool = ProcessPool(
            max_workers=1,
            initializer=in_worker.prepare,
            initargs=(settings, self._template_folder),
            context=multiprocessing.get_context("spawn"),  # the one method that every platform has
        )

    def can_queue(self, task: Task) -> bool:
        """A small deck may wait behind another, so that the process does not idle while its results travel.

        Behind a slow deck it would wait while other workers had nothing to do.
        """
        return self.is_quick and len(self.tasks) == 1 and self.tasks[0].is_small and task.is_small

    def run(self, task: Task, is_abandoned: Callable[[], bool]) -> Outcome:
        limit = self.settings.timeout
        if limit and task.has_scan:  # the deck alone is held to its limit first
            alone = self._perform(replace(task, printout=None), limit, is_abandoned)
            if "steps" not in alone.row:
                return alone
            limit += SECONDS_FOR_A_SCAN
        return self._perform(task, limit, is_abandoned)

    def _perform(self, task: Task, limit: float | None, is_abandoned: Callable[[], bool]) -> Outcome:
        # Pebble's clock starts when the prepared process takes the task.
        future = self.pool.schedule(in_worker.perform, (task,), timeout=limit)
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
    """Processes that are kept between decks: at most `most`, or else one for each thread that is calling `run`."""

    def __init__(self, most: int | None = None) -> None:
        self._most = most
        self._workers: list[_Worker] = []
        self._changed = threading.Condition()

    @property
    def is_empty(self) -> bool:
        """Whether no process is left."""
        return not self._workers

    def run(self, task: Task, settings: Settings, is_abandoned: Callable[[], bool]) -> Outcome:
        """Wait for a task's outcome. Once `is_abandoned()`, kill its process and raise CancelledError."""
        while True:
            worker = self._take(task, settings, is_abandoned)
            try:
                outcome = worker.run(task, is_abandoned)
            except BaseException as error:
                if self._give_up(worker):
                    return _failure_from(error)
                continue  # the deck before this one was the cause, so this one gets another worker
            self._put_back(worker, task, outcome)
            return outcome

    def stop_idle(self, for_seconds: float = 0) -> None:
        """End the processes that have had no deck for so long."""
        with self._changed:
            latest = time.monotonic() - for_seconds
            unwanted = [worker for worker in self._workers if not worker.tasks and worker.idle_since <= latest]
            self._workers = [worker for worker in self._workers if worker not in unwanted]
        for worker in unwanted:  # all are told first, since each takes a moment to notice
            worker.pool.stop()
        for worker in unwanted:
            worker.stop()

    def _take(self, task: Task, settings: Settings, is_abandoned: Callable[[], bool]) -> _Worker:
        with self._changed:
            while not is_abandoned():
                if worker := self._best_worker(task, settings):
                    worker.tasks.append(task)
                    return worker
                self._changed.wait(_POLL_SECONDS)
        raise CancelledError

    def _best_worker(self, task: Task, settings: Settings) -> _Worker | None:
        """An idle one, or else a new one, or else one that the task can queue for."""
        suitable = [worker for worker in self._workers if worker.settings == settings and worker.pool.active]
        for worker in suitable:
            if not worker.tasks:
                return worker
        if self._most is None or len(suitable) < self._most:
            self._workers.append(_Worker(settings))
            return self._workers[-1]
        return next((worker for worker in suitable if worker.can_queue(task)), None)

    def _put_back(self, worker: _Worker, task: Task, outcome: Outcome) -> None:
        with self._changed:
            worker.tasks.remove(task)
            worker.is_quick = outcome.row["seconds"] < _QUICK_SECONDS
            worker.idle_since = time.monotonic()
            self._changed.notify_all()

    def _give_up(self, worker: _Worker) -> bool:
        """Stop a worker. False if another of its tasks has done so already."""
        with self._changed:
            if worker not in self._workers:
                return False
            self._workers.remove(worker)
            self._changed.notify_all()
        worker.stop()
        return True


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
