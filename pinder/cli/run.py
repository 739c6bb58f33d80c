from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.names import NameBook
from pinder.cards.options import Options
from pinder.cli import arguments, scans
from pinder.cli.terminal import BAD_INPUT, DONE, STOPPED_EARLY, progress_bar, report, summarise

if TYPE_CHECKING:
    from pinder.cards.cards import Cards


@click.command("run")
@click.argument("decks", nargs=-1, required=True, metavar="DECK...")
@arguments.output_folder
@scans.pages_option
@arguments.reading_options
@arguments.solver_option
@arguments.printing_options
def command(decks: tuple[str, ...], output: Path, pages: str | None, **asked: Any) -> None:
    """Run decks and write their listings and results. A DECK may be the scan of its cards; - is standard input."""
    from pinder import jobs

    printing = arguments.take_printing(asked)
    options = Options(**asked)
    names = NameBook()
    codes: set[int] = set()
    shown: set[Diagnostic] = set()
    inputs = [Path(argument) for argument in decks if argument != "-"]

    def run_one(cards: "Cards") -> None:
        name = names.unique(cards.name)
        with progress_bar(name) as progress:
            result = jobs.run_deck(jobs.read_deck(cards, options), options, progress)
        report(result.diagnostics, shown)
        written = result.save(output, name=name, protect=inputs, **printing)
        summarise(name, result.summary(), written)
        codes.add(DONE if result.status == "completed" else STOPPED_EARLY)

    @contextmanager
    def carrying_on() -> Iterator[None]:
        try:
            yield
        except DeckError as error:
            report(error.diagnostics, shown)
            codes.add(BAD_INPUT)

    for argument in decks:
        with carrying_on():
            for cards in scans.open_decks(argument, options, pages, output, printing["lang"]):
                with carrying_on():
                    run_one(cards)
    raise SystemExit(BAD_INPUT if BAD_INPUT in codes else max(codes))
