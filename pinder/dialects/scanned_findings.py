"""What a person must look at in the cards of a scan, and what was left out of them."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic, Severity, counted
from pinder.dialects.listings import difference_between
from pinder.dialects.scanned_gaps import is_told_by_sequence
from pinder.dialects.scanned_pages import ListedCard, Listing
from pinder.dialects.scanned_placing import Arrangement, Placer, Trial
from pinder.flow.blocks import Block
from pinder.flow.deck import FlowDeck
from pinder.scan.document import DOUBT

_MOST_SHOWN = 40
_MEND = "pinder run writes the cards as NAME.scan.deck; mend that beside NAME.scan.html, and run it"


def _place(card: ListedCard) -> str:
    return f"page {card.page}, line {card.line}"


def left_out_findings(lines: list[ListedCard], cards: Cards) -> Iterator[Diagnostic]:
    for line in lines[:_MOST_SHOWN]:
        message = f'{_place(line)} is taken for a caption or page number, and left out: "{line.text.strip()[:60]}"'
        yield Diagnostic("note", message, cards.file)


def doubts_findings(
    cards: Cards, listed: list[ListedCard], arrangement: Arrangement, titles: set[int]
) -> list[Diagnostic]:
    errors = []
    for index, card in enumerate(listed):
        for at, mark in enumerate(card.text):
            column = at - arrangement.margin + 1
            if index in titles or mark == " " or (mark != DOUBT and column >= 1):
                continue
            if column < 1 and mark.isdigit():
                continue  # its whole page is reported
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


def pages_left_of_column_1_findings(
    cards: Cards, listed: list[ListedCard], arrangement: Arrangement, titles: set[int]
) -> Iterator[Diagnostic]:
    outside = slice(max(arrangement.margin, 0))
    cut = [index for index, card in enumerate(listed) if index not in titles and re.search(r"\d", card.text[outside])]
    for page, own in groupby(cut, lambda index: listed[index].page):
        first, *others = own
        message = (
            f"on page {page}, {counted(1 + len(others), 'card')} would begin left of column 1; the page lies aside"
        )
        hint = "in NAME.scan.deck those cards are cut short: copy the page from NAME.txt, in its right columns"
        yield cards.diagnose("error", first, message, hint=hint)


def lost_points_findings(cards: Cards, listed: list[ListedCard], deck: FlowDeck) -> Iterator[Diagnostic]:
    """A faint point can vanish with no doubt, and .110 is then 110."""
    for name, block in (deck.as_read.blocks if deck.as_read else {}).items():
        indices = range(block.start, min(block.stop, len(listed)))
        words = [(index, word) for index in indices for word in re.finditer(r"\S+", cards.lines[index])]
        pointless = [(index, word) for index, word in words if word[0].lstrip("-").isdigit() and word[0].strip("0")]
        for index, word in pointless[:_MOST_SHOWN] if len(pointless) < len(words) / 2 else ():
            message = (
                f"{_place(listed[index])}: most values of {name} have a point, and {word[0]} has none; is it lost?"
            )
            yield cards.diagnose("warning", index, message, (word.start() + 1, word.end()), _MEND)


def lone_marks_findings(cards: Cards, listed: list[ListedCard], titles: set[int]) -> Iterator[Diagnostic]:
    """A speck on a blank card, if it is read as a digit, would be a well."""
    if specked := [index for index, card in enumerate(listed) if card.specks and index not in titles]:
        numbers = ", ".join(str(cards.number(index)) for index in specked[:_MOST_SHOWN])
        message = f"lone dashes or points are taken for specks on {counted(len(specked), 'card')}: {numbers}"
        yield Diagnostic("warning", message, cards.file, hint="make sure that none is what remains of a value")
    for index, card in enumerate(listed):
        line = cards.lines[index]
        if index not in titles and len(line) > 1 and len(line.strip()) == 1 and DOUBT not in line:
            message = f"{_place(card)}: this card holds one character alone, which may be a speck"
            yield cards.diagnose("warning", index, message, (len(line), len(line)), _MEND)


def page_starts_findings(cards: Cards, listed: list[ListedCard]) -> Diagnostic:
    starts = {card.page: cards.number(index) for index, card in reversed(list(enumerate(listed))) if card.page}
    places = ", ".join(f"page {page} at card {number}" for page, number in sorted(starts.items()))
    return Diagnostic("note", f"the printed cards begin thus: {places}", cards.file)


def sequence_breaks_findings(cards: Cards, listed: list[ListedCard], step: int) -> Iterator[Diagnostic]:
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


def page_edges_findings(cards: Cards, listing: Listing, placer: Placer, best: Trial) -> Iterator[Diagnostic]:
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


def pages_out_of_columns_findings(cards: Cards, listed: list[ListedCard], deck: FlowDeck) -> Iterator[Diagnostic]:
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
