"""Choosing a table's columns, and reading their numbers, units and places."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from pinder import DeckError
from tests.cards.table_decks import script_of, table_of, warnings_of, workbook

ROWS = "1,0.5\n2,0.75\n4,1.25\n"
SPACED = ROWS.replace(",", " ")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Drawdown,Time\n0.5,1\n0.75,2\n1.25,4\n", ""),
        ("s (m),t (min)\n0.5,1\n0.75,2\n1.25,4\n", ""),
        ("Time (s),Drawdown [cm]\n60,50\n120,75\n240,125\n", ""),
        ("t_s,level_mm\n60,500\n120,750\n240,1250\n", ""),
        ("TimeSec,Drawdown/cm\n60,50\n120,75\n240,125\n", ""),
        ("t,s\nseg,cm\n60,50\n120,75\n240,125\n", ""),
        ("Seconds,Depth (cm below datum)\n60,50\n120,75\n240,125\n", ""),
        ('t,"Abatimiento\n(cm)"\n1,50\n2,75\n4,125\n', ""),
        (",t,s\n0,1,0.5\n1,2,0.75\n2,4,1.25\n", ""),
        ("Well 3, test 2\nTime (min)   Depth to water (m)\n" + SPACED, ""),
        ("# time (min), drawdown (m)\n" + SPACED, ""),
        ("Time min Drawdown m\n" + SPACED, "LEVEL=Drawdown"),
        (SPACED.replace(".", ","), ""),
        ("Rate,788\nRadius,30\nt,s\n" + ROWS + "\nMaximum drawdown,1.25\nBy the day shift\n", ""),
        ("t,s\n1,0.5\nt,s\n2,0.75\n4,1.25\n", ""),
        ("t,30,90\n1,9,0.5\n2,9,0.75\n4,9,1.25\n", "TIME=t LEVEL=90"),
        ("t,s,S\n1,0.5,7\n2,0.75,7\n4,1.25,7\n", "TIME=t LEVEL=s"),
        ("7,1,0.5\n7,2,0.75\n7,4,1.25\n", "TIME=2 LEVEL=3"),
        ("t;s\n1;0.500\n2;0.750\n4;1.250\n", ""),
        ('t,s,remark\n1,0.5,"1.250,5"\n2,0.75,max\n4,1.25,\n', "TIME=t LEVEL=s"),
        ("t,s\n1,0.5\n2,0.75\n3,Dry\n3.5,-8\n4,1.25\n", "MISSING=-8,dry"),
    ],
)
def test_one_record_in_many_layouts(text, options):
    table = table_of(f"WELL {options}", text)
    assert table["TIME"] == approx([1, 2, 4])
    assert table["LEVEL"] == approx([0.5, 0.75, 1.25])


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("t,s\n1 min,0.2 m\n" + ROWS, "", 't.csv:2: error: column 1, TIME, reads "1 min"'),
        ("t,s\nO.5,0.2\n" + ROWS, "", 'reads "O.5"'),
        ("l,0.2\n" + ROWS, "", 'reads "l"'),
        ("t,s\nstart,0.2\n" + ROWS, "", 'reads "start"'),
        ("t,s\n" + ROWS + "5 min,1.3 m\n", "", 'reads "5 min"'),
        ("t,s\n" + ROWS + "5,Ice\n", "", "MISSING=Ice"),
        ("t;s\n1;1.500\n2;1.750\n", "", "DECIMAL=POINT"),
        ("t,a,b\n1,2,3\n2,3,4\n", "", "name those to read"),
        ("t,s,t,s\n1,2,3,4\n", "TIME=t LEVEL=s", "TIME=1 or TIME=3"),
        (ROWS, "LEVEL=5", "has 2 columns"),
    ],
)
def test_faults_are_named(text, options, words):
    with pytest.raises(DeckError, match=words):
        table_of(f"WELL {options}", text)


@pytest.mark.parametrize(("mark", "levels"), [("POINT", [1.5, 1.75]), ("COMMA", [1500, 1750])])
def test_a_declared_decimal_mark(mark, levels):
    assert table_of(f"WELL DECIMAL={mark}", "t;s\n1;1.500\n2;1.750\n")["LEVEL"] == approx(levels)


@pytest.mark.parametrize("unit", ["°C", "min", "1000 ft"])
def test_a_unit_that_does_not_suit_is_warned_of(unit):
    assert "cannot be converted" in warnings_of(script_of("WELL FILE=t.csv", f"time,level ({unit})\n{ROWS}"))


def test_a_unit_that_is_not_known_is_named():
    script = script_of("WELL FILE=t.csv", f"time,level (fathoms)\n{ROWS}")
    assert any('"fathoms" is not a known unit' in finding.message for finding in script.findings)


def test_numbers_are_read_to_the_last_bit():
    chance = np.random.default_rng(0)
    cells = [f"{chance.normal(0, 10.0 ** chance.integers(5)):.{chance.integers(18)}f}" for _ in range(500)]
    cells += ["+5", "-.5", "5.", "1e3", "1.5D2"]
    table = table_of("WELL", "".join(f"{row} , {cell}\n" for row, cell in enumerate(cells)))
    assert table["LEVEL"].tolist() == [float(cell.replace("D", "e")) for cell in cells]


def test_units_may_follow_the_table():
    assert script_of("WELL FILE=t.csv\nUNITS TIME=S", "t (min),s\n" + ROWS)["WELL"].table["TIME"][0] == 60


def test_optional_columns_are_taken_only_by_name():
    assert np.isnan(table_of("POINTS", "x,y,head,depth\n0,0,10,80\n5,5,12,90\n")["ERROR"]).all()
    table = table_of("POINTS VALUE=head", "id,error,y,x,head\n1,4,2,3,10\n2,5,6,7,12\n")
    assert [table[name][0] for name in ("X", "Y", "VALUE", "ERROR")] == [3, 2, 10, 4]


def test_a_first_column_that_counts_is_warned_of():
    assert "X=2 Y=3 VALUE=4" in str(script_of("POINTS FILE=t", "1,5,5,7\n2,9,5,8\n3,5,9,9\n").found[0])


@pytest.mark.parametrize("label", ["TOTAL", "Total cuenca", "Promedio", "Mean", "Máximo", "Suma", ""])
def test_a_summary_is_no_station(label):
    text = f"Estación,Lluvia,Área (ha)\nMedia Luna,100,3000\nMedio,200,5000\nSur,300,2000\n{label},600,10000\n"
    table = table_of("AREAS RAIN=lluvia NAME=estacion", text)
    assert table.names == ["Media Luna", "Medio", "Sur"]
    assert table["AREA"] == approx([30, 50, 20])


@pytest.mark.parametrize("code", ["-9999", "-999.9999", "9999", "1E31", "1.70141e38", "<Null>", "-99.9"])
def test_undeclared_codes_are_left_out(code):
    script = script_of("POINTS FILE=t.csv", f"0,0,10\n9,0,14\n0,9,{code}\n9,9,12\n")
    assert (script["POINTS"].table.left_out, "left out" in warnings_of(script)) == ([3], True)


@pytest.mark.parametrize("values", [(850, 999, 1020), (10, 99, 12), (5000, 9999, 2000)])
def test_nines_among_their_like_are_data(values):
    assert len(table_of("WELL", "".join(f"{row},{value}\n" for row, value in enumerate(values)))) == 3


def test_a_gap_that_cannot_be_borne():
    with pytest.raises(DeckError, match=r':4:3-6: error: RAIN reads "9999", a code for no value'):
        script_of("MONTHS\n1 10\n2 9999\n3 20")


def test_a_year_to_a_row():
    months = "AÑO;ENE;FEB;MAR;ABR;MAY;JUN;JUL;AGO;SEP;OCT;NOV;DIC;ANUAL\n"
    rows = "".join(f"{year};{';'.join(map(str, range(12)))};66\n" for year in (2001, 2002, "Media"))
    table = table_of("MONTHS", months + rows)
    assert (table["MONTH"].tolist(), table["RAIN"].tolist()) == ([*range(1, 13)] * 2, [*range(12)] * 2)


@pytest.mark.parametrize("months", [("Enero", "Febrero"), ("2001-01", "2001-02"), ("Jan-2001", "Feb-2001")])
def test_months_by_name_or_date(months):
    assert table_of("MONTHS", "mes,p\n{},5\n{},6\n".format(*months))["MONTH"].tolist() == [1, 2]


def test_a_workbook_keeps_its_types(tmp_path):
    rows = [("p", "a", "nota"), (100, 1.736, "1.250,5"), ("200,5", 2.125, None)]
    table = table_of("AREAS RAIN=p AREA=a", workbook(rows, tmp_path))
    assert (table["RAIN"].tolist(), table["AREA"].tolist()) == ([100, 200.5], [1.736, 2.125])
    durations = [(timedelta(hours=hours), 1) for hours in (2, 30)]
    assert table_of("WELL", workbook(durations, tmp_path))["TIME"].tolist() == [120, 1800]
    dates = [(datetime(2024, 3, day, hour), 1) for day, hour in ((5, 23), (6, 0))]
    assert table_of("WELL", workbook(dates, tmp_path))["TIME"].tolist() == [0, 60]


@pytest.mark.parametrize(("cell", "words"), [("=A2*2", "formula .* without its value"), ("#DIV/0!", "error #DIV/0!")])
def test_a_workbooks_faulty_cell_is_named(tmp_path, cell, words):
    with pytest.raises(DeckError, match=f":3: .*{words}"):
        table_of("WELL", workbook([("t", "s"), (1, 2), (2, cell)], tmp_path))


@pytest.mark.parametrize(
    ("cards", "text"),
    [
        ("POINTS FILE=t", "lat,lon,z\n19.5,-99,1\n19.75,-99,2\n"),
        ("POINTS FILE=t", "x;y;z\n99°00'00\"O;19°30'N;1\n99°W;19° 45' 00\" N;2\n"),
        ("POINTS FILE=t DEGREES", "x,y,z\n99 00 00 W,19 30 00 N,1\n-99:00:00,19:45:00,2\n"),
        ("POINTS DEGREES\n-99 19.5 1\n-99 19.75 2", ""),
        ("POINTS\n99°00'00\"W 19°30'00\"N 1\n99°00'00\"W 19°45'00\"N 2", ""),
    ],
)
def test_degrees_are_projected(cards, text):
    """On zone 14's own meridian, a quarter of a degree at this latitude is 27,675 m, less UTM's 0.04%."""
    script = script_of(f"{cards}\nNODES\n-99 19.5", text)
    points = script["POINTS"].table
    assert script.projection.crs == "EPSG:32614"
    assert points["X"] == approx(500_000)
    assert np.diff(points["Y"]) == approx(27_675 * 0.9996, abs=2)
    assert script["NODES"].table.xy[0] == approx(points.xy[0])


def test_lengths_that_look_like_degrees():
    assert "look like degrees" in warnings_of(script_of("NODES\n-69.4 9.2\n-69.1 9.3"))
    assert not warnings_of(script_of("NODES\n0.4 1.2\n2.1 0.3"))
    assert script_of("NODES FILE=t", "Latitud,Longitud\n2156000,500000\n").projection is None


def test_a_finding_names_the_rows_columns():
    inline = script_of("WELL\n2024-03-05 09:00  0.25")
    assert inline.at_row("warning", inline["WELL"].table, 0, "LEVEL is odd").columns == (19, 22)
    filed = script_of("WELL FILE=t", "t,s\n" + ROWS)
    assert filed.at_row("warning", filed["WELL"].table, 1, "odd").headline == 't:3: warning: odd (columns 1 "t", 2 "s")'


def test_a_default_comes_from_the_grammar():
    card = script_of("")["UNITS"]
    assert (card["TIME"], card.get("TIME"), "TIME" in card) == ("MIN", "MIN", False)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a,b,c\n5,2,3\n", 'columns are taken in order: X from "a", Y from "b", VALUE from "c"'),
        ("K,x,y\n3,5,2\n", 'no column is headed VALUE, so it is read from one that was left over: "K"'),
        (
            "value,a,b\n3,5,2\n",
            'no columns are headed X, Y, so they are read in order from those left over: "a", "b"',
        ),
    ],
)
def test_the_note_says_how_unknown_headings_were_matched(text, note):
    script = script_of("POINTS FILE=t.csv", text)
    table = script["POINTS"].table
    assert (table["X"], table["Y"], table["VALUE"]) == (5, 2, 3)
    assert [finding.message for finding in script.findings] == [note]
