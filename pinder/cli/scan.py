from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from pinder.cards.diagnostics import DeckError, Diagnostic, counted
from pinder.cards.names import NameBook, safe_name
from pinder.cards.options import LANGUAGES, Progress
from pinder.cli import arguments
from pinder.cli.terminal import BAD_INPUT, DONE, progress_bar, report, summarise


@click.command("scan")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="FILE...")
@arguments.output_folder
@click.option("--pages", metavar="5-8,10", help="The pages to read (default: all).")
@click.option("--lang", type=click.Choice(LANGUAGES), default="es", help="Language of the HTML page (default: es).")
@click.option("--force", is_flag=True, help="Write over a text that has been corrected.")
def command(files: tuple[Path, ...], output: Path, pages: str | None, lang: str, force: bool) -> None:
    """Read scanned printouts into text, column for column.

    FILE is a PDF, TIFF, PNG or JPEG, or a folder whose pictures are one document's pages. NAME.txt has ? for each
    doubtful character, NAME.scan.html shows those lines' pictures, and NAME.scan.json lists them.
    """
    from pinder.printing.files import write_files
    from pinder.scan.job import read_scan
    from pinder.scan.outputs import protect_corrections

    if sum(path.suffix.lower() in (".png", ".jpg", ".jpeg") for path in files) > 1:
        hint = "the pages of one printout are read better and sooner together: name their folder"
        report([Diagnostic("note", "each picture is read as a document of its own", hint=hint)])
    names = NameBook()
    exit_code = DONE
    for path in files:
        name = names.unique(safe_name(path.resolve().name if path.is_dir() else path.stem) or "scan")
        try:
            if not force:
                protect_corrections(output, name)
            with page_progress(str(path)) as progress:
                scan = read_scan(path, str(path), pages, progress)
            if not force:  # reading takes minutes, and the text may be open in an editor
                protect_corrections(output, name)
            report(scan.diagnostics)
            written = write_files(scan.writers(output, name, lang), files)
        except DeckError as error:
            report(error.diagnostics)
            exit_code = BAD_INPUT
            continue
        pages_read = counted(sum(bool(page.lines) for page in scan.pages), "page")
        lines = counted(len(scan.places), "line")
        summarise(str(path), [f"{pages_read}, {lines}, {counted(scan.doubt_count, 'doubt')}"], written)
    raise SystemExit(exit_code)


@contextmanager
def page_progress(file: str) -> Iterator[Progress]:
    """A bar that counts pages. The reader goes over each one twice, so each pass counts as half."""
    with progress_bar(f"{file}, pages") as progress:
        yield lambda done, total: progress(done // 2, total // 2)
