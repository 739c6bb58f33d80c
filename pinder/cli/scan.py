"""`pinder scan`: pictures of printouts to text."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.names import NameBook, safe_name
from pinder.cards.options import LANGUAGES, Progress
from pinder.cli import arguments
from pinder.cli.terminal import BAD_INPUT, DONE, language, progress_bar, report, speak, summarise
from pinder.messages import Message, joined, msg, plural, translate

if TYPE_CHECKING:
    from pinder.scan.result import Scan


@click.command("scan")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="FILE...")
@arguments.output_folder
@click.option("--pages", metavar="5-8,10", help="The pages to read (default: all).")
@click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    help="Language of the HTML page (default: es). If given, of the terminal too.",
)
@click.option("--force", is_flag=True, help="Write over a text that has been corrected.")
def command(files: tuple[Path, ...], output: Path, pages: str | None, lang: str | None, force: bool) -> None:
    """Read scanned printouts into text, column for column.

    FILE is a PDF, TIFF, PNG or JPEG, or a folder whose pictures are one document's pages. NAME.txt has ? for each
    doubtful character, NAME.scan.html shows those lines' pictures, and NAME.scan.json lists them.
    """
    from pinder.printing.files import write_files
    from pinder.scan.job import read_scan
    from pinder.scan.outputs import protect_corrections

    if lang:
        speak(lang)
    single_pictures = [path for path in files if path.suffix.lower() in (".png", ".jpg", ".jpeg")]
    if len(single_pictures) > 1:
        hint = msg("the pages of one printout are read better and sooner together: name their folder")
        report([Diagnostic("note", msg("each picture is read as a document of its own"), hint=hint)])
    names = NameBook()
    exit_code = DONE
    for path in files:
        name = names.unique(output_name(path))
        try:
            if not force:
                protect_corrections(output, name)
            with page_progress(str(path)) as progress:
                scan = read_scan(path, str(path), pages, progress)
            if not force:  # reading takes minutes, and the text may be open in an editor
                protect_corrections(output, name)
            report(scan.diagnostics)
            written = write_files(scan.writers(output, name, lang or "es"), files)
        except DeckError as error:
            report(error.diagnostics)
            exit_code = BAD_INPUT
            continue
        summarise(str(path), [_summary(scan)], written)
    raise SystemExit(exit_code)


def output_name(path: Path) -> str:
    """The NAME of NAME.txt, for a scan's file or folder."""
    name = path.resolve().name if path.is_dir() else path.stem
    return safe_name(name) or "scan"


def _summary(scan: "Scan") -> Message:
    pages_read = [page for page in scan.pages if page.lines]
    counts = [
        plural("{count:,} page", "{count:,} pages", len(pages_read)),
        plural("{count:,} line", "{count:,} lines", len(scan.places)),
        plural("{count:,} doubt", "{count:,} doubts", scan.doubt_count),
    ]
    return joined(", ", counts)


@contextmanager
def page_progress(file: str) -> Iterator[Progress]:
    """A bar that counts pages. The reader goes over each one twice, so each pass counts as half."""
    label = translate(msg("{file}, pages", file=file), language())
    with progress_bar(label) as progress:
        yield lambda done, total: progress(done // 2, total // 2)
