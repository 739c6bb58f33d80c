from pathlib import Path
from typing import Any

import click

from pinder.cards.diagnostics import refusal
from pinder.cards.options import Options
from pinder.cli import arguments
from pinder.cli.terminal import report, summarise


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
def command(source: str, output: Path, to: str | None, force: bool, **asked: Any) -> None:
    """Turn a flow deck into a folder of TOML and CSV files, or such a folder into a deck.

    A deck is repunched instead if OUT ends in .deck or .pch.
    """
    from pinder.flow.deck import FlowDeck
    from pinder.flow.editing.building import punchable
    from pinder.flow.editing.convert import DECK_SUFFIXES, write_cards, write_folder
    from pinder.flow.editing.folder_reading import read_folder
    from pinder.flow.editing.folder_writing import SETTINGS_FILE, folder_texts
    from pinder.flow.overrides import overridden, parse_overrides

    options, path = Options(**asked), Path(source)
    if path.is_dir() or path.name == SETTINGS_FILE:
        folder = read_folder(path if path.is_dir() else path.parent)
        deck = punchable(overridden(folder.deck, parse_overrides(options.cards)), to or options.dialect)
        report(deck.diagnostics)
        write_cards(deck, output, folder.files, "" if force else folder.source_sha256)
        summarise(source, [deck.description], [output])
        return
    decks, shown = arguments.read_flow_decks(source, options), set[Any]()
    for number, read in enumerate(decks, 1):
        if not isinstance(read, FlowDeck):
            raise refusal(f"a {read.dialect} deck cannot be converted: folders and layouts hold no periods", source)
        target = output.with_stem(f"{output.stem}-{number}") if len(decks) > 1 else output
        is_deck = output.suffix.lower() in DECK_SUFFIXES
        deck = punchable(read, to) if is_deck or to else read
        report(deck.diagnostics, shown)
        if is_deck:
            write_cards(deck, target, [path])
        else:
            write_folder(folder_texts(deck), target, [path], force)
        summarise(source, [deck.description], [target])
