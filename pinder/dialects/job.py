"""The flow deck, in whichever dialect, as a kind of job."""

from collections.abc import Container, Iterator
from typing import TYPE_CHECKING

from pinder.cards.cards import Cards
from pinder.cards.options import Options, Progress
from pinder.dialects.registry import family_of
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.conventions import Conventions
from pinder.flow.editing import snapshots
from pinder.flow.numerics.problem import Problem
from pinder.flow.overrides import parse_overrides
from pinder.moc.overrides import parse_overrides as parse_moc_overrides
from pinder.moc.recognition import is_moc
from pinder.moc.records import CONTROL as MOC_CONTROL

if TYPE_CHECKING:
    from pinder.flow.result import FlowResult


def dialect_of(cards: Cards, options: Options) -> str | None:
    """None leaves it to the reader of layouts to tell Pinder's dialects apart."""
    return "moc" if options.dialect is None and is_moc(cards) else options.dialect


def check_options(options: Options) -> None:
    """Raises DeckError if no dialect takes these conventions and control values."""
    Conventions().updated(options.conventions)
    for_moc = {name: value for name, value in options.cards.items() if name.upper() in MOC_CONTROL}
    parse_moc_overrides(for_moc)
    parse_overrides({name: value for name, value in options.cards.items() if name not in for_moc})


def read(cards: Cards, options: Options) -> AnyFlowDeck:
    """Raises DeckError with everything that is wrong."""
    return family_of(dialect_of(cards, options)).read(cards, options)


def annotate(cards: Cards, options: Options) -> Iterator[str]:
    """The lines that `pinder check --cards` shows."""
    return family_of(dialect_of(cards, options)).annotate(cards, options)


def revise(deck: AnyFlowDeck, options: Options) -> AnyFlowDeck:
    """A deck from the caller's hands, who may have changed its arrays, under further options."""
    family = family_of(deck.dialect)
    return snapshots.recorded(family.revise(deck, options), family.parse_overrides)


def editable(deck: AnyFlowDeck) -> AnyFlowDeck:
    """A copy for a caller to edit."""
    return snapshots.editable(deck, family_of(deck.dialect).parse_overrides)


def problem_of(deck: AnyFlowDeck) -> Problem:
    """What the solvers take: the same for every dialect."""
    return family_of(deck.dialect).build_problem(deck)


def run(
    deck: AnyFlowDeck, options: Options, progress: Progress | None = None, also_print: Container[int] = ()
) -> "FlowResult":
    """Solve a deck. `also_print` has the numbers of steps to keep besides those that the deck prints."""
    from pinder.flow.solve import solve

    solved = solve(problem_of(deck), options.solver, progress, also_print)
    return family_of(deck.dialect).build_result(deck, solved)


def warm_up() -> None:
    """Load or compile the kernels now, by solving the smallest aquifer."""
    import numpy as np

    from pinder.flow.editing.building import build
    from pinder.flow.layout import JEGAT

    smallest = {"DELX": 1, "DELY": 1, "STRT": 1, "PERM": np.pad([[1.0]], 1), "SL": 1, "TMAX": 1, "DELT": 3600}
    run(build("", JEGAT, smallest), Options())
