"""The *PERMEAMETER deck: its cards, and the tests that they describe."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.grammar import NOT_NEGATIVE, NUMBER, POSITIVE, TEXT, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.printing.result import Result
from pinder.recharge.permeameter.result import MINUTE, PermeameterResult
from pinder.recharge.permeameter.well import WellTest, radius_from_gravel, shape_factor

_WARMEST = 60
_GRAVEL = ("GRAVEL", "DENSITY", "TOP")

GRAMMAR = Grammar(
    "permeameter",
    (
        Keyword(
            "TEST",
            "One hole and its readings. Depths are in m below the ground",
            (Item("NAME", TEXT, "of the site", True),),
            (
                Item("DEPTH", POSITIVE, "of the hole", True),
                Item("WATER", NOT_NEGATIVE, "depth to the water held in it", True),
                Item("RADIUS", POSITIVE, "m; or give GRAVEL, DENSITY and TOP"),
                Item("GRAVEL", POSITIVE, "kg poured into the hole"),
                Item("DENSITY", POSITIVE, "of the loose gravel, kg/m³"),
                Item("TOP", NOT_NEGATIVE, "depth to the gravel"),
                Item("FROM", NOT_NEGATIVE, "minute at which the straight stretch starts", True, dated=True),
                Item("TO", POSITIVE, "minute at which it ends; by default the last", dated=True),
                Item("CELSIUS", NUMBER, "the water's temperature; by default the mean of all the readings"),
                Item("POROSITY", POSITIVE, "effective porosity, for the limits on volume"),
                Item("WATERTABLE", POSITIVE, "its depth, to check that the formula applies"),
            ),
            (
                Item("TIME", NOT_NEGATIVE, "minutes", True, unit="min", dated=True),
                Item("VOLUME", NOT_NEGATIVE, "m³ used since the start", True, unit="m3", headings=("volumen",)),
                Item("TEMPERATURE", NUMBER, "°C", unit="°C", headings=("temperatura", "temp", "celsius")),
            ),
            required=True,
            repeats=True,
        ),
    ),
)


@dataclass(frozen=True, eq=False)
class PermeameterDeck(CompanionDeck):
    tests: list[WellTest]


def build(script: Script) -> PermeameterDeck:
    for card in script.all("TEST"):
        _check_hole(script, card)
        _check_readings(script, card)
    script.stop_on_errors()
    tests = [_test(script, card) for card in script.all("TEST")]
    for card, test in zip(script.all("TEST"), tests, strict=True):
        _check_formula_applies(script, card, test)
    script.stop_on_errors()
    return PermeameterDeck(script, tests)


def _check_hole(script: Script, card: Statement) -> None:
    for item in ("WATER", "TOP"):
        if card.get(item, 0) >= card["DEPTH"]:
            script.error(card, f"{item} must be less than DEPTH, as both are depths below the ground", item)
    if sum(item in card for item in _GRAVEL) != (0 if "RADIUS" in card else len(_GRAVEL)):
        script.error(card, "TEST needs either RADIUS=, or all of GRAVEL=, DENSITY= and TOP=", "RADIUS")
    if card.get("POROSITY", 0) > 1:
        script.error(card, "POROSITY cannot be more than 1", "POROSITY", "give a fraction, not a percentage")
    if not 0 <= card.get("CELSIUS", 0) <= _WARMEST:
        script.error(card, f"CELSIUS must be from 0 to {_WARMEST}", "CELSIUS")


def _check_readings(script: Script, card: Statement) -> None:
    table = card.table
    if not len(table) or _steady(script, card).sum() < 3:
        script.error(card, "the straight stretch needs three readings or more", "FROM")
        return
    minutes = table["TIME"]
    volumes = table["VOLUME"]
    degrees = table["TEMPERATURE"]
    script.reject_rows(table, np.diff(minutes, prepend=-np.inf) <= 0, "TIME must be greater than in the row above")
    hint = "give the total since the start, refills included"
    script.reject_rows(table, np.diff(volumes, prepend=0) < 0, "VOLUME is less than in the row above", hint)
    script.reject_rows(table, (degrees < 0) | (degrees > _WARMEST), f"TEMPERATURE must be from 0 to {_WARMEST} °C")
    if "CELSIUS" not in card and np.isnan(degrees).all():
        script.error(card, "the correction to 20 °C needs CELSIUS=, or temperatures among the readings")


def _check_formula_applies(script: Script, card: Statement, test: WellTest) -> None:
    if shape_factor(test.head, test.radius) <= 0:
        message = f"{test.head:.3g} m of water is too shallow for the formula in a hole of radius {test.radius:.3g} m"
        script.error(card, message, "RADIUS" if "RADIUS" in card else "GRAVEL")
    if card.get("WATERTABLE", np.inf) - card["WATER"] <= 3 * test.head:
        message = f"the formula needs the water table more than {3 * test.head:.3g} m below the water in the hole"
        script.error(card, message, "WATERTABLE")
    if not np.ptp(test.volumes[test.steady]):
        script.error(card, "no water enters the soil in the straight stretch", "FROM")


def _steady(script: Script, card: Statement) -> np.ndarray:
    first = script.time(card, "FROM", card.table.timeline)
    last = script.time(card, "TO", card.table.timeline, np.inf)
    return (card.table["TIME"] >= first) & (card.table["TIME"] <= last)


def _test(script: Script, card: Statement) -> WellTest:
    table = card.table
    return WellTest(
        head=card["DEPTH"] - card["WATER"],
        radius=card.get("RADIUS") or radius_from_gravel(card["GRAVEL"], card["DENSITY"], card["DEPTH"] - card["TOP"]),
        temperature=card["CELSIUS"] if "CELSIUS" in card else float(np.nanmean(table["TEMPERATURE"])),
        porosity=card.get("POROSITY"),
        times=table["TIME"] * MINUTE,
        volumes=table["VOLUME"],
        steady=_steady(script, card),
    )


def run(deck: PermeameterDeck, options: Options, progress: Progress | None = None) -> Result:
    return PermeameterResult(deck.script, deck.tests)
