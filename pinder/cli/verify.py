from pathlib import Path
from typing import Any

import click

from pinder.cards.options import Options
from pinder.cli import arguments
from pinder.cli.terminal import DONE, STOPPED_EARLY, progress_bar, report, summarise


@click.command("verify")
@click.argument("deck")
@arguments.output_folder
@arguments.reading_options
@arguments.printing_options
def command(deck: str, output: Path, **asked: Any) -> None:
    """Measure the error that stopping the iterations early, and the long time steps, leave in a deck's heads."""
    from pinder.validate.verify import verify

    printing = arguments.take_printing(asked)
    exit_code = DONE
    for flow_deck in arguments.read_flow_decks(deck, Options(**asked)):
        with progress_bar(deck) as progress:
            verification = verify(flow_deck, progress)
        report(verification.diagnostics)
        summarise(verification.cards.name, verification.summary(), verification.save(output, **printing))
        if verification.status != "completed":
            exit_code = STOPPED_EARLY
    raise SystemExit(exit_code)
