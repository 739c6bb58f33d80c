"""Finding where flow decks start in a file that may hold several."""

import re

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.flow.layout import HEADER_CARDS, OPTION_CARDS, TITLE_CARDS
from pinder.flow.reading.header import option_word

_COUNT = re.compile(r" *\+?0*[1-9]\d{0,5} *")
_CONTROL_CARD = re.compile(r"[ \d]*\.[ \d]{,9}(?<=^.{10})( {5}[ \dO]{4}[\dO]){2}")
_NUMBERS_ONLY = re.compile(r"[-+.\d ]*\d[-+.\d ]*")


def deck_starts(cards: Cards) -> list[int]:
    """Indices of the first title card of everything that looks like a flow deck's header."""
    grid = cards.image[:, 10:30]
    is_digit = grid - np.uint8(ord("0")) <= 9
    has_counts = (is_digit | (grid == BLANK)).all(axis=1) & is_digit[:, :10].any(axis=1) & is_digit[:, 10:].any(axis=1)
    starts = np.flatnonzero(has_counts[TITLE_CARDS : max(len(cards) - HEADER_CARDS + TITLE_CARDS, 0)])
    # Card 9 holds no digit, which rules out nearly all of the arrays' cards at once.
    starts = starts[~is_digit[starts + 8].any(axis=1)]
    return [start for start in starts.tolist() if _is_header(cards, start)]


def resembles_deck(cards: Cards) -> bool:
    """Whether a file is meant as a flow deck, even one whose header is damaged."""
    head = cards.part(0, min(len(cards), 3 * HEADER_CARDS))
    words = {option_word(line) for line in head.lines if len(line[:72].split()) == 1}
    has_control_card = any(_CONTROL_CARD.match(line) for line in head.lines[: 2 * TITLE_CARDS])
    return has_control_card or len(words & set(OPTION_CARDS.values())) > 1 or bool(deck_starts(head))


def _is_header(cards: Cards, start: int) -> bool:
    words = [(option_word(cards.text(start + card - 1)), word) for card, word in OPTION_CARDS.items()]
    titles = [cards.text(start + line, (1, 72)) for line in range(TITLE_CARDS)]
    return (
        all(_COUNT.fullmatch(cards.text(start + 2, columns)) for columns in ((11, 20), (21, 30)))
        and all(punched in ("", word) for punched, word in words)
        and all(cards.text(start + index, (1, 72)).strip() for index in (3, 6, HEADER_CARDS))
        and (any(punched for punched, _ in words) or _has_title(titles))
    )


def _has_title(titles: list[str]) -> bool:
    """With every option blank, only words in the title tell a header from the end of an array."""
    return any(title.strip() and not _NUMBERS_ONLY.fullmatch(title) for title in titles)
