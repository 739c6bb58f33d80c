"""Lost, doubled, swapped and shifted cards, and the warnings of `check`."""

import random
import re

import numpy as np
import pytest

from pinder import DeckError
from pinder.flow.checks import checked
from tests.support import DATA, DECKS, interior, lines_of, make_deck, one_node, punched, read_lines
from tools.fuzz_reader import damaged, outcome

FAN = lines_of("fan")
PLACEMENT = read_lines(FAN).placement
ORDER = ["header", *PLACEMENT.blocks]
NARROW = (DATA / "archive" / "clean.deck").read_text().splitlines()


def complaints(lines):
    try:
        found = read_lines(lines).diagnostics
    except DeckError as error:
        found = error.diagnostics
    return [each for each in found if each.severity != "note"]


def share_located(lines, damage):
    """Damage each non-blank card in turn. None may pass unremarked; count the first messages that point near it."""
    placement, located = read_lines(lines).placement, []
    for index in (index for index, line in enumerate(lines) if line.strip()):
        found = complaints(damage(lines, index))
        assert found, f"card {index + 1}"
        place = 0 if index < 12 else ORDER.index(placement.block_at(index).spec.name)
        named = re.search(rf"\b({'|'.join(ORDER)})\b", found[0].message)
        located.append(bool(named) and abs(ORDER.index(named[1]) - place) <= 1)
    return np.mean(located)


def test_any_lost_card_of_fan_is_noticed_and_nine_in_ten_located():
    assert share_located(FAN, lambda lines, index: lines[:index] + lines[index + 1 :]) >= 0.9


def test_lost_cards_of_a_deck_with_one_card_a_row():
    assert share_located(NARROW, lambda lines, index: lines[:index] + lines[index + 1 :]) >= 0.9


def test_doubled_cards():
    assert share_located(NARROW, lambda lines, index: lines[: index + 1] + lines[index:]) >= 0.9


@pytest.mark.parametrize("name", ["STRT", "PERM", "BOTTOM", "SL"])
def test_the_slip_is_found_to_the_card(name):
    card = PLACEMENT.blocks[name].start + 40
    for lines, words in [
        (FAN[:card] + FAN[card + 1 :], "is missing"),
        (FAN[:card] + FAN[card + 1 :] + [""], "is missing"),
        (FAN[:card] + FAN[card + 3 :], "3 cards are missing"),
        (FAN[: card + 1] + FAN[card:], "is doubled"),
        ([*FAN[:card], FAN[card + 1], FAN[card], *FAN[card + 2 :]], "swapped"),
    ]:
        first = complaints(lines)[0]
        assert f"{words} in or near {name}" in first.message
        assert abs(first.card - (card + 1)) <= 3


@pytest.mark.parametrize(
    ("shifted", "direction"), [(lambda card: " " + card, "right"), (lambda card: card[1:], "left")]
)
def test_a_card_one_column_off(shifted, direction):
    found = complaints([*NARROW[:58], shifted(NARROW[58]), *NARROW[59:]])
    assert any(each.card == 59 and f"one column too far {direction}" in each.message for each in found)


SHAPE = (7, 7)
SOUND = {"STRT": 50, "PERM": interior(SHAPE, 20), "BOTTOM": 10, "SL": 5, "FACP": 1e-5, "FSL": 0.01}
RATES = one_node(SHAPE, 1, 1, 0.01) + one_node(SHAPE, 2, 2, 0.02)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"BOTTOM": 50}, "STRT row 2, column 2 is 50: the head is at or below the base"),
        ({"TOPE": one_node(SHAPE, 3, 3, 5)}, "TOPE row 4, column 4 is 5: the top is at or below the base"),
        ({"PUMP": one_node(SHAPE, 0, 3, 1)}, "the well is outside the aquifer"),
        ({"PUMP": one_node(SHAPE, 3, 3, 1), "RATE": one_node(SHAPE, 3, 3, -1)}, "the well is on a constant head"),
        ({"FACB": 0}, "FACB, the multiplier of BOTTOM, is blank"),
        ({"SL": 0}, "zero storage, and no constant head"),
        ({"PERM": 20}, "outer ring"),
        (
            {"DELX": [900, 100, 100, 201, 201, 201, 201]},
            "DELX value 4 is 201: its ratio to the spacing before it is 2.01",
        ),
        ({"PERM": interior(SHAPE, 20) + one_node(SHAPE, 3, 3, 180)}, "PERM row 4, column 4 is 200: far out of line"),
        ({"STRT": 50 - one_node(SHAPE, 3, 3, 30)}, "STRT row 4, column 4 is 20: far out of line"),
        ({"PUMP": RATES + one_node(SHAPE, 3, 3, 15)}, "far out of line with the other wells"),
        ({"NUMT": 2}, "NUMT ends the run after 2 steps"),
    ],
)
def test_warnings(change, words):
    assert checked(make_deck(SHAPE, **SOUND)).diagnostics == ()
    [warning] = checked(make_deck(SHAPE, **SOUND | change)).diagnostics
    assert words in warning.message


def test_an_implied_point_that_looks_unintended():
    [warning] = complaints([*FAN[:2], punched(FAN[2], 1, "      2000"), *FAN[3:]])
    assert "F10.2 makes it 20" in warning.message
    assert not complaints([*FAN[:2], punched(FAN[2], 71, "       100"), *FAN[3:]])


@pytest.mark.parametrize("path", sorted(DECKS.glob("*.deck")), ids=lambda path: path.stem)
def test_random_damage_never_gives_a_traceback(path):
    chance = random.Random(path.name)
    assert {outcome(damaged(path.read_bytes(), chance), path) for _ in range(10)} <= {"ran", "refused"}
