"""One table, written in random ordinary ways, gives the clean result or a message that names the cause."""

import csv
import io
import random
from datetime import datetime, timedelta

import numpy as np

from pinder import DeckError
from tests.cards.table_decks import table_of, workbook

LENGTHS = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "metros": 1}
TIMES = {"min": 1, "s": 1 / 60, "h": 60, "days": 1440}
DATES = ("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%Y%m%d")
CLOCKS = ("%H:%M", "%H:%M:%S", "%I:%M:%S %p")
CAUSES = ("either way round", "DECIMAL=")


def time_columns(choose, minutes, is_workbook):
    """Each as its heading, unit and cells."""
    start = datetime(2024, choose(range(1, 13)), choose(range(1, 29)), choose(range(1, 24)))
    moments = [start + timedelta(minutes=minute) for minute in minutes]
    form = choose(["number", "one column", "two columns", "clock", "duration"])
    if form == "number":
        unit = choose(list(TIMES))
        return [(choose(["Time", "Tiempo", "Elapsed time"]), unit, [minute / TIMES[unit] for minute in minutes])]
    if form == "duration":
        spans = [timedelta(minutes=minute) for minute in minutes]
        return [("Elapsed", "", spans if is_workbook else list(map(str, spans)))]
    date, clock = choose(DATES), choose(CLOCKS)
    if form == "one column":
        return [("Timestamp", "", moments if is_workbook else [f"{moment:{date} {clock}}" for moment in moments])]
    clocks = ("Hora", "", [moment.time() if is_workbook else f"{moment:{clock}}" for moment in moments])
    dates = ("Fecha", "", [moment.date() if is_workbook else f"{moment:{date}}" for moment in moments])
    return [clocks] if form == "clock" else [dates, clocks]


def written(choose, minutes, levels, folder):
    is_workbook = choose(range(8)) == 0
    unit = choose(list(LENGTHS))
    level = [(choose(["Drawdown", "Abatimiento", "Level"]), unit, [float(value) / LENGTHS[unit] for value in levels])]
    times = time_columns(choose, minutes, is_workbook)
    columns = choose([times + level, level + times])
    columns = choose([[], [("No", "", range(1, len(levels) + 1))]]) + columns
    columns += choose([[], [("Temp", "°C", [11.5] * len(levels))], [("Notes", "", ["ok"] * len(levels))]])
    style = choose(["{} ({})", "{} [{}]", "{}_{}", "row"])
    rows = [[style.format(name, unit) if unit and style != "row" else name for name, unit, _ in columns]]
    rows += [[unit or "-" for _, unit, _ in columns]] * (style == "row")
    rows = choose([[], [["Pumping test 3, well PB-7"], []], [["Rate", 788], ["Radius", 30]]]) + rows
    rows += zip(*(cells for _, _, cells in columns), strict=True)
    rows += choose([[], [[choose(["TOTAL", "Promedio", "Max"]), *[7.5] * (len(columns) - 1)]], [[], ["Checked"]]])
    if is_workbook:
        return workbook(rows, folder)
    separator = choose([",", ";", "\t", "|", "   "])
    mark = choose(".,")
    rows = [[f"{cell:.10g}".replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows]
    text = io.StringIO()
    if separator.startswith(" "):
        text.writelines(separator.join(map(str, row)) + "\n" for row in rows)
    else:
        csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(choose(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def test_never_another_number(tmp_path, trials=250):
    refused = 0
    for seed in range(trials):
        chance = random.Random(seed)
        minutes = [0, *sorted(chance.sample(range(1, 300), chance.randint(4, 12)))]
        levels = np.round([chance.uniform(0.1, 9) for _ in minutes], 3)
        data = written(chance.choice, minutes, levels, tmp_path)
        try:
            table = table_of("WELL", data)
        except DeckError as error:
            assert any(cause in str(error) for cause in CAUSES), (seed, data)
            refused += 1
            continue
        np.testing.assert_allclose([table["TIME"], table["LEVEL"]], [minutes, levels], 1e-8, err_msg=f"{seed} {data}")
    assert refused < trials / 8
