"""The functions that `import pinder` offers."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast, overload

from pinder import jobs
from pinder.cards.diagnostics import Diagnostic, refusal
from pinder.cards.keywords.script import CompanionDeck
from pinder.cards.options import Options, Progress
from pinder.cards.sources import read_bytes
from pinder.dialects import companions
from pinder.dialects import job as flow_job
from pinder.flow import job as pinder_job
from pinder.flow.deck import FlowDeck
from pinder.flow.editing import building
from pinder.flow.editing.convert import write_cards
from pinder.flow.editing.snapshots import lock
from pinder.flow.layout import JEGAT
from pinder.flow.solvers import solver_type
from pinder.messages import msg

if TYPE_CHECKING:
    from pinder.api_types import AnyDeck, AnyResult
    from pinder.flow.pinder_result import PinderResult
    from pinder.moc.deck import MocDeck
    from pinder.moc.result import MocResult

Settings = Mapping[str, object] | None
DialectName = str | os.PathLike[str]
"""A name that `pinder layout` lists, or the path of a layout file."""


class RoundingWarning(UserWarning):
    """The cards do not hold exactly what was given."""


def read(
    path: str | os.PathLike[str],
    *,
    dialect: DialectName | None = None,
    conventions: Settings = None,
    cards: Settings = None,
) -> "AnyDeck":
    """Read and check a deck of any kind.

    Args:
        path: A file that holds one deck.
        dialect: A name that `pinder layout` lists, or a layout file. By default the cards tell.
        conventions: As `--set`: `{"step-growth": 1.5}`.
        cards: Control values in place of the deck's own, as `--card`: `{"TMAX": 4000}`.

    Returns:
        A FlowDeck or MocDeck, whose `arrays` and `control` may be edited, or a CompanionDeck.

    Raises:
        DeckError: With everything that is wrong with the deck.
    """
    first, *others = read_all(path, dialect=dialect, conventions=conventions, cards=cards)
    if others:
        message = msg("the file holds {count} decks", count=len(others) + 1)
        raise refusal(message, str(path), msg("use pinder.read_all"))
    return first


def read_all(
    path: str | os.PathLike[str],
    *,
    dialect: DialectName | None = None,
    conventions: Settings = None,
    cards: Settings = None,
) -> "list[AnyDeck]":
    """Read and check every deck in a file.

    Args:
        path: A file of one or more decks.
        dialect: As for `read`, for each deck.
        conventions: Likewise.
        cards: Likewise.

    Raises:
        DeckError: With what is wrong with the first deck that cannot be used.
    """
    source = Path(path)
    options = _options(dialect, conventions, cards)
    in_file = jobs.decks_in(read_bytes(source), str(source), source, options)
    return [_editable(jobs.read_deck(deck_cards, options), options) for deck_cards in in_file]


# fmt: off
@overload
def run(
    deck: "str | os.PathLike[str] | AnyDeck | CompanionDeck", *, dialect: DialectName | None = ...,
    conventions: Settings = ..., cards: Settings = ..., solver: str = ..., progress: Progress | None = ...,
) -> "AnyResult": ...
@overload
def run(
    deck: FlowDeck, *, dialect: DialectName | None = ...,
    conventions: Settings = ..., cards: Settings = ..., solver: str = ..., progress: Progress | None = ...,
) -> "PinderResult": ...
@overload
def run(
    deck: "MocDeck", *, dialect: DialectName | None = ...,
    conventions: Settings = ..., cards: Settings = ..., solver: str = ..., progress: Progress | None = ...,
) -> "MocResult": ...
# fmt: on
def run(
    deck: str | os.PathLike[str] | jobs.Deck,
    *,
    dialect: DialectName | None = None,
    conventions: Settings = None,
    cards: Settings = None,
    solver: str = "iadi",
    progress: Progress | None = None,
) -> Any:
    """Run a deck as it is now. Editing it afterwards does not change the result.

    Args:
        deck: A deck from `read` or `build`, or the file that holds one.
        dialect: As for `read`. A deck that is already read must be of this dialect.
        conventions: As for `read`, for this run only.
        cards: As for `read`, for this run only.
        solver: `iadi`, the historical method; `direct`, the same equations fully converged; or non-iterative `adi`.
        progress: Called with the work done and the work in all.

    Returns:
        The result, even of a run that stops early: look at its `status`. An option that does not bear on this kind
        of deck is among its `warnings`.

    Raises:
        DeckError: If the deck, an edit or an option cannot be used.
    """
    options = _options(dialect, conventions, cards, solver)
    if solver != Options().solver:
        solver_type(str(solver))  # refuses an unknown name, whatever the kind of deck
    if isinstance(deck, str | os.PathLike):
        deck = read(deck, dialect=dialect, conventions=conventions, cards=cards)
        options = Options(solver=solver)
    if not hasattr(deck, "diagnostics") or not hasattr(deck, "description"):
        raise refusal(msg("run takes a deck or a file's path, not a {type}", type=type(deck).__name__))
    revised: Any = jobs.revise_deck(deck, options)
    result: Any = jobs.run_deck(revised, options, progress)
    # The diagnostics may solve the problem again, and Numba would compile its kernels anew for read-only arrays.
    _ = result.diagnostics
    if revised.kind == "flow":
        lock(result.problem)
    elif revised.kind == "study":
        lock(revised.problem)
    return result


def build(*, title: str | Sequence[str] = "", dialect: DialectName = JEGAT, **values: Any) -> FlowDeck:
    """Make a flow deck, choosing multipliers so that the values fit their fields. Rounding raises a RoundingWarning.

    Args:
        title: Text, or a line for each title card.
        dialect: The layout of the cards.
        **values: Arrays and control values under their card names. Arrays are copied, and one number fills an array.
            DELX, DELY, STRT, TMAX and DELT are required.

    Raises:
        DeckError: With everything that is wrong with the values.
    """
    deck = building.build(title, os.fspath(dialect), values)
    _warn_of_rounding(deck.reading_notes)
    return pinder_job.editable(deck)


def punch(deck: FlowDeck, path: str | os.PathLike[str], *, dialect: DialectName | None = None) -> FlowDeck:
    """Write a flow deck as cards, and return the deck as punched. Rounding raises a RoundingWarning.

    Args:
        deck: A deck of Pinder's program, under any layout.
        path: The file to write, which cannot be the one that the deck was read from.
        dialect: The layout to write. By default, the deck's own.

    Raises:
        DeckError: If the cards cannot hold the deck, or the file cannot be written.
    """
    if not isinstance(deck, FlowDeck):
        raise refusal(msg("punch takes a deck of Pinder's program, not a {type}", type=type(deck).__name__))
    punched = building.punchable(pinder_job.snapshot(deck), _named(dialect))
    inputs = [deck.cards.path] if deck.cards and deck.cards.path else []
    write_cards(punched, Path(path), inputs)
    new_notes = punched.reading_notes[len(deck.reading_notes) :]
    _warn_of_rounding(new_notes)
    return pinder_job.editable(punched)


def _options(dialect: DialectName | None, conventions: Settings, cards: Settings, solver: str = "iadi") -> Options:
    return Options(_named(dialect), _by_name("conventions", conventions), _by_name("cards", cards), solver)


def _by_name(argument: str, settings: Settings) -> dict[str, object]:
    if settings is None:
        return {}
    try:
        return {str(name): value for name, value in dict(settings).items()}
    except (TypeError, ValueError):
        raise refusal(msg("{argument}= takes a dictionary of names and values", argument=argument)) from None


def _editable(deck: Any, options: Options) -> "AnyDeck":
    if deck.kind == "flow":
        return cast("AnyDeck", flow_job.editable(deck))
    if deck.kind == "study":
        from pinder.study.editing import editable

        deck = editable(deck)
    companions.warn_of_idle_options(deck, options, takes_flow_options="DECK" in deck.script)
    companions.record(deck)
    return deck


def _named(dialect: DialectName | None) -> str | None:
    return None if dialect is None else os.fspath(dialect)


def _warn_of_rounding(notes: Sequence[Diagnostic]) -> None:
    for note in notes:
        if note.severity == "warning":
            warnings.warn(note.message, RoundingWarning, stacklevel=3)
