"""Where tasks run: on this machine's cores, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from pinder.batch.tasks import Settings, Task
from pinder.batch.worker import run_task, stop_workers
from pinder.cards.diagnostics import refusal

_CONNECT_SECONDS = 10
_MOST_IN_FLIGHT = 512


class Pool(NamedTuple):
    """`submit` gives a future, and `capacity` how many may be in flight just now."""

    submit: Callable[[Task], Any]
    capacity: Callable[[], int]


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(settings: Settings, workers: int) -> Iterator[Pool]:
    threads = ThreadPoolExecutor(workers)
    try:
        yield Pool(lambda task: threads.submit(run_task, task, settings), lambda: 2 * workers)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        stop_workers()


@contextmanager
def cluster_pool(settings: Settings, address: str, announce: Callable[[str], None]) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise refusal("--scheduler needs Dask", hint='install the extra: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise refusal(f"cannot reach the Dask scheduler at {address}: {error}") from None
    submitted, threads = 0, 0

    def submit(task: Task) -> Any:
        nonlocal submitted, threads
        try:
            if submitted % 50 == 0:  # workers come and go
                threads = sum(client.nthreads().values())
                if not threads:
                    announce("the cluster has no workers yet; waiting for one")
            submitted += 1
            return client.submit(run_task, task, settings, pure=False)
        except Exception as error:  # Dask has no one exception for a lost scheduler
            raise refusal(
                f"the Dask scheduler at {address} is lost: {error}", hint="the same command resumes"
            ) from None

    with client:
        yield Pool(submit, lambda: min(max(2 * threads, 4), _MOST_IN_FLIGHT))
