"""What runs on a Dask worker. Decks go to processes of their own there too, since a thread cannot be timed out."""

import contextlib
import multiprocessing
import threading
import time
from multiprocessing import resource_tracker
from typing import Any

from distributed import get_worker

from pinder.batch import tasks
from pinder.batch.tasks import Outcome, Settings, Task, failure
from pinder.batch.workers import Workers
from pinder.messages import msg
from pinder.version import __version__

_IDLE_SECONDS = 2
_workers = Workers()
_lock = threading.Lock()
_running = 0
_sweeper: threading.Thread | None = None


def run_group(group: list[Task], settings: Settings) -> list[Outcome]:
    """Run tasks, and kill their process if the batch or this Dask worker ends first."""
    global _running, _sweeper
    if settings.version != __version__:
        message = msg("the worker has pinder {own}, and the batch {other}", own=__version__, other=settings.version)
        return [failure(tasks.CRASHED, message) for _ in group]
    dask_worker = get_worker()
    dask_task = dask_worker.state.tasks[dask_worker.get_current_task()]

    def is_abandoned() -> bool:
        return dask_task.state == "cancelled" or dask_worker.status.name in ("closing", "closed", "failed")

    # A daemon, as a nanny's worker is, may have no children lest it orphan them. Ours end with their parent.
    multiprocessing.current_process().daemon = False
    with _lock:
        _running += 1
        if _sweeper is None:
            _sweeper = threading.Thread(target=_sweep, daemon=True)
            _sweeper.start()
    try:
        return _workers.run(group, settings, is_abandoned)
    finally:
        with _lock:
            _running -= 1


def _sweep() -> None:
    """End idle processes unasked, since a batch that is killed or cut off cannot ask."""
    global _sweeper
    while True:
        time.sleep(_IDLE_SECONDS / 4)
        for worker in _workers.stop_idle(_IDLE_SECONDS):
            worker.wait_until_gone()
        with _lock:
            if not _running and not _workers.has_idle:
                _stop_resource_tracker()
                _sweeper = None
                return


def _stop_resource_tracker() -> None:
    """On POSIX, spawning starts a helper process, and Python has no public way to end it. It restarts when needed."""
    tracker: Any = resource_tracker._resource_tracker
    with contextlib.suppress(AttributeError, OSError):
        is_our_child = tracker._pid is not None  # under a nanny it is the nanny's
        if is_our_child and not multiprocessing.active_children():
            tracker._stop()
