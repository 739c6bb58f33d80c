"""What a scan of cards cannot show: where column 1 is, and how many blank cards stand at a page's edge."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError
from pinder.cards.options import Options
from pinder.dialects.job import read
from pinder.dialects.scanned_gaps import is_told_by_sequence, measured_gaps
from pinder.dialects.scanned_pages import ListedCard, Listing
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.deck import FlowDeck
from pinder.flow.placement import Placement
from pinder.flow.reading.length import BlankCardsSupplied
from pinder.flow.reading.reader import ambiguous_fields_in_header
from pinder.moc.recognition import counts_card, possible_variants

_FIRST_GAPS = (0, 1, 2, -1, -2, -3, -4, -5, -6, -7, -8)  # likeliest first
_MOST_OUTDENT = 12
_MOST_INDENT = 40
_OPENING_CARDS = 24
_MOST_OPENINGS = 3
_MOST_CARDS_IN_MARGIN = 2
_MOST_GAP_ERROR = 4
_MOST_TRIALS = 60


@dataclass(frozen=True)
class Arrangement:
    """`margin` is the index of column 1, and `gaps` has the blank cards before each page.

    The first gap is negative if that many lines above the title are a caption.
    """

    margin: int
    gaps: tuple[int, ...]

    def with_gap(self, page: int, count: int) -> "Arrangement":
        """The same, but with `count` blank cards before the page of this index."""
        return replace(self, gaps=(*self.gaps[:page], count, *self.gaps[page + 1 :]))

    def cards(self, listing: Listing) -> list[ListedCard]:
        """Those of every page, with the blank ones between."""
        cards: list[ListedCard] = []
        for page, gap in zip(listing.pages, self.gaps, strict=True):
            if gap < 0:
                cards += page.cards[-gap:]
            else:
                cards += [ListedCard("")] * gap + page.cards
        return cards

    def punched(self, text: str) -> str:
        """A line of the scan as a card."""
        if self.margin < 0:
            return (" " * -self.margin + text).rstrip()
        return text[self.margin :].rstrip()


@dataclass(frozen=True)
class Trial:
    """`deck` is None if the cards so arranged have errors. `supplied` counts the blank cards added at the end."""

    arrangement: Arrangement
    deck: AnyFlowDeck | None
    faults: int
    supplied: int = 0


class Placer:
    """Tries arrangements of a listing against the layouts, with each doubt at its likeliest reading."""

    def __init__(self, listing: Listing, options: Options) -> None:
        self._listing = listing
        self._options = options
        self._trials: dict[Arrangement, Trial] = {}
        self._likeliest = {(card.page, card.line): card.likeliest for page in listing.pages for card in page.cards}
        self.has_margins = any(page.above or page.below for page in listing.pages)
        self.measured = measured_gaps(listing)

    def best(self) -> Trial | None:
        """The sound arrangement nearest to what was measured, or else the least faulty. None if no deck opens here."""
        if not self.openings:
            return None
        best = min(map(self.trial, self.openings), key=_demerits)
        if best.deck and (self.has_margins or not best.faults):
            return best
        others = list(self._other_gaps(best.arrangement))[:_MOST_TRIALS]
        sound = [trial for trial in map(self.trial, others) if trial.deck]
        return min([best, *sound], key=_demerits)

    def rivals(self, best: Trial) -> Iterator[Trial]:
        """Other arrangements that fit the layout as well."""
        others = [replace(best.arrangement, margin=opening.margin) for opening in self.openings]
        cards_per_row = _cards_per_row(best.deck)
        for page, gap in enumerate(best.arrangement.gaps):
            if page and not is_told_by_sequence(self._listing, page):
                counts = (gap - 1, gap + 1, gap + cards_per_row)
                others += [best.arrangement.with_gap(page, count) for count in counts if count >= 0]
        for other in dict.fromkeys([*others, *self._trials]):
            if other != best.arrangement and _demerits(self.trial(other)) <= _demerits(best):
                yield self.trial(other)

    @cached_property
    def openings(self) -> list[Arrangement]:
        """Those whose first cards make the soundest header."""
        if self._listing.margin is not None:  # the sequence numbers tell it, and are believed if the header is flawless
            for first_gap in _FIRST_GAPS:
                arrangement = Arrangement(self._listing.margin, (first_gap, *self.measured))
                if self._header_flaws(arrangement) == 0:
                    return [arrangement]
        margins = sorted(range(-_MOST_OUTDENT, _MOST_INDENT), key=abs)
        for first_gap in _FIRST_GAPS:
            if soundest := self._soundest([Arrangement(margin, (first_gap, *self.measured)) for margin in margins]):
                return soundest[:_MOST_OPENINGS]
        return []

    def _soundest(self, arrangements: list[Arrangement]) -> list[Arrangement]:
        flaws = {arrangement: self._header_flaws(arrangement) for arrangement in arrangements}
        counts = [count for count in flaws.values() if count is not None]
        if not counts:
            return []
        return [arrangement for arrangement in arrangements if flaws[arrangement] == min(counts)]

    def trial(self, arrangement: Arrangement) -> Trial:
        """Blank cards after the last printed one cannot be seen, so they are supplied if it does not read without."""
        if arrangement not in self._trials:
            cards = Cards(self._lines(arrangement, arrangement.cards(self._listing)))
            trial = _attempt(arrangement, cards, self._options)
            if not trial.deck and not counts_card(cards):
                padding = {**self._options.conventions, "short-deck": "pad"}
                trial = _attempt(arrangement, cards, replace(self._options, conventions=padding))
            self._trials[arrangement] = trial
        return self._trials[arrangement]

    def _lines(self, arrangement: Arrangement, cards: list[ListedCard]) -> list[str]:
        return [arrangement.punched(self._likeliest.get((card.page, card.line), "")) for card in cards]

    def _header_flaws(self, arrangement: Arrangement) -> int | None:
        """How many values are not flush right in their fields; None if the cards make no header."""
        opening = arrangement.cards(self._listing)[:_OPENING_CARDS]
        margin = max(arrangement.margin, 0)
        in_margin = [card for card in opening if card.text[:margin].strip(" ?")]
        if not opening or len(in_margin) > _MOST_CARDS_IN_MARGIN:
            return None
        cards = Cards(self._lines(arrangement, opening))
        if counts_card(cards) == 1:  # a MOC deck
            return 0 if possible_variants(cards)[0] == "fixed" else 1
        return ambiguous_fields_in_header(cards, self._options)

    def _other_gaps(self, start: Arrangement) -> Iterator[Arrangement]:
        """Every gap changed alike, as when each page hides as many; then each gap alone."""
        first_gap, *gaps = start.gaps
        yield replace(start, gaps=(first_gap,) + (0,) * len(gaps))
        changes = [change for size in range(1, _MOST_GAP_ERROR + 1) for change in (-size, size)]
        for change in changes:
            changed = [max(gap + change, 0) for gap in gaps]
            yield replace(start, gaps=(first_gap, *changed))
        for change in changes:
            for page, gap in enumerate(gaps, 1):
                if gap + change >= 0:
                    yield start.with_gap(page, gap + change)


def placement_of(deck: AnyFlowDeck | None) -> Placement | None:
    """Where its values were found, if it is a deck of Pinder's program."""
    return deck.as_read if isinstance(deck, FlowDeck) else None


def _cards_per_row(deck: AnyFlowDeck | None) -> int:
    placement = placement_of(deck)
    if placement is None:
        return 1
    return max((block.cards_per_record for block in placement.blocks.values() if len(block.shape) == 2), default=1)


def _attempt(arrangement: Arrangement, cards: Cards, options: Options) -> Trial:
    try:
        deck = read(cards, options)
    except DeckError as error:
        return Trial(arrangement, None, len(error.diagnostics))
    supplied = 0
    if placement := placement_of(deck):
        supplied = max(placement.card_count - len(cards), 0)
        last_two_arrays = sum(section.card_count for section in placement.sections[-2:])
        if supplied > last_two_arrays:  # with so much supplied, any longer layout would fit
            return Trial(arrangement, None, _MOST_TRIALS)
    warnings = [finding for finding in deck.diagnostics if finding.severity == "warning"]
    faults = [warning for warning in warnings if not isinstance(warning, BlankCardsSupplied)]
    return Trial(arrangement, deck, len(faults), supplied)


def _demerits(trial: Trial) -> tuple[bool, int]:
    """Any sound arrangement comes before any other."""
    return trial.deck is None, trial.faults
