"""Scans as other commands take them: as a printout, or as the listing of a deck."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pinder.cards.diagnostics import Diagnostic, refusal
from pinder.cards.options import Options
from pinder.cards.sources import read_bytes
from pinder.cli import arguments
from pinder.cli.scan import output_name, page_progress
from pinder.cli.terminal import report
from pinder.messages import msg

if TYPE_CHECKING:
    from pinder.cards.cards import Cards
    from pinder.printing.environment import Templates
    from pinder.scan.result import Scan
    from pinder.validate.printout.reader import Printout

pages_option = click.option("--pages", metavar="5-8,10", help="The pages of a scan to read (default: all).")
printout_argument = click.argument(
    "printouts", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="PRINTOUT..."
)


def _holds_scan(path: Path) -> bool:
    from pinder.scan.sources import is_scan, scans_in

    if path.is_dir():
        return bool(scans_in(path))
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as stream:
            return is_scan(stream.read(1024))
    except (OSError, ValueError):
        return False  # reading it will say what is wrong


def _is_converted_deck(path: Path) -> bool:
    """A folder from `pinder convert` is no scan, whatever pictures a user keeps in it."""
    return path.is_dir() and any(path.glob("*.toml"))


def _read(paths: Sequence[Path], pages: str | None, folder: Path | None, lang: str) -> "Scan":
    """With a `folder`, the text and its doubts are written at once, since they outlast any later error."""
    from pinder.printing.files import write_files
    from pinder.scan.job import read_scan
    from pinder.scan.outputs import protect_corrections

    name = output_name(paths[0])
    file = str(paths[0])
    source = paths if len(paths) > 1 else paths[0]
    hint = msg("give that file instead, or choose another -o")
    if folder:
        protect_corrections(folder, name, hint)
    with page_progress(file) as progress:
        scan = read_scan(source, file, pages, progress)
    if folder:
        protect_corrections(folder, name, hint)  # reading takes minutes, and the text may be open in an editor
        text, _, page = write_files(scan.writers(folder, name, lang), paths)
        message = msg(
            "the text is in {text}; {page} shows its doubts, which can be corrected there", text=text, page=page
        )
        report([Diagnostic("note", message, file)])
    return scan


def open_printout(
    paths: Sequence[Path],
    pages: str | None,
    tables: Sequence[str],
    folder: Path,
    templates: "Templates",
    lang: str = "es",
) -> "Printout":
    """One text file, or the pages of one scan, whose text is written to `folder`."""
    from pinder.validate.printout.reader import read_printout, read_scanned_printout

    if len(paths) > 1 or _holds_scan(paths[0]):
        return read_scanned_printout(_read(paths, pages, folder, lang), templates, tables)
    data = read_bytes(paths[0])
    _refuse_pages(pages, str(paths[0]))
    return read_printout(data, str(paths[0]), templates, tables)


def _refuse_pages(pages: str | None, file: str) -> None:
    if pages is not None:
        raise refusal(msg("--pages chooses among the pages of a scan, and this is no scan"), file)


def open_decks(
    argument: str, options: Options, pages: str | None, folder: Path | None = None, lang: str = "es"
) -> "list[Cards]":
    """As `arguments.open_decks`, or from a scan. With a `folder`, a scan's cards are written there to be mended."""
    path = Path(argument)
    if argument == "-" or not _holds_scan(path) or _is_converted_deck(path):
        _refuse_pages(pages, argument)
        return arguments.open_decks(argument, options)
    from pinder.cards.cards import Cards
    from pinder.dialects.scanned import cards_from_scan

    scan = _read([path], pages, folder, lang)
    content = scan.text.encode() if path.is_dir() else read_bytes(path)
    digest = hashlib.sha256(content).hexdigest()
    notes = tuple(note for note in scan.diagnostics if note.severity == "note")
    source = Cards([], argument, output_name(path), sha256=digest, path=path, notes=notes)
    cards = cards_from_scan(scan.pages, source, options)
    if folder:
        _write_cards(cards, folder / f"{cards.name}.scan.deck")
    return [cards]


def _write_cards(cards: "Cards", target: Path) -> None:
    from pinder.printing.files import text_writer, write_files

    text = "".join(f"{line}\n" for line in cards.lines)
    if target.is_file() and read_bytes(target).splitlines() != text.encode().splitlines():
        message = msg("this file differs from the cards now read, and is kept, since it may hold corrections")
        hint = msg("run it instead of the scan, or delete it")
        report([Diagnostic("warning", message, str(target), hint=hint)])
        return
    write_files({target: text_writer(text)})
    report([Diagnostic("note", msg("the cards as read are in {path}", path=target), cards.file)])
