"""A deck's cards from the scan of their listing. All that was settled rather than seen is said."""

from collections.abc import Sequence
from dataclasses import replace

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, counted, refusal
from pinder.cards.keywords.tokens import marker
from pinder.cards.options import Options
from pinder.dialects.foreign import name_foreign
from pinder.dialects.scanned_findings import (
    doubts_findings,
    left_out_findings,
    lone_marks_findings,
    lost_points_findings,
    page_edges_findings,
    page_starts_findings,
    pages_left_of_column_1_findings,
    pages_out_of_columns_findings,
    sequence_breaks_findings,
)
from pinder.dialects.scanned_pages import Listing, listing_of
from pinder.dialects.scanned_placing import Arrangement, Placer, Trial
from pinder.flow.deck import FlowDeck
from pinder.moc.recognition import is_moc
from pinder.scan.document import DOUBT, PageText

_CAPTION_LINES = 8


def cards_from_scan(pages: Sequence[PageText], source: Cards, options: Options) -> Cards:
    """`source` names the file. The cards' notes hold an error for each doubt in a field, so that they cannot be run."""
    printed = [index for index, page in enumerate(pages) if page.lines]
    if not printed:
        raise refusal("no page of the scan is legible", source.file)
    pages = pages[printed[0] : printed[-1] + 1]
    message = f"the cards were read from a scan of {counted(len(pages), 'page')}; a digit can be misread with no doubt"
    source = replace(source, is_from_scan=True).noting(
        Diagnostic("warning", message, source.file, hint="check the echo against the paper")
    )
    if any(map(marker, pages[0].lines[:_CAPTION_LINES])) and not Placer(listing_of(pages), options).openings:
        return _keyword_cards(listing_of(pages, has_columns=False), source)
    listing = listing_of(pages)
    placer = Placer(listing, options)
    if best := placer.best():
        return _flow_cards(listing, placer, best, source)
    whole = replace(source, lines=[line for page in pages for line in page.lines])
    foreign = name_foreign(whole, has_layout=options.dialect is not None)
    hint = "pinder scan writes its text; mend the first cards there, and run that"
    message = foreign.message if foreign else "the scan does not open with a deck's legible control cards"
    raise refusal(message, source.file, foreign.hint if foreign else hint)


def _keyword_cards(listing: Listing, source: Cards) -> Cards:
    listed = [card for page in listing.pages for card in page.cards]
    start = next((index for index, card in enumerate(listed) if marker(card.text)), 0)
    listed = listed[start:]
    arrangement = Arrangement(len(listed[0].text) - len(listed[0].text.lstrip()), ())
    if any(card.text[: arrangement.margin].strip() for card in listed):
        arrangement = Arrangement(0, ())
    cards = replace(source, lines=[arrangement.punched(card.text) for card in listed])
    titles = {index for index, line in enumerate(cards.lines) if line.lstrip().upper().startswith(("TITLE", "#"))}
    return cards.noting(
        *left_out_findings(listing.left_out, cards), *doubts_findings(cards, listed, arrangement, titles)
    )


def _flow_cards(listing: Listing, placer: Placer, best: Trial, source: Cards) -> Cards:
    arrangement = best.arrangement
    listed = arrangement.cards(listing)
    supplied = best.supplied
    cards = replace(source, lines=[arrangement.punched(card.text) for card in listed] + [""] * supplied)
    titles = set(range(len(best.deck.title) if best.deck else 2 - _is_moc_like(cards)))
    captions = [card for card in listing.pages[0].cards[: max(-arrangement.gaps[0], 0)] if card.text]
    findings = [
        *left_out_findings([*captions, *listing.left_out], cards),
        page_starts_findings(cards, listed),
        *doubts_findings(cards, listed, arrangement, titles),
        *pages_left_of_column_1_findings(cards, listed, arrangement, titles),
        *lone_marks_findings(cards, listed, titles),
        *sequence_breaks_findings(cards, listed, listing.step),
        *page_edges_findings(cards, listing, placer, best),
    ]
    if supplied:
        message = f"{counted(supplied, 'blank card')} supplied after the last that the scan shows, as the layout needs"
        findings.append(cards.diagnose("warning", len(listed) - 1, message, hint="make sure that no page follows"))
    if isinstance(best.deck, FlowDeck):
        findings += pages_out_of_columns_findings(cards, listed, best.deck)
        findings += lost_points_findings(cards, listed, best.deck)
    return cards.noting(*findings)


def _is_moc_like(cards: Cards) -> bool:
    return is_moc(replace(cards, lines=[line.replace(DOUBT, "1") for line in cards.lines[:_CAPTION_LINES]]))
