"""One compared number at a time is changed, and the comparison must fail."""

import random
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from pinder.validate.compare.verdicts import EQUAL, WITHIN
from tests.support import DATA, PUBLIC, needs_public
from tests.validate.support import compared, moc_printout, own_listing, with_digit_changed, with_field_changed

STATEMENTS = {"map", "kept", "stopped", "PUNCH", "CONTOUR", "NUMERIC", "CHECK", "WATERTABLE"}
FIRST_DIGIT = 0
LAST_DIGIT = 99


def changes(deck, text, seed):
    """For each kind of value compared: its part, its name and the printout with one such value changed."""
    chance = random.Random(seed)
    clean = compared(deck, text)
    assert clean.status == "agrees"
    places = defaultdict(list)
    for judged in clean.judged:
        # A residual that is all rounding has no digit to be wrong in.
        if judged.name in STATEMENTS or judged.rounding > 0.01 * abs(judged.printed.flat[0]):
            continue
        chosen = np.flatnonzero(np.isin(judged.verdict, (EQUAL, WITHIN)))
        for index in chosen[:: max(chosen.size // 7, 1)]:
            place = int(judged.line.flat[index]), int(judged.position.flat[index])
            places[judged.part, judged.name].append((*place, FIRST_DIGIT if judged.rounding else LAST_DIGIT))
    for (part, name), candidates in places.items():
        line, position, digit = chance.choice(candidates)
        yield (
            part,
            name,
            with_field_changed(text, line, position, lambda field, at=digit: with_digit_changed(field, at)),
        )


def assert_every_change_is_caught(cli, deck, text, parts, least_kinds):
    changed = list(changes(deck, text, seed=11))
    assert {part for part, _, _ in changed} == parts
    assert len(changed) >= least_kinds
    assert [name for _, name, printout in changed if compared(deck, printout).status != "differs"] == []
    for printout in {part: printout for part, _, printout in changed}.values():
        Path("changed.out").write_text(printout, "utf-8")
        assert cli("compare", str(deck), "changed.out").exit_code == 1


PINDER_PARTS = {"input", "times", "iterations", "head", "drawdown", "balance"}
MOC_PARTS = PINDER_PARTS | {"hydrograph"}


def test_in_a_listing_of_ours(cli):
    deck = DATA / "archive" / "clean.deck"
    assert_every_change_is_caught(cli, deck, own_listing(deck), PINDER_PARTS, 50)


def test_in_our_moc_listing(cli):
    deck = DATA / "moc" / "t1-one.inp"
    assert_every_change_is_caught(cli, deck, own_listing(deck, "es"), MOC_PARTS, 70)


@needs_public
@pytest.mark.parametrize(("deck", "least_kinds"), [("ex01.inp", 70), ("ex01.deck", 35)])
def test_in_a_moc_printout(cli, deck, least_kinds):
    assert_every_change_is_caught(cli, PUBLIC / "moc" / deck, moc_printout("ex01"), MOC_PARTS, least_kinds)
