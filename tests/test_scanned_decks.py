"""The scan of a listing of a deck's cards: hidden blank cards, column 1, sequence numbers and doubts."""

import numpy as np
import pytest

from pinder import DeckError, jobs
from pinder.cards.cards import Cards
from pinder.cards.options import Options
from pinder.dialects.scanned import cards_from_scan
from pinder.scan.document import Box, DoubtfulCharacter, PageText
from tests.support import DECKS, assert_same_deck, lines_of, punched, read_lines


def pages_of(cards, length=50, caption=False, has_margins=True):
    """As the reader gives them: without blank lines at the edges, or a margin that all pages share."""
    sheets = []
    for number, start in enumerate(range(0, len(cards), length), 1):
        body = [f"      {card}".rstrip() for card in cards[start : start + length]]
        body += [""] * (length - len(body))
        sheets.append(["   Table 4.  Input cards", "", *body, "", f"{number + 16:>46}"] if caption else body)
    indent = min(len(line) - len(line.lstrip()) for sheet in sheets for line in sheet if line)
    pages = []
    for number, sheet in enumerate(sheets, 1):
        printed = [index for index, line in enumerate(sheet) if line] or [0, -1]
        lines = [line[indent:] for line in sheet[printed[0] : printed[-1] + 1]]
        places = [
            (row, column) for row, line in enumerate(lines, 1) for column, mark in enumerate(line, 1) if mark == "?"
        ]
        doubts = [DoubtfulCharacter(*place, Box(0, 0, 1, 1), ("8", "3")) for place in places]
        room = {"room_above": 3.2 + printed[0], "room_below": 2.7 + len(sheet) - 1 - printed[-1]}
        pages.append(PageText(number, lines, doubts, **(room if has_margins else {})))
    return pages


def read_pages(pages):
    return jobs.read_deck(cards_from_scan(pages, Cards([], "cards.pdf"), Options()), Options())


def numbered(cards):
    return [f"{card:72}CK{10 * number:06}" for number, card in enumerate(cards, 1)]


def narrow_cards():
    """A deck with nothing past column 72."""
    from pinder.flow.punch import punch
    from tests.support import interior, make_deck, one_node

    shape = (7, 6)
    deck = make_deck(
        shape, STRT=50, PERM=interior(shape, 0.01), SL=interior(shape, 0.1), PUMP=one_node(shape, 4, 3, 0.01)
    )
    return punch(deck).splitlines()


@pytest.mark.parametrize(
    ("name", "length", "caption"),
    [("original-artesian", 60, True), ("original-watertable", 50, False)],
)
def test_the_clean_deck_comes_back_and_says_that_it_was_scanned(name, length, caption):
    deck = read_pages(pages_of(lines_of(name), length, caption))
    assert_same_deck(deck, read_lines(lines_of(name)))
    assert any("read from a scan" in note.message and note.severity == "warning" for note in deck.diagnostics)


@pytest.mark.parametrize("length", [100])
def test_with_no_margins_to_go_by_a_deck_is_right_or_refused(length):
    cards = lines_of("original-artesian")
    try:
        assert_same_deck(read_pages(pages_of(cards, length, has_margins=False)), read_lines(cards))
    except DeckError as error:
        assert "unseen before page" in str(error)


def test_sequence_numbers_give_each_page_its_columns_and_may_be_doubtful():
    cards = [card[:72] for card in narrow_cards()]
    listed = numbered(cards)
    listed[20] = punched(listed[20], 78, "?")
    listed[0] = punched(listed[0], 2, "?")
    pages = pages_of(listed, 25, caption=True)
    pages[1].lines[:] = [f"  {line}".rstrip() for line in pages[1].lines]
    assert_same_deck(read_pages(pages), read_lines(cards))


def test_specks_read_as_dashes_are_left_out_and_named():
    cards = narrow_cards()
    deck = read_pages(pages_of([*cards[:6], punched(cards[6], 70, "-"), *cards[7:]], 200))
    assert_same_deck(deck, read_lines(cards))
    assert any("specks on 1 card: 7" in note.message for note in deck.diagnostics)


def test_a_lost_point_is_warned_of_and_a_page_left_of_column_1_is_refused():
    cards = narrow_cards()
    index = next(index for index, card in enumerate(cards) if "0.1 0.1 0.1" in card)
    cards[index] = cards[index].replace("0.1", "  1", 1)
    assert any("is it lost?" in note.message for note in read_pages(pages_of(cards, 200)).diagnostics)
    pages = pages_of(narrow_cards(), 40, caption=True)
    pages[1].lines[:] = [line.strip() for line in pages[1].lines]
    with pytest.raises(DeckError, match=r"on page 2, .* left of column 1"):
        read_pages(pages)


def test_a_doubt_in_a_field_names_page_card_column_and_readings():
    cards = lines_of("original-artesian")
    column = len(cards[59].rstrip())
    cards[59] = punched(cards[59], column, "?")
    with pytest.raises(DeckError, match=f"page 2, line 10: column {column} of card 60 is in doubt; likeliest 8 or 3"):
        read_pages(pages_of(cards))


def test_a_page_that_lies_a_column_aside_is_not_run():
    pages = pages_of(narrow_cards(), 40)
    pages[-1].lines[:] = [f" {line}".rstrip() for line in pages[-1].lines]
    with pytest.raises(DeckError):
        read_pages(pages)


def test_a_moc_deck_is_read():
    cards = (DECKS / "moc-wellfield.deck").read_text().splitlines()
    deck = read_pages(pages_of(cards, 25, caption=True))
    clean = jobs.read_deck(Cards(cards), Options())
    assert deck.control == clean.control
    np.testing.assert_equal(dict(deck.arrays), dict(clean.arrays))


def test_keyword_cards_are_read():
    cards = (DECKS / "dalem.deck").read_text().splitlines()
    read = cards_from_scan(pages_of(cards, 40), Cards([], "cards.pdf"), Options())
    assert [line for line in read.lines if line] == [line.rstrip() for line in cards if line.strip()][
        -sum(map(bool, read.lines)) :
    ]
    assert jobs.read_deck(read, Options()).kind == "pumptest"
