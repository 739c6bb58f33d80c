import gc
import os

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from pinder.batch.in_worker import keep_numpy_to_one_thread
from pinder.cli import main

# The workers inherit this. With one on each core, the threads of their linear algebra would only wait on each other.
keep_numpy_to_one_thread()

# Scores of processes are started, and each would compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# As the `pinder` command does: collecting garbage among the libraries' long-lived objects is slow.
gc.set_threshold(200_000)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command in an empty folder. An exception that escapes it fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *args, **more: CliRunner().invoke(main, [str(arg) for arg in args], catch_exceptions=False, **more)
