"""The files of pressure loggers, whose headers say what the columns hold."""

import re
from collections.abc import Sequence
from dataclasses import replace
from xml.etree import ElementTree

from pinder.cards.diagnostics import refusal
from pinder.cards.tables.body import Body, body_of
from pinder.cards.tables.grid import TextGrid
from pinder.cards.tables.headings import Heading
from pinder.messages import Message, msg

_HEADER_LINES = 400
_FOOTER_LINES = 5
_LEVEL_WORDS = {"level", "pressure", "pres", "head", "depth", "nivel", "presion", "druk", "waterhead", "dtw"}
_PRESSURE_PREFIXES = ("pres", "abs", "diff")


def as_export(body: Body, lines: Sequence[str]) -> Body | None:
    """A plain table with what the header above it says, if that is a logger's. Otherwise None."""
    header_length = min(body.lines[0] - 1, _HEADER_LINES) if body.lines else 0
    header = "\n".join(lines[:header_length])
    if re.match(r"\W*Serial_number", header, re.IGNORECASE):
        units = dict(re.findall(r"(?m)^(\w+)[,;\s]*\nUNIT: *([^,;\n]*)", header))
        body.headings = [replace(heading, stated_unit=units.get(heading.text, "")) for heading in body.headings]
        return _with_levels(body, "Solinst CSV")
    if re.search(r"WinSitu|Win-Situ|In-Situ|VuSitu|(Level|Aqua|Rugged) TROLL", header):
        body.stamps = 0 if body.form(0) == "date and clock" else None
        return _with_levels(body, "In-Situ")
    if "LGR S/N" in header or header.lstrip('"').startswith("Plot Title"):
        return _with_levels(body, "HOBO")
    return None


def read_xle(lines: Sequence[str], file: str) -> Body | None:
    """Solinst's XML, with a `<Log>` for each reading."""
    if not any("<Body_xle" in line for line in lines[:5]):
        return None
    text = "\n".join(lines)
    try:
        root = ElementTree.fromstring(text[text.index("<Body_xle") :])  # from here on, no entity can be declared
    except ElementTree.ParseError as error:
        message = msg("the file is a Solinst XLE file, but damaged: {cause}", cause=_xml_fault(error))
        raise refusal(message, file) from None
    tags = ["Date", "Time", "ms"]
    headings = [Heading(tag) for tag in tags]
    for header in root:
        if channel := re.fullmatch(r"Ch(\d+)_data_header", header.tag):
            tags.append(f"ch{channel[1]}")
            name = header.findtext("Identification", "").strip()
            headings.append(Heading(name, header.findtext("Unit", "")))
    logs = root.findall("Data/Log")
    columns: list[Sequence[str]] = []
    for tag in tags:
        columns.append([log.findtext(tag, "").strip() for log in logs])
    body = Body(file, _lines_of_logs(lines, len(logs)), columns, ",", headings)
    return _with_levels(body, "Solinst XLE")


def _xml_fault(error: ElementTree.ParseError) -> Message:
    """The parser speaks only English, so other languages are given the place alone."""
    line, column = error.position
    place = msg("invalid XML at line {line}, column {column}", line=line, column=column)
    return Message(str(error), place.translated)


def _lines_of_logs(lines: Sequence[str], count: int) -> list[int]:
    """The XML parser keeps no line numbers, so they are found from the text; 1 for any that is not."""
    numbers = []
    for number, line in enumerate(lines, 1):
        numbers += [number] * len(re.findall(r"<Log[\s>/]", line))
    return (numbers + [1] * count)[:count]


def read_lev_or_mon(lines: Sequence[str], file: str) -> Body | None:
    """A `[Channel N]` section for each column, then `[Data]`, perhaps the number of readings, and the rows."""
    top = [line.strip().lower() for line in lines[:_HEADER_LINES]]
    if "[data]" not in top or not any(line.startswith("[channel") for line in top):
        return None
    start = top.index("[data]") + 1
    has_count = start < len(top) and top[start].isdigit()
    first_row = start + 1 if has_count else start
    body = body_of(TextGrid(file, lines, " "), first_row, _end_of_data(lines))
    body.headings = [Heading("Date"), Heading("Time"), *_channel_headings(lines[:start])]
    if has_count and int(top[start][:12]) > len(body.lines):
        message = msg("the header counts {promised} readings, but the file has {count}")
        body.report("warning", message.filled(promised=top[start], count=len(body.lines)), start + 1)
    return _with_levels(body, msg("Solinst LEV or Diver MON"))


def _end_of_data(lines: Sequence[str]) -> int:
    last_indices = range(len(lines))[-_FOOTER_LINES:]
    for index in reversed(last_indices):
        if lines[index].startswith("END OF"):
            return index
    return len(lines)


def _channel_headings(header: Sequence[str]) -> list[Heading]:
    channels: dict[str, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for line in header:
        if section := re.match(r"\s*\[(?:channel (\d+))?", line, re.IGNORECASE):
            channel = section[1]
            settings = channels.setdefault(channel, {}) if channel else {}
        name, _, value = line.partition("=")
        settings[name.strip().lower()] = value.strip()

    headings = []
    for settings in channels.values():
        reference = settings.get("reference level") or settings.get("reference", "")  # a number and its unit
        unit = settings.get("unit") or " ".join(reference.split()[1:])
        headings.append(Heading(settings.get("identification", ""), unit))
    return headings


def _with_levels(body: Body, maker: str) -> Body:
    """A logger's level or depth is the height of water over its sensor, unless it is called a depth to water."""
    levels = [place for place, heading in enumerate(body.headings) if _is_level(heading)]
    for place in levels:
        heading = body.headings[place]
        is_depth = re.search(r"depth.to.water|\bdtw\b", heading.text, re.IGNORECASE)
        body.headings[place] = replace(heading, reads="DEPTH" if is_depth else "HEIGHT")
    lengths = [place for place in levels if not body.headings[place].words[0].startswith(_PRESSURE_PREFIXES)]
    best = lengths or levels
    if len(best) == 1:
        body.main = best[0]
    body.mark_as(msg("a logger's ({maker})", maker=maker))
    return body


def _is_level(heading: Heading) -> bool:
    is_barometer = re.search("baro", heading.text, re.IGNORECASE)
    return not is_barometer and not _LEVEL_WORDS.isdisjoint(heading.words)
