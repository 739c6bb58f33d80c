"""What a batch needs of the place where its tasks run, and the usual such place: this machine's cores."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from pinder.batch.tasks import LONGEST_TURN_SECONDS, Outcome, Settings, Task
from pinder.batch.workers import Workers

_LARGEST_GROUP = 32


class Pool(NamedTuple):
    """`capacity` says how many groups of tasks may be in flight just now, and is asked at least once a second.

    It, or a future from `submit`, raises DeckError if the batch cannot go on.
    """

    submit: Callable[[list[Task]], Future[list[Outcome]]]
    capacity: Callable[[], int]
    largest_group: int = 1


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(settings: Settings, count: int, workers: Workers) -> Iterator[Pool]:
    """Up to `count` of these workers, started as they are needed, and all killed when the block ends."""
    threads = ThreadPoolExecutor(count)
    ended = threading.Event()
    try:
        yield Pool(
            submit=lambda group: threads.submit(workers.run, group, settings, ended.is_set),
            capacity=lambda: 2 * count,  # a group running on each, and one waiting
            largest_group=_largest_group(settings.timeout),
        )
    finally:
        ended.set()
        threads.shutdown(cancel_futures=True)
        workers.stop_idle()


def _largest_group(timeout: float | None) -> int:
    """One whose decks can all have their turns well within the time limit."""
    if timeout is None:
        return _LARGEST_GROUP
    return min(_LARGEST_GROUP, int(timeout / (2 * LONGEST_TURN_SECONDS)))
