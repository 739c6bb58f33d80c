"""A deck's cards from the scan of their listing. All that was settled rather than seen is said."""

from collections.abc import Sequence
from dataclasses import replace

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.keywords.tokens import marker
from pinder.cards.options import Options
from pinder.dialects.foreign import name_foreign
from pinder.dialects.scanned_edges import page_edges
from pinder.dialects.scanned_findings import (
    doubtful_marks,
    lines_left_out,
    lone_marks,
    lost_points,
    page_starts,
    pages_left_of_column_1,
    pages_out_of_columns,
    sequence_breaks,
)
from pinder.dialects.scanned_pages import Listing, listing_of
from pinder.dialects.scanned_placing import Arrangement, Placer, Trial, placement_of
from pinder.messages import msg, plural
from pinder.moc.recognition import is_moc
from pinder.scan.document import DOUBT, PageText

_CAPTION_LINES = 8


def cards_from_scan(pages: Sequence[PageText], source: Cards, options: Options) -> Cards:
    """`source` names the file. The cards' notes hold an error for each doubt in a field, so that they cannot be run."""
    printed = [index for index, page in enumerate(pages) if page.lines]
    if not printed:
        raise refusal(msg("no page of the scan is legible"), source.file)
    pages = pages[printed[0] : printed[-1] + 1]
    message = plural(
        "the cards were read from a scan of {count:,} page; a digit can be misread with no doubt",
        "the cards were read from a scan of {count:,} pages; a digit can be misread with no doubt",
        len(pages),
    )
    warning = Diagnostic("warning", message, source.file, hint=msg("check the echo against the paper"))
    source = replace(source, is_from_scan=True).noting(warning)
    listing = listing_of(pages)
    placer = Placer(listing, options)
    if best := placer.best():
        return _flow_cards(listing, placer, best, source)
    if any(marker(line) for line in pages[0].lines[:_CAPTION_LINES]):
        return _keyword_cards(listing_of(pages, has_columns=False), source)
    raise _no_deck(pages, source, options)


def _no_deck(pages: Sequence[PageText], source: Cards, options: Options) -> DeckError:
    whole = replace(source, lines=[line for page in pages for line in page.lines])
    if foreign := name_foreign(whole, has_layout=options.dialect is not None):
        return DeckError([foreign])
    message = msg("the scan does not open with a deck's legible control cards")
    return refusal(message, source.file, msg("pinder scan writes its text; mend the first cards there, and run that"))


def _keyword_cards(listing: Listing, source: Cards) -> Cards:
    listed = [card for page in listing.pages for card in page.cards]
    start = next((index for index, card in enumerate(listed) if marker(card.text)), 0)
    listed = listed[start:]
    margin = len(listed[0].text) - len(listed[0].text.lstrip())
    if any(card.text[:margin].strip() for card in listed):
        margin = 0
    arrangement = Arrangement(margin, gaps=())
    cards = replace(source, lines=[arrangement.punched(card.text) for card in listed])
    titles = {index for index, line in enumerate(cards.lines) if line.lstrip().upper().startswith(("TITLE", "#"))}
    return cards.noting(*lines_left_out(listing.left_out, cards), *doubtful_marks(cards, listed, arrangement, titles))


def _flow_cards(listing: Listing, placer: Placer, best: Trial, source: Cards) -> Cards:
    arrangement = best.arrangement
    listed = arrangement.cards(listing)
    cards = replace(source, lines=[arrangement.punched(card.text) for card in listed] + [""] * best.supplied)
    titles = set(range(_count_title_cards(cards, best)))
    caption_lines = max(-arrangement.gaps[0], 0)
    captions = [card for card in listing.pages[0].cards[:caption_lines] if card.text]
    findings = [
        *lines_left_out([*captions, *listing.left_out], cards),
        page_starts(cards, listed),
        *doubtful_marks(cards, listed, arrangement, titles),
        *pages_left_of_column_1(cards, listed, arrangement, titles),
        *lone_marks(cards, listed, titles),
        *sequence_breaks(cards, listed, listing.step),
        *page_edges(cards, listing, placer, best),
    ]
    if best.supplied:
        message = plural(
            "{count:,} blank card supplied after the last that the scan shows, as the layout needs",
            "{count:,} blank cards supplied after the last that the scan shows, as the layout needs",
            best.supplied,
        )
        findings.append(cards.diagnose("warning", len(listed) - 1, message, hint=msg("make sure that no page follows")))
    if placement := placement_of(best.deck):
        findings += pages_out_of_columns(cards, listed, placement)
        findings += lost_points(cards, listed, placement)
    return cards.noting(*findings)


def _count_title_cards(cards: Cards, best: Trial) -> int:
    if best.deck:
        return len(best.deck.title)
    opening = [line.replace(DOUBT, "1") for line in cards.lines[:_CAPTION_LINES]]
    return 1 if is_moc(replace(cards, lines=opening)) else 2
