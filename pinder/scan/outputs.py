"""The three files of a scan: the text, the record of its doubts, and the page from which a person corrects them."""

import base64
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pinder.cards.diagnostics import printable, refusal
from pinder.messages import Message, msg, translate
from pinder.printing.environment import Templates
from pinder.printing.files import Writer, text_writer
from pinder.scan.document import Box, DoubtfulCharacter
from pinder.scan.result import Scan
from pinder.version import __version__

MOST_LINES_SHOWN = 1500
MOST_MARKS_SHOWN = 200
_MOST_PICTURE_BYTES = 8 * 2**20
_COLUMNS_ROUND_A_DOUBT = 12
_LINES_SHOWN_WHOLE = 400
_HOW_TO_WRITE_OVER = msg("choose another -o, or write over it with pinder scan --force")


def protect_corrections(folder: Path, name: str, hint: Message = _HOW_TO_WRITE_OVER) -> None:
    """Refuse, with `hint`, if NAME.txt is there and is not what the last reading wrote."""
    target = folder / f"{name}.txt"
    try:
        if not target.is_file():
            return
        record = json.loads((folder / f"{name}.scan.json").read_bytes())
        if record["text_sha256"] == hashlib.sha256(target.read_bytes()).hexdigest():
            return
    except (OSError, ValueError, LookupError, TypeError):
        pass  # with no record, the text may be anybody's work
    raise refusal(msg("this file is not as a scan left it, and may hold corrections"), str(target), hint)


def scan_writers(scan: Scan, folder: Path, name: str, lang: str, templates: Templates) -> dict[Path, Writer]:
    """No picture is cut until the files are written."""
    context = {
        "words": _words(scan, lang, templates),
        "file": scan.file,
        "text_file": f"{name}.txt",
        "pages": scan.pages,
        "widest": max((len(line) for page in scan.pages for line in page.lines), default=0),
        "doubt_count": scan.doubt_count,
        "line_count": len(scan.doubts),
        "lines": _doubtful_lines(scan),
        "mark_count": sum(len(page.marks) for page in scan.pages),
        "marks": _marks(scan),
    }
    return {
        folder / f"{name}.txt": text_writer(scan.text),
        folder / f"{name}.scan.json": text_writer(json.dumps(_record(scan), ensure_ascii=False) + "\n"),
        folder / f"{name}.scan.html": text_writer(templates.render("scan/report.html", context)),
    }


def _words(scan: Scan, lang: str, templates: Templates) -> dict[str, Any]:
    """`reasons` words each page's `skipped`. A user's wording file may have a [reasons] table of its own."""
    words = templates.words("scan", lang)
    reasons = {reason: translate(reason, lang) for reason in scan.skipped}
    return words | {"reasons": reasons | words.get("reasons", {})}


def _record(scan: Scan) -> dict[str, Any]:
    first_lines = {place.page: line for line, place in scan.places.items() if place.line == 1}
    return {
        "schema": 1,
        "kind": "scan",
        "version": __version__,
        "file": printable(scan.file),
        "text_sha256": hashlib.sha256(scan.text.encode("utf-8", "replace")).hexdigest(),
        "pages": [
            {
                "page": page.number,
                "skipped": page.skipped or None,
                "first_line": first_lines.get(page.number),
                "lines": len(page.lines),
                "marks": page.marks,
            }
            for page in scan.pages
        ],
        "doubts": [
            {"page": scan.places[line].page, **doubt._asdict(), "text_line": line}
            for line, doubts in scan.doubts.items()
            for doubt in doubts
        ],
    }


def _doubtful_lines(scan: Scan) -> Iterator[dict[str, Any]]:
    """When there are many, only the stretch round the doubts is shown; and they end when the page is heavy enough."""
    texts = [text for page in scan.pages for text in page.lines]
    room = _MOST_PICTURE_BYTES
    for line, doubts in list(scan.doubts.items())[:MOST_LINES_SHOWN]:
        text = texts[line - 1]
        first = 1
        last = len(text) + 1
        if len(scan.doubts) > _LINES_SHOWN_WHOLE:
            first = max(first, doubts[0].column - _COLUMNS_ROUND_A_DOUBT)
            last = min(last, doubts[-1].column + _COLUMNS_ROUND_A_DOUBT)
        picture = scan.picture_of(line, first, last)
        room -= len(picture)
        if room < 0:
            return
        yield {
            "line": line,
            "place": scan.places[line],
            "first_column": first,
            "columns": last - first + 1,
            "picture": _embedded(picture),
            "pieces": list(_pieces(text[:last], first, doubts)),
            "doubts": doubts,
        }


def _pieces(text: str, first_column: int, doubts: list[DoubtfulCharacter]) -> Iterator[tuple[str, bool]]:
    """Stretches of sure text, each with whether a doubt follows it."""
    start = first_column - 1
    for doubt in doubts:
        yield text[start : doubt.column - 1], True
        start = doubt.column
    yield text[start:], False


def _marks(scan: Scan) -> Iterator[dict[str, Any]]:
    """The largest, since a correction by hand matters more than a speck; in the order of the pages."""
    marks = [(page.number, mark) for page in scan.pages for mark in page.marks]
    marks.sort(key=lambda pair: _area(pair[1]), reverse=True)
    for number, mark in sorted(marks[:MOST_MARKS_SHOWN], key=lambda pair: pair[0]):
        yield {"page": number, "picture": _embedded(scan.picture_of_mark(number, mark))}


def _area(box: Box) -> int:
    return (box.right - box.left) * (box.bottom - box.top)


def _embedded(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}" if png else ""
