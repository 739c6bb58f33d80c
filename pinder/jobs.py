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
from pinder.flow.reading.characters import cards_holding
from pinder.messages import Message, msg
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
_FIRST_CARDS = [f"*{kind.upper()}" for kind in KINDS if kind != "flow"]
_KEYWORD_WITH_OPTION = re.compile(r"[A-Za-z]+\s[^#=]*[A-Za-z]\d?=")
_LAST_COLUMN_OF_STAR = 20  # on a companion deck's first card
_FEWEST_CARDS_OF_FLOW_DECK = 31


class Deck(Protocol):
    """A deck of any kind that has been read and checked."""

    @property
    def kind(self) -> str: ...

    @property
    def description(self) -> Message: ...

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]: ...


def job_for(kind: str) -> ModuleType:
    """The module that reads and runs a kind of deck."""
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
    message = msg("the file holds {count} decks, each with outputs of its own", count=len(decks))
    note = Diagnostic("note", message, file)
    return [replace(deck, name=f"{deck.name}-{number}").noting(note) for number, deck in enumerate(decks, 1)]


def _without_other_files(parts: list[Cards], options: Options) -> list[Cards]:
    """A tape holds programs, printouts and notes beside its decks."""
    decks = []
    notes = []
    for cards in parts:
        if _is_meant_as_deck(cards, kind_of(cards, options), options):
            decks.append(cards)
        else:
            message = msg(
                "skipped cards {first} to {last}, which are not a deck",
                first=cards.number(0),
                last=cards.number(len(cards) - 1),
            )
            notes.append(cards.diagnose("note", 0, message))
    if not decks:
        return parts[:1]  # reading it will say what it is
    return [deck.noting(*notes) for deck in decks]


def _is_meant_as_deck(cards: Cards, kind: str, options: Options) -> bool:
    return kind not in ("flow", UNKNOWN) or resembles_flow_deck(cards, options)


def _split(cards: Cards, boundaries: Boundaries) -> list[Cards]:
    if not boundaries.has_layout_file and is_moc(cards):
        return [cards]  # that program reads one deck, and real ones have leftovers after it
    flow_starts = boundaries.deck_starts(cards)
    in_flow_headers = {start + offset for start in flow_starts for offset in range(boundaries.header_cards)}
    companion_starts = _companion_starts(cards) - in_flow_headers
    starts = [0]
    follows_companion = False
    for start in sorted({*flow_starts, *companion_starts}):
        is_companion = start in companion_starts
        opening = _first_comment_above(cards, start, starts[-1]) if is_companion else start
        # A few stray lines before the first deck, or inside a flow deck's header, are that deck's fault.
        stray_lines = 0 if follows_companion else boundaries.header_cards
        if opening > starts[-1] + stray_lines:
            starts.append(opening)
        follows_companion = is_companion
    return [cards.part(start, stop) for start, stop in pairwise([*starts, len(cards)])]


def _companion_starts(cards: Cards) -> set[int]:
    starred = [index for index in cards_holding(cards, "*") if "*" in cards.lines[index][:_LAST_COLUMN_OF_STAR]]
    return {index for index in starred if _companion_kind(cards.lines[index])}


def _first_comment_above(cards: Cards, index: int, earliest: int) -> int:
    """The comments just above a companion deck's first card belong to that deck."""
    while index > earliest and cards.lines[index - 1].lstrip().startswith("#"):
        index -= 1
    return index


def _companion_kind(line: str) -> str | None:
    kind = marker(line).lower()
    return kind if kind in KINDS and kind != "flow" else None


def kind_of(cards: Cards, options: Options | None = None) -> str:
    """One of KINDS; UNKNOWN if the first card names a kind that there is not."""
    boundaries = Boundaries(options)
    punched = (line for line in cards.lines if not is_idle(line))
    opening = list(islice(punched, boundaries.header_cards + 1))
    if not any(map(marker, opening)) or is_moc(cards) or boundaries.opens_with_deck(cards):
        return "flow"
    for line in opening:
        if kind := _companion_kind(line):
            return kind
    if not marker(opening[0]) or boundaries.has_layout_file:
        return "flow"
    # A damaged flow deck's title may begin with a star.
    after_title = opening[boundaries.title_cards :]
    has_control_card = bool(after_title) and after_title[0].lstrip()[:1].isdigit()
    return "flow" if has_control_card and len(cards) >= _FEWEST_CARDS_OF_FLOW_DECK else UNKNOWN


def read_deck(cards: Cards, options: Options) -> Deck:
    """Raises DeckError with everything that is wrong, or with one message if the file is no deck at all."""
    kind = kind_of(cards, options)
    if cards.is_from_scan and has_errors(cards.notes):  # whatever else is found would follow from these
        raise DeckError(cards.notes)
    try:
        return _read_as(kind, cards, options)
    except DeckError:
        if _is_meant_as_deck(cards, kind, options):
            raise
        foreign = name_foreign(cards, has_layout=options.dialect is not None)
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
        message = msg("there is no kind of deck called *{word}", word=word)
        raise DeckError([cards.diagnose("error", index, message, hint=suggestion(f"*{word}", _FIRST_CARDS))])
    job = job_for(kind)
    if kind == "flow":
        _refuse_keyword_cards_without_kind(cards, Boundaries(options))
        return job.read(cards, options)
    from pinder.cards.keywords.reader import read_script

    return job.build(read_script(cards, job.GRAMMAR, options))


def _refuse_keyword_cards_without_kind(cards: Cards, boundaries: Boundaries) -> None:
    opening = cards.lines[: 4 * boundaries.header_cards]
    has_title_card = any(line.upper().split(maxsplit=1)[:1] == ["TITLE"] for line in opening)
    if not has_title_card or boundaries.opens_with_deck(cards, 4):
        return
    # A flow deck's titles may hold anything, but no later card of one holds NAME=value.
    if any(map(_KEYWORD_WITH_OPTION.match, cards.lines[boundaries.title_cards :])):
        message = msg("these are keyword cards, but no first card names the kind of deck")
        hint = msg("begin with one of {cards}", cards=", ".join(_FIRST_CARDS))
        raise DeckError([cards.diagnose("error", 0, message, hint=hint)])


def annotated_cards(cards: Cards, options: Options) -> Iterator[str]:
    """The lines that `pinder check --cards` shows, even for a deck with errors."""
    from pinder.cards.keywords.reader import annotated_script

    kind = kind_of(cards, options)
    if kind == UNKNOWN:
        return iter(())
    if kind == "flow":
        return job_for(kind).annotate(cards, options)
    return annotated_script(cards, job_for(kind).GRAMMAR)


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
    """Run a deck of any kind. Nothing is written until the result is saved."""
    return job_for(deck.kind).run(deck, options, progress)
