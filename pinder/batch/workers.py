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

_POLL_SECONDS = 0.2
SECONDS_FOR_A_SCAN = 3600
CONSTS.sleep_unit = 0.025  # how long a pool takes to notice that it is stopped


class _Worker:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.limit = settings.timeout
        self.idle_since = time.monotonic()
        self._template_folder = _unpack_templates(settings.templates) if settings.templates else None
        self.pool = ProcessPool(
            max_workers=1,
            initializer=in_worker.prepare,
            initargs=(settings, self._template_folder),
            context=multiprocessing.get_context("spawn"),  # the one method that every platform has
        )

    def run(self, task: Task, is_abandoned: Callable[[], bool]) -> Outcome:
        self.limit = self.settings.timeout
        if self.limit and task.has_scan:  # the deck alone is held to its limit first
            alone = self._perform(replace(task, printout=None), is_abandoned)
            if "steps" not in alone.row:
                return alone
            self.limit += SECONDS_FOR_A_SCAN
        return self._perform(task, is_abandoned)

    def _perform(self, task: Task, is_abandoned: Callable[[], bool]) -> Outcome:
        # Pebble's clock starts when the prepared process takes the task.
        future = self.pool.schedule(in_worker.perform, (task,), timeout=self.limit)
        while not wait([future], _POLL_SECONDS).done:
            if is_abandoned():
                raise CancelledError
            if not self.pool.active and not future.done():
                raise BrokenProcessPool
        return future.result()

    def stop(self) -> None:
        self.pool.stop()
        self.pool.join()
        if self._template_folder:
            shutil.rmtree(self._template_folder, ignore_errors=True)


class Workers:
    """As many processes as there are threads calling `run` at once, kept between decks."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()

    @property
    def is_empty(self) -> bool:
        """Whether no process waits for a deck."""
        return not self._idle

    def run(self, task: Task, settings: Settings, is_abandoned: Callable[[], bool]) -> Outcome:
        """Wait for a task's outcome. Once `is_abandoned()`, kill its process and raise CancelledError."""
        worker = self._take_idle(settings) or _Worker(settings)
        try:
            outcome = worker.run(task, is_abandoned)
        except BaseException as error:
            worker.stop()
            if isinstance(error, TimeoutError):
                return failure(tasks.TIMED_OUT, f"stopped after {worker.limit:g} s", seconds=worker.limit)
            if isinstance(error, ProcessExpired | BrokenProcessPool):
                how = f"exit code {error.exitcode}" if isinstance(error, ProcessExpired) else "before it took the deck"
                return failure(tasks.CRASHED, f"the worker died ({how}); was it killed, or out of memory?")
            raise
        worker.idle_since = time.monotonic()
        with self._lock:
            self._idle.append(worker)
        return outcome

    def stop_idle(self, for_seconds: float = 0) -> None:
        """End the processes that have had no deck for so long."""
        with self._lock:
            latest = time.monotonic() - for_seconds
            unwanted = [worker for worker in self._idle if worker.idle_since <= latest]
            self._idle = [worker for worker in self._idle if worker.idle_since > latest]
        for worker in unwanted:  # all are told first, since each takes a moment to notice
            worker.pool.stop()
        for worker in unwanted:
            worker.stop()

    def _take_idle(self, settings: Settings) -> _Worker | None:
        with self._lock:
            for worker in self._idle:
                if worker.settings == settings and worker.pool.active:
                    self._idle.remove(worker)
                    return worker
        return None


def _unpack_templates(templates: dict[str, bytes]) -> str:
    folder = tempfile.mkdtemp(prefix="pinder-")
    for name, data in templates.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    return folder
