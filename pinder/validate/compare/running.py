"""Rerunning a deck for a printout."""

from dataclasses import replace
from pathlib import Path

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.options import Options, Progress
from pinder.dialects.job import problem_of
from pinder.dialects.registry import family_of
from pinder.flow import limits
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.deck import FlowDeck
from pinder.flow.solve import solve
from pinder.messages import msg
from pinder.printing.environment import Templates
from pinder.validate.compare.case import Case, run_step
from pinder.validate.compare.coverage import spans_text
from pinder.validate.compare.hydrographs import observed_nodes
from pinder.validate.compare.judging import judge_all
from pinder.validate.compare.observed import place_in_time
from pinder.validate.compare.result import Comparison
from pinder.validate.compare.search import search, under
from pinder.validate.compare.verdicts import Judged
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.scan import MOC


def compare(
    deck: AnyFlowDeck,
    printout: Printout,
    options: Options,
    templates: Templates,
    searching: bool = False,
    progress: Progress | None = None,
    path: Path | None = None,
) -> Comparison:
    """`path` is the printout's, which is then never overwritten. Raises DeckError if nothing is legible."""
    printout.place(deck.shape)
    symbols = templates.settings("flow/symbols.toml")
    case = _rerun(deck, printout, options, progress)
    judged = judge_all(case, symbols)
    if not any(group.legible_count for group in judged):
        raise DeckError([*printout.notes, _nothing_legible(printout, deck)])
    outcome = None
    if searching and isinstance(deck, FlowDeck):
        held = {name.lower().replace("_", "-") for name in options.conventions}

        def judge_trial(trial: FlowDeck) -> list[Judged]:
            return judge_all(_rerun(trial, printout, options), symbols)

        outcome = search(deck, printout, held, judge_trial, progress)
        case = _rerun(under(deck, outcome.best[0]), printout, options)
        judged = judge_all(case, symbols)
    elif searching:
        case.remark("nothing_to_search")
    return Comparison(case, judged, outcome, path)


def _rerun(deck: AnyFlowDeck, printout: Printout, options: Options, progress: Progress | None = None) -> Case:
    """It keeps the heads of the steps and nodes that the printout has."""
    problem = problem_of(deck)
    if not problem.observed:
        problem = replace(problem, observed=observed_nodes(printout.scan, deck.shape))
    for table in printout.tables:
        place_in_time(table, problem)
    steps = {run_step(problem, table.period, table.step) or 0 for table in printout.tables}
    steps |= {(table.step or 0) - 1 for table in printout.tables if table.share_of_earlier}
    if printout.scan.program == MOC and isinstance(deck, FlowDeck):
        steps.add(1)  # in steady flow it stands for them all
    most_steps = limits.MOST_PRINTED_HEADS // (deck.shape[0] * deck.shape[1])
    wanted = sorted(step for step in steps if step > 0)[:most_steps]
    run = solve(problem, options.solver, progress, also_print=set(wanted))
    return Case(printout, deck, family_of(deck.dialect).build_result(deck, run))


def _nothing_legible(printout: Printout, deck: AnyFlowDeck) -> Diagnostic:
    rows, columns = deck.shape
    if any(table.fragments for table in printout.tables):
        hint = msg("its tables do not fit the deck's {rows} rows and {columns} columns", rows=rows, columns=columns)
    elif printout.unplaced:
        hint = msg(
            "say what a table is with --table FIRST-LAST=head@STEP; there are numbers on lines {lines}",
            lines=spans_text(printout.unplaced, 8),
        )
    else:
        hint = msg("say what a table is with --table FIRST-LAST=head@STEP")
    return Diagnostic("error", msg("nothing legible could be compared with this deck"), printout.file, hint=hint)
