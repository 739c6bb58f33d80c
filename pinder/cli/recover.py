from pathlib import Path
from typing import TYPE_CHECKING

import click

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cli import arguments, scans
from pinder.cli.terminal import BAD_INPUT, language, report, summarise
from pinder.messages import Message, joined, msg, plural, verbatim

if TYPE_CHECKING:
    from pinder.validate.recover import Recovery


@click.command("recover")
@scans.printout_argument
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), required=True, metavar="DECK", help="The deck to write."
)
@scans.pages_option
@arguments.table_option
@arguments.dialect_option
@arguments.card_option
@click.option("--force", is_flag=True, help="Write over a deck or an edited folder.")
@arguments.terminal_language
def command(
    printouts: tuple[Path, ...],
    pages: str | None,
    output: Path,
    tables: tuple[str, ...],
    dialect: str | None,
    cards: dict[str, str],
    force: bool,
) -> None:
    """Rebuild a deck from PRINTOUT's echo of its input. PRINTOUT may be a scan: a PDF, pictures or their folder.

    If parts are missing, what there is goes to a folder for `pinder convert`, named as DECK without its suffix, and the
    exit code is 2. A MOC deck goes to a draft instead; if whole, it is rerun, and the code is 1 if it differs.
    """
    from pinder.cli.recover_moc import recover_moc_deck
    from pinder.flow.editing.convert import write_folder
    from pinder.flow.overrides import parse_overrides
    from pinder.flow.punch import punch
    from pinder.printing.environment import load_templates
    from pinder.validate.printout.scan import MOC
    from pinder.validate.recover import recover

    source = printouts[0]
    printout = scans.open_printout(printouts, pages, tables, output.parent, load_templates())
    if printout.scan.program == MOC or (dialect or "").startswith(MOC):
        raise SystemExit(recover_moc_deck(printout, source, output, dialect, cards, force))
    recovery = recover(printout, dialect, parse_overrides(cards))
    report(recovery.diagnostics)
    repairs = printout.scan.repairs_summary()
    if not recovery.gaps:
        try:
            deck = recovery.deck(str(output))
        except DeckError as error:
            recovery.gaps += [fault.message for fault in error.diagnostics if fault.severity == "error"]
        else:
            report(deck.diagnostics)
            written = write_folder({output.name: punch(deck)}, output.parent, [source], force)
            reconstructed = msg("a reconstructed deck: {description}", description=deck.description)
            summarise(str(source), [reconstructed, *repairs], written)
            return
    folder = output.with_suffix("")
    write_folder(recovery.folder_texts(language()), folder, [source], force)
    summarise(str(source), [*_recovered(recovery), *repairs, *_still_to_type(recovery)], [folder])
    message = msg("the echo is incomplete, so no deck is punched; fill in {folder} and convert it", folder=folder)
    report([Diagnostic("error", message, str(source))])
    raise SystemExit(BAD_INPUT)


def _recovered(recovery: "Recovery") -> list[Message]:
    counts = msg(
        "{values} and {options} recovered",
        values=plural("{count:,} control value", "{count:,} control values", len(recovery.control)),
        options=plural("{count:,} option", "{count:,} options", len(recovery.options)),
    )
    values = " ".join(f"{name}={value:g}" for name, value in recovery.control.items())
    return [counts, verbatim(values)]


def _still_to_type(recovery: "Recovery") -> list[Message]:
    from pinder.validate.recover import TO_TYPE_FILE

    lines = [msg("still to be typed:")]
    lines += [joined("", ["  ", gap]) for gap in recovery.gaps]
    if recovery.unknown_values:
        lines.append(msg("{file} has the page and line of each value", file=TO_TYPE_FILE))
    return lines
