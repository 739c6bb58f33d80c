"""What counts as a scan, which of its pages are wanted, and the limits. This file needs none of the extra's packages."""

import re
from pathlib import Path

from pinder.cards.diagnostics import over_limit, refusal
from pinder.messages import cause_of, msg, plural

MOST_PAGES = 300
MOST_PIXELS = 80_000_000
SUFFIXES = (".pdf", ".tif", ".tiff", ".png", ".jpg", ".jpeg")
_PDF = re.compile(rb"(\xef\xbb\xbf)?[\s\0]{0,512}%PDF-\d")
_PICTURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_RANGE = re.compile(r"(?P<first>[0-9]{1,9})(?P<dash>-(?P<last>[0-9]{1,9})?)?")


def is_pdf(data: bytes) -> bool:
    """Judged by the first bytes, among which some programs put blanks."""
    return bool(_PDF.match(data))


def is_scan(data: bytes) -> bool:
    """Whether a file that begins so is a PDF, TIFF, PNG or JPEG."""
    return is_pdf(data) or data.startswith(_PICTURES)


def scans_in(folder: Path) -> list[Path]:
    """A folder's pictures and PDFs, with page2 before page10. Hidden files are left out."""
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES and path.is_file()]
    except OSError as error:
        raise refusal(msg("cannot read the folder: {cause}", cause=cause_of(error)), str(folder)) from None
    return sorted((path for path in paths if not path.name.startswith(".")), key=_natural_order)


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.stem.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def chosen_pages(selection: str | None, count: int, file: str) -> list[int]:
    """The page numbers that a selection such as `5-8,10` or `5-` names, in the document's order."""
    if selection is None:
        selection = "1-"
    numbers: set[int] = set()
    for part in selection.replace(" ", "").replace("–", "-").split(","):
        pages = _page_range(part, count, file)
        numbers.update(pages[: MOST_PAGES + 1])
    if len(numbers) > MOST_PAGES:
        message = msg("more pages than the limit of {most} at a time", most=MOST_PAGES)
        raise over_limit(message, file, msg("choose some with --pages"))
    return sorted(numbers)


def _page_range(part: str, count: int, file: str) -> range:
    """`5`, `5-8` or `5-`, of `count` pages."""
    match = _RANGE.fullmatch(part)
    if not match or not 1 <= int(match["first"]) <= int(match["last"] or match["first"]):
        hint = msg("write pages and rising ranges from 1, such as 5-8,10")
        raise refusal(msg('--pages cannot take "{part}"', part=part), file, hint)
    first = int(match["first"])
    last = int(match["last"] or count) if match["dash"] else first
    highest = max(first, last)
    if highest > count:
        message = plural(
            "there is no page {number}: the scan has {count:,} page",
            "there is no page {number}: the scan has {count:,} pages",
            count,
            number=highest,
        )
        raise refusal(message, file)
    return range(first, last + 1)


def check_pixels(width: float, height: float, number: int, file: str) -> None:
    """Refuse a page that would be too large to draw."""
    if width * height > MOST_PIXELS:
        message = msg(
            "page {number} has {width:,.0f} by {height:,.0f} pixels, over the limit of {most} million",
            number=number,
            width=width,
            height=height,
            most=MOST_PIXELS // 10**6,
        )
        raise over_limit(message, file, msg("300 dots an inch are enough"))
