"""Dates and clock times in tables, and the files of agencies and loggers."""

from datetime import datetime, timedelta

import pytest
from pytest import approx

from pinder import DeckError
from tests.cards.table_decks import script_of, table_of, warnings_of
from tests.support import PUBLIC, needs_public


@pytest.mark.parametrize(
    ("heading", "first", "second", "options"),
    [
        ("when", "2024-03-25 23:30", "2024-03-26T00:15:00.0", ""),
        ("when", "2024-03-25T23:30:00+01:00", "2024-03-26T01:15:00+02:00", ""),
        ("when", "25.03.2024 23:30", "26.03.2024 0:15", ""),
        ("when", "3/25/24 11:30:00 PM", "3/26/24 12:15:00 AM", ""),
        ("when", "25-Mar-24 23:30", "26 de marzo de 2024 12:15 a. m.", ""),
        ("when", "202403252330", "202403260015", ""),
        ("when", "24/03/25 23:30", "24/03/26 00:15", "DATES=YMD"),
        ("fecha", "45376.9791666667", "45377.0104166667", ""),
        ("fecha,hora", "25/03/2024,23:30", ",00:15", ""),
        ("Date,Time", "20240325,2330", "20240326,0015", ""),
        ("a,b", "23:30,2024/3/25", "00:15,2024/3/26", "TIME=a DATE=b"),
        ("a,b,c,d", "2024,3,25,23:30", "2024,3,26,0:15", "DATE=1,2,3"),
        ("Year,Month,Day,Hour,Minute", "2024,3,25,23,30", "2024,3,26,0,15", ""),
    ],
)
def test_forms_of_date(heading, first, second, options):
    table = table_of(f"WELL {options}", f"{heading},s\n{first},1\n{second},2\n")
    assert (table["TIME"].tolist(), table["LEVEL"].tolist()) == ([0, 45], [1, 2])
    assert table.timeline.origin == table.dates[0] == datetime(2024, 3, 25, 23, 30)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("t,s\n23:50,1\n00:10,2\n", [0, 20]),
        ("t,s\n11:50 AM,1\n1:10 PM,2\n", [0, 80]),
        ("t,s\n12:50,1\n1:10,2\n", [0, 20]),
        ("Clock,s\n0950,1\n1010,2\n", [0, 20]),
        ("t,s\n0:00:30,1\n26:00:00,2\n", [0.5, 1560]),
        ("Elapsed,s\n2:00:00,1\n3:00:00,2\n", [120, 180]),
        ("t (mm:ss),s\n0:30,1\n90:00,2\n", [0.5, 90]),
        ("Datetime Level\n5 Mar 2024 11:50 AM 1\n5 Mar 2024 1:10 PM 2\n", [0, 80]),
        ("d,s\n05/03/2024 23:00,1\n05/03/2024 23:30,2\n05/03/2024 23:45,2\n06/03/2024 0:00,3\n", [0, 30, 45, 60]),
        ("dd/mm/yyyy,s\n05/03/2024,1\n06/03/2024,2\n", [0, 1440]),
    ],
)
def test_clocks_and_durations(text, minutes):
    assert table_of("WELL", text)["TIME"].tolist() == minutes


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("05/03/2024,1\n06/03/2024,2\n", "either way round"),
        ("2023-02-28,1\n2023-02-29,2\n", ':2: .*"2023-02-29", which is no date'),
        ("09:00,1\n09:70,2\n", "no clock time"),
        ("2023-02-28,1\n5,2\n2023-03-02,2\n", '"5", which is no date'),
    ],
)
def test_dates_are_never_guessed(rows, words):
    with pytest.raises(DeckError, match=words):
        table_of("WELL", rows)


@pytest.mark.parametrize("start", ['"2024-03-05 09:30"', "9:30", '"05/03/2024 9:30 AM"', "202403050930", "30"])
def test_inline_dates_and_an_option(start):
    script = script_of(f'WELL FROM={start} DATES=DMY\n05/03/2024 09:00 -1\n"6 Mar 2024 9:00 AM" 2')
    table = script["WELL"].table
    assert (table["TIME"].tolist(), table["LEVEL"].tolist()) == ([0, 1440], [-1, 2])
    assert script.time(script["WELL"], "FROM", table.timeline) == 30
    assert table.timeline.label(30) == "2024-03-05 09:30"


def test_a_date_needs_a_dated_table():
    script = script_of("WELL FROM=2024-03-05\n1 2")
    with pytest.raises(DeckError, match="the table has no dates"):
        script.time(script["WELL"], "FROM", script["WELL"].table.timeline)


XLE = """<?xml version="1.0" ?>
<Body_xle><Ch1_data_header><Identification>LEVEL</Identification><Unit>ft</Unit></Ch1_data_header>
<Ch2_data_header><Identification>TEMPERATURE</Identification><Unit>Deg C</Unit></Ch2_data_header><Data>
<Log id="1"><Date>2024/03/05</Date><Time>09:00:00</Time><ms>0</ms><ch1>10</ch1><ch2>11.2</ch2></Log>
<Log id="2"><Date>2024/03/05</Date><Time>09:01:00</Time><ms>0</ms><ch1>5</ch1><ch2>11.2</ch2></Log>
</Data></Body_xle>"""
HOBO = """"Plot Title: OW1"
"#","Date Time, GMT-05:00","Abs Pres, psi (LGR S/N: 1, SEN S/N: 1)","Water Level, feet (LGR S/N: 1)","Stopped"
1,03/25/24 09:00:00 AM,19.1,10.000,
2,03/25/24 09:01:00 AM,16.9,5.000,Logged
"""
IN_SITU = """Application:,WinSitu.exe

Date and Time,Seconds,Pressure (PSI),Temperature (C),Level Depth To Water (ft),
3/25/2024 9:00:00 AM,0.000,4.3,11.2,10.000,
3/25/2024 9:01:00 AM,60.000,6.5,11.2,5.000,
"""


@pytest.mark.parametrize(("text", "reads"), [(XLE, "HEIGHT"), (HOBO, "HEIGHT"), (IN_SITU, "DEPTH")])
def test_loggers(text, reads):
    table = table_of("WELL", text)
    assert (table["TIME"].tolist(), table.reads) == ([0, 1], reads)
    assert table["LEVEL"] == approx([3.048, 1.524])


@pytest.mark.parametrize(("separator", "end"), [(",", "\r\n"), ("\t", "\n"), ("  ", "\n")])
def test_a_long_record(separator, end):
    moments = [datetime(2024, 3, 25) + timedelta(minutes=minute) for minute in range(8000)]
    rows = [f"{moment:%d/%m/%Y} {moment.hour}:{moment:%M}{separator}{row / 8}" for row, moment in enumerate(moments)]
    text = end.join([f"Día{separator}Nivel (cm)", *rows])
    table = table_of("WELL", text.encode("cp1252"))
    assert (table["TIME"].tolist(), table.lines[-1]) == (list(range(8000)), 8001)
    assert table["LEVEL"] == approx(table["TIME"] / 800)
    with pytest.raises(DeckError, match=r':7003: .*"875\.l25"'):
        table_of("WELL", text.replace("875.125", "875.l25"))


def test_grdc():
    rows = "2001-01-01;--:--;     78.000\n2001-01-02;--:--;   -999.000\n2001-01-03;--:--;     74.000\n"
    table = table_of("FLOWS", "# Title: GRDC STATION DATA FILE\n# DATA\nYYYY-MM-DD;hh:mm; Value\n" + rows)
    assert (table["TIME"].tolist(), table["FLOW"].tolist(), table.left_out) == ([0, 2880], [78, 74], [5])


CUBIC_FOOT = 0.028316846592


@needs_public
@pytest.mark.parametrize(
    ("name", "card", "start", "first", "rows"),
    [
        ("solinst.csv", "WELL", "2012-07-30 09:00", 0.866, 184),
        ("solinst.lev", "WELL", "2010-08-05 10:10:40", 0.2732 * 0.3048, 1467),
        ("diver.mon", "WELL", "2008-10-03 16:00", 13.481, 201),
        ("insitu.csv", "WELL LEVEL=Temperature", "2014-03-19 16:05:22", 15.388, 189),
        ("nwis-daily.rdb", "FLOWS", "2012-09-01", 191 * CUBIC_FOOT, 31),
        ("choptank.txt", "FLOWS", "1999-10-01", 3.029902561, 4383),
        ("camels-flow.txt", "FLOWS", "2000-01-01", 255 * CUBIC_FOOT, 1096),
        ("camels-flow.txt", "FLOWS DATE=2,3,4 FLOW=5", "2000-01-01", 255 * CUBIC_FOOT, 1096),
        ("camels-forcing.txt", "WELL LEVEL=swe", "2000-01-01 12:00", 0, 396),
        ("cluster.dat", "POINTS", "0", 0.06, 140),
        ("zone-a.dat", "POINTS VALUE=Por", "0", 14.6515, 85),
        ("sic-obs.dat", "POINTS X=2 Y=3 VALUE=4", "0", 151, 100),
    ],
)
def test_public_files(name, card, start, first, rows):
    script = script_of(f"{card} FILE={name}", (PUBLIC / "field-files" / name).read_bytes())
    table = script.statements[0].table
    values = table[{"WELL": "LEVEL", "FLOWS": "FLOW", "POINTS": "VALUE"}[card.split()[0]]]
    assert (table.timeline.label(0), values[0], len(table)) == (start, approx(first), rows)
    assert bool(warnings_of(script)) == (name == "insitu.csv")  # which holds no level
