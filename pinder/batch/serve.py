"""A worker process: takes its settings, then tasks, on standard input, and answers each on standard output."""

import gc
import os
import pickle
import queue
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any, BinaryIO

from pinder.batch.tasks import Settings


def _listen(stream: BinaryIO, inbox: queue.SimpleQueue[Any], scratch: tempfile.TemporaryDirectory[str]) -> None:
    """When the batch is gone, however it went, so is the worker, even in the middle of a deck."""
    try:
        while True:
            inbox.put(pickle.load(stream))
    finally:
        scratch.cleanup()
        os._exit(0)


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not corrupt the answers
    settings: Settings = pickle.load(sys.stdin.buffer)

    gc.disable()
    from pinder.batch.execute import execute
    from pinder.dialects.job import warm_up
    from pinder.printing.environment import load_templates

    scratch, inbox = tempfile.TemporaryDirectory(), queue.SimpleQueue[Any]()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, inbox, scratch), daemon=True).start()
    for name, data in settings.templates.items():
        Path(scratch.name, name).parent.mkdir(parents=True, exist_ok=True)
        Path(scratch.name, name).write_bytes(data)
    templates = load_templates(scratch.name if settings.templates else None)
    warm_up()  # so that no deck's time limit pays for compiling
    gc.freeze()
    gc.enable()
    answer: object = "ready"
    while True:
        answers.write(pickle.dumps(answer))
        answers.flush()
        answer = execute(inbox.get(), settings, templates)


if __name__ == "__main__":
    main()
