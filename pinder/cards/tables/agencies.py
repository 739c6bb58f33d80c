"""The files of water agencies and public data sets."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from pinder.cards.diagnostics import refusal
from pinder.cards.tables.body import Body, body_of
from pinder.cards.tables.grid import TextGrid, is_value
from pinder.cards.tables.headings import Heading
from pinder.messages import joined, msg, msg_in

_USGS_PARAMETERS = {
    "00060": Heading(msg_in("a column", "discharge"), "ft3/s"),
    "30208": Heading(msg_in("a column", "discharge"), "m3/s"),
    "00065": Heading(msg_in("a column", "gage height"), "ft", "HEIGHT"),
    "72019": Heading(msg_in("a column", "depth to water"), "ft", "DEPTH"),
    "62610": Heading(msg_in("a column", "level"), "ft", "HEIGHT"),
    "62611": Heading(msg_in("a column", "level"), "ft", "HEIGHT"),
    "00045": Heading(msg_in("a column", "precipitation"), "in"),
}
_USGS_CODES = ("Ice", "Eqp", "Ssn", "Dis", "Rat", "Mnt", "Bkw", "Fld", "Dry", "Pr", "***", "-999999")
_RDB_FORMATS = re.compile(r"\d*[sdn](\t\d*[sdn])+\s*", re.IGNORECASE)
_CAMELS_FLOW_ROW = re.compile(r"\d{8} \d{4} \d\d \d\d +-?\d+\.\d+ +[A-Z]\S*\s*")


def as_grdc(body: Body) -> Body | None:
    """A plain table with its units and codes, if it has the Global Runoff Data Centre's headings. Otherwise None."""
    texts = [heading.text for heading in body.headings]
    if texts[:2] != ["YYYY-MM-DD", "hh:mm"]:
        return None
    for place, text in enumerate(texts):
        if text in ("Value", "Original", "Calculated"):
            body.headings[place] = Heading(text, "m3/s")
            body.main = place
    body.missing = ("-999", "--:--")
    body.mark_as(msg("a GRDC record"))
    return body


def read_rdb(lines: Sequence[str], file: str) -> Body | None:
    """The USGS's tables: comments, the headings, a row of formats such as `5s 15s 20d`, and rows parted by tabs."""
    all_but_last = islice(lines, len(lines) - 1)
    heading_index = next((index for index, line in enumerate(all_but_last) if not line.startswith("#")), None)
    if heading_index is None or not _RDB_FORMATS.fullmatch(lines[heading_index + 1]):
        return None
    grid = TextGrid(file, lines, "\t")
    texts = grid.row(heading_index)
    body = body_of(grid, heading_index + 2)
    body.heading_line = heading_index + 1
    body.missing = _USGS_CODES
    measured = []
    for place, text in enumerate(texts):
        if parameter := _usgs_parameter(text):
            body.headings.append(replace(parameter, text=joined("", [text, " (", parameter.text, ")"])))
            measured.append(place)
        else:
            body.headings.append(Heading(text))
    flows = [place for place in measured if "discharge" in body.headings[place].text]
    best = flows or measured
    if len(best) == 1:
        body.main = best[0]
    if measured and "site_no" in texts:
        sites = set(body.cells(texts.index("site_no")))
        if len(sites) > 1:
            hint = msg("save each site's in a file of its own")
            raise refusal(msg("the file holds the records of several sites"), file, hint)
    body.mark_as(msg("a USGS RDB table"))
    return body


def _usgs_parameter(text: str) -> Heading | None:
    """By the code in a heading such as `149_00060_00003`. One that ends in `_cd` holds only qualifiers."""
    if text.endswith("_cd"):
        return None
    return next((_USGS_PARAMETERS[code] for code in text.split("_") if code in _USGS_PARAMETERS), None)


def read_geo_eas(lines: Sequence[str], file: str) -> Body | None:
    """A title, the number of columns, and a line naming each."""
    second_line = re.fullmatch(r"\s*(\d{1,3})(\s+[-\d.]+)*\s*", lines[1]) if len(lines) > 3 else None
    if second_line is None:
        return None
    count = int(second_line[1])
    start = 2 + count
    if count < 2 or start >= len(lines):
        return None
    first_row = lines[start].split()
    if len(first_row) != count or not all(map(is_value, first_row)):
        return None
    names = [name.strip() for name in lines[2:start]]
    if any(not name or is_value(name.split()[0]) for name in names):
        return None
    body = body_of(TextGrid(file, lines, " "), start)
    body.headings = [Heading(re.split(r"\s{2,}|\t", name)[0]) for name in names]
    body.heading_line = 3
    body.mark_as(msg("a Geo-EAS table"))
    return body


def read_camels_forcing(lines: Sequence[str], file: str) -> Body | None:
    """A basin's daily weather: three lines about the basin, then the headings."""
    if len(lines) <= 4 or lines[3].split()[:4] != ["Year", "Mnth", "Day", "Hr"]:
        return None
    grid = TextGrid(file, lines, " ")
    body = body_of(grid, 4)
    body.headings = [Heading(text) for text in grid.row(3)]
    body.heading_line = 4
    body.mark_as(msg("CAMELS forcing"))
    return body


def read_camels_streamflow(lines: Sequence[str], file: str) -> Body | None:
    """A gauge's daily flows, which have no headings."""
    if not all(_CAMELS_FLOW_ROW.fullmatch(line) for line in lines[:3]):
        return None
    body = body_of(TextGrid(file, lines, " "), 0)
    body.headings = [
        Heading(msg_in("a column", "gauge")),
        Heading(msg_in("a column", "year")),
        Heading(msg_in("a column", "month")),
        Heading(msg_in("a column", "day")),
        Heading(msg_in("a column", "flow"), "ft3/s"),
        Heading(msg_in("a column", "flag")),
    ]
    body.main = 4
    body.missing = ("-999",)
    body.mark_as(msg("CAMELS streamflow"))
    return body
