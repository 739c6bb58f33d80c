from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pinder.cards.diagnostics import printable
from pinder.cards.options import Options
from pinder.cli import arguments, scans
from pinder.cli.terminal import DIFFERS, DONE, language, progress_bar, report, say, summarise
from pinder.messages import msg

if TYPE_CHECKING:
    from pinder.validate.compare.result import Comparison


@click.command("compare")
@click.argument("deck")
@scans.printout_argument
@arguments.output_folder
@click.option("--search", is_flag=True, help="Try the conventions, and say which reproduce the printout.")
@click.option("--uncompared", is_flag=True, help="Print every line with numbers that was not compared.")
@scans.pages_option
@arguments.table_option
@arguments.reading_options
@arguments.solver_option
@arguments.printing_options
def command(
    deck: str,
    printouts: tuple[Path, ...],
    pages: str | None,
    output: Path,
    search: bool,
    uncompared: bool,
    tables: tuple[str, ...],
    **asked: Any,
) -> None:
    """Rerun DECK and judge every legible value of PRINTOUT against it.

    PRINTOUT is a listing, its scan (a PDF, pictures or their folder), or a CSV file of row, column, step and value.
    The exit code is 0 if all that is legible agrees, and 1 if not.
    """
    from pinder.printing.environment import load_templates
    from pinder.validate.compare.running import compare

    printing = arguments.take_printing(asked)
    options = Options(**asked)
    templates = load_templates(printing["templates"])
    flow_deck = arguments.read_flow_deck(deck, options)
    printout = scans.open_printout(printouts, pages, tables, output, templates, printing["lang"])
    with progress_bar(deck) as progress:
        comparison = compare(flow_deck, printout, options, templates, search, progress, printouts[0])
    report(comparison.diagnostics)
    summarise(comparison.cards.name, comparison.summary(), comparison.save(output, **printing))
    if uncompared:
        _show_uncompared(comparison)
    raise SystemExit(DONE if comparison.status == "agrees" else DIFFERS)


def _show_uncompared(comparison: "Comparison") -> None:
    transport = msg("transport").translated(language())
    kinds = dict.fromkeys(comparison.uncompared.other, "")
    kinds |= dict.fromkeys(comparison.uncompared.transport, transport)
    for number in sorted(kinds):
        line = comparison.printout.scan.lines[number - 1].rstrip()
        say(printable(f"{number:7} {kinds[number]:{len(transport)}} |{line}"))
