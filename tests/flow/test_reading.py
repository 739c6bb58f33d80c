import pytest

from pinder.flow.layout import LAYOUTS
from pinder.flow.punch import punch
from tests.support import (
    FLOW_CASES,
    assert_same_deck,
    errors_of,
    interior,
    lines_of,
    make_deck,
    punched,
    read_lines,
)

FAN = lines_of("fan")
PERM_ROW_12 = 12 + 5 + 6 + 41 * 5 + 41 * 2 + 11 * 2


def edited(index, column, text):
    return [*FAN[:index], punched(FAN[index], column, text), *FAN[index + 1 :]]


@pytest.mark.parametrize("name", FLOW_CASES)
def test_punching_then_reading_returns_the_deck(name):
    deck = read_lines(lines_of(name))
    assert_same_deck(read_lines(punch(deck).splitlines()), deck)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_card_count_tells_the_layout(layout):
    inside = interior((6, 23))
    deck = make_deck((6, 23), layout, STRT=9, PERM=inside, T=inside, S=0.1 * inside, SL=0.1 * inside)
    assert_same_deck(read_lines(punch(deck).splitlines()), deck)


def test_all_faulty_fields_are_named_at_once():
    lines = edited(PERM_ROW_12, 37, "1O5 ")
    lines[2] = punched(lines[2], 61, "       10.")
    message = errors_of(lines)
    assert f'test.deck:{PERM_ROW_12 + 1}:37-40: error: PERM row 12, column 10 reads "1O5 "' in message
    assert "^^^^ letter O for zero?" in message
    assert "test.deck:3:61-70: error: KTH" in message


def test_blanks_that_matter_either_way_stop_the_run():
    lines = edited(PERM_ROW_12, 37, "12  ")
    message = errors_of(lines)
    assert "is 12 if blanks are ignored, and 1200 if they are zeros" in message
    assert "--set blanks=zero" in message
    assert read_lines(lines, conventions={"blanks": "zero"}).arrays["PERM"][11, 9] == 1200
    assert read_lines(lines, conventions={"blanks": "ignore"}).arrays["PERM"][11, 9] == 12


def test_blanks_are_ignored_when_only_that_is_consistent():
    deck = read_lines(edited(2, 11, "41        "))
    assert (deck.shape, deck.conventions.blanks) == ((41, 37), "ignore")
    assert "blanks are ignored" in deck.diagnostics[0].message


def test_blanks_are_zeros_when_only_that_is_consistent():
    lines = lines_of("leaky")
    deck = read_lines([*lines[:2], punched(lines[2], 19, "3 "), *lines[3:]])
    assert (deck.shape, deck.conventions.blanks) == ((30, 26), "zero")


def test_two_dialects_that_both_fit_are_never_chosen_silently():
    shape = (5, 5)
    deck = make_deck(shape, LAYOUTS[1], STRT=interior(shape, 9), T=interior(shape), S=interior(shape, 5))
    lines = punch(deck).splitlines() + [""] * 15
    assert "--dialect" in errors_of(lines)
    assert_same_deck(read_lines(lines, dialect="pinder-1970"), deck)


def test_only_the_last_dead_row_may_be_missing():
    assert "supplied as blank" in read_lines(FAN[:-2]).diagnostics[0].message
    assert "short-deck=pad" in errors_of(FAN[:-3])
    padded = read_lines(FAN[:-4], conventions={"short-deck": "pad"})
    assert not padded.arrays["PUMP"][39].any()
    assert padded.diagnostics[0].severity == "warning"


def test_an_override_replaces_even_an_unreadable_field():
    deck = read_lines(edited(2, 31, "*" * 10), cards={"numt": "7", "TMAX": "1", "PUNCH": "no"})
    assert (deck.control["NUMT"], deck.control["TMAX"], "PUNCH" in deck.options) == (7, 1.0, False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cards": {"TMAXX": 1}}, "did you mean TMAX?"),
        ({"cards": {"KTH": 1.5}}, "whole number"),
        ({"cards": {"FACT": 1}}, "no such value"),
        ({"cards": {"ERR": 0}}, "must be positive (given by --card)"),
        ({"conventions": {"step-grow": 1}}, "did you mean step-growth?"),
        ({"conventions": {"step-growth": "nan"}}, "positive number"),
        ({"conventions": {"last-step": "x"}}, "overshoot, clip, before"),
        ({"conventions": {"step-growth": 1}, "cards": {"DELT": 1}}, "limit of 200,000 steps"),
        ({"dialect": "pinder-1970"}, "more is punched after it"),
    ],
)
def test_bad_options_are_refused(options, words):
    assert words in errors_of(FAN, **options)


@pytest.mark.parametrize(
    ("index", "column", "text", "words"),
    [
        (9, 1, "CONTOR ", "card 10 should be CONTOUR or blank"),
        (12, 1, "          ", "DELX value 1 is 0: a spacing must be positive"),
        (PERM_ROW_12, 37, "-12.", "PERM row 12, column 10 is -12"),
        (PERM_ROW_12 + 1, 69, " 12.", "past PERM row 12, column 37"),
    ],
)
def test_impossible_values_are_refused(index, column, text, words):
    assert words in errors_of(edited(index, column, text))
