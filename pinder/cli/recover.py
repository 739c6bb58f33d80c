from pathlib import Path

import click

from pinder.cards.diagnostics import DeckError, Diagnostic, counted
from pinder.cli import arguments, scans
from pinder.cli.terminal import BAD_INPUT, report, summarise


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
    from pinder.validate.recover import TO_TYPE_FILE, recover

    printout = printouts[0]
    old = scans.open_printout(printouts, pages, tables, output.parent, load_templates())
    if old.scan.program == MOC or (dialect or "").startswith(MOC):
        raise SystemExit(recover_moc_deck(old, printout, output, dialect, cards, force))
    recovery = recover(old, dialect, parse_overrides(cards))
    report(recovery.diagnostics)
    repairs = ", ".join(f"{kind} ({count:,})" for kind, count in old.scan.repairs.most_common())
    lines = [f"{counted(old.scan.repairs.total(), 'repair')} in reading the printout: {repairs}"] if repairs else []
    if not recovery.gaps:
        try:
            deck = recovery.deck(str(output))
        except DeckError as error:
            recovery.gaps += [found.message for found in error.diagnostics if found.severity == "error"]
        else:
            report(deck.diagnostics)
            written = write_folder({output.name: punch(deck)}, output.parent, [printout], force)
            summarise(str(printout), [f"a reconstructed deck: {deck.description}", *lines], written)
            return
    folder = output.with_suffix("")
    write_folder(recovery.folder_texts(), folder, [printout], force)
    found = (
        f"{counted(len(recovery.control), 'control value')} and {counted(len(recovery.options), 'option')} recovered"
    )
    places = [f"{TO_TYPE_FILE} has the page and line of each value"] if recovery.unknown_values else []
    values = " ".join(f"{name}={value:g}" for name, value in recovery.control.items())
    summarise(
        str(printout),
        [found, values, *lines, "still to be typed:", *(f"  {gap}" for gap in recovery.gaps), *places],
        [folder],
    )
    report(
        [
            Diagnostic(
                "error",
                f"the echo is incomplete, so no deck is punched; fill in {folder} and convert it",
                str(printout),
            )
        ]
    )
    raise SystemExit(BAD_INPUT)
