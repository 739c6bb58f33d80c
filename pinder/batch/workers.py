"""Long-lived worker processes. Whatever befalls one costs only its own deck."""

import contextlib
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from pinder.batch import tasks
from pinder.batch.tasks import Outcome, Settings, Task, failure, put_off
from pinder.batch.worker_process import TimedOut, WorkerDied, WorkerProcess
from pinder.messages import msg

SECONDS_FOR_A_SCAN = 3600
_SECONDS_FOR_A_GROUP = 30


class Workers:
    """Processes that are kept between decks: one for each thread that is calling `run`."""

    def __init__(self) -> None:
        self._idle_since: dict[WorkerProcess, float] = {}
        self._lock = threading.Lock()

    @property
    def has_idle(self) -> bool:
        """Whether any process is waiting for a deck."""
        return bool(self._idle_since)

    def start_one(self, settings: Settings) -> None:
        """Let a process prepare before it is needed."""
        with contextlib.suppress(OSError):  # `run` will try again, and the deck's row will say why it failed
            self._keep(WorkerProcess(settings))

    def run(self, group: list[Task], settings: Settings, is_abandoned: Callable[[], bool]) -> list[Outcome]:
        """Wait for the tasks' outcomes. Once `is_abandoned()`, kill their process and raise CancelledError."""
        worker = self._take_idle(settings) or WorkerProcess(settings)
        try:
            outcomes = _perform_in_time(worker, group, is_abandoned)
        except BaseException as error:
            worker.kill()
            worker.wait_until_gone()
            failed = _failure_from(error)
            # Which deck of a group was the cause shows when each is done alone.
            return [failed] if len(group) == 1 else [put_off() for _ in group]
        self._keep(worker)
        return outcomes

    def stop_idle(self, for_seconds: float = 0) -> list[WorkerProcess]:
        """Kill the processes that have had no deck for so long, and return them."""
        with self._lock:
            latest = time.monotonic() - for_seconds
            unwanted = [worker for worker, since in self._idle_since.items() if since <= latest]
            for worker in unwanted:
                del self._idle_since[worker]
        for worker in unwanted:
            worker.kill()
        return unwanted

    def _take_idle(self, settings: Settings) -> WorkerProcess | None:
        with self._lock:
            for worker in self._idle_since:
                if worker.settings == settings and worker.is_alive:
                    del self._idle_since[worker]
                    return worker
        return None

    def _keep(self, worker: WorkerProcess) -> None:
        with self._lock:
            self._idle_since[worker] = time.monotonic()


def _perform_in_time(worker: WorkerProcess, group: list[Task], is_abandoned: Callable[[], bool]) -> list[Outcome]:
    """A group is held to one deck's limit, and always to some limit, so that no deck can hold up the others."""
    limit = worker.settings.timeout
    if len(group) > 1:
        limit = min(limit or _SECONDS_FOR_A_GROUP, _SECONDS_FOR_A_GROUP)
    elif limit and group[0].has_scan:  # the deck alone is held to its limit first
        [alone] = worker.perform([replace(group[0], printout=None)], limit, is_abandoned)
        if "steps" not in alone.row:
            return [alone]
        limit += SECONDS_FOR_A_SCAN
    return worker.perform(group, limit, is_abandoned)


def _failure_from(error: BaseException) -> Outcome:
    """Raises the error if it is not the deck's."""
    if isinstance(error, TimedOut):
        message = msg("stopped after {seconds:g} s", seconds=error.seconds)
        return failure(tasks.TIMED_OUT, message, seconds=error.seconds)
    if not isinstance(error, WorkerDied):
        raise error
    if error.exit_code is None:
        message = msg("the worker died (before it took the deck); was it killed, or out of memory?")
    else:
        message = msg("the worker died (exit code {code}); was it killed, or out of memory?", code=error.exit_code)
    return failure(tasks.CRASHED, message)
