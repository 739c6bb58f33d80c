import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.special import exp1

import pinder
from pinder.flow.layout import LAYOUTS
from tests.support import FLOW, interior, make_deck, one_node, run_text
from tools.fetch_modflow import find_executable


def study(deck, text, **options):
    return run_text(f'*STUDY\nDECK FILE="{deck}"\n{text}\n', **options)


def punched(folder, deck):
    pinder.punch(deck, folder / "flow.deck")
    return folder / "flow.deck"


def test_pumping_then_resting_follows_theis(tmp_path):
    half = np.concatenate([np.full(7, 31.0), (31 * 1.2 ** np.arange(1, 25)).round()])
    spacing, shape = np.concatenate([half[::-1], [31], half]), (63, 63)
    given = {
        "T": interior(shape, 2566),
        "FACT": 1.1574e-5,
        "S": 7.18,
        "FACS": 1e-4,
        "PUMP": one_node(shape, 31, 31, 0.159),
    }
    deck = punched(tmp_path, make_deck(shape, LAYOUTS[1], DELX=spacing, DELY=spacing, DELT=10, ERR=1e-6, **given))
    cards = "PERIOD ON DAYS=0.2\n32 32 0.25 0.1\nPERIOD OFF DAYS=0.1 PUMPING=0\nPERIOD DAYS=0.3 PUMPING=0"
    result = study(deck, cards, conventions={"step-growth": 1.03})
    assert result.table["days"] == pytest.approx([0.2, 0.3, 0.6], rel=1e-14)
    for days, head in zip((0.2, 0.3, 0.6), result.heads[0], strict=True):
        changes = [(start, rate) for start, rate in ((0, 0.159), (0.1, 0.091), (0.2, -0.25)) if start < days]
        theis = sum(
            rate * 86400 / (4 * np.pi * 2566) * exp1(186**2 * 7.18e-4 / (4 * 2566 * (days - start)))
            for start, rate in changes
        )
        assert -head[31, 37] == pytest.approx(theis, abs=0.02)
    assert result.table["pumped"] == pytest.approx([(0.159 + 0.25) * 8640] * 3)


@pytest.mark.skipif(not find_executable("mf6"), reason="needs MODFLOW")
def test_three_seasons_match_three_stress_periods_of_modflow(tmp_path):
    flopy = pytest.importorskip("flopy")
    from pinder.validate.export.mf6 import build_simulation

    seasons = [(122, 0.8, 4e-9), (120, 1.7, 0), (123, 0.5, 9e-9)]
    cards = "".join(f"PERIOD DAYS={days} PUMPING={share} QRE={qre} STEPS=15\n" for days, share, qre in seasons)
    result = study(FLOW / "fan-tight.deck", cards)

    deck = pinder.read(FLOW / "fan-tight.deck")
    simulation = build_simulation(deck, tmp_path)  # for the aquifer; its times and stresses are replaced
    peer = simulation.get_model()
    simulation.tdis.nper, simulation.tdis.perioddata = 3, [(86400.0 * days, 15, 1.25) for days, _, _ in seasons]
    for package in [*peer.packagelist]:
        if package.package_type in ("wel", "rch", "rcha", "oc"):
            peer.remove_package(package)
    rates = [((0, *node), rate) for node, rate in np.ndenumerate(deck.arrays["PUMP"]) if rate]
    wells = [[(node, -rate * (share if rate > 0 else 1)) for node, rate in rates] for _, share, _ in seasons]
    flopy.mf6.ModflowGwfwel(peer, stress_period_data=dict(enumerate(wells)))
    flopy.mf6.ModflowGwfrcha(peer, recharge={number: float(qre) for number, (_, _, qre) in enumerate(seasons)})
    flopy.mf6.ModflowGwfoc(peer, head_filerecord="flow.hds", saverecord=[("HEAD", "LAST")])
    simulation.write_simulation(silent=True)
    subprocess.run([find_executable("mf6")], cwd=tmp_path, check=True, capture_output=True)
    with flopy.utils.HeadFile(tmp_path / "flow.hds") as saved:
        heads = np.where(deck.arrays["PERM"] > 0, saved.get_alldata()[:, 0], np.nan)
    np.testing.assert_allclose(result.heads[0], heads, rtol=0, atol=1e-5)


def test_leakage_history_and_heads_carry_across_periods_and_years():
    options = {"conventions": {"step-growth": 1}, "cards": {"DELT": 5 * 86400, "TMAX": 24 * 60}}
    split = study(FLOW / "leaky.deck", "PERIOD DAYS=10\nPERIOD DAYS=20\nYEARS 2", **options)
    whole = pinder.run(FLOW / "leaky.deck", **options)
    np.testing.assert_allclose(split.heads[0, -1], whole.head[-1], rtol=0, atol=1e-9)
    assert split.as_json()["alternatives"][0]["balance"] == pytest.approx(whole.balance, abs=1e-3)


@pytest.fixture
def tank(tmp_path):
    """One cell of 10,000 m² with 10 m of water and a yield of 0.1: 0.001 m³/s lowers it 0.0864 m a day."""
    shape = (3, 3)
    return punched(tmp_path, make_deck(shape, PERM=interior(shape), STRT=10, SL=0.1, PUMP=interior(shape, 0.001)))


def test_alternatives_and_the_first_dry_well(tank):
    result = study(tank, "PERIOD DAYS=50 STEPS=50\nALTERNATIVES 1,2,4", conventions={"step-growth": 1})
    today, double, fourfold = result.as_json()["alternatives"]
    assert (today["pumped"], double["mean_drawdown"], double["first_dry"]) == (
        pytest.approx(4320),
        pytest.approx(8.64),
        None,
    )
    assert fourfold["first_dry"] == pytest.approx(
        {"after_days": 28, "by_days": 29, "row": 2, "column": 2}
    )  # 10 / 0.3456 days
    assert (fourfold["pumped"], result.status) == (pytest.approx(28 * 345.6), "completed")


@pytest.mark.parametrize(("limit", "fall", "reason"), [(3, 3, "drawdown"), (50, 10, "dry_well")])
def test_the_largest_multiple(tank, limit, fall, reason):
    found = study(tank, f"PERIOD DAYS=50\nLIMIT DRAWDOWN={limit}").limit
    assert (0.999 * fall / 4.32 <= found["multiple"] <= fall / 4.32, found["bound_by"]) == (True, reason)


def test_no_multiple_is_claimed_when_the_limit_fails_without_pumping(tank):
    result = study(tank, "PERIOD DAYS=50 QRE=-1e-7\nLIMIT DRAWDOWN=1")
    assert (result.limit["multiple"], "even with no pumping" in result.warnings[-1]) == (None, True)


def test_reserves_by_hand(tmp_path):
    """A free cell of 20,000 m² with 30 m of water, and a confined one of 40,000 m², 20 m thick, with 2 m of pressure."""
    shape = (3, 4)
    given = {"DELX": [100, 100, 200, 200], "DELY": 200, "PERM": interior(shape), "BOTTOM": 10, "SL": 0.1, "SC": 0.001}
    deck = make_deck(shape, STRT=interior(shape, [40, 32]), TOPE=one_node(shape, 1, 2, 30), **given)
    result = study(punched(tmp_path, deck), "RESERVES DECLINE=5 TO=40")
    regulating = 20_000 * 5 * 0.1 + 40_000 * (2 * 0.001 + 3 * 0.1)
    volumes = [result.reserves[name] for name in ("total", "by_pressure", "regulating", "permanent")]
    assert volumes == pytest.approx([60_000 + 80_000 + 80, 80, regulating, 140_080 - regulating])
    assert result.table["volume"][[0, 1, -1]] == pytest.approx([0, 4000 + 80, 140_080])


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ("PERIOD DAYS=5\n1 1 0.1", ":4:1-7: error: the well is outside the aquifer"),
        ("PERIOD DAYS=5\n9 2 0.1", "only 3 rows"),
        ("PERIOD DAYS=5\n2 2 0.1 5", "not within the period"),
        ("PERIOD DAYS=5\nYEARS 1e9", "limit of 200,000 steps"),
        ("KEEP ROWS=2", "leaves no node"),
    ],
)
def test_refusals(tank, cards, words):
    with pytest.raises(pinder.DeckError, match=words):
        study(tank, cards)


def test_an_artesian_deck_has_no_reserves(tmp_path):
    deck = make_deck((3, 3), LAYOUTS[1], T=interior((3, 3)), S=1)
    with pytest.raises(pinder.DeckError, match="no base"):
        study(punched(tmp_path, deck), "RESERVES DECLINE=1")


def test_a_study_that_does_not_converge_stops_with_its_results_so_far(cli):
    Path("s.deck").write_text(f'*STUDY\nDECK FILE="{FLOW / "fan-tight.deck"}"\nPERIOD DAYS=0.01\nPERIOD DAYS=90\n')
    ran = cli("run", "s.deck", "--card", "ITMAX=5")
    assert (ran.exit_code, "does not converge" in ran.stderr, len(Path("s.csv").read_text().splitlines())) == (
        3,
        True,
        2,
    )
