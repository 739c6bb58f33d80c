"""MOC decks as a family of dialects: see `pinder.dialects`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, counted, printable, refusal
from pinder.cards.options import Options
from pinder.flow.editing.snapshots import snapshot
from pinder.flow.overrides import with_reading_warnings
from pinder.flow.reading.annotate import RULER
from pinder.moc import records
from pinder.moc.checks import checked
from pinder.moc.deck import MocDeck
from pinder.moc.overrides import parse_overrides, with_options
from pinder.moc.physical import build_problem
from pinder.moc.reading.reader import best_reading, read_deck
from pinder.moc.recognition import counts_card

if TYPE_CHECKING:
    from pinder.flow.numerics.run import Run
    from pinder.moc.result import MocResult

__all__ = ["annotate", "build_problem", "build_result", "parse_overrides", "read", "revise"]

_VALUES_ON = {
    "the first control card": records.COUNTS,
    "the second control card": records.REALS,
    "the subgrid card": records.SUBGRID,
    "the reaction card": records.REACTION,
    "the parameter card": records.PARAMETER,
    "the first card of period": records.PERIOD_FLAG,
    "the control card of period": records.LATER_PERIOD,
    "observation point": records.OBSERVATION,
    "well": records.WELL,
    "code card": records.CODE,
}


def read(cards: Cards, options: Options) -> MocDeck:
    """Raises DeckError with what is wrong."""
    parse_overrides(options.cards)
    title_cards = counts_card(cards)
    if title_cards is not None and sum(bool(line.strip()) for line in cards.lines[1:title_cards]) + (title_cards == 0):
        message = f"a MOC deck has one title card, but here its control cards come after {counted(title_cards, 'card')}"
        raise DeckError([cards.diagnose("error", 0, message, hint="a blank line will do for a lost title")])
    return read_deck(cards, options)


def annotate(cards: Cards, options: Options) -> Iterator[str]:
    """The cards under a ruler, each with what it was read as."""
    contents = {0: "title", **best_reading(cards, options).cursor.contents}
    yield f"{'':7} |{RULER}|"
    for index, line in enumerate(cards.lines):
        what = contents.get(index, "not read")
        names = next((" ".join(record) for start, record in _VALUES_ON.items() if what.startswith(start)), "")
        yield f"{cards.number(index):>7} |{printable(line):{len(RULER)}}| {what}{': ' * bool(names)}{names}"


def revise(deck: MocDeck, options: Options) -> MocDeck:
    """A deck from the caller's hands, who may have changed its arrays, under further options."""
    if options.dialect not in (None, deck.dialect, f"moc-{deck.variant}"):
        raise refusal(f"the deck was read as {deck.dialect}, not {options.dialect}", deck.file)
    taken = with_reading_warnings(snapshot(deck, parse_overrides), options, {"blanks": deck.blanks})
    return checked(replace(with_options(taken, options), blanks=deck.blanks))


def build_result(deck: MocDeck, run: "Run") -> "MocResult":
    from pinder.moc.result import MocResult

    return MocResult(deck, run)
