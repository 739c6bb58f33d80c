"""What a worker process does: prepare once, then take one group of tasks after another."""

import contextlib
import gc
import multiprocessing
import os
import shutil
import signal
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from pinder.batch.tasks import Outcome, Settings, Task

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_BYTES_KEPT = 32_000_000


def serve(pipe: Any, settings: Settings, template_folder: str | None) -> None:
    """Send True when prepared, and then the outcomes of each group that comes through the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the batch, which then ends its workers
    threading.Thread(target=_end_with_parent, args=(template_folder,), daemon=True).start()
    execute = _prepare(settings, template_folder)
    with contextlib.suppress(EOFError, OSError, MemoryError):
        pipe.send(True)
        while True:
            pipe.send(execute(pipe.recv()))
            gc.collect(1)  # now, when least is alive, rather than again and again on the way
    _end(template_folder)


def _prepare(settings: Settings, template_folder: str | None) -> Callable[[list[Task]], list[Outcome]]:
    """Import and compile everything now, so that no deck's time limit pays for it."""
    keep_numpy_to_one_thread()
    gc.disable()
    from pinder.batch.execute import execute_group
    from pinder.dialects.job import warm_up
    from pinder.printing.environment import load_templates

    templates = load_templates(template_folder)
    warm_up()
    _keep_freed_memory()
    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()
    return partial(execute_group, settings=settings, templates=templates)


def keep_numpy_to_one_thread() -> None:
    """There is already a worker for each core. Call it before NumPy is imported."""
    for variable in _THREAD_COUNTS:
        os.environ.setdefault(variable, "1")


def _keep_freed_memory() -> None:
    """Otherwise each group's memory goes back to the system, and is slow to fetch again.

    The GNU C library keeps twice the largest block that was ever freed. Elsewhere this does nothing.
    """
    bytes(_BYTES_KEPT // 2)


def _end_with_parent(template_folder: str | None) -> None:
    """When the batch is gone, however it went, so is the worker, even in the middle of a deck."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    _end(template_folder)


def _end(template_folder: str | None) -> None:
    if template_folder:
        shutil.rmtree(template_folder, ignore_errors=True)
    os._exit(1)
