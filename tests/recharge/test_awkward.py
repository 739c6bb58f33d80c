"""Tables as people and agencies keep them, through each recharge deck."""

import shutil

import numpy as np
import pytest
from pytest import approx

import pinder
from pinder import DeckError
from tests.support import DATA, PUBLIC, needs_public

CASES = DATA / "awkward" / "recharge"
AGENCIES = PUBLIC / "field-files"


@pytest.fixture
def run(tmp_path):
    def run_deck(text, *files, **tables):
        for file in files:
            shutil.copy(file, tmp_path)
        for name, table in tables.items():
            (tmp_path / f"{name}.csv").write_text(table, "utf-8")
        (tmp_path / "test.deck").write_text(text, "utf-8")
        return pinder.run(tmp_path / "test.deck")

    return run_deck


def case(name):
    return pinder.run(CASES / f"{name}.deck")


def warned(result):
    return " ".join(finding.message for finding in result.diagnostics if finding.severity == "warning")


def test_a_remark_in_another_column_does_not_change_the_areas():
    assert case("xl-thousandfold").basin.area == approx(15.861)


def test_a_total_row_is_no_gauge():
    result = case("total-row")
    assert (result.areal_rain, result.basin.area) == approx((190, 100))


def test_packed_dates_are_dates():
    fitted = case("yyyymmdd").as_json()["curves"]["fitted"]
    assert (fitted["alpha"], fitted["renewal"]) == approx((0.02, 95_038), rel=1e-4)
    assert fitted["start"] == "2020-11-01"


@pytest.mark.parametrize("name", ["xl-date", "iso-date"])
def test_dates_are_read_and_listed(name):
    result = case(name)
    assert result.table["day"] == approx([0, 10, 20, 30, 40, 50])
    assert "2020-12-21" in result.listing("en")


def test_options_take_dates(run):
    deck = "*RECESSION\nBASIN AREA=10 WET=120\nFLOWS UNIT=L/S FILE=iso-date.csv\n"
    result = run(deck + "FIT START=2020-10-22 FROM=2020-11-11 TO=2020-12-11", CASES / "iso-date.csv")
    assert result.fit.gaugings == 4
    assert result.fit.curve.q0 == approx(864 * np.exp(0.2), rel=1e-3)


def test_an_absent_dry_season_is_neither_bridged_nor_forgotten():
    gapped = case("gap")
    depth = gapped.as_json()["flow_deck"]["QRE"] * 1000 * 365.25 * 86400
    assert depth == approx(124, rel=0.02)
    assert "248 days in all, the longest from 118 to 366" in warned(gapped)
    assert not warned(case("gap-right"))


def test_degrees_are_questioned_or_projected(run):
    assert "degrees" in warned(case("degrees")).lower()
    text = (CASES / "degrees.deck").read_text().replace("STATIONS", "STATIONS DEGREES")
    for outline in ("OUTLINE UNIT=KM", "OUTLINE UNIT=M DEGREES", "OUTLINE DEGREES"):
        result = run(text.replace("OUTLINE UNIT=KM", outline))
        assert result.basin.area == approx(54.93 * 55.30, rel=0.002)  # half a degree each way at 9.35° N, on WGS 84
        assert not warned(result)
        assert "ZONE 19N" in result.listing("en").upper()


@pytest.mark.parametrize(("name", "code"), [("soil-9999", "9999"), ("soil-neg999", "-999")])
def test_a_code_for_no_value_is_no_rain(name, code):
    with pytest.raises(DeckError, match=f"(?s){code}.*cannot cross a gap"):
        case(name)


def test_more_recharge_than_rain():
    assert "cannot be more than the rain" in warned(case("too-much"))


def test_grdc_rows_without_a_value_are_a_gap():
    result = case("grdc-like")
    assert result.table["discharge"] / 86400 == approx([78, 74, 70])
    assert result.separation.days == 1


def test_ice(run):
    text = (CASES / "ice.deck").read_text().replace("ice.csv", "ice.csv MISSING=Ice,Nulo,-999999")
    result = run(text, CASES / "ice.csv")
    assert result.table["day"] == approx([1, 5, 6])
    assert "gaps in the record: 1, of 4 days" in warned(result)


def test_a_year_to_a_row(run):
    alone = case("soil-wide")
    assert alone.balance["rain"] == 1460
    assert "no evaporation" in warned(alone)
    assert alone.as_json()["flow_deck"] == {}
    evaporation = "\nEVAPORATION 160,185,230,190,140,110,115,125,130,135,130,145"
    whole = run((CASES / "soil-wide.deck").read_text() + evaporation, CASES / "soil-wide.csv")
    assert whole.balance == approx(case("soil-right").balance)


def test_a_skipped_year_is_a_gap(run):
    table = (CASES / "soil-wide.csv").read_text("utf-8")
    table += table.splitlines()[1].replace("2001", "2003")
    with pytest.raises(DeckError, match="does not follow"):
        run("*SOILWATER\nSOIL CAPACITY=150 CYCLE\nMONTHS FILE=rain.csv", rain=table)


def test_a_column_of_years_dates_the_months_and_shows_a_skipped_year(run):
    assert case("soil-right").table["date"][-1] == "2001-12"
    deck = "*SOILWATER\nSOIL CAPACITY=150 INITIAL=0\nMONTHS FILE=rain.csv"
    water_year = "año,mes,lluvia,etp\n2002,12,90,20\n2002,1,80,20\n"
    assert "date" not in run(deck, rain=water_year).table
    with pytest.raises(DeckError, match="YEAR does not follow"):
        run(deck, rain=water_year.replace("2002,1,", "2004,1,"))


def test_spanish_months_and_a_yearly_total():
    assert case("runoff-es").operation.runoff == approx([140_000, 140_000])


def test_a_flood_that_ends_during_saturation():
    assert case("streambed-2h").reaches[0]["infiltrated_m3"] == approx(1246, abs=0.5)


def test_a_dated_flood_in_litres(run):
    rows = [f"2021-09-30 {hour}:00,5000\n" for hour in (22, 23)] + ["2021-10-01 00:00,5000\n"]
    text = (CASES / "streambed-2h.deck").read_text().replace("FLOW\n0 5\n2 5", "FLOW FILE=flood.csv")
    result = run(text, flood="fecha,caudal (l/s)\n" + "".join(rows))
    assert result.reaches[0]["infiltrated_m3"] == approx(1246, abs=0.5)
    assert "2021-09-30 23:00" in result.listing("en")


def test_a_gap_in_a_dated_flood_is_bridged_only_on_request(run):
    flood = "date,flow\n" + "".join(f"2021-09-30 {hour:02}:00,2\n" for hour in (*range(10), 20, 21))
    deck = "*ROUTING\nSTORAGE\n100 0\n106 1E6\nSPILLWAY CREST=102 LENGTH=20 C=1.7\nROUTE LEVEL=102 HOURS=24 STEP=1\n"
    with pytest.raises(DeckError, match="gap of 11 hours"):
        run(deck + "INFLOW FILE=flood.csv", flood=flood)
    result = run(deck + "INFLOW FILE=flood.csv GAP=11")
    assert result.balance["inflow"] == approx(2 * 21 * 3600)
    assert result.table["date"][-1] == "2021-10-01 00:00"


def test_a_permeameter_sheet_by_the_clock(run):
    deck = "*PERMEAMETER\nTEST A DEPTH=1 WATER=0.5 RADIUS=0.05 FILE=sheet.csv FROM=09:10"
    sheet = "hora;volumen (l);temperatura\n09:00;0;20\n09:10;30;20\n09:20;40;20\n09:30;50;20\n"
    assert run(deck, sheet=sheet).rows[0]["discharge_m3_d"] == approx(1.44)
    assert run(deck, sheet=sheet.replace("temperatura", "temp (°C)")).rows[0]["temperature_c"] == 20
    in_fahrenheit = sheet.replace("temperatura", "temp (°F)").replace(";20\n", ";50\n")
    assert run(deck, sheet=in_fahrenheit).rows[0]["temperature_c"] == approx(10)


def test_days_are_summed_by_whole_months(run):
    days = np.arange("2020-01-30", "2020-04-02", dtype="datetime64[D]")
    table = "date,rain,pet\n" + "".join(f"{day},3,1\n" for day in days)
    deck = "*SOILWATER\nSOIL CAPACITY=100 INITIAL=100\nDAYS FILE=days.csv"
    result = run(deck, days=table)
    assert result.table["date"] == ["2020-02", "2020-03"]
    assert result.table["percolation"] == approx([58, 62])
    in_inches = run(deck, days=table.replace("rain,pet", "rain (in),pet (mm)"))
    assert in_inches.table["rain"] == approx([29 * 76.2, 31 * 76.2])
    assert "converted" not in warned(in_inches)
    with pytest.raises(DeckError, match="does not follow"):
        run(deck, days=table.replace("2020-03-05,3,1\n", ""))
    with pytest.raises(DeckError, match="use DAYS"):
        run(deck.replace("DAYS", "MONTHS") + " MONTH=date", days=table)


@needs_public
@pytest.mark.parametrize(
    ("file", "options", "index"),
    [("choptank.txt", "UNIT=M3/S", 0.486), ("camels-flow.txt", "UNIT=CFS DATE=2,3,4 FLOW=5", 0.54)],
)
def test_base_flow_index_of_agency_records(run, file, options, index):
    deck = f"*RECESSION\nBASIN AREA=400\nFLOWS FILE={file} {options}\nSEPARATE"
    result = run(deck + " METHOD=IH", AGENCIES / file)
    assert result.as_json()["separation"]["base_flow_index"] == approx(index, abs=0.005)
    assert not warned(result)
    assert "noisy daily record" in warned(run(deck))


@needs_public
def test_usgs_daily_values(run):
    deck = "*RECESSION\nBASIN AREA=536\nFLOWS UNIT=CFS FILE=nwis-daily.rdb DAY=datetime FLOW=4\nSEPARATE"
    table = run(deck, AGENCIES / "nwis-daily.rdb").table
    assert (table["date"][0], table["date"][-1]) == ("2012-09-01", "2012-10-01")
    assert table["discharge"][0] == approx(191 * 0.3048**3 * 86400)


@needs_public
def test_camels_rain(run):
    file = AGENCIES / "camels-forcing.txt"
    result = run(f"*SOILWATER\nSOIL CAPACITY=100 INITIAL=100\nDAYS FILE={file.name} DATE=1,2,3 RAIN=prcp", file)
    assert result.table["rain"][:12].sum() == approx(np.loadtxt(file, skiprows=4, usecols=5)[:366].sum())


@needs_public
def test_swiss_rain_gauges(run):
    file = AGENCIES / "sic-obs.dat"
    deck = (
        f"*RAINFALL\nSTATIONS FILE={file.name} X=2 Y=3 RAIN=4\nOUTLINE UNIT=M\n-9E4 -5E4\n9E4 -5E4\n9E4 5E4\n-9E4 5E4"
    )
    result = run(deck, file)
    assert len(result.weights) == 100
    assert result.basin.areas.sum() == approx(18_000)
