"""The files of agencies and instruments, whose headers say what the columns hold."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice
from xml.etree import ElementTree

from pinder.cards.diagnostics import refusal
from pinder.cards.tables.body import Body, body_of
from pinder.cards.tables.grid import TextGrid, is_value, text_grid
from pinder.cards.tables.headings import Heading
from pinder.cards.tables.layout import find_body

_HEADER_LINES = 400
_USGS_PARAMETERS = {
    "00060": Heading("discharge", "ft3/s"),
    "30208": Heading("discharge", "m3/s"),
    "00065": Heading("gage height", "ft", "HEIGHT"),
    "72019": Heading("depth to water", "ft", "DEPTH"),
    "62610": Heading("level", "ft", "HEIGHT"),
    "62611": Heading("level", "ft", "HEIGHT"),
    "00045": Heading("precipitation", "in"),
}
_USGS_CODES = ("Ice", "Eqp", "Ssn", "Dis", "Rat", "Mnt", "Bkw", "Fld", "Dry", "Pr", "***", "-999999")
_LEVEL_WORDS = {"level", "pressure", "pres", "head", "depth", "nivel", "presion", "druk", "waterhead", "dtw"}


def read_text(lines: Sequence[str], file: str, wanted: Collection[str]) -> Body:
    """The table in a text file of any known format, or of none."""
    for reader in (_xle, _lev_or_mon, _rdb, _geo_eas, _camels):
        if body := reader(lines, file):
            return body
    body = find_body(text_grid(lines, file), wanted)
    header = "\n".join(lines[: min(body.lines[0] - 1, _HEADER_LINES)]) if body.lines else ""
    if re.match(r"\W*Serial_number", header, re.IGNORECASE):
        units = dict(re.findall(r"(?m)^(\w+)[,;\s]*\nUNIT: *([^,;\n]*)", header))
        body.headings = [replace(heading, stated_unit=units.get(heading.text, "")) for heading in body.headings]
        return _logger(body, "Solinst CSV")
    if re.search(r"WinSitu|Win-Situ|In-Situ|VuSitu|(Level|Aqua|Rugged) TROLL", header):
        body.stamps = 0 if body.form(0) == "date and clock" else None
        return _logger(body, "In-Situ")
    if "LGR S/N" in header or header.lstrip('"').startswith("Plot Title"):
        return _logger(body, "HOBO")
    if [heading.text for heading in body.headings[:2]] == ["YYYY-MM-DD", "hh:mm"]:
        return _grdc(body)
    return body


def _known(body: Body, name: str) -> Body:
    body.never_groups = True
    body.report("note", f"the file is read as {name}")
    return body


def _logger(body: Body, name: str) -> Body:
    """A logger's level or depth is the height of water over its sensor, unless it is called a depth to water."""
    levels = [place for place, heading in enumerate(body.headings) if _LEVEL_WORDS.intersection(heading.words)]
    levels = [place for place in levels if not re.search("baro", body.headings[place].text, re.IGNORECASE)]
    for place in levels:
        heading = body.headings[place]
        is_depth = re.search(r"depth.to.water|\bdtw\b", heading.text, re.IGNORECASE)
        body.headings[place] = replace(heading, reads="DEPTH" if is_depth else "HEIGHT")
    lengths = [place for place in levels if not body.headings[place].words[0].startswith(("pres", "abs", "diff"))]
    if len(lengths or levels) == 1:
        body.main = (lengths or levels)[0]
    return _known(body, f"a logger's ({name})")


def _grdc(body: Body) -> Body:
    texts = [heading.text for heading in body.headings]
    for place, text in enumerate(texts):
        if text in ("Value", "Original", "Calculated"):
            body.headings[place] = Heading(text, "m3/s")
            body.main = place
    body.missing = ("-999", "--:--")
    return _known(body, "a GRDC record")


def _xle(lines: Sequence[str], file: str) -> Body | None:
    if not any("<Body_xle" in line for line in lines[:5]):
        return None
    text = "\n".join(lines)
    try:
        root = ElementTree.fromstring(text[text.index("<Body_xle") :])  # from here on, no entity can be declared
    except ElementTree.ParseError as error:
        raise refusal(f"the file is a Solinst XLE file, but damaged: {error}", file) from None
    headings = [Heading("Date"), Heading("Time"), Heading("ms")]
    tags = ["Date", "Time", "ms"]
    for header in root:
        if channel := re.fullmatch(r"Ch(\d+)_data_header", header.tag):
            tags.append(f"ch{channel[1]}")
            headings.append(Heading(header.findtext("Identification", "").strip(), header.findtext("Unit", "")))
    logs = root.findall("Data/Log")
    starts = [number for number, line in enumerate(lines, 1) for _ in re.findall(r"<Log[\s>/]", line)]
    columns: list[Sequence[str]] = [[log.findtext(tag, "").strip() for log in logs] for tag in tags]
    return _logger(Body(file, (starts + [1] * len(logs))[: len(logs)], columns, ",", headings), "Solinst XLE")


def _lev_or_mon(lines: Sequence[str], file: str) -> Body | None:
    top = [line.strip().lower() for line in lines[:_HEADER_LINES]]
    if "[data]" not in top or not any(line.startswith("[channel") for line in top):
        return None
    start = top.index("[data]") + 1
    channels: dict[str, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for line in lines[:start]:
        if section := re.match(r"\s*\[(channel (\d+))?", line, re.IGNORECASE):
            settings = channels.setdefault(section[2], {}) if section[2] else {}
        name, _, value = line.partition("=")
        settings[name.strip().lower()] = value.strip()
    promised = top[start] if start < len(top) and top[start].isdigit() else ""
    stop = next((index for index in range(len(lines))[:-6:-1] if lines[index].startswith("END OF")), len(lines))
    body = body_of(TextGrid(file, lines, " "), start + bool(promised), stop)
    body.headings = [Heading("Date"), Heading("Time")]
    for settings in channels.values():
        reference = settings.get("reference level") or settings.get("reference", "")
        unit = settings.get("unit") or " ".join(reference.split()[1:])
        body.headings.append(Heading(settings.get("identification", ""), unit))
    if promised and int(promised[:12]) > len(body.lines):
        body.report("warning", f"the header counts {promised} readings, but the file has {len(body.lines)}", start + 1)
    return _logger(body, "Solinst LEV or Diver MON")


def _rdb(lines: Sequence[str], file: str) -> Body | None:
    at = next((index for index, line in enumerate(islice(lines, len(lines) - 1)) if not line.startswith("#")), None)
    if at is None or not re.fullmatch(r"\d*[sdn](\t\d*[sdn])+\s*", lines[at + 1], re.IGNORECASE):
        return None
    grid = TextGrid(file, lines, "\t")
    body = body_of(grid, at + 2)
    body.heading_line = at + 1
    body.missing = _USGS_CODES
    measured = []
    for place, text in enumerate(grid.row(at)):
        codes = [code for code in text.split("_") if code in _USGS_PARAMETERS and not text.endswith("_cd")]
        known = _USGS_PARAMETERS[codes[0]] if codes else Heading()
        body.headings.append(replace(known, text=f"{text} ({known.text})" if codes else text))
        measured += [place] * bool(codes)
    flows = [place for place in measured if "discharge" in body.headings[place].text]
    if len(flows or measured) == 1:
        body.main = (flows or measured)[0]
    if "site_no" in grid.row(at) and measured and len(set(body.cells(grid.row(at).index("site_no")))) > 1:
        raise refusal("the file holds the records of several sites", file, "save each site's in a file of its own")
    return _known(body, "a USGS RDB table")


def _geo_eas(lines: Sequence[str], file: str) -> Body | None:
    """A title, the number of columns, and a line naming each."""
    counts = re.fullmatch(r"\s*(\d{1,3})(\s+[-\d.]+)*\s*", lines[1]) if len(lines) > 3 else None
    count = int(counts[1]) if counts else 0
    names = lines[2 : 2 + count]
    first_row = "".join(lines[2 + count : 3 + count]).split()
    if count < 2 or len(first_row) != count or not all(map(is_value, first_row)):
        return None
    if any(not name.strip() or is_value(name.split()[0]) for name in names):
        return None
    body = body_of(TextGrid(file, lines, " "), 2 + count)
    body.headings = [Heading(re.split(r"\s{2,}|\t", name.strip())[0]) for name in names]
    body.heading_line = 3
    return _known(body, "a Geo-EAS table")


def _camels(lines: Sequence[str], file: str) -> Body | None:
    grid = TextGrid(file, lines, " ")
    if len(lines) > 4 and lines[3].split()[:4] == ["Year", "Mnth", "Day", "Hr"]:
        body = body_of(grid, 4)
        body.headings = [Heading(text) for text in grid.row(3)]
        body.heading_line = 4
        return _known(body, "CAMELS forcing")
    if not all(re.fullmatch(r"\d{8} \d{4} \d\d \d\d +-?\d+\.\d+ +[A-Z]\S*\s*", line) for line in lines[:3]):
        return None
    body = body_of(grid, 0)
    body.headings = [*map(Heading, ("gauge", "year", "month", "day")), Heading("flow", "ft3/s"), Heading("flag")]
    body.main = 4
    body.missing = ("-999",)
    return _known(body, "CAMELS streamflow")
