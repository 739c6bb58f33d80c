"""Counting the blank cards between the pages of a scanned listing, by sequence numbers or by the paper's margins."""

from itertools import pairwise

from pinder.dialects.scanned_pages import ListedCard, Listing


def is_told_by_sequence(listing: Listing, page: int) -> bool:
    """Whether sequence numbers count the cards between this page and the one before."""
    return _gap_by_sequence(listing, page) is not None


def _gap_by_sequence(listing: Listing, page: int) -> int | None:
    before = _origins(listing.pages[page - 1].cards[::-1], -listing.step)
    after = _origins(listing.pages[page].cards, listing.step)
    if not listing.step or before is None or after is None:
        return None
    gap, rest = divmod(after - before - listing.step, listing.step)
    room = listing.pages[page - 1].below + listing.pages[page].above
    return gap if not rest and 0 <= gap <= room and not _skips_blank_cards(listing) else None


def _origins(cards: list[ListedCard], step: int) -> int | None:
    """The number of the first card, as two neighbours agree on it."""
    origins = [card.sequence - index * step for index, card in enumerate(cards) if card.sequence]
    return next((origin for origin, other in pairwise(origins) if origin == other), None)


def _skips_blank_cards(listing: Listing) -> bool:
    """Whether blank cards took no numbers."""
    for page in listing.pages:
        numbered = [(index, card.sequence) for index, card in enumerate(page.cards) if card.sequence]
        if any(later - number == listing.step and to > at + 1 for (at, number), (to, later) in pairwise(numbered)):
            return True
    return False


def measured_gaps(listing: Listing) -> list[int]:
    """The blank cards before each page but the first: by sequence numbers, or by how far a page falls short."""
    pages = listing.pages
    length = max(len(page.cards) for page in pages)
    top = min((page.above for page in pages[1:] if page.cards), default=0)
    bottom = min((page.below for page in pages[:-1] if page.cards), default=0)
    full = [page for page in pages if len(page.cards) == length]
    top = min(top, *(page.above for page in full))
    bottom = min(bottom, *(page.below for page in full))
    gaps = []
    for index, (before, page) in enumerate(pairwise(pages), 1):
        below = round(before.below - bottom) if before.cards else length
        above = round(page.above - top) if page.cards else 0
        told = _gap_by_sequence(listing, index)
        gaps.append(below + above if told is None else told)
    return gaps
