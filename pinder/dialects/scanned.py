"""A deck's cards from the scan of their listing. All that was settled rather than seen is said."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic, Severity, counted, refusal
from pinder.cards.keywords.tokens import marker
from pinder.cards.options import Options
from pinder.dialects.foreign import name_foreign
from pinder.dialects.listings import difference_between
from pinder.dialects.scanned_gaps import is_told_by_sequence
from pinder.dialects.scanned_pages import ListedCard, Listing, listing_of
from pinder.dialects.scanned_placing import Arrangement, Placer, Trial
from pinder.flow.blocks import Block
from pinder.flow.deck import FlowDeck
from pinder.moc.recognition import is_moc
from pinder.scan.document import DOUBT, PageText

_MOST_SHOWN = 40
_CAPTION_LINES = 8
_MEND = "pinder run writes the cards as NAME.scan.deck; mend that beside NAME.scan.html, and run it"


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
    return cards.noting(*_left_out(listing.left_out, cards), *_doubts(cards, listed, arrangement, titles))


def _flow_cards(listing: Listing, placer: Placer, best: Trial, source: Cards) -> Cards:
    arrangement = best.arrangement
    listed = arrangement.cards(listing)
    supplied = best.supplied
    cards = replace(source, lines=[arrangement.punched(card.text) for card in listed] + [""] * supplied)
    titles = set(range(len(best.deck.title) if best.deck else 2 - _is_moc_like(cards)))
    captions = [card for card in listing.pages[0].cards[: max(-arrangement.gaps[0], 0)] if card.text]
    findings = [
        *_left_out([*captions, *listing.left_out], cards),
        _page_starts(cards, listed),
        *_doubts(cards, listed, arrangement, titles),
        *_lone_marks(cards, listed, titles),
        *_sequence_breaks(cards, listed, listing.step),
        *_page_edges(cards, listing, placer, best),
    ]
    if supplied:
        message = f"{counted(supplied, 'blank card')} supplied after the last that the scan shows, as the layout needs"
        findings.append(cards.diagnose("warning", len(listed) - 1, message, hint="make sure that no page follows"))
    if isinstance(best.deck, FlowDeck):
        findings += _pages_out_of_columns(cards, listed, best.deck)
    return cards.noting(*findings)


def _is_moc_like(cards: Cards) -> bool:
    return is_moc(replace(cards, lines=[line.replace(DOUBT, "1") for line in cards.lines[:_CAPTION_LINES]]))


def _place(card: ListedCard) -> str:
    return f"page {card.page}, line {card.line}"


def _left_out(lines: list[ListedCard], cards: Cards) -> Iterator[Diagnostic]:
    for line in lines[:_MOST_SHOWN]:
        message = f'{_place(line)} is taken for a caption or page number, and left out: "{line.text.strip()[:60]}"'
        yield Diagnostic("note", message, cards.file)


def _doubts(cards: Cards, listed: list[ListedCard], arrangement: Arrangement, titles: set[int]) -> list[Diagnostic]:
    errors = []
    for index, card in enumerate(listed):
        for at, mark in enumerate(card.text):
            column = at - arrangement.margin + 1
            if index in titles or mark == " " or (mark != DOUBT and column >= 1):
                continue
            if column < 1 or (column > CARD_WIDTH and arrangement.gaps):
                message = f"{_place(card)}: a mark outside the card's columns is ignored"
                errors.append(cards.diagnose("warning", index, message))
                continue
            readings = " or ".join(reading.strip() or "a blank" for reading in card.doubts.get(at, ()))
            message = f"{_place(card)}: column {column} of card {cards.number(index)} is in doubt"
            message += f"; likeliest {readings}" if readings else ""
            errors.append(cards.diagnose("error", index, message, (column, column), _MEND))
    errors.sort(key=lambda found: found.severity != "error")
    if len(errors) > _MOST_SHOWN:
        return [*errors[:_MOST_SHOWN], Diagnostic("note", f"and {len(errors) - _MOST_SHOWN:,} more doubts", cards.file)]
    return errors


def _lone_marks(cards: Cards, listed: list[ListedCard], titles: set[int]) -> Iterator[Diagnostic]:
    """A speck on a blank card, if it is read as a digit, would be a well."""
    for index, card in enumerate(listed):
        line = cards.lines[index]
        if index not in titles and len(line) > 1 and len(line.strip()) == 1 and DOUBT not in line:
            message = f"{_place(card)}: this card holds one character alone, which may be a speck"
            yield cards.diagnose("warning", index, message, (len(line), len(line)), _MEND)


def _page_starts(cards: Cards, listed: list[ListedCard]) -> Diagnostic:
    starts = {card.page: cards.number(index) for index, card in reversed(list(enumerate(listed))) if card.page}
    places = ", ".join(f"page {page} at card {number}" for page, number in sorted(starts.items()))
    return Diagnostic("note", f"the printed cards begin thus: {places}", cards.file)


def _sequence_breaks(cards: Cards, listed: list[ListedCard], step: int) -> Iterator[Diagnostic]:
    """One number out of its run was misread. A run that goes on from another number has lost or gained a card."""
    origins = [(index, card.sequence - index * step) for index, card in enumerate(listed) if card.sequence]
    runs = [first for first, second in pairwise(origins) if first[1] == second[1]]
    for (before, origin), (index, later) in pairwise(runs):
        blanks = sum(card.sequence is None for card in listed[before:index])
        starts_again = (listed[index].sequence or 0) <= 2 * step
        if later not in (origin, origin - blanks * step) and not starts_again:
            message = (
                f"{_place(listed[index])}: the sequence numbers jump here; is a card or a page missing or doubled?"
            )
            yield cards.diagnose("warning", index, message)


def _page_edges(cards: Cards, listing: Listing, placer: Placer, best: Trial) -> Iterator[Diagnostic]:
    """The paper's margins are evidence, but they decide nothing unannounced."""
    arrangement = best.arrangement
    rivals = {}
    for rival in placer.rivals(best) if best.deck else ():
        if best.deck and rival.deck and (difference := difference_between(best.deck, rival.deck)):
            pairs = enumerate(zip(arrangement.gaps, rival.arrangement.gaps, strict=True))
            changed = [page for page, (ours, theirs) in pairs if ours != theirs and page]
            rivals[changed[-1] if changed else 0] = difference
    if 0 in rivals:
        message = f"the scan does not show where column 1 is, and two places fit: {rivals[0]}"
        yield Diagnostic("error", message, cards.file, hint=_MEND)
    index = arrangement.gaps[0] + len(listing.pages[0].cards)
    for number, page in enumerate(listing.pages[1:], 1):
        gap = arrangement.gaps[number]
        is_measured = gap == placer.measured[number - 1]
        message = f"{counted(gap, 'blank card')} taken to stand unseen before page {page.number}"
        severity: Severity = "note"
        if is_measured and is_told_by_sequence(listing, number):
            message += ", by the sequence numbers"
        elif number in rivals:
            severity = "warning" if is_measured and placer.has_margins else "error"
            message += ", by the paper's margins" if severity == "warning" else ", but the scan cannot tell"
            message += f"; another count fits the layout too: {rivals[number]}"
        elif not best.deck:
            message += ", by the paper's margins; count them if the errors begin here"
        else:
            message += ", which fits the layout"
        if gap or severity != "note" or not (best.deck or is_told_by_sequence(listing, number)):
            yield cards.diagnose(severity, index + gap, message, hint=_MEND if severity != "note" else "")
        index += gap + len(page.cards)


def _pages_out_of_columns(cards: Cards, listed: list[ListedCard], deck: FlowDeck) -> Iterator[Diagnostic]:
    """A page with a few wells on it could lie a column aside, and still be read."""
    flush: dict[int, list[tuple[int, bool]]] = {}
    for index, card in enumerate(listed):
        block = deck.as_read.block_at(index) if deck.as_read else None
        if isinstance(block, Block) and block.start <= index < block.stop and cards.lines[index]:
            ends = {block.format.field(position).columns[1] for position in range(min(block.record_length, CARD_WIDTH))}
            flush.setdefault(card.page, []).append((index, len(cards.lines[index]) in ends))
    shares = {page: sum(is_flush for _, is_flush in own) / len(own) for page, own in flush.items()}
    for page, share in shares.items():
        if share < 0.5 < max(shares.values()):
            message = f"the values on page {page} do not end where their fields do; the page may lie a column aside"
            yield cards.diagnose("error", flush[page][0][0], message, hint=_MEND)
