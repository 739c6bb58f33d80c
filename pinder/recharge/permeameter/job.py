"""Reading and running a *PERMEAMETER deck."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.printing.companion import Remark
from pinder.printing.result import Result
from pinder.recharge.permeameter.cards import GRAMMAR
from pinder.recharge.permeameter.checks import check_formula_applies, check_hole, check_readings, question_test
from pinder.recharge.permeameter.figures import MINUTE, site_figures, total_budget
from pinder.recharge.permeameter.result import PermeameterResult
from pinder.recharge.permeameter.well import WellTest, radius_from_gravel

__all__ = ["GRAMMAR", "build", "run"]


@dataclass(frozen=True, eq=False)
class PermeameterDeck(CompanionDeck):
    """`tests` has one for each TEST card, in order."""

    tests: list[WellTest]


def build(script: Script) -> PermeameterDeck:
    """Raises DeckError with the faults of all the tests."""
    cards = script.all("TEST")
    for card in cards:
        check_hole(script, card)
        check_readings(script, card, _straight_stretch(script, card))
    script.stop_on_errors()
    tests = [_test(script, card) for card in cards]
    for card, test in zip(cards, tests, strict=True):
        check_formula_applies(script, card, test)
    script.stop_on_errors()
    return PermeameterDeck(script, tests)


def _straight_stretch(script: Script, card: Statement) -> np.ndarray:
    """Marks the readings between FROM and TO."""
    table = card.table
    if not len(table):
        return np.zeros(0, bool)
    first = script.time(card, "FROM", table.timeline)
    last = script.time(card, "TO", table.timeline, np.inf)
    return (table["TIME"] >= first) & (table["TIME"] <= last)


def _test(script: Script, card: Statement) -> WellTest:
    table = card.table
    return WellTest(
        head=card["DEPTH"] - card["WATER"],
        radius=_radius(card),
        temperature=card["CELSIUS"] if "CELSIUS" in card else float(np.nanmean(table["TEMPERATURE"])),
        porosity=card.get("POROSITY"),
        times=table["TIME"] * MINUTE,
        volumes=table["VOLUME"],
        steady=_straight_stretch(script, card),
    )


def _radius(card: Statement) -> float:
    if "RADIUS" in card:
        return card["RADIUS"]
    return radius_from_gravel(card["GRAVEL"], card["DENSITY"], height=card["DEPTH"] - card["TOP"])


def run(deck: PermeameterDeck, options: Options, progress: Progress | None = None) -> Result:
    """Work out each site's conductivity, and judge its test."""
    sites = []
    remarks: list[Remark] = []
    for card, test in zip(deck.script.all("TEST"), deck.tests, strict=True):
        sites.append(site_figures(card["NAME"], card.table, test))
        remarks += question_test(card, test)
    return PermeameterResult(deck.script, sites, total_budget(deck.tests), remarks)
