"""What a worker process does: prepare once, then take one task after another."""

import gc
import multiprocessing
import os
import shutil
import signal
import threading
from collections.abc import Callable
from functools import partial

from pinder.batch.tasks import Outcome, Settings, Task

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_execute: Callable[[Task], Outcome]


def prepare(settings: Settings, template_folder: str | None) -> None:
    """Import and compile everything now, so that no deck's time limit pays for it."""
    global _execute
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # Pebble's handler would wait for a compiled loop to end
    threading.Thread(target=_end_with_parent, args=(template_folder,), daemon=True).start()
    for variable in _THREAD_COUNTS:  # read when NumPy is imported; there is already a worker for each core
        os.environ.setdefault(variable, "1")

    gc.disable()
    from pinder.batch.execute import execute
    from pinder.dialects.job import warm_up
    from pinder.printing.environment import load_templates

    _execute = partial(execute, settings=settings, templates=load_templates(template_folder))
    warm_up()
    gc.freeze()
    gc.enable()


def perform(task: Task) -> Outcome:
    """Do one task with the settings that `prepare` was given."""
    return _execute(task)


def _end_with_parent(template_folder: str | None) -> None:
    """When the batch is gone, however it went, so is the worker, even in the middle of a deck."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    if template_folder:
        shutil.rmtree(template_folder, ignore_errors=True)
    os._exit(1)
