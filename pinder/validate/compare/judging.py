"""Judging each printed value against the rerun."""

from collections.abc import Iterator

from pinder.flow.deck import FlowDeck
from pinder.validate.compare.balances import judge_balances
from pinder.validate.compare.case import Case
from pinder.validate.compare.grids import judge_grids
from pinder.validate.compare.hydrographs import judge_hydrographs
from pinder.validate.compare.isolated import mark_isolated
from pinder.validate.compare.lost_pages import best_step, steps_for
from pinder.validate.compare.maps import judge_map
from pinder.validate.compare.moc_echo import judge_moc_echo
from pinder.validate.compare.moc_twin import judge_twin_echo
from pinder.validate.compare.pinder_echo import judge_pinder_echo
from pinder.validate.compare.steps import judge_steps
from pinder.validate.compare.verdicts import Judged
from pinder.validate.printout.scan import MOC


def judge_all(case: Case, symbols: dict[str, str]) -> list[Judged]:
    """The input first, then step by step. `symbols` are those of the character map."""
    judged = [
        *_judge_echo(case),
        *judge_steps(case),
        *judge_grids(case),
        *_judge_maps(case, symbols),
        *judge_balances(case),
        *judge_hydrographs(case),
    ]
    judged = [group for group in judged if group.verdict.any()]
    if count := mark_isolated(judged):
        case.remark("isolated", count=count)
    return sorted(judged, key=lambda group: (group.step or 0, group.line.max()))


def _judge_echo(case: Case) -> Iterator[Judged]:
    deck = case.deck
    if case.moc_deck:
        return judge_moc_echo(case, case.moc_deck)
    assert isinstance(deck, FlowDeck)
    return judge_twin_echo(case, deck) if case.scan.program == MOC else judge_pinder_echo(case, deck)


def _judge_maps(case: Case, symbols: dict[str, str]) -> Iterator[Judged]:
    for block in case.scan.blocks:
        if block.kind == "map" and "SPACNG" in case.deck.control:
            choices = (judge_map(case, block, step, symbols) for step in steps_for(case, block.step))
            yield best_step(case, choices, block.step, block.heading_line)
