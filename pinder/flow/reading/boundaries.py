"""Finding where flow decks start in a file that may hold several."""

import re
from functools import lru_cache

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import DeckError
from pinder.cards.options import Options
from pinder.cards.sequence import LAST_DATA_COLUMN, without_sequence_numbers
from pinder.flow.layout import OPTION_WORDS, PINDER, Dialect, Layout, is_layout_file, load_dialect
from pinder.flow.layout.names import WATER_TABLE
from pinder.flow.placement import Placement
from pinder.flow.reading.characters import is_digit
from pinder.flow.reading.header import read_header
from pinder.flow.reading.options import is_on, layouts_called_for, option_word
from pinder.flow.reading.survey import surveyed

_COUNT = re.compile(r" *\+?0*[1-9]\d{0,5} *")
# TMAX with its point in ten columns, then DIML and DIMW in ten each.
_FIRST_CONTROL_CARD = re.compile(r"[ \d]*\.[ \d]{,9}(?<=^.{10})( {5}[ \dO]{4}[\dO]){2}")
_NUMBERS_ONLY = re.compile(r"[-+.\d ]*\d[-+.\d ]*")
_DATA_COLUMNS = (1, LAST_DATA_COLUMN)
_CARDS_SAMPLED = 200
_LEEWAY_UNDER_LAYOUT_FILE = 10  # cards for each header
_MOST_CARDS_DROPPED = 3
_MOST_FALSE_STARTS = 2000

GridFields = tuple[tuple[int, tuple[int, int]], ...]
"""For DIML and DIMW, the index of the card and the columns."""


class Boundaries:
    """For the layout file that the options name, or else for the shipped dialects, whose headers look alike."""

    def __init__(self, options: Options | None = None) -> None:
        options = options or Options()
        self.has_layout_file = is_layout_file(options.dialect)
        name = str(options.dialect) if self.has_layout_file else PINDER
        self._dialect: Dialect = load_dialect(name, options.layout_data)
        self._layout = self._dialect.layouts[0]
        self.title_cards = self._layout.title_cards
        self.header_cards = self._layout.header_cards

    def deck_starts(self, cards: Cards) -> list[int]:
        """Indices of the first card of everything that looks like a flow deck's header."""
        if self.has_layout_file:
            unnumbered, _ = without_sequence_numbers(cards, self.title_cards, self.header_cards)
            return self._starts_one_after_another(unnumbered)
        starts = self._starts_with_grid_size(cards)
        # An option's card holds no digit, which rules out nearly all of the arrays' cards at once.
        option_card = next(index for index, card in self._layout.placed_header.items() if card.label == WATER_TABLE)
        has_digit = is_digit(cards.image[starts + option_card, 10:30]).any(axis=1)
        return [start for start in starts[~has_digit].tolist() if self._is_shipped_header(cards, start)]

    def opens_with_deck(self, cards: Cards, headers: int = 2) -> bool:
        """Whether a deck starts within about so many headers' length."""
        length = self.header_cards
        if self.has_layout_file:
            length += _LEEWAY_UNDER_LAYOUT_FILE
        return bool(self.deck_starts(_some_cards(cards, 0, headers * length)))

    def resembles_deck(self, cards: Cards) -> bool:
        """Whether a file is meant as a flow deck, even one whose header is damaged."""
        opening = _some_cards(cards, 0, 3 * self.header_cards)
        if any(_FIRST_CONTROL_CARD.match(line) for line in opening.lines[: 2 * self.title_cards]):
            return True
        may_fit_layout_file = self.has_layout_file and len(cards) > self.header_cards
        if may_fit_layout_file and _is_mostly_numbers(cards) and self._starts_with_grid_size(opening).size:
            return True
        lone_words = {option_word(line) for line in opening.lines if len(line[:LAST_DATA_COLUMN].split()) == 1}
        return len(lone_words.intersection(OPTION_WORDS)) > 1 or self.opens_with_deck(cards, 3)

    def _starts_with_grid_size(self, cards: Cards) -> np.ndarray:
        """Those that have whole numbers where DIML and DIMW belong, and room for a header."""
        start_count = max(len(cards) - self.header_cards, 0)
        fits_some_layout = np.zeros(start_count, bool)
        for grid_fields in _grid_fields_of_all_layouts(self._dialect):
            fits = np.ones(start_count, bool)
            for card, (first, last) in grid_fields:
                fields = cards.block(card, start_count)[:, first - 1 : last]
                columns = fields.T.copy()  # quicker column by column
                digits = is_digit(columns)
                fits &= (digits | (columns == BLANK)).all(axis=0) & digits.any(axis=0)
            fits_some_layout |= fits
        return np.flatnonzero(fits_some_layout)

    def _is_shipped_header(self, cards: Cards, start: int) -> bool:
        layout = self._layout
        if not all(_COUNT.fullmatch(cards.text(start + card, columns)) for card, columns in _grid_fields(layout)):
            return False
        never_blank = [layout.fields["ERR"].card - 1, layout.fields["DELT"].card - 1, layout.header_cards]
        if not all(cards.text(start + card, _DATA_COLUMNS).strip() for card in never_blank):
            return False
        states = [
            is_on(cards.text(start + index, option.columns), option)
            for index, card in layout.placed_header.items()
            for option in card.options
        ]
        if None in states:
            return False
        if any(states):
            return True
        # With every option blank, only words in the title tell a header from the end of an array.
        titles = [cards.text(start + card, _DATA_COLUMNS) for card in range(layout.title_cards)]
        return any(title.strip() and not _NUMBERS_ONLY.fullmatch(title) for title in titles)

    def _starts_one_after_another(self, cards: Cards) -> list[int]:
        """Under any layout a header may look like an array, so each is looked for only where the last deck ends."""
        candidates = self._starts_with_grid_size(cards)
        starts = []
        deck = self._next_deck(cards, candidates, 0)
        while deck is not None:
            starts.append(deck.start)
            earliest = max(deck.stop - _MOST_CARDS_DROPPED, deck.start + 1)
            deck = self._next_deck(cards, candidates[candidates >= earliest], deck.stop)
        return starts

    def _next_deck(self, cards: Cards, candidates: np.ndarray, expected: int) -> range | None:
        """The cards of the deck at the `expected` start, or else of the first whole one among the candidates."""
        expected_first = sorted(candidates.tolist(), key=lambda start: start != expected)
        for start in expected_first[:_MOST_FALSE_STARTS]:
            length = self._least_length(cards, start)
            is_whole = start + length <= len(cards) + _MOST_CARDS_DROPPED
            if length and (start == expected or is_whole):
                return range(start, start + length)
        return None

    def _least_length(self, cards: Cards, start: int) -> int:
        """The fewest cards that a deck starting here can have; 0 if its header is not sound."""
        opening = _some_cards(cards, start, self._dialect.longest_header + 1)
        try:
            layout = layouts_called_for(opening, self._dialect)[0]
        except DeckError:
            return 0
        header = read_header(opening, layout, "ignore", {})
        if header.errors:
            return 0
        rest = cards.part(start, len(cards))
        by_rows = surveyed(rest, Placement(layout, *header.grid, "rows")).card_count
        as_stream = surveyed(rest, Placement(layout, *header.grid, "stream")).card_count
        if by_rows > len(rest) + _MOST_CARDS_DROPPED or self._has_header_at(rest, as_stream):
            return as_stream
        return by_rows

    def _has_header_at(self, cards: Cards, start: int) -> bool:
        if start >= len(cards):
            return False
        opening = _some_cards(cards, start, self._dialect.longest_header + 1)
        return not read_header(opening, self._layout, "ignore", {}).errors


def _some_cards(cards: Cards, start: int, most: int) -> Cards:
    return cards.part(start, min(len(cards), start + most))


def _is_mostly_numbers(cards: Cards) -> bool:
    sample = cards.lines[:_CARDS_SAMPLED]
    numeric = [line for line in sample if _NUMBERS_ONLY.fullmatch(line[:LAST_DATA_COLUMN])]
    return len(numeric) > len(sample) / 2


def _grid_fields(layout: Layout) -> GridFields:
    fields = [layout.fields[name] for name in ("DIML", "DIMW") if name in layout.fields]
    return tuple((field.card - 1, field.columns) for field in fields)


@lru_cache(maxsize=16)
def _grid_fields_of_all_layouts(dialect: Dialect) -> frozenset[GridFields]:
    return frozenset(map(_grid_fields, dialect.layouts))
