"""Counting the blank cards between the pages of a scanned listing, by sequence numbers or by the paper's margins."""

from itertools import pairwise

from pinder.dialects.scanned_pages import ListedCard, Listing


def measured_gaps(listing: Listing) -> list[int]:
    """The blank cards before each page but the first: by sequence numbers, or by how far a page falls short."""
    pages = listing.pages
    full_length = max(len(page.cards) for page in pages)
    full_pages = [page for page in pages if len(page.cards) == full_length]
    top_margin = min((page.above for page in pages[1:] if page.cards), default=0)
    top_margin = min(top_margin, *(page.above for page in full_pages))
    bottom_margin = min((page.below for page in pages[:-1] if page.cards), default=0)
    bottom_margin = min(bottom_margin, *(page.below for page in full_pages))
    gaps = []
    for index, (previous, page) in enumerate(pairwise(pages), 1):
        at_foot = round(previous.below - bottom_margin) if previous.cards else full_length
        at_head = round(page.above - top_margin) if page.cards else 0
        by_sequence = _gap_by_sequence(listing, index)
        gaps.append(at_foot + at_head if by_sequence is None else by_sequence)
    return gaps


def is_told_by_sequence(listing: Listing, page: int) -> bool:
    """Whether sequence numbers count the cards between the page of this index and the one before."""
    return _gap_by_sequence(listing, page) is not None


def _gap_by_sequence(listing: Listing, index: int) -> int | None:
    previous = listing.pages[index - 1]
    page = listing.pages[index]
    last_number = _first_number(previous.cards[::-1], -listing.step)
    next_number = _first_number(page.cards, listing.step)
    if not listing.step or last_number is None or next_number is None:
        return None
    steps, remainder = divmod(next_number - last_number, listing.step)
    gap = steps - 1
    fits_on_paper = 0 <= gap <= previous.below + page.above
    if remainder or not fits_on_paper or _skips_blank_cards(listing):
        return None
    return gap


def _first_number(cards: list[ListedCard], step: int) -> int | None:
    """The sequence number of the first card, as two neighbours agree on it."""
    counted_back = [card.sequence - index * step for index, card in enumerate(cards) if card.sequence]
    return next((number for number, other in pairwise(counted_back) if number == other), None)


def _skips_blank_cards(listing: Listing) -> bool:
    """Whether blank cards took no numbers."""
    for page in listing.pages:
        numbers = {index: card.sequence for index, card in enumerate(page.cards) if card.sequence}
        for index, following in pairwise(numbers):
            if following > index + 1 and numbers[following] - numbers[index] == listing.step:
                return True
    return False
