"""A blank card or form feed more or fewer gives the clean deck, or is remarked on."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pinder
from tests.cards.media import text
from tests.cards.test_tapes_and_listings import AWKWARD, GOOD, NARROW, messages, read
from tests.support import assert_same_deck, lines_of, read_lines

DAMAGE = {
    "blank added": lambda card: ["", card],
    "blank removed": lambda card: [card] if card.strip() else [],
    "form feed line": lambda card: ["\f", card],
    "form feed before": lambda card: [f"\f{card}"],
    "form feed after": lambda card: [f"{card}\f"],
}
WIDE = [lines_of(name) for name in ("leaky", "original-artesian")]


def assert_clean_or_remarked(lines, index, damage, ending=()):
    clean = read_lines(lines)
    try:
        [deck] = read(text([*lines[:index], *DAMAGE[damage](lines[index]), *lines[index + 1 :], *ending]))
    except pinder.DeckError:
        return
    if messages(deck, "warning") == messages(clean, "warning"):
        assert_same_deck(deck, clean)


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_at_every_card_of_a_narrow_deck(damage):
    for index in range(len(NARROW)):
        assert_clean_or_remarked(NARROW, index, damage)
        if index > 45 and damage != "blank removed":  # a blank card moved to the end leaves a valid deck
            assert_clean_or_remarked(NARROW, index, damage, ending=[""])


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.sampled_from(range(len(WIDE))), st.integers(0, 10_000), st.sampled_from(list(DAMAGE)))
def test_damage_anywhere_in_wide_decks(which, from_end, damage):
    lines = WIDE[which]
    assert_clean_or_remarked(lines, len(lines) - 1 - from_end % len(lines), damage)


@pytest.mark.parametrize(("name", "other_row"), [("formfeed-moves-well-silent", 2), ("blank-before-pump", 4)])
def test_both_readings_are_named(name, other_row):
    [deck] = read((AWKWARD / "flow" / f"{name}.deck").read_bytes())
    [warning] = messages(deck, "warning")
    assert "row 3, column 4" in warning
    assert f"row {other_row}, column 4" in warning


@pytest.mark.parametrize(
    "lines",
    [
        [*(line.ljust(80) for line in NARROW), "", ""],
        [*NARROW[:56], "", "", "", ""],
        [*NARROW[:55], NARROW[56], "", "", "", ""],
        [*NARROW[:16], "\f", *NARROW[16:]],
    ],
    ids=["padded cards", "no wells", "the well could only move outside", "page break inside STRT"],
)
def test_harmless_blank_lines_are_quiet(lines):
    [deck] = read(text(lines))
    assert not messages(deck, "warning")


def test_padding_does_not_try_a_grid_far_beyond_the_cards():
    with pytest.raises(pinder.DeckError, match="59 cards, far too few"):
        read((AWKWARD / "flow" / "pad-slow.deck").read_bytes(), conventions={"short-deck": "pad"})


def test_empty_rows_and_a_column_of_spacings_in_a_folder(cli):
    assert cli("convert", GOOD, "-o", "folder").exit_code == 0
    shutil.copy(AWKWARD / "flow" / "PUMP-empty-rows.csv", "folder/PUMP.csv")
    Path("folder/DELY.csv").write_text("100\n" * 5)
    assert cli("convert", "folder", "-o", "back.deck").exit_code == 0
    assert_same_deck(pinder.read("back.deck"), read_lines(NARROW))
