"""MOC decks as a family of dialects: see `pinder.dialects`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, printable, refusal
from pinder.cards.options import Options
from pinder.flow.editing.snapshots import snapshot
from pinder.flow.overrides import with_reading_warnings
from pinder.flow.reading.annotate import RULER
from pinder.messages import Message, joined, msg, plural, verbatim
from pinder.moc.checks import checked
from pinder.moc.deck import MocDeck
from pinder.moc.overrides import parse_overrides, with_options
from pinder.moc.physical import build_problem
from pinder.moc.reading.reader import best_reading, read_deck
from pinder.moc.reading.stream import Content
from pinder.moc.recognition import counts_card

if TYPE_CHECKING:
    from pinder.flow.numerics.run import Run
    from pinder.moc.result import MocResult

__all__ = ["annotate", "build_problem", "build_result", "parse_overrides", "read", "revise"]


def read(cards: Cards, options: Options) -> MocDeck:
    """Raises DeckError with what is wrong."""
    parse_overrides(options.cards)
    _require_one_title(cards)
    return read_deck(cards, options)


def _require_one_title(cards: Cards) -> None:
    """Blank lines after the title are left to the reader, since free format skips them."""
    cards_above = counts_card(cards)
    if cards_above is None:
        return
    has_second_title = any(line.strip() for line in cards.lines[1:cards_above])
    if cards_above == 0 or has_second_title:
        message = plural(
            "a MOC deck has one title card, but here its control cards come after {count:,} card",
            "a MOC deck has one title card, but here its control cards come after {count:,} cards",
            cards_above,
        )
        hint = msg("a blank line will do for a lost title")
        raise DeckError([cards.diagnose("error", 0, message, hint=hint)])


def annotate(cards: Cards, options: Options) -> Iterator[Message]:
    """The cards under a ruler, each with what it was read as."""
    contents = {0: Content(msg("title")), **best_reading(cards, options).cursor.contents}
    unread = Content(msg("not read"))
    yield verbatim(f"{'':7} |{RULER}|")
    for index, line in enumerate(cards.lines):
        what, value_names = contents.get(index, unread)
        if value_names:
            what = joined(": ", [what, " ".join(value_names)])
        card = f"{cards.number(index):>7} |{printable(line):{len(RULER)}}|"
        yield joined(" ", [card, what])


def revise(deck: MocDeck, options: Options) -> MocDeck:
    """A deck from the caller's hands, who may have changed its arrays, under further options."""
    if options.dialect not in (None, deck.dialect, f"moc-{deck.variant}"):
        message = msg("the deck was read as {dialect}, not {other}", dialect=deck.dialect, other=options.dialect)
        raise refusal(message, deck.file)
    copy = snapshot(deck, parse_overrides)
    copy = with_reading_warnings(copy, options, {"blanks": deck.blanks})
    copy = with_options(copy, options)
    return checked(replace(copy, blanks=deck.blanks))  # the cards are not read again


def build_result(deck: MocDeck, run: "Run") -> "MocResult":
    """The result is imported only here, so that checking a deck does not load the solvers."""
    from pinder.moc.result import MocResult

    return MocResult(deck, run)
