"""The pages of a scanned listing of cards, less what is no card: captions, page numbers and sequence numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.furniture import edge_lines, is_page_number
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.scan.document import DOUBT, PageText

_OPENING_LINES = 16
_SEQUENCE_WIDTH = CARD_WIDTH - LAST_DATA_COLUMN
_SEQUENCE_NUMBER = re.compile(r"[A-Z?\d]*?[ -]*(\d+)")
_SPECK = re.compile(r"""(?<!\S)(?<!\S )[-.,;:/'`_](?!\s{0,2}\S)""")
_TWO_WORDS = re.compile(r"[A-Za-z]{3}\S* +\S*[A-Za-z\d]|[a-z]{3}")


@dataclass(frozen=True)
class ListedCard:
    """`line` counts from the top of its page, and `doubts` has the readings of each `?` by its index in `text`."""

    text: str
    page: int = 0
    line: int = 0
    doubts: dict[int, tuple[str, ...]] = field(default_factory=dict)
    sequence: int | None = None
    specks: tuple[int, ...] = ()  # the indices of lone marks that were blanked

    @property
    def likeliest(self) -> str:
        """Only for finding where the cards lie: no deck is ever made of it."""
        guesses = {index: readings[0] for index, readings in self.doubts.items() if readings}
        return "".join(guesses.get(index, mark)[:1].replace(DOUBT, "0") for index, mark in enumerate(self.text))


@dataclass(frozen=True)
class ListedPage:
    """Its cards from the first printed one to the last, with the paper's room above and below them, in lines."""

    number: int
    cards: list[ListedCard]
    above: float
    below: float


@dataclass(frozen=True)
class Listing:
    """`margin` is the index of column 1, if sequence numbers tell it, and `step` is their rise from card to card."""

    pages: list[ListedPage]
    left_out: list[ListedCard]
    margin: int | None = None
    step: int = 0


def listing_of(texts: Sequence[PageText], has_columns: bool = True) -> Listing:
    """Keyword cards have no columns, and hold words, so they lose only page numbers."""
    pages = [_page(text) for text in texts]
    if has_columns:
        pages = [replace(page, cards=list(map(_without_specks, page.cards))) for page in pages]
    ends = [_sequence_end(page) for page in pages]
    is_numbered = has_columns and _are_numbered(pages, ends)
    if is_numbered:
        pages = [_without_sequence(page, end, max(ends)) for page, end in zip(pages, ends, strict=True)]
    if any(card.sequence and not card.text for page in pages for card in page.cards):
        pages = list(map(_without_empty_lines, pages))
    kept = []
    left_out = []
    for page in pages:
        others = _furniture(page, pages, has_columns)
        left_out += [page.cards[index] for index in others]
        kept.append(_without(page, others))
    return Listing(kept, left_out, max(ends) - CARD_WIDTH if is_numbered else None, _step(kept))


def _page(text: PageText) -> ListedPage:
    cards = [ListedCard(line, text.number, number) for number, line in enumerate(text.lines, 1)]
    for doubt in text.doubts:
        cards[doubt.line - 1].doubts[doubt.column - 1] = doubt.readings
    return ListedPage(text.number, cards, text.room_above, text.room_below)


def _without_specks(card: ListedCard) -> ListedCard:
    """A dash or a point that stands well apart is no number."""
    specks = tuple(match.start() for match in _SPECK.finditer(card.text))
    return replace(card, text=_SPECK.sub(" ", card.text).rstrip(), specks=specks)


def _sequence_end(page: ListedPage) -> int:
    lengths = Counter(len(card.text) for card in page.cards if card.text[-1:].isdigit())
    return lengths.most_common(1)[0][0] if lengths else 0


def _sequence(text: str, end: int) -> int | None:
    tail = text[max(end - _SEQUENCE_WIDTH, 0) : end].strip()
    match = _SEQUENCE_NUMBER.fullmatch(tail) if len(text) >= end and DOUBT not in tail else None
    return int(match[1]) if match else None


def _are_numbered(pages: list[ListedPage], ends: list[int]) -> bool:
    rises: Counter[int] = Counter()
    for page, end in zip(pages, ends, strict=True):
        numbers = [_sequence(card.text, end) for card in page.cards]
        rises.update(later - number for number, later in pairwise(numbers) if number and later)
    step, count = rises.most_common(1)[0] if rises else (0, 0)
    printed = sum(bool(card.text) for page in pages for card in page.cards)
    return step > 0 and count > 0.4 * printed


def _without_sequence(page: ListedPage, end: int, common_end: int) -> ListedPage:
    """The page is also moved, so that its numbers end where those of the others do."""
    move = common_end - end if end else 0
    cards = []
    for card in page.cards:
        tail = card.text[end - _SEQUENCE_WIDTH :]
        is_numbered = end > _SEQUENCE_WIDTH and len(card.text) >= end - 1 and not re.search(r"\d\.|\.\d|[a-z]{3}", tail)
        text = card.text[: end - _SEQUENCE_WIDTH].rstrip() if is_numbered else card.text
        doubts = {index + move: readings for index, readings in card.doubts.items() if index < len(text)}
        sequence = (_sequence(card.text, end) or 0) if is_numbered else None
        cards.append(replace(card, text=(" " * move + text).rstrip(), doubts=doubts, sequence=sequence))
    return replace(page, cards=cards)


def _without_empty_lines(page: ListedPage) -> ListedPage:
    """Where blank cards show their numbers, an empty line among the cards is none."""
    numbered = [card.line for card in page.cards if card.sequence is not None] or [0]
    cards = [
        card for card in page.cards if card.text or card.line in numbered or not numbered[0] < card.line < numbered[-1]
    ]
    return replace(page, cards=cards)


def _step(pages: list[ListedPage]) -> int:
    pairs = (pair for page in pages for pair in pairwise(card.sequence for card in page.cards))
    rises = Counter(later - number for number, later in pairs if number and later)
    return max(rises.most_common(1)[0][0], 0) if rises else 0


def _furniture(page: ListedPage, pages: list[ListedPage], has_columns: bool) -> list[int]:
    """The top of the first page may be the title, so it is left for the layout to settle."""
    shown = ["#" if card.sequence is not None else card.text for card in page.cards]
    is_numbered = shown.count("#") > len(shown) / 2
    others = []
    for index in edge_lines(shown):
        card = page.cards[index]
        may_be_title = page is pages[0] and not any(is_page_number(line) or line == "#" for line in shown[:index])
        is_words = has_columns and _TWO_WORDS.search(card.text) and not (may_be_title and index < _OPENING_LINES)
        if card.sequence is None and (is_numbered or is_words or _is_folio(card, page, pages)):
            others.append(index)
    return others


def _is_folio(card: ListedCard, page: ListedPage, pages: list[ListedPage]) -> bool:
    """A bare number could be a card's only value, unless it rises with the pages."""
    if not is_page_number(card.text) or re.fullmatch(r" *-[\d?]+", card.text):
        return False
    if not re.fullmatch(r"[ \d?]+", card.text):
        return True
    offsets = Counter(
        int(edge.text) - other.number
        for other in pages
        for edge in (*other.cards[:1], *other.cards[1:][-1:])
        if edge.text.strip().isdecimal()
    )
    offset, count = offsets.most_common(1)[0] if offsets else (0, 0)
    is_outermost = card in (page.cards[0], page.cards[-1])
    fits = re.fullmatch(card.text.strip().replace(DOUBT, "."), str(page.number + offset))
    return is_outermost and count > 1 and fits is not None


def _without(page: ListedPage, others: list[int]) -> ListedPage:
    kept = [
        index
        for index, card in enumerate(page.cards)
        if index not in others and (card.text.strip() or card.sequence is not None)
    ]
    if not kept:
        return replace(page, cards=[])
    cards = [card for index, card in enumerate(page.cards) if kept[0] <= index <= kept[-1] and index not in others]
    return ListedPage(page.number, cards, page.above + kept[0], page.below + len(page.cards) - 1 - kept[-1])
