"""The processes that run a batch's decks."""

import errno
import multiprocessing
import subprocess
import sys
import tempfile
from concurrent.futures import CancelledError

import psutil
import pytest

from pinder.batch.pools import local_pool
from pinder.batch.tasks import Settings
from pinder.batch.worker_process import WorkerDied, WorkerProcess
from pinder.batch.workers import Workers
from pinder.cards.options import Options
from tests.batch.test_batch import ENDLESS, SMALL, have_ended, lay, summary, wait_until
from tests.batch.test_groups import SETTINGS, statuses, task


@pytest.fixture
def new_workers():
    older = set(multiprocessing.active_children())
    return lambda: [psutil.Process(child.pid) for child in set(multiprocessing.active_children()) - older]


def test_one_worker_starts_before_any_deck_and_none_outlives_the_pool(new_workers):
    workers = Workers()
    workers.start_one(SETTINGS)
    with local_pool(SETTINGS, 8, workers):
        started = new_workers()
        assert len(started) == 1
    wait_until(lambda: have_ended(started))


def test_a_refused_batch_leaves_no_worker(cli, new_workers):
    assert "nothing matches" in cli("batch", "nothing*", "-o", "out").stderr
    wait_until(lambda: not new_workers())


def test_a_mistyped_path_is_reported_before_the_cluster_is_called(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)  # opening the pool would now be refused
    refused = cli("batch", "nothing*", "-o", "out", "--scheduler", "tcp://127.0.0.1:8786")
    assert (refused.exit_code, "nothing matches" in refused.stderr) == (2, True)


def test_a_worker_that_is_killed_between_decks_costs_none(new_workers):
    with local_pool(SETTINGS, 1, Workers()) as pool:
        assert statuses(pool.submit([task("first", SMALL)]).result()) == ["completed"]
        [worker] = new_workers()
        worker.kill()
        wait_until(lambda: not new_workers())
        assert statuses(pool.submit([task("second", SMALL)]).result()) == ["completed"]


def test_a_worker_that_dies_while_it_prepares_has_taken_no_deck(new_workers):
    worker = WorkerProcess(SETTINGS)
    new_workers()[0].kill()
    with pytest.raises(WorkerDied) as death:
        worker.perform([task("small", SMALL)], None, lambda: False)
    worker.kill()
    assert death.value.exit_code is None


def test_an_abandoned_worker_ends_and_leaves_no_templates_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    worker = WorkerProcess(Settings(Options(), templates={"flow/ending.txt": b"END"}))
    assert len(list(tmp_path.rglob("ending.txt"))) == 1
    with pytest.raises(CancelledError):
        worker.perform([task("endless", ENDLESS)], None, lambda: True)
    worker.kill()
    worker.wait_until_gone()
    assert (worker.is_alive, list(tmp_path.iterdir())) == (False, [])


def test_a_machine_that_can_start_no_process_says_so_in_the_summary(cli, monkeypatch):
    def refuse(_process):
        raise OSError(errno.EAGAIN, "Resource temporarily unavailable")

    monkeypatch.setattr(multiprocessing.get_context("spawn").Process, "start", refuse)
    lay({"in/1.deck": SMALL})
    assert cli("batch", "in", "-o", "out").exit_code == 1
    [row] = summary().values()
    assert (row["status"], "temporarily unavailable" in row["message"]) == ("crashed", True)


def test_only_a_process_without_threads_is_forked():
    script = """
import threading
from pinder.batch.worker_process import start_method
print(start_method())
thread = threading.Thread(target=lambda: print(start_method()))
thread.start()
thread.join()
import numpy
print(start_method())
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["fork" if sys.platform == "linux" else "spawn", "spawn", "spawn"]
