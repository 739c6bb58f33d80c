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
from pinder.flow.reading.reader import doubts_in_header
from pinder.moc.recognition import counts_card, possible_variants

_TOPS = (0, 1, 2, -1, -2, -3, -4, -5, -6, -7, -8)
_MOST_OUTDENT = 12
_MOST_INDENT = 40
_OPENING_CARDS = 24
_MOST_OPENINGS = 3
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
        return replace(self, gaps=(*self.gaps[:page], count, *self.gaps[page + 1 :]))

    def cards(self, listing: Listing) -> list[ListedCard]:
        cards: list[ListedCard] = []
        for page, gap in zip(listing.pages, self.gaps, strict=True):
            cards += [ListedCard("")] * gap + page.cards[max(-gap, 0) :]
        return cards

    def punched(self, text: str) -> str:
        """A line of the scan as a card."""
        return (" " * -self.margin + text[max(self.margin, 0) :]).rstrip()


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
        blocks = best.deck.as_read.blocks.values() if isinstance(best.deck, FlowDeck) and best.deck.as_read else ()
        a_row = max((block.cards_per_record for block in blocks if len(block.shape) == 2), default=1)
        for page, gap in enumerate(best.arrangement.gaps):
            if page and not is_told_by_sequence(self._listing, page):
                others += [
                    best.arrangement.with_gap(page, count) for count in (gap - 1, gap + 1, gap + a_row) if count >= 0
                ]
        for other in dict.fromkeys([*others, *self._trials]):
            if other != best.arrangement and _demerits(self.trial(other)) <= _demerits(best):
                yield self.trial(other)

    @cached_property
    def openings(self) -> list[Arrangement]:
        """Those whose first cards make the soundest header."""
        told = self._listing.margin
        margins = sorted(range(-_MOST_OUTDENT, _MOST_INDENT), key=abs)
        for choices in ([] if told is None else [told], margins):
            for top in _TOPS:
                tried = (Arrangement(margin, (top, *self.measured)) for margin in choices)
                doubts = {each: count for each in tried if (count := self._header_doubts(each)) is not None}
                if doubts and (choices == margins or not min(doubts.values())):
                    return [each for each in doubts if doubts[each] == min(doubts.values())][:_MOST_OPENINGS]
        return []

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

    def _header_doubts(self, arrangement: Arrangement) -> int | None:
        opening = arrangement.cards(self._listing)[:_OPENING_CARDS]
        cards = Cards(self._lines(arrangement, opening))
        if not cards.lines or sum(bool(card.text[: max(arrangement.margin, 0)].strip(" ?")) for card in opening) > 2:
            return None
        if counts_card(cards) == 1:
            return int(possible_variants(cards)[0] != "fixed")
        return doubts_in_header(cards, self._options)

    def _other_gaps(self, start: Arrangement) -> Iterator[Arrangement]:
        """Every gap changed alike, as when each page hides as many; then each gap alone."""
        top, *gaps = start.gaps
        yield replace(start, gaps=(top, *[0] * len(gaps)))
        changes = sorted(range(-_MOST_GAP_ERROR, _MOST_GAP_ERROR + 1), key=abs)[1:]
        for change in changes:
            yield replace(start, gaps=(top, *(max(gap + change, 0) for gap in gaps)))
        for change in changes:
            yield from (start.with_gap(page, gap + change) for page, gap in enumerate(gaps, 1) if gap + change >= 0)


def _attempt(arrangement: Arrangement, cards: Cards, options: Options) -> Trial:
    try:
        deck = read(cards, options)
    except DeckError as error:
        return Trial(arrangement, None, len(error.diagnostics))
    placement = deck.as_read if isinstance(deck, FlowDeck) else None
    supplied = max(placement.card_count - len(cards), 0) if placement else 0
    if placement and supplied > sum(last.card_count for last in placement.sections[-2:]):  # any longer layout would fit
        return Trial(arrangement, None, _MOST_TRIALS)
    on_cards = [found for found in deck.diagnostics if found.severity == "warning" and "short" not in found.message]
    return Trial(arrangement, deck, len(on_cards), supplied)


def _demerits(trial: Trial) -> tuple[bool, int]:
    return trial.deck is None, trial.faults
