"""`pinder recover` on a MOC printout: the deck is punched, read back, rerun and compared."""

from pathlib import Path

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.intake import take_in
from pinder.cards.options import Options
from pinder.cli.terminal import BAD_INPUT, DIFFERS, DONE, report, summarise
from pinder.dialects.job import read
from pinder.flow.editing.convert import write_folder
from pinder.messages import joined, msg
from pinder.moc.overrides import parse_overrides
from pinder.moc.records import STRUCTURAL
from pinder.printing.environment import load_templates
from pinder.validate.compare.running import compare
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.scan import MOC
from pinder.validate.recover_moc import MocRecovery, recover_moc

_TOO_FEW_DIGITS = msg(
    "the echo may have too few digits: MOC prints T, RECH and the code cards to 3 digits, TOL to 2, THCK to 1 decimal, "
    "POROS to 3, well rates to 4, and S and ANFCTR to 6"
)


def recover_moc_deck(
    printout: Printout, source: Path, output: Path, dialect: str | None, cards: dict[str, str], force: bool
) -> int:
    """Write the deck or its draft, say how it compares, and return the exit code."""
    if printout.scan.program != MOC:
        raise refusal(msg("--dialect {dialect}: this is not a MOC printout", dialect=dialect), printout.file)
    if dialect not in (None, MOC, "moc-free"):
        message = msg("--dialect {dialect}: a MOC printout gives a MOC deck in free format", dialect=dialect)
        raise refusal(message, printout.file)
    recovery = recover_moc(printout, _given(cards))
    report(recovery.diagnostics)
    if recovery.gaps:
        return _write_draft(recovery, source, output, force)
    try:
        punched = take_in(recovery.cards.encode(), str(output))[0]
        deck = read(punched, Options(dialect="moc-free"))
    except DeckError as error:
        recovery.gaps += [fault.message for fault in error.diagnostics if fault.severity == "error"]
        return _write_draft(recovery, source, output, force)
    comparison = compare(deck, printout, Options(), load_templates())
    written = write_folder({output.name: recovery.cards}, output.parent, [source], force)
    report(deck.diagnostics)
    verdict, *details = comparison.summary()
    lines = [
        msg("a reconstructed deck: {description}", description=deck.description),
        msg("rerun and compared with the printout, it {verdict}", verdict=verdict),
        *details,
    ]
    if comparison.status != "agrees" and not printout.scan.dialect:
        lines.append(_TOO_FEW_DIGITS)
    summarise(str(source), lines, written)
    return DONE if comparison.status == "agrees" else DIFFERS


def _given(cards: dict[str, str]) -> dict[str, float]:
    """Unlike a run, this takes the counts that say which cards follow."""
    counts = {name: text for name, text in cards.items() if name.upper() in STRUCTURAL}
    for name, text in counts.items():
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            given = f"{name}={text}"
            raise refusal(msg("--card {given}: {name} takes a whole number", given=given, name=name.upper()))
    others = parse_overrides({name: text for name, text in cards.items() if name not in counts})
    return others | {name.upper(): int(text) for name, text in counts.items()}


def _write_draft(recovery: MocRecovery, source: Path, output: Path, force: bool) -> int:
    written = write_folder({f"{output.name}.draft": recovery.cards}, output.parent, [source], force)
    gaps = [joined("", ["  ", gap]) for gap in recovery.gaps]
    summarise(str(source), [msg("the echo lacks:"), *gaps], written)
    message = msg(
        "the echo is incomplete, so no deck is punched; mend {draft}, which has ? for what is unknown", draft=written[0]
    )
    report([Diagnostic("error", message, str(source), hint=msg("--card gives a control value"))])
    return BAD_INPUT
