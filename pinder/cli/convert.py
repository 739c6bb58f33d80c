"""`pinder convert`: a deck to a folder that can be edited, back again, or into another dialect."""

from pathlib import Path
from typing import Any

import click

from pinder.cards.diagnostics import Diagnostic, refusal
from pinder.cards.options import Options
from pinder.cli import arguments
from pinder.cli.terminal import report, summarise
from pinder.messages import msg


@click.command("convert")
@click.argument("source", metavar="DECK|FOLDER")
@click.option("-o", "--output", type=click.Path(path_type=Path), required=True, metavar="OUT", help="Folder or deck.")
@arguments.reading_options
@click.option(
    "--to",
    metavar="NAME|FILE.toml",
    callback=arguments.checked_dialect,
    help="The dialect to write. For a FOLDER, --dialect does the same.",
)
@click.option("--force", is_flag=True, help="Write over an edited folder, or over the deck a folder came from.")
@arguments.terminal_language
def command(source: str, output: Path, to: str | None, force: bool, **asked: Any) -> None:
    """Turn a flow deck into a folder of TOML and CSV files, or such a folder into a deck.

    A deck is repunched instead if OUT ends in .deck or .pch.
    """
    from pinder.flow.editing.folder_writing import SETTINGS_FILE

    options = Options(**asked)
    path = Path(source)
    if path.is_dir() or path.name == SETTINGS_FILE:
        _convert_folder(source, output, to, force, options)
    else:
        _convert_decks(source, output, to, force, options)


def _convert_folder(source: str, output: Path, to: str | None, force: bool, options: Options) -> None:
    from pinder.flow.editing.building import punchable
    from pinder.flow.editing.convert import write_cards
    from pinder.flow.editing.folder_reading import read_folder
    from pinder.flow.overrides import overridden, parse_overrides

    path = Path(source)
    folder = read_folder(path if path.is_dir() else path.parent)
    deck = overridden(folder.deck, parse_overrides(options.cards))
    deck = punchable(deck, to or options.dialect)
    report(deck.diagnostics)
    write_cards(deck, output, folder.files, original_sha256="" if force else folder.source_sha256)
    summarise(source, [deck.description], [output])


def _convert_decks(source: str, output: Path, to: str | None, force: bool, options: Options) -> None:
    """A file of several decks gives OUT-1, OUT-2 and so on."""
    from pinder.flow.deck import FlowDeck
    from pinder.flow.editing.building import punchable
    from pinder.flow.editing.convert import DECK_SUFFIXES, write_cards, write_folder
    from pinder.flow.editing.folder_writing import folder_texts

    decks = arguments.read_flow_decks(source, options)
    as_cards = output.suffix.lower() in DECK_SUFFIXES
    shown: set[Diagnostic] = set()
    for number, deck in enumerate(decks, 1):
        if not isinstance(deck, FlowDeck):
            message = msg(
                "a {dialect} deck cannot be converted: folders and layouts hold no periods", dialect=deck.dialect
            )
            raise refusal(message, source)
        target = output.with_stem(f"{output.stem}-{number}") if len(decks) > 1 else output
        if as_cards or to:
            deck = punchable(deck, to)
        report(deck.diagnostics, shown)
        if as_cards:
            write_cards(deck, target, [Path(source)])
        else:
            write_folder(folder_texts(deck), target, [Path(source)], force)
        summarise(source, [deck.description], [target])
