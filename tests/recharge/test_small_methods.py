"""Monthly areal rain, the triangular flood, effective rain and yield by difference."""

import pytest

from pinder import DeckError
from tests.support import DECKS, run_text

MONTHLY = (DECKS / "synthetic-monthly-rain.deck").read_text()
FLOOD = (DECKS / "ihuagil-flood.deck").read_text()
SANDS = (DECKS / "sipanau-sands.deck").read_text()
RAINS = "*RECESSION\nBASIN AREA=1 WET=90\nCURVE ALPHA=0.02 Q0=30\nRAINS THRESHOLD=12\n1 5\n2 12\n9 12.5\n10 40\n"
AREAL = [10, 5, 15, 37, 76, 117, 139, 127, 90, 41, 14, 9]  # three parts of the valley's to one of the ridge's


def test_monthly_rain_is_read_by_soilwater_and_its_runoff_by_routing(tmp_path):
    result = run_text(MONTHLY)
    assert result.as_json()["months"]["rain"] == pytest.approx(AREAL)
    result.save(tmp_path, name="basin")
    soil = f'*SOILWATER\nSOIL CAPACITY=100 INITIAL=100\nMONTHS FILE="{tmp_path / "basin.rain.csv"}"\n'
    assert run_text(soil).table["rain"] == pytest.approx(AREAL)
    dam = "*ROUTING\nSTORAGE\n0 0\n10 1E7\nSPILLWAY CREST=8 LENGTH=10 C=2\nGATE SILL=0 WIDTH=1 HEIGHT=1 CD=0.6 C=2\n"
    routing = run_text(f'{dam}ROUTE LEVEL=1 HOURS=1 STEP=1\nRUNOFF FILE="{tmp_path / "basin.runoff.csv"}"\n')
    yearly = 0.680 * 40e6 * 0.1
    assert routing.as_json()["flow_deck"]["PUMP"] == pytest.approx(-yearly / (365.25 * 86400))


def test_series_from_one_file_keep_to_the_months_in_common(tmp_path):
    (tmp_path / "g.csv").write_text("date,a,b\n1990-11-01,10,\n1990-12-01,20,40\n1991-01-01,30,70\n")
    series = "".join(f'SERIES {name} FILE="{tmp_path / "g.csv"}" RAIN={name}\n' for name in "ba")
    result = run_text(f"*RAINFALL\nAREAS\n1 3 A\n1 1 B\n{series}")
    assert result.as_json()["months"] == {"month": ["1990-12", "1991-01"], "rain": [25, 40]}
    assert any("only 1990-12 to 1991-01" in finding.message for finding in result.diagnostics)


def test_the_flood_peaks_as_the_formula_says_and_not_as_printed():
    values = run_text(FLOOD).as_json()
    assert values["flood"]["peak_h"] == pytest.approx(5.49, abs=0.005)
    assert values["balance"]["inflow"] == pytest.approx(4690960)
    printed = run_text(FLOOD.replace("LENGTH=45000 PERCENT=0.6371", "PEAK=12.08")).as_json()
    assert printed["duration_h"] == pytest.approx(24.16)


def test_the_sands_of_sipanau_yield_as_printed():
    sands = run_text(SANDS).as_json()["difference"]
    assert round(sands["yield_l_s_km2"], 1) == 1.4
    assert round(sands["mm_a_year"]) == 43


def test_effective_rain_leaves_out_days_that_could_evaporate():
    rain = run_text(RAINS).as_json()["effective_rain"]
    assert rain == {"threshold_mm": 12, "measured_mm": 69.5, "effective_mm": 52.5, "effective_days": 2}


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize(
    ("deck", "shown"),
    [(MONTHLY, "139.00"), (FLOOD, "5.49"), (SANDS, "1.36"), (RAINS, "52.5")],
    ids=["rain", "flood", "sands", "rains"],
)
def test_listings(deck, shown, lang):
    assert shown in run_text(deck).listing(lang)


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (MONTHLY.replace("SERIES    SIERRA", "SERIES SIERA"), "no station is called"),
        (MONTHLY.replace("SERIES    SIERRA", "SERIES valle"), "already has a SERIES"),
        (MONTHLY.partition("SERIES    SIERRA")[0], "none is for SIERRA"),
        (MONTHLY.replace("1990", ""), "needs dates"),
        (MONTHLY.replace("1990", "1980", 12), "no month in common"),
        (MONTHLY.replace("3         12        1990\n", ""), "does not follow"),
        (FLOOD.replace("PERCENT=0.6371", ""), "both LENGTH= and PERCENT="),
        (FLOOD.replace("*END", "FLOW\n0 1\n1 1"), "not both"),
        (SANDS.replace("DAY=134", "DAY=100"), "no gauging on that DAY"),
        (SANDS.replace("AREA=9", "AREA=11.5"), "leave none"),
        (SANDS.replace("0.0667", "6"), "more than the 4 gauged"),
        (SANDS.replace("DIFFERENCE DAY=134", ""), "need each other"),
        (RAINS + "10.5 3\n", "a day or more"),
    ],
    ids=lambda text: text[:12],
)
def test_refusals(deck, message):
    with pytest.raises(DeckError, match=message):
        run_text(deck)
