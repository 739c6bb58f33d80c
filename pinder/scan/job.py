"""The way in: from a scan's file to its text. Importing this needs none of the extra's packages."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from pinder.cards.diagnostics import refusal
from pinder.cards.options import Progress
from pinder.messages import joined, msg
from pinder.scan.result import Scan

_PACKAGES = ("PIL", "cv2", "onnxruntime", "pypdfium2", "rapidocr", "sklearn", "threadpoolctl")


def read_scan(
    source: bytes | Path | Sequence[Path], file: str, pages: str | None = None, progress: Progress | None = None
) -> Scan:
    """Read a PDF, TIFF, PNG or JPEG, or a folder or list of them as one document.

    `file` names it in messages, and `pages` is a selection such as `5-8,10`. `progress` counts each scanned page twice:
    as it is cut, and as it is read. Raises DeckError if no page can be read.
    """
    if not all(map(find_spec, _PACKAGES)):
        hint = msg('install it: pip install ".[scan]"')
        raise refusal(msg("reading a PDF or a picture needs the extra `scan`"), file, hint)
    from pinder.scan.pages import open_pages
    from pinder.scan.pdf import TypedPage
    from pinder.scan.typed import set_typed_pages

    opened = open_pages(source, file, pages)
    typed = {page.number: page.characters for page in opened if isinstance(page, TypedPage) and page.characters}
    texts = set_typed_pages(typed)
    scanned = [page for page in opened if page.number not in typed]
    if scanned:
        from pinder.scan.reader import read_pages

        texts += read_pages(scanned, progress)
    texts.sort(key=lambda page: page.number)
    scan = Scan(file, texts, {page.number: page.picture for page in opened})
    if not scan.text:
        reasons = [joined(": ", [where, reason]) for reason, where in scan.skipped.items()]
        raise refusal(msg("no printout was found ({reasons})", reasons=joined("; ", reasons)), file)
    return scan
