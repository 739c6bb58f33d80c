from pathlib import Path
from typing import Any

import click

from pinder.cards.diagnostics import printable
from pinder.cards.options import Options
from pinder.cli import arguments
from pinder.cli.terminal import DIFFERS, DONE, progress_bar, report, say, summarise


@click.command("compare")
@click.argument("deck")
@click.argument("printout", type=click.Path(path_type=Path))
@arguments.output_folder
@click.option("--search", is_flag=True, help="Try the conventions, and say which reproduce the printout.")
@click.option("--uncompared", is_flag=True, help="Print every line with numbers that was not compared.")
@arguments.table_option
@arguments.reading_options
@arguments.solver_option
@arguments.printing_options
def command(
    deck: str, printout: Path, output: Path, search: bool, uncompared: bool, tables: tuple[str, ...], **asked: Any
) -> None:
    """Rerun DECK and judge every legible value of PRINTOUT against it.

    PRINTOUT is a listing, or a CSV file of row, column, step and value. The exit code is 0 if all that is legible
    agrees, and 1 if not.
    """
    from pinder.cards.sources import read_bytes
    from pinder.printing.environment import load_templates
    from pinder.validate.compare.running import compare
    from pinder.validate.printout.reader import read_printout

    printing = arguments.take_printing(asked)
    options, templates = Options(**asked), load_templates(printing["templates"])
    flow_deck = arguments.read_flow_deck(deck, options)
    old = read_printout(read_bytes(printout), str(printout), templates, tables)
    with progress_bar(deck) as progress:
        comparison = compare(flow_deck, old, options, templates, search, progress, printout)
    report(comparison.diagnostics)
    summarise(comparison.cards.name, comparison.summary(), comparison.save(output, **printing))
    if uncompared:
        kinds = dict.fromkeys(comparison.uncompared.other, "") | dict.fromkeys(
            comparison.uncompared.transport, "transport"
        )
        for number in sorted(kinds):
            say(printable(f"{number:7} {kinds[number]:9} |{old.scan.lines[number - 1].rstrip()}"))
    raise SystemExit(DONE if comparison.status == "agrees" else DIFFERS)
