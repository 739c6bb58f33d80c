"""Recognising the decks in a file and their kinds, and taking each from cards to a result."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import islice, pairwise
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, Protocol

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors, suggestion
from pinder.cards.intake import take_in
from pinder.cards.keywords.tokens import is_idle, marker
from pinder.cards.options import Options, Progress
from pinder.dialects.foreign import name_foreign
from pinder.dialects.listings import decks_as_punched
from pinder.flow.reading.boundaries import Boundaries
from pinder.messages import Message
from pinder.moc.recognition import is_moc

if TYPE_CHECKING:
    from pinder.printing.result import Result

# Each module has run(deck, options, progress). A companion's also has its GRAMMAR, and build(script).
KINDS = {
    "flow": "pinder.dialects.job",
    "pumptest": "pinder.pumptest.job",
    "regress": "pinder.regression.job",
    "krige": "pinder.kriging.job",
    "study": "pinder.study.job",
    "calibrate": "pinder.calibration.job",
    "mesh": "pinder.mesh.job",
    "recession": "pinder.recharge.recession.job",
    "rainfall": "pinder.recharge.rainfall.job",
    "soilwater": "pinder.recharge.soilwater.job",
    "routing": "pinder.recharge.routing.job",
    "streambed": "pinder.recharge.streambed.job",
    "permeameter": "pinder.recharge.permeameter.job",
    "airlift": "pinder.airlift.job",
}
UNKNOWN = "unknown"
KEYWORD_WITH_OPTION = re.compile(r"[A-Za-z]+\s[^#=]*[A-Za-z]\d?=")


class Deck(Protocol):
    """A deck of any kind that has been read and checked."""

    @property
    def kind(self) -> str: ...

    @property
    def description(self) -> Message: ...

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]: ...


def job_for(kind: str) -> ModuleType:
    return import_module(KINDS[kind])


def decks_in(data: bytes, file: str, path: Path | None = None, options: Options | None = None) -> list[Cards]:
    """The cards of each deck in a file. Several are named NAME-1, NAME-2 and so on."""
    options = options or Options()
    runs = take_in(data, file, path)
    split = partial(_split, boundaries=Boundaries(options))
    decks = [deck for cards in runs for deck in decks_as_punched(cards, options, split)]
    if len(decks) > 1 and decks[0].is_from_tape:
        decks = _without_other_files(decks, options)
    if len(decks) == 1:
        return decks
    note = Diagnostic("note", f"the file holds {len(decks)} decks, each with outputs of its own", file)
    return [replace(deck, name=f"{deck.name}-{n}", notes=(*deck.notes, note)) for n, deck in enumerate(decks, 1)]


def _without_other_files(parts: list[Cards], options: Options) -> list[Cards]:
    """A tape holds programs, printouts and notes beside its decks."""
    decks, notes = [], []
    for cards in parts:
        if kind_of(cards, options) not in ("flow", UNKNOWN) or resembles_flow_deck(cards, options):
            decks.append(cards)
        else:
            message = f"skipped cards {cards.number(0)} to {cards.number(len(cards) - 1)}, which are not a deck"
            notes.append(cards.diagnose("note", 0, message))
    return [deck.noting(*notes) for deck in decks] or parts[:1]


def _split(cards: Cards, boundaries: Boundaries) -> list[Cards]:
    if not boundaries.has_layout_file and is_moc(
        cards
    ):  # that program reads one deck, and real ones have leftovers after it
        return [cards]
    flow = boundaries.deck_starts(cards)
    headers = {start + line for start in flow for line in range(boundaries.header_cards)}
    starred = (cards.image[:, :20] == ord("*")).any(axis=1).nonzero()[0].tolist()
    companions = {index for index in starred if _companion_kind(cards.lines[index]) and index not in headers}
    starts, has_kind = [0], False
    for start in sorted({*flow, *companions}):
        opening = start
        while start in companions and opening > starts[-1] and cards.lines[opening - 1].lstrip().startswith("#"):
            opening -= 1
        # A few stray lines before the first deck, or inside a flow deck's header, are that deck's fault.
        if opening > starts[-1] + (0 if has_kind else boundaries.header_cards):
            starts.append(opening)
        has_kind = start in companions
    return [cards.part(start, stop) for start, stop in pairwise([*starts, len(cards)])]


def _companion_kind(line: str) -> str | None:
    kind = marker(line).lower()
    return kind if kind in KINDS and kind != "flow" else None


def kind_of(cards: Cards, options: Options | None = None) -> str:
    """UNKNOWN if the first card names a kind that there is not."""
    boundaries = Boundaries(options)
    opening = list(islice((line for line in cards.lines if not is_idle(line)), boundaries.header_cards + 1))
    if not any(map(marker, opening)) or is_moc(cards) or boundaries.opens_with_deck(cards):
        return "flow"
    first_control = "".join(opening[boundaries.title_cards :][:1])
    looks_like_flow = boundaries.has_layout_file or (first_control.lstrip()[:1].isdigit() and len(cards) > 30)
    named = next(filter(None, map(_companion_kind, opening)), None)
    return named or (UNKNOWN if marker(opening[0]) and not looks_like_flow else "flow")


def read_deck(cards: Cards, options: Options) -> Deck:
    """Raises DeckError with everything that is wrong, or with one message if the file is no deck at all."""
    kind = kind_of(cards, options)
    if cards.is_from_scan and has_errors(cards.notes):  # whatever else is found would follow from these
        raise DeckError(cards.notes)
    try:
        return _read_as(kind, cards, options)
    except DeckError:
        is_own = kind not in ("flow", UNKNOWN) or resembles_flow_deck(cards, options)
        foreign = None if is_own else name_foreign(cards, has_layout=options.dialect is not None)
        if foreign:
            raise DeckError([foreign]) from None
        raise


def resembles_flow_deck(cards: Cards, options: Options) -> bool:
    """Whether a file is meant as one, in a known dialect or the options' layout file, even if it is damaged."""
    return Boundaries(options).resembles_deck(cards) or is_moc(cards)


def _read_as(kind: str, cards: Cards, options: Options) -> Deck:
    if kind == UNKNOWN:
        index = next(index for index, line in enumerate(cards.lines) if not is_idle(line))
        word = marker(cards.lines[index])
        hint = suggestion(f"*{word}", [f"*{name.upper()}" for name in KINDS if name != "flow"])
        raise DeckError([cards.diagnose("error", index, f"there is no kind of deck called *{word}", hint=hint)])
    job = job_for(kind)
    if kind == "flow":
        _refuse_keyword_cards_without_kind(cards, Boundaries(options))
        return job.read(cards, options)
    from pinder.cards.keywords.reader import read_script

    return job.build(read_script(cards, job.GRAMMAR, options))


def _refuse_keyword_cards_without_kind(cards: Cards, boundaries: Boundaries) -> None:
    opening = cards.lines[: 4 * boundaries.header_cards]
    if not any(line.upper().split()[:1] == ["TITLE"] for line in opening) or boundaries.opens_with_deck(cards, 4):
        return
    # A flow deck's titles may hold anything, but no later card of one holds NAME=value.
    if any(map(KEYWORD_WITH_OPTION.match, cards.lines[boundaries.title_cards :])):
        kinds = ", ".join(f"*{name.upper()}" for name in KINDS if name != "flow")
        message = "these are keyword cards, but no first card names the kind of deck"
        raise DeckError([cards.diagnose("error", 0, message, hint=f"begin with one of {kinds}")])


def annotated_cards(cards: Cards, options: Options) -> Iterator[str]:
    from pinder.cards.keywords.reader import annotated_script

    kind = kind_of(cards, options)
    if kind == "flow":
        return job_for(kind).annotate(cards, options)
    return iter(()) if kind == UNKNOWN else annotated_script(cards, job_for(kind).GRAMMAR)


def revise_deck(deck: Any, options: Options) -> Deck:
    """A copy of a deck from a caller's hands, with its edits and under further options. Raises DeckError."""
    if deck.kind == "flow":
        return job_for("flow").revise(deck, options)
    from pinder.dialects import companions

    deck = companions.snapshot(deck)
    companions.warn_of_idle_options(deck, options, takes_flow_options=deck.kind == "study")
    if deck.kind != "study":
        return deck
    from pinder.study.editing import revise

    return revise(deck, options)


def run_deck(deck: Deck, options: Options, progress: Progress | None = None) -> "Result":
    return job_for(deck.kind).run(deck, options, progress)
