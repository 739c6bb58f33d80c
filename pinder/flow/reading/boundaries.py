"""Finding where flow decks start in a file that may hold several."""

import re
from itertools import islice

import numpy as np

from pinder.cards.cards import BLANK, Cards
from pinder.cards.diagnostics import DeckError
from pinder.cards.options import Options
from pinder.cards.sequence import LAST_DATA_COLUMN, without_sequence_numbers
from pinder.flow.layout import OPTION_WORDS, PINDER, Dialect, Layout, is_layout_file, load_dialect
from pinder.flow.placement import Placement
from pinder.flow.reading.header import read_header
from pinder.flow.reading.options import is_on, layouts_called_for, option_word
from pinder.flow.reading.survey import surveyed
from pinder.flow.reading.values import FieldReader

_COUNT = re.compile(r" *\+?0*[1-9]\d{0,5} *")
_CONTROL_CARD = re.compile(r"[ \d]*\.[ \d]{,9}(?<=^.{10})( {5}[ \dO]{4}[\dO]){2}")
_NUMBERS_ONLY = re.compile(r"[-+.\d ]*\d[-+.\d ]*")
_MOST_CARDS_DROPPED = 3
_MOST_FALSE_STARTS = 2000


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
            return self._walk(without_sequence_numbers(cards, self.title_cards, self.header_cards)[0])
        starts = self._with_grid_size(cards)
        # An option's card holds no digit, which rules out nearly all of the arrays' cards at once.
        worded = next(index for index, card in self._layout.placed_header.items() if card.label == "WATERTABLE")
        starts = starts[~_digits(cards.image[starts + worded, 10:30]).any(axis=1)]
        return [start for start in starts.tolist() if self._is_shipped_header(cards, start)]

    def opens_with_deck(self, cards: Cards, headers: int = 2) -> bool:
        """Whether a deck starts within about so many headers' length."""
        return bool(
            self.deck_starts(cards.part(0, min(len(cards), headers * (self.header_cards + self.has_layout_file * 10))))
        )

    def resembles_deck(self, cards: Cards) -> bool:
        """Whether a file is meant as a flow deck, even one whose header is damaged."""
        head = cards.part(0, min(len(cards), 3 * self.header_cards))
        words = {option_word(line) for line in head.lines if len(line[:LAST_DATA_COLUMN].split()) == 1}
        has_control_card = any(_CONTROL_CARD.match(line) for line in head.lines[: 2 * self.title_cards])
        if self.has_layout_file and len(cards) > self.header_cards:
            numeric = sum(bool(_NUMBERS_ONLY.fullmatch(line[:LAST_DATA_COLUMN])) for line in cards.lines[:200])
            has_control_card |= 2 * numeric > min(len(cards), 200) and self._with_grid_size(head).size > 0
        return has_control_card or len(words.intersection(OPTION_WORDS)) > 1 or self.opens_with_deck(cards, 3)

    def _with_grid_size(self, cards: Cards) -> np.ndarray:
        """The starts that have whole numbers where DIML and DIMW belong, and room for a header."""
        possible = np.zeros(max(len(cards) - self.header_cards, 0), bool)
        for places in {_grid_places(layout) for layout in self._dialect.layouts}:
            fits = np.ones(len(possible), bool)
            for card, (first, last) in places:
                field = cards.block(card - 1, len(possible))[:, first - 1 : last].T.copy()  # quicker by columns
                is_digit = _digits(field)
                fits &= (is_digit | (field == BLANK)).all(axis=0) & is_digit.any(axis=0)
            possible |= fits
        return np.flatnonzero(possible)

    def _is_shipped_header(self, cards: Cards, start: int) -> bool:
        layout, margin = self._layout, (1, LAST_DATA_COLUMN)
        states = [
            is_on(cards.text(start + index, each.columns), each)
            for index, card in layout.placed_header.items()
            for each in card.options
        ]
        punched = [layout.fields["ERR"].card - 1, layout.fields["DELT"].card - 1, layout.header_cards]
        titles = [cards.text(start + line, margin) for line in range(layout.title_cards)]
        # With every option blank, only words in the title tell a header from the end of an array.
        has_title = any(title.strip() and not _NUMBERS_ONLY.fullmatch(title) for title in titles)
        return (
            all(_COUNT.fullmatch(cards.text(start + card - 1, columns)) for card, columns in _grid_places(layout))
            and None not in states
            and all(cards.text(start + index, margin).strip() for index in punched)
            and (any(states) or has_title)
        )

    def _walk(self, cards: Cards) -> list[int]:
        """Under any layout a header may look like an array, so each is looked for only where the last deck ends."""
        starts: list[int] = []
        candidates, end = self._with_grid_size(cards), 0
        while True:
            later = candidates[candidates >= max(end - _MOST_CARDS_DROPPED, starts[-1] + 1 if starts else 0)].tolist()
            trials = ((start, self._length(cards, start)) for start in sorted(later, key=lambda start: start != end))
            whole = (
                (start, length)
                for start, length in islice(trials, _MOST_FALSE_STARTS)
                if length and (start == end or start + length <= len(cards) + _MOST_CARDS_DROPPED)
            )
            start, length = next(whole, (0, 0))
            if not length:
                return starts
            starts.append(start)
            end = start + length

    def _length(self, cards: Cards, start: int) -> int:
        """The fewest cards that a deck starting here can have; 0 if its header is not sound."""
        head = cards.part(start, min(len(cards), start + self._dialect.longest_header + 1))
        try:
            layouts = layouts_called_for(head, self._dialect)
        except DeckError:
            return 0
        control, errors = read_header(FieldReader(head, "ignore"), layouts[0], {})
        if errors:
            return 0
        rest, grid = cards.part(start, len(cards)), (int(control["DIML"]), int(control["DIMW"]))
        placements = [surveyed(rest, Placement(layouts[0], *grid, packing)) for packing in ("rows", "stream")]
        by_rows, as_stream = (placement.card_count for placement in placements)
        return as_stream if by_rows > len(rest) + _MOST_CARDS_DROPPED or self._follows(rest, as_stream) else by_rows

    def _follows(self, cards: Cards, start: int) -> bool:
        head = cards.part(start, min(len(cards), start + self._dialect.longest_header + 1))
        return start < len(cards) and not read_header(FieldReader(head, "ignore"), self._layout, {})[1]


def _digits(characters: np.ndarray) -> np.ndarray:
    return characters - np.uint8(ord("0")) <= 9


def _grid_places(layout: Layout) -> tuple[tuple[int, tuple[int, int]], ...]:
    return tuple((each.card, each.columns) for name in ("DIML", "DIMW") if (each := layout.fields.get(name)))
