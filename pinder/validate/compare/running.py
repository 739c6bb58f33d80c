"""Rerunning a deck for a printout."""

from pathlib import Path

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.options import Options, Progress
from pinder.flow import limits
from pinder.flow.deck import FlowDeck
from pinder.flow.physical import build_problem
from pinder.flow.pinder_result import PinderResult
from pinder.flow.solve import solve
from pinder.printing.environment import Templates
from pinder.validate.compare.judging import Judge
from pinder.validate.compare.result import Comparison
from pinder.validate.compare.search import search, under
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, WITHIN
from pinder.validate.printout.reader import Printout


def compare(
    deck: FlowDeck,
    printout: Printout,
    options: Options,
    templates: Templates,
    searching: bool = False,
    progress: Progress | None = None,
    path: Path | None = None,
) -> Comparison:
    """`path` is the printout's, which is then never overwritten. Raises DeckError if nothing is legible."""
    printout.place(deck.shape)
    wanted = sorted({table.step for table in printout.tables if table.step and table.step > 0})
    wanted = wanted[: limits.MOST_PRINTED_HEADS // (deck.shape[0] * deck.shape[1])]

    def judge_of(trial: FlowDeck, progress: Progress | None = None) -> Judge:
        rerun = PinderResult(trial, solve(build_problem(trial), options.solver, progress, also_print=set(wanted)))
        return Judge(printout, rerun, templates.settings("flow/symbols.toml"))

    judge = judge_of(deck, progress)
    judged = judge.judged()
    if not any(each.count(verdict) for each in judged for verdict in (EQUAL, WITHIN, DIFFERENT)):
        spans = ", ".join("{}-{}".format(*span) for span in printout.unplaced[:8])
        hint = "say what a table is with --table FIRST-LAST=head@STEP" + (
            f"; there are numbers on lines {spans}" if spans else ""
        )
        error = Diagnostic("error", "nothing legible could be compared with this deck", printout.file, hint=hint)
        raise DeckError([*printout.notes, error])
    outcome = None
    if searching:
        held = {name.lower().replace("_", "-") for name in options.conventions}
        outcome = search(deck, printout, held, lambda trial: judge_of(trial).judged(), progress)
        judge = judge_of(under(deck, outcome.best[0]))
        judged = judge.judged()
    return Comparison(judge, judged, outcome, path)
