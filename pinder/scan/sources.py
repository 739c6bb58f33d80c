"""What counts as a scan, which of its pages are wanted, and the limits. This file needs none of the extra's packages."""

import re
from pathlib import Path

from pinder.cards.diagnostics import counted, refusal

MOST_PAGES = 300
MOST_PIXELS = 80_000_000
SUFFIXES = (".pdf", ".tif", ".tiff", ".png", ".jpg", ".jpeg")
_PDF = re.compile(rb"(\xef\xbb\xbf)?[\s\0]{0,512}%PDF-\d")
_PICTURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_RANGE = re.compile(r"([0-9]{1,9})(-([0-9]{1,9})?)?")


def is_pdf(data: bytes) -> bool:
    return bool(_PDF.match(data))


def is_scan(data: bytes) -> bool:
    """Whether a file that begins so is a PDF, TIFF, PNG or JPEG."""
    return is_pdf(data) or data.startswith(_PICTURES)


def scans_in(folder: Path) -> list[Path]:
    """A folder's pictures and PDFs, with page2 before page10. Hidden files are left out."""
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES and path.is_file()]
    except OSError as error:
        raise refusal(f"cannot read the folder: {error.strerror}", str(folder)) from None
    return sorted((path for path in paths if not path.name.startswith(".")), key=_natural_order)


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.stem.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def chosen_pages(selection: str | None, count: int, file: str) -> list[int]:
    """The page numbers that a selection such as `5-8,10` or `5-` names, in the document's order."""
    numbers: set[int] = set()
    for part in ("1-" if selection is None else selection).replace(" ", "").replace("–", "-").split(","):
        match = _RANGE.fullmatch(part)
        if not match or int(match[1]) < 1 or int(match[3] or match[1]) < int(match[1]):
            raise refusal(f'--pages cannot take "{part}"', file, "write pages and rising ranges from 1, such as 5-8,10")
        first = int(match[1])
        last = first
        if match[2]:
            last = int(match[3] or count)
        if max(first, last) > count:
            raise refusal(f"there is no page {max(first, last)}: the scan has {counted(count, 'page')}", file)
        numbers.update(range(first, min(last, first + MOST_PAGES) + 1))
    if len(numbers) > MOST_PAGES:
        raise refusal(f"more pages than the limit of {MOST_PAGES} at a time", file, "choose some with --pages")
    return sorted(numbers)


def check_pixels(width: float, height: float, number: int, file: str) -> None:
    """Refuse a page that would be too large to draw."""
    if width * height > MOST_PIXELS:
        raise refusal(
            f"page {number} has {width:,.0f} by {height:,.0f} pixels, over the limit of {MOST_PIXELS // 10**6} million",
            file,
            "300 dots an inch are enough",
        )
