"""Exports, read back by other programs. MODFLOW 6 itself runs the models."""

import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import netcdf_file

import pinder
from pinder.cards.options import Options
from pinder.dialects.job import problem_of, run
from pinder.export import mf6
from pinder.export.files import write_export, write_mf6
from pinder.export.gaps import find_gaps
from pinder.flow.layout import LAYOUTS
from pinder.flow.punch import punch
from tests.support import DECKS, FLOW, FLOW_CASES, interior, make_deck, one_node
from tools import fetch_modflow

MF6 = fetch_modflow.find_executable("mf6")
needs_flopy = pytest.mark.skipif(not find_spec("flopy"), reason="FloPy is not installed")
needs_mf6 = pytest.mark.skipif(not (MF6 and find_spec("flopy")), reason="needs FloPy and tools/fetch_modflow.py")

SHAPE = (5, 6)
ARTESIAN = LAYOUTS[1]
HEADS_ONLY = ("--format", "csv", "--format", "netcdf")
RIVER = one_node(SHAPE, 1, 1, -1.0)
BED = {"RATE": np.where(RIVER, -1.0, np.arange(1.0, 7.0)), "HYCOND": 1e-8, "WTABLE": 53.0}
DRY_WELL = {"PUMP": one_node(SHAPE, 2, 3, 0.1), "SL": 0.02}


def solve(deck, solver):
    return run(deck, Options(solver=solver))


def small(layout=LAYOUTS[0], conventions=None, **changes):
    """An uneven grid, pumped so that heads cross the top."""
    given = {
        "DELX": np.array([50.0, 80, 100, 130, 170, 60]),
        "DELY": np.array([40.0, 90, 120, 70, 30]),
        **{"PERM": interior(SHAPE, np.arange(1.0, 5.0)), "FACP": 1e-5, "T": interior(SHAPE), "FACT": 1e-3},
        **{"STRT": 50.0, "BOTTOM": 10.0, "TOPE": 49.0, "SC": 1.0, "FACSC": 1e-3, "SL": 0.1, "S": 0.01},
        "PUMP": one_node(SHAPE, 2, 3, 0.01),
    }
    deck = make_deck(SHAPE, layout, **(given | changes))
    return replace(deck, conventions=deck.conventions.updated(conventions or {}))


def saved(deck, name="small.deck"):
    Path(name).write_text(punch(deck))
    return name


def run_modflow(folder):
    """The steps saved, their times and their heads."""
    from flopy.utils import HeadFile

    finished = subprocess.run([MF6], cwd=folder, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout
    with HeadFile(Path(folder, mf6.HEAD_FILE)) as file:
        heads = file.get_alldata()[:, 0]
        steps = [period + 1 for _, period in file.get_kstpkper()]
        return steps, np.array(file.get_times()), np.where(np.abs(heads) < 1e29, heads, np.nan)


def assert_modflow_agrees(deck, folder):
    write_mf6(deck, folder)
    (steps, times, heads), ours = run_modflow(folder), solve(deck, "direct")
    assert (ours.status, steps) == ("completed", ours.step.tolist())
    np.testing.assert_allclose(times + deck.control["SUM"], ours.time, rtol=1e-12)
    np.testing.assert_allclose(heads, ours.head, rtol=0, atol=1e-6)
    return ours


@needs_mf6
@pytest.mark.parametrize("name", FLOW_CASES)
def test_modflow_agrees_on_the_reference_decks(name, tmp_path):
    assert_modflow_agrees(pinder.read(FLOW / f"{name}.deck"), tmp_path)


FEATURES = {
    "heads fall through the top": {},
    "heads rise through the top": {"STRT": 48.5, "PUMP": one_node(SHAPE, 2, 3, -0.01), "QRE": 1e-7},
    "no top at some nodes": {"TOPE": one_node(SHAPE, 2, 2, 49.0)},
    "live outer ring": {"PERM": 2.0, "PUMP": 0.002, "QRE": 1e-7},
    "steady flow": {"RATE": RIVER, "SC": 0.0, "SL": 0.0, "PUMP": one_node(SHAPE, 2, 3, 0.002)},
    "steady leakage": BED,
    "transient leakage from SUM": BED | {"SS": 1e-3, "SUM": 7200.0, "conventions": {"leakage-divisor": 3}},
    "bed head below the base": BED | {"SS": 1e-3, "WTABLE": 0.0},
    "transmissivity alone": BED | {"layout": ARTESIAN, "STRT": -20.0, "WTABLE": -30.0, "SS": 1e-3},
    "nodes that start dry": {"RATE": RIVER, "BOTTOM": 10 + 45 * (one_node(SHAPE, 3, 4, 1) - RIVER), "TOPE": 0.0},
    "clipped steps": {"KTH": 1, "conventions": {"last-step": "clip", "first-step": "given", "step-growth": 1.5}},
    "one step": {"NUMT": 1},
}


@needs_mf6
@pytest.mark.parametrize("feature", FEATURES)
def test_modflow_agrees_on(feature, tmp_path):
    ours = assert_modflow_agrees(small(**FEATURES[feature]), tmp_path)
    assert np.nanmax(np.abs(ours.drawdown)) > 0.1


@needs_mf6
def test_the_budget_is_saved_at_printed_steps_and_has_our_terms(tmp_path):
    from flopy.utils import CellBudgetFile

    ours = assert_modflow_agrees(small(**BED, SS=1e-3, QRE=1e-8), tmp_path)
    printed = ours.steps.set_index("step").loc[ours.step]
    with CellBudgetFile(tmp_path / mf6.BUDGET_FILE, precision="double") as budget:
        for term, label in {"leakage": "GHB", "constant_head": "CHD", "pumping": "WEL", "recharge": "RCHA"}.items():
            rates = [cells["q"].sum() for cells in budget.get_data(text=label)]
            np.testing.assert_allclose(rates, printed[term] / printed["dt"], rtol=1e-5, err_msg=term)


@needs_mf6
def test_everything_is_written_whatever_the_name_and_title(cli):
    deck = replace(small(), title=("END options # 'CAÑO'", "BEGIN period 1"))
    outcome = cli("export", saved(deck, "año 'x' #1 with a long name.deck"), "-o", "my model", "--solver", "direct")
    assert outcome.exit_code == 0
    heads = run_modflow("my model")[2]
    np.testing.assert_allclose(pd.read_csv("my model/heads.csv")["head"], heads[~np.isnan(heads)], rtol=0, atol=1e-6)
    with netcdf_file("my model/heads.nc", mmap=False) as file:
        assert "CAÑO" in file.title.decode()
    assert "ignores ERR" in outcome.stderr
    assert "ignores ERR" in Path("my model/modflow-notes.txt").read_text(encoding="utf-8")


def test_csv_and_netcdf_place_the_cells(tmp_path):
    result = solve(deck := small(), "direct")
    assert [path.name for path in write_export(deck, tmp_path, ["csv", "netcdf"], result).paths] == [
        "heads.csv",
        "heads.nc",
    ]
    table = pd.read_csv(tmp_path / "heads.csv")
    well = table.query("row == 3 and column == 4")
    assert (len(table), set(well["x"]), set(well["y"])) == (12 * len(result.step), {295.0}, {160.0})
    np.testing.assert_allclose(well["drawdown"], result.drawdown[:, 2, 3], rtol=1e-13)
    with netcdf_file(tmp_path / "heads.nc", mmap=False) as file:
        values = {name: variable.data for name, variable in file.variables.items()}
        assert (file.variables["time"].units, file.variables["head"].units) == (b"s", b"m")
    assert values["x"].tolist() == [25, 90, 180, 295, 445, 560]
    assert values["y"].tolist() == [330, 265, 160, 65, 15]
    assert (values["x_bounds"][0].tolist(), values["y_bounds"][-1].tolist()) == ([0, 50], [30, 0])
    for name in ("step", "time", "head", "drawdown"):
        np.testing.assert_array_equal(values[name], getattr(result, name))


@needs_flopy
def test_each_deck_of_a_file_gets_a_folder(cli):
    Path("two.deck").write_text(punch(small()) + punch(small(ARTESIAN)))
    assert cli("export", "two.deck", "-o", "out", "--format", "mf6").exit_code == 0
    assert sorted(path.parent.name for path in Path("out").rglob("mfsim.nam")) == ["deck-1", "deck-2"]
    assert not list(Path("out").rglob("heads.*"))


def test_only_modflow_needs_flopy(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "flopy", None)
    refused = cli("export", saved(small()), "-o", "out")
    assert (refused.exit_code, Path("out").exists()) == (2, False)
    assert "modflow extra" in refused.stderr
    assert cli("export", "small.deck", "-o", "out", *HEADS_ONLY).exit_code == 0


def test_a_step_that_did_not_converge_is_marked(cli):
    assert cli("export", saved(small()), "--card", "ITMAX=1", *HEADS_ONLY).exit_code == 3
    assert set(pd.read_csv("heads.csv")["converged"]) == {0}
    with netcdf_file("heads.nc", mmap=False) as file:
        assert (file.status, file.variables["converged"].data.tolist()) == (b"not-converged", [0])


def test_a_run_that_takes_no_step_gives_files_without_heads(cli):
    assert cli("export", saved(small(PUMP=one_node(SHAPE, 2, 3, 99.0))), *HEADS_ONLY).exit_code == 3
    assert pd.read_csv("heads.csv").empty
    with netcdf_file("heads.nc", mmap=False) as file:
        assert (file.status, "head" in file.variables) == (b"well-dry", False)


@needs_flopy
@pytest.mark.parametrize("name", ["heads.csv", "mfsim.nam", "flow.lst"])
def test_neither_the_export_nor_modflow_overwrites_the_deck(cli, name):
    outcome = cli("export", saved(small(), name))
    assert (outcome.exit_code, [path.name for path in Path().iterdir()]) == (2, [name])
    assert "would overwrite" in outcome.stderr


def test_other_kinds_of_deck_are_refused(cli):
    outcome = cli("export", DECKS / "dalem.deck")
    assert (outcome.exit_code, "takes a flow deck" in outcome.stderr) == (2, True)


@needs_flopy
def test_models_that_modflow_cannot_take_are_refused(tmp_path, monkeypatch):
    with pytest.raises(pinder.DeckError, match="starts dry"):
        write_mf6(small(STRT=5.0), tmp_path)
    monkeypatch.setattr(mf6, "MOST_BOUNDARY_LINES", 20)
    with pytest.raises(pinder.DeckError, match="limit of 20 lines"):
        write_mf6(small(**BED, SS=1e-3), tmp_path)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"conventions": {"storage-switch": "start"}}, "no storage-switch=start"),
        ({"SC": 0.0, "SL": 0.0}, "nothing to hold its heads"),
        (DRY_WELL, "stopped early (well-dry)"),
        (DRY_WELL | {"conventions": {"dry-well": "shut"}}, "a well was shut at step"),
        ({"BOTTOM": 10 + one_node(SHAPE, 2, 2, 39.9), "TOPE": 0.0, "QRE": -1e-7}, "a node drained at step"),
        ({"STRT": 50 - one_node(SHAPE, 2, 3, 45)}, "a well's node starts dry"),
        ({"TOPE": 0.0, "QRE": 1e-3}, "above the top made up"),
    ],
)
def test_gaps_that_change_heads_are_warnings(changes, words):
    deck = small(**changes)
    assert any(
        words in gap.message and gap.severity == "warning"
        for gap in find_gaps(problem_of(deck), solve(deck, "direct").run)
    )


def test_a_deck_that_carries_over_has_only_notes():
    deck = small(SUM=7200.0)
    gaps = find_gaps(problem_of(deck), solve(deck, "direct").run)
    assert {gap.severity for gap in gaps} == {"note"}
    assert any("add SUM, 7200 s" in gap.message for gap in gaps)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows tells an executable by its suffix")
def test_executables_are_sought_in_the_checkout_and_then_on_path(tmp_path, monkeypatch):
    for name in ("own/mf6", "path/mf6", "path/mfnwt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch(0o755)
    monkeypatch.setattr(fetch_modflow, "FOLDER", tmp_path / "own")
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    found = [fetch_modflow.find_executable(name) for name in ("mf6", "mfnwt", "mf2005")]
    assert found == [tmp_path / "own/mf6", tmp_path / "path/mfnwt", None]
