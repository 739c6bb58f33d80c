import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from tests.support import DECKS, FLOW, ROOT

FAN = FLOW / "fan.deck"


def test_run_writes_the_four_files(cli):
    ran = cli("run", FAN, "-o", "out")
    assert (ran.exit_code, ran.stderr) == (0, "")
    assert "largest drawdown 10.239 at row 40, column 30" in ran.stdout
    assert sorted(path.name for path in Path("out").iterdir()) == ["fan.json", "fan.lst", "fan.npz", "fan.pch"]
    summary = json.loads(Path("out/fan.json").read_text("utf-8"))
    assert (summary["schema"], summary["kind"], summary["status"]) == (1, "flow", "completed")
    assert summary["input_sha256"] == hashlib.sha256(FAN.read_bytes()).hexdigest()
    assert summary["conventions"]["convergence"] == "cycle"
    assert summary["steps"][0] == {"step": 1, "time": 100, "dt": 100, "iterations": 5, "converged": True}
    with np.load("out/fan.npz") as arrays:
        assert arrays["head"].shape == arrays["drawdown"].shape == (5, 41, 37)
        assert np.isnan(arrays["head"][:, 0]).all()


def test_standard_input_and_options(cli):
    ran = cli("run", "-", "--lang", "en", "--card", "TMAX=1", "--set", "last-step=clip", input=FAN.read_bytes())
    assert "to 1 hours" in ran.stdout
    assert "INPUT PARAMETERS" in Path("stdin.lst").read_text()


def test_exit_codes(cli):
    stopped = cli("run", FLOW / "fan-tight.deck", "--card", "ITMAX=5")
    assert (stopped.exit_code, "did not converge" in stopped.stderr) == (3, True)
    assert json.loads(Path("fan-tight.json").read_text("utf-8"))["status"] == "not-converged"
    missing = cli("run", "absent.deck", FAN)
    assert (missing.exit_code, "absent.deck: error" in missing.stderr, Path("fan.lst").exists()) == (2, True, True)
    assert cli("run", FAN, "--set", "nonsense").exit_code == 2
    assert cli("run", FAN, "-o", "fan.lst").exit_code == 2


def test_an_input_is_never_overwritten(cli):
    shutil.copy(FAN, "fan.pch")
    ran = cli("run", "fan.pch")
    assert (ran.exit_code, "would overwrite" in ran.stderr) == (2, True)
    assert Path("fan.pch").read_bytes() == FAN.read_bytes()


def test_two_decks_of_one_name_do_not_collide(cli):
    shutil.copy(FLOW / "leaky.deck", "fan.deck")
    cli("run", FAN, "fan.deck", "-o", "out")
    assert Path("out/fan.lst").read_text() != Path("out/fan~2.lst").read_text()


def test_every_example_is_listed_and_copied(cli):
    """tests/messages/test_spanish_runs.py runs the copies."""
    names = sorted(path.name for path in DECKS.glob("*.deck"))
    assert {line.split()[0] for line in cli("examples").stdout.splitlines()} == {*names, "artesian-printout.pdf"}
    assert cli("examples", "mine").exit_code == 0
    assert all(Path("mine", name).read_bytes() == (DECKS / name).read_bytes() for name in names)
    Path("mine/fan.deck").write_text("edited")
    assert (cli("examples", "mine").exit_code, Path("mine/fan.deck").read_text()) == (2, "edited")


def test_help_loads_no_heavy_package():
    script = "import sys, pinder.cli; print({'numpy', 'numba', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_runs_where_no_cache_can_be_written(tmp_path):
    """Files stand where the cache folders would go, which stops even the superuser."""
    for folder in ("pinder", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "pinder/flow/numerics/__pycache__").touch()
    (tmp_path / "home").touch()
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home"))
    command = [sys.executable, "-m", "pinder", "run", FAN]
    ran = subprocess.run(command, cwd=tmp_path, env=os.environ | blocked, capture_output=True, text=True)
    assert ran.returncode == 0
    (warning,) = ran.stderr.splitlines()
    assert warning.startswith("pinder: warning: compiled code cannot be kept")
