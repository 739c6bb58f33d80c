"""A file, a folder or several files as one document's pages. Limits are checked here, and nothing is drawn yet."""

from collections.abc import Sequence
from pathlib import Path

from pinder.cards.diagnostics import refusal
from pinder.cards.sources import MOST_BYTES, too_large, unreadable
from pinder.messages import msg
from pinder.scan.document import Page
from pinder.scan.pdf import PdfFile
from pinder.scan.pictures import PictureFile
from pinder.scan.sources import chosen_pages, is_pdf, is_scan, scans_in


def open_pages(source: bytes | Path | Sequence[Path], file: str, selection: str | None = None) -> list[Page]:
    """The pages that `selection` names, such as `5-8,10`. Their numbers run on from one file to the next."""
    parts = _open_files(source, file)
    places = [(part, index) for part in parts for index in range(len(part))]
    if not places:
        raise refusal(msg("there is no page here in PDF, TIFF, PNG or JPEG"), file)
    pages = []
    for number in chosen_pages(selection, len(places), file):
        part, index = places[number - 1]
        pages.append(part.page(index, number))
    return pages


def _open_files(source: bytes | Path | Sequence[Path], file: str) -> list[PdfFile | PictureFile]:
    if isinstance(source, Path) and source.is_dir():
        source = scans_in(source)
    if isinstance(source, bytes | Path):
        return [_open_file(source, file)]
    return [_open_file(path, str(path)) for path in source]


def _open_file(source: bytes | Path, file: str) -> PdfFile | PictureFile:
    start = source if isinstance(source, bytes) else _start_of(source, file)
    if not start:
        raise refusal(msg("the file is empty"), file)
    if not is_scan(start):
        raise refusal(msg("the file is not a PDF, TIFF, PNG or JPEG"), file)
    return PdfFile(source, file) if is_pdf(start) else PictureFile(source, file)


def _start_of(path: Path, file: str) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large(file)
        with path.open("rb") as stream:
            return stream.read(1024)
    except (OSError, ValueError) as error:
        raise unreadable(file, error) from None
