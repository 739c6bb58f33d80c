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
# A mark with at least two blanks before it and three after.
_SPECK = re.compile(r"""(?<!\S)(?<!\S )[-.,;:/'`_](?!\s{0,2}\S)""")
_NO_SEQUENCE_NUMBER = re.compile(r"\d\.|\.\d|[a-z]{3}")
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
        marks = list(self.text)
        for index, readings in self.doubts.items():
            if readings and index in range(len(marks)):
                marks[index] = readings[0][:1]
        return "".join(marks).replace(DOUBT, "0")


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
        furniture = _furniture(page, pages, has_columns)
        left_out += [page.cards[index] for index in furniture]
        kept.append(_without_lines(page, furniture))
    margin = max(ends) - CARD_WIDTH if is_numbered else None
    return Listing(kept, left_out, margin, _step(kept))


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
    """Where the page's sequence numbers would end: the usual length of its lines that end in a digit."""
    lengths = Counter(len(card.text) for card in page.cards if card.text[-1:].isdigit())
    return lengths.most_common(1)[0][0] if lengths else 0


def _sequence(text: str, end: int) -> int | None:
    tail = text[max(end - _SEQUENCE_WIDTH, 0) : end].strip()
    if len(text) < end or DOUBT in tail:
        return None
    match = _SEQUENCE_NUMBER.fullmatch(tail)
    return int(match[1]) if match else None


def _rises(numbers: list[int | None]) -> list[int]:
    """From each sequence number to the next, where both are known."""
    return [later - number for number, later in pairwise(numbers) if number and later]


def _are_numbered(pages: list[ListedPage], ends: list[int]) -> bool:
    rises: Counter[int] = Counter()
    for page, end in zip(pages, ends, strict=True):
        rises.update(_rises([_sequence(card.text, end) for card in page.cards]))
    step, count = rises.most_common(1)[0] if rises else (0, 0)
    printed = sum(bool(card.text) for page in pages for card in page.cards)
    return step > 0 and count > 0.4 * printed


def _without_sequence(page: ListedPage, end: int, common_end: int) -> ListedPage:
    """The page is also moved, so that its numbers end where those of the others do."""
    move = common_end - end if end else 0
    cards = []
    for card in page.cards:
        tail = card.text[end - _SEQUENCE_WIDTH :]
        is_numbered = end > _SEQUENCE_WIDTH and len(card.text) >= end - 1 and not _NO_SEQUENCE_NUMBER.search(tail)
        text = card.text[: end - _SEQUENCE_WIDTH].rstrip() if is_numbered else card.text
        doubts = {index + move: readings for index, readings in card.doubts.items() if index < len(text)}
        sequence = (_sequence(card.text, end) or 0) if is_numbered else None
        cards.append(replace(card, text=(" " * move + text).rstrip(), doubts=doubts, sequence=sequence))
    return replace(page, cards=cards)


def _without_empty_lines(page: ListedPage) -> ListedPage:
    """Where blank cards show their numbers, an empty line among the cards is none."""
    numbered = [card.line for card in page.cards if card.sequence is not None]
    if not numbered:
        return page
    among_cards = range(numbered[0], numbered[-1])
    kept = [card for card in page.cards if card.text or card.line in numbered or card.line not in among_cards]
    return replace(page, cards=kept)


def _step(pages: list[ListedPage]) -> int:
    rises: Counter[int] = Counter()
    for page in pages:
        rises.update(_rises([card.sequence for card in page.cards]))
    if not rises:
        return 0
    usual_rise, _ = rises.most_common(1)[0]
    return max(usual_rise, 0)


def _furniture(page: ListedPage, pages: list[ListedPage], has_columns: bool) -> list[int]:
    """The indices of a page's captions and page numbers.

    The top of the first page may be the title, so it is left for the layout to settle.
    """
    numbered_card = "#"  # stands for one, so that it is never taken for a caption
    lines = [card.text if card.sequence is None else numbered_card for card in page.cards]
    is_mostly_numbered = lines.count(numbered_card) > len(lines) / 2
    is_first_page = page.number == pages[0].number
    furniture = []
    for index in edge_lines(lines):
        card = page.cards[index]
        if card.sequence is not None:
            continue
        is_below_a_number = any(is_page_number(line) or line == numbered_card for line in lines[:index])
        may_be_title = is_first_page and index < _OPENING_LINES and not is_below_a_number
        is_caption = has_columns and _TWO_WORDS.search(card.text) and not may_be_title
        if is_mostly_numbered or is_caption or _is_number_of_page(card, page, pages):
            furniture.append(index)
    return furniture


def _is_number_of_page(card: ListedCard, page: ListedPage, pages: list[ListedPage]) -> bool:
    """A bare number could be a card's only value, unless it rises with the pages."""
    is_negative = re.fullmatch(r" *-[\d?]+", card.text)
    if is_negative or not is_page_number(card.text):
        return False
    is_bare = re.fullmatch(r"[ \d?]+", card.text)
    if not is_bare:
        return True
    offset = _numbering_offset(pages)
    if offset is None or card not in _outermost(page):
        return False
    pattern = card.text.strip().replace(DOUBT, ".")
    return re.fullmatch(pattern, str(page.number + offset)) is not None


def _numbering_offset(pages: list[ListedPage]) -> int | None:
    """How far the printed page numbers run ahead of the scan's own, if at least two agree."""
    offsets = Counter(
        int(card.text) - page.number for page in pages for card in _outermost(page) if card.text.strip().isdecimal()
    )
    offset, count = offsets.most_common(1)[0] if offsets else (0, 0)
    return offset if count > 1 else None


def _outermost(page: ListedPage) -> list[ListedCard]:
    return [page.cards[0], page.cards[-1]] if len(page.cards) > 1 else page.cards


def _without_lines(page: ListedPage, left_out: list[int]) -> ListedPage:
    """The empty lines that then stand at the page's head and foot become room on the paper."""
    others = {index: card for index, card in enumerate(page.cards) if index not in left_out}
    printed = [index for index, card in others.items() if card.text.strip() or card.sequence is not None]
    if not printed:
        return replace(page, cards=[])
    cards = [card for index, card in others.items() if printed[0] <= index <= printed[-1]]
    return ListedPage(page.number, cards, page.above + printed[0], page.below + len(page.cards) - 1 - printed[-1])
