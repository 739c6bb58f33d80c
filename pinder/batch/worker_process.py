"""One worker process, as the batch sees it: started, given a group of tasks at a time, and killed.

Pebble would do this with a pool of one, but its imports and polling threads slow a batch of small decks.
"""

import math
import multiprocessing
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from pinder.batch import in_worker
from pinder.batch.tasks import Outcome, Settings, Task

_POLL_SECONDS = 0.2
_SECONDS_TO_EXIT = 5


class TimedOut(Exception):
    """The process is still at work, and must be stopped."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class WorkerDied(Exception):
    """`exit_code` is None if the process had not yet taken the tasks."""

    def __init__(self, exit_code: int | None) -> None:
        self.exit_code = exit_code


class WorkerProcess:
    """It starts to prepare at once, and runs until it is killed."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._is_prepared = False
        context: Any = multiprocessing.get_context(start_method())
        self._pipe, far_end = context.Pipe()
        self._template_folder = _unpack_templates(settings.templates) if settings.templates else None
        arguments = (far_end, settings, self._template_folder)
        self._process = context.Process(target=in_worker.serve, args=arguments, daemon=True)
        try:
            self._process.start()
        except OSError:
            self._clean_up()
            raise
        finally:
            far_end.close()  # only the worker may hold it, so that its death closes the pipe

    @property
    def is_alive(self) -> bool:
        """False once it has been killed, by us or by the system."""
        return self._process.is_alive()

    def perform(self, group: list[Task], limit: float | None, is_abandoned: Callable[[], bool]) -> list[Outcome]:
        """The `limit` in seconds starts when the prepared process takes the tasks.

        Raises TimedOut, WorkerDied, or CancelledError once `is_abandoned()`. The process is then of no more use.
        """
        try:
            if not self._is_prepared:
                self._is_prepared = self._receive(math.inf, is_abandoned)
            self._pipe.send(group)
        except (EOFError, OSError):
            raise WorkerDied(None) from None
        try:
            return self._receive(limit or math.inf, is_abandoned)
        except (EOFError, OSError):
            self._process.join(_SECONDS_TO_EXIT)
            raise WorkerDied(self._process.exitcode) from None

    def _receive(self, limit: float, is_abandoned: Callable[[], bool]) -> Any:
        deadline = time.monotonic() + limit
        while not self._pipe.poll(min(limit, _POLL_SECONDS)):
            if is_abandoned():
                raise CancelledError
            if not self.is_alive:  # on Windows, one that dies while starting leaves the pipe open
                raise EOFError
            if time.monotonic() >= deadline:
                raise TimedOut(limit)
        return self._pipe.recv()

    def kill(self) -> None:
        """End the process, even in the middle of a deck. It may take a moment more to be gone."""
        self._process.kill()
        self._clean_up()

    def wait_until_gone(self) -> None:
        """After this it can write no file."""
        self._process.join()

    def _clean_up(self) -> None:
        self._pipe.close()
        if self._template_folder:
            shutil.rmtree(self._template_folder, ignore_errors=True)


def start_method() -> str:
    """Forking spares a second start of Python, but is safe only on Linux, and while there is no other thread."""
    may_have_threads = threading.active_count() > 1 or "numpy" in sys.modules  # numerical libraries start their own
    return "fork" if sys.platform == "linux" and not may_have_threads else "spawn"


def _unpack_templates(templates: dict[str, bytes]) -> str:
    folder = tempfile.mkdtemp(prefix="pinder-")
    for name, data in templates.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    return folder
