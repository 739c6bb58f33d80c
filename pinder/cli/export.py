"""`pinder export`: a flow deck for other programs."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.options import Options
from pinder.cli import arguments
from pinder.cli.terminal import BAD_INPUT, DONE, STOPPED_EARLY, progress_bar, report, summarise

if TYPE_CHECKING:
    from pinder.flow.any_deck import AnyFlowDeck

_FORMATS = ("mf6", "csv", "netcdf")


@click.command("export")
@click.argument("source", metavar="DECK")
@arguments.output_folder
@click.option(
    "--format",
    "formats",
    type=click.Choice(_FORMATS),
    multiple=True,
    default=_FORMATS,
    help="What to write; repeat it for several (default: all).",
)
@arguments.reading_options
@arguments.solver_option
@arguments.terminal_language
def command(source: str, output: Path, formats: tuple[str, ...], **asked: Any) -> None:
    """Write a flow deck as a MODFLOW 6 model, and its heads and drawdowns as CSV and NetCDF.

    In a file of several decks, each gets a folder of its own: deck-1, deck-2 and so on.
    """
    from pinder.export.mf6 import flopy_mf6

    options = Options(**asked)
    decks = arguments.read_flow_decks(source, options)
    if "mf6" in formats:
        flopy_mf6()  # refuse before a long run, not after it
    exit_codes = set()
    shown: set[Diagnostic] = set()
    for number, deck in enumerate(decks, 1):
        folder = output / f"deck-{number}" if len(decks) > 1 else output
        try:
            exit_codes.add(_export(deck, folder, formats, options, shown))
        except DeckError as error:
            report(error.diagnostics)
            exit_codes.add(BAD_INPUT)
    raise SystemExit(BAD_INPUT if BAD_INPUT in exit_codes else max(exit_codes))


def _export(
    deck: "AnyFlowDeck", folder: Path, formats: tuple[str, ...], options: Options, shown: set[Diagnostic]
) -> int:
    from pinder.dialects.job import run
    from pinder.export.files import write_export

    name = deck.cards.name if deck.cards else deck.file
    report(deck.diagnostics, shown)
    result = None
    if "csv" in formats or "netcdf" in formats:
        with progress_bar(name) as progress:
            result = run(deck, options, progress)
        report(result.diagnostics, shown)
    export = write_export(deck, folder, formats, result)
    report(export.gaps)
    if result is None:
        summarise(name, [deck.description], export.paths)
        return DONE
    summarise(name, result.summary(), export.paths)
    return DONE if result.status == "completed" else STOPPED_EARLY
