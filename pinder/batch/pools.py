"""What a batch needs of the place where its tasks run, and the usual such place: this machine's cores."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from pinder.batch.tasks import Outcome, Settings, Task
from pinder.batch.workers import Workers


class Pool(NamedTuple):
    """`capacity` says how many tasks may be in flight just now, and is asked at least once a second.

    It, or a future from `submit`, raises DeckError if the batch cannot go on.
    """

    submit: Callable[[Task], Future[Outcome]]
    capacity: Callable[[], int]


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(settings: Settings, count: int) -> Iterator[Pool]:
    """Up to `count` worker processes, none of which outlives the block."""
    workers = Workers(count)
    in_flight = 2 * count  # a deck running on each, and one waiting
    threads = ThreadPoolExecutor(in_flight)
    ended = threading.Event()
    try:
        yield Pool(lambda task: threads.submit(workers.run, task, settings, ended.is_set), lambda: in_flight)
    finally:
        ended.set()
        threads.shutdown(cancel_futures=True)
        workers.stop_idle()
