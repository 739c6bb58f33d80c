"""Running tasks on a Dask cluster.

Any call that waits for the scheduler may wait for ever, so each is made in a daemon thread, and the batch only watches
the clock.
"""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from pinder.batch.pools import Pool
from pinder.batch.tasks import Outcome, Settings, Task
from pinder.cards.diagnostics import DeckError, refusal
from pinder.messages import EMPTY, Message, msg

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 3
_POLL_SECONDS = 0.5
_SILENT_SECONDS = 5  # a scheduler that answers within this time is only busy
_MOST_IN_FLIGHT = 512
_RESUME = msg("the same command resumes the batch")


@contextmanager
def cluster_pool(
    settings: Settings, address: str, patience: float, announce: Callable[[Message], None]
) -> Iterator[Pool]:
    """The cluster at `address`, given up after `patience` seconds with no worker or no answer from its scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise refusal(msg("--scheduler needs Dask"), hint=msg('install the extra: pip install ".[cluster]"')) from None
    for logger in ("distributed", "distributed.client"):  # they tell of a lost connection with tracebacks
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        message = msg("cannot reach the Dask scheduler at {address}: {error}", address=address, error=error)
        raise refusal(message) from None
    cluster = _Cluster(client, address, patience, announce)
    try:
        yield Pool(lambda group: cluster.submit(group, settings), cluster.capacity)
    finally:
        _in_background(cluster.close).join(_CLOSE_SECONDS)


class _Cluster:
    def __init__(self, client: Any, address: str, patience: float, announce: Callable[[Message], None]) -> None:
        self._client = client
        self._address = address
        self._patience = patience
        self._announce = announce
        self._threads: int | None = None
        self._answered_at = time.monotonic()
        self._awaited = EMPTY
        self._waiting_since = 0.0
        self._closed = threading.Event()
        _in_background(self._count_threads)

    def submit(self, group: list[Task], settings: Settings) -> Future[list[Outcome]]:
        from pinder.batch.on_dask_worker import run_group

        outcomes: Future[list[Outcome]] = Future()
        try:
            remote = self._client.submit(run_group, group, settings, pure=False)
        except Exception:  # Dask has no one exception for a lost scheduler
            raise self._lost() from None

        def fetch() -> None:
            try:
                outcomes.set_result(remote.result())
            except BaseException as error:
                # A fetch can break before the client has noticed that its scheduler is gone.
                is_cut_off = isinstance(error, OSError) and remote.status != "error"
                is_lost = is_cut_off or isinstance(error, CancelledError) or self._client.status != "running"
                outcomes.set_exception(self._lost() if is_lost else error)

        _in_background(fetch)
        return outcomes

    def capacity(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._answered_at > _SILENT_SECONDS:
            self._wait_for(msg("an answer from the Dask scheduler at {address}", address=self._address))
        elif self._threads == 0:
            self._wait_for(msg("a worker to join the Dask cluster at {address}", address=self._address))
        else:
            self._awaited = EMPTY
        return min(max(2 * (self._threads or 0), 4), _MOST_IN_FLIGHT)

    def close(self) -> None:
        self._closed.set()
        with contextlib.suppress(Exception):
            self._client.close(timeout=_CLOSE_SECONDS)

    def _wait_for(self, awaited: Message) -> None:
        if not self._awaited:
            self._waiting_since = time.monotonic()
        if awaited != self._awaited:
            self._awaited = awaited
            self._announce(msg("waiting up to {seconds:g} s for {awaited}", seconds=self._patience, awaited=awaited))
        if time.monotonic() - self._waiting_since >= self._patience:
            message = msg("waited {seconds:g} s for {awaited}", seconds=self._patience, awaited=awaited)
            raise refusal(message, hint=msg("{resume}; --wait allows longer", resume=_RESUME))

    def _count_threads(self) -> None:
        while not self._closed.is_set():
            with contextlib.suppress(Exception):  # `capacity` notices the silence
                self._threads = sum(self._client.nthreads().values())
                self._answered_at = time.monotonic()
            self._closed.wait(_POLL_SECONDS)

    def _lost(self) -> DeckError:
        return refusal(msg("the Dask scheduler at {address} is lost", address=self._address), hint=_RESUME)


def _in_background(function: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=function, daemon=True)
    thread.start()
    return thread
