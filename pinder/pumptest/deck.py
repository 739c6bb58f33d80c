"""From a *PUMPTEST script to a test in metres and days."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pinder.cards import units
from pinder.cards.keywords.grammar import capitals
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.tables.timeline import Timeline
from pinder.messages import msg
from pinder.pumptest.clock import Clock, read_clock
from pinder.pumptest.grammar import CURVE_FITS
from pinder.pumptest.levels import Readings, read_levels
from pinder.pumptest.methods.records import IMAGE_SIGNS, PumpingTest, Request, Well
from pinder.pumptest.methods.targets import Target
from pinder.pumptest.pump import check_method, read_pump, read_screen
from pinder.pumptest.rates import read_rates
from pinder.pumptest.requests import check_options, read_request, wells_named
from pinder.pumptest.units import Units

_LONGEST_DATED = 1e5  # days
_BESIDE_THE_PUMP = 0.02  # of the boundary's distance: nearer than this, the direction hardly matters


class Task(NamedTuple):
    """One METHOD card, with the test cut down to its wells."""

    statement: Statement
    test: PumpingTest
    request: Request


@dataclass(frozen=True, eq=False)
class PumpTestDeck(CompanionDeck):
    """`timeline` counts from the start of pumping, and has an origin if that has a date or a time of day."""

    units: Units
    test: PumpingTest
    tasks: tuple[Task, ...]
    timeline: Timeline = field(default_factory=Timeline)

    def date_at(self, days: float) -> str:
        """The date so long after the start of pumping; empty if the test has no dates."""
        if self.timeline.origin is None or not abs(days) < _LONGEST_DATED:
            return ""
        return self.timeline.label(days / self.units.days)


def build(script: Script) -> PumpTestDeck:
    """Raises DeckError with every fault of meaning."""
    card = script["UNITS"]
    given = Units(length=card["LENGTH"], time=card["TIME"], rate=card["RATE"])
    clock = read_clock(script, units.TIMES[given.time])
    test = _test(script, given, clock)
    targets = tuple(_target(script, card, test, given) for card in script.all("PREDICT"))
    tasks = tuple(_task(script, card, test, given, clock, targets) for card in script.all("METHOD"))
    script.stop_on_errors()
    return PumpTestDeck(script, given, test, tasks, clock.timeline)


def _test(script: Script, given: Units, clock: Clock) -> PumpingTest:
    starts, rates = read_rates(script, clock)
    stop = starts[-1] if rates[-1] == 0 else None
    wells = {}
    for card in script.all("WELL"):
        name = capitals(card["NAME"])
        if name in wells:
            script.error(card, msg("there is already a well named {well}", well=card["NAME"]), "NAME")
        wells[name] = _well(script, card, given, read_levels(script, card, clock, stop))
    aquifer = script["AQUIFER"]
    if "UNCONFINED" in aquifer and ("THICKNESS" not in aquifer or "CONFINED" in aquifer):
        message = msg("UNCONFINED needs THICKNESS= for its correction, and excludes CONFINED")
        script.error(aquifer, message, "UNCONFINED")
    test = PumpingTest(
        wells=tuple(wells.values()),
        rate_starts=starts * given.days,
        rates=rates * given.cubic_metres_a_day,
        thickness=given.in_metres(aquifer.get("THICKNESS")),
        image_sign=IMAGE_SIGNS.get(script["BOUNDARY"].get("TYPE"), 0),
    )
    if "UNCONFINED" in aquifer:
        test = test.corrected()
    records = tuple(well for well in test.wells if well.is_pumped)
    pump = replace(read_pump(script, given.metres), records=records)
    return replace(test, pump=pump)


def _well(script: Script, card: Statement, given: Units, readings: Readings) -> Well:
    _check_times(script, card, readings.time)
    _check_unconfined(script, card, readings)
    in_order = np.argsort(readings.time, kind="stable")
    after_start = in_order[readings.time[in_order] > 0]
    is_pumped = "PUMPED" in card
    return Well(
        name=card["NAME"],
        distance=card["R"] * given.metres,
        time=readings.time[after_start] * given.days,
        drawdown=readings.drawdown[after_start] * given.metres,
        steady=given.in_metres(card.get("STEADY")),
        image_distance=given.in_metres(_image_distance(script, card)),
        is_pumped=is_pumped,
        is_from_stop=readings.reads == "RISE",
        screen=None if is_pumped else read_screen(script, card, given.metres),
    )


def _check_times(script: Script, card: Statement, time: np.ndarray) -> None:
    well = card["NAME"]
    if "STEADY" not in card:
        if not time.size:
            script.error(card, msg("well {well} has neither readings nor STEADY=", well=well))
        elif not (time > 0).any():
            script.error(card, msg("well {well} has no readings after the start of pumping", well=well))
    backwards = np.flatnonzero(np.diff(time) < 0) + 1
    if backwards.size:
        message = msg("time runs backwards in well {well}; the readings are sorted", well=well)
        hint = msg("times count from the start of pumping, in the recovery too, unless the well has CLOCK=STOP")
        script.findings.append(script.at_row("warning", card.table, int(backwards[0]), message, hint, ("TIME",)))


def _check_unconfined(script: Script, card: Statement, readings: Readings) -> None:
    """Jacob's correction needs whole drawdowns, within the aquifer's thickness."""
    aquifer = script["AQUIFER"]
    if readings.reads == "RISE" and "UNCONFINED" in aquifer:
        script.error(card, msg("UNCONFINED corrects whole drawdowns, which READS=RISE does not give"), "READS")
    if "UNCONFINED" in aquifer or any(method["NAME"] == "DUPUIT" for method in script.all("METHOD")):
        thickness = aquifer.get("THICKNESS", np.inf)
        message = msg("the drawdown reaches the aquifer's THICKNESS")
        script.reject_rows(card.table, readings.drawdown >= thickness, message, columns=("LEVEL",))
        if "STEADY" in card and card["STEADY"] >= thickness:
            script.error(card, message, "STEADY")


def _target(script: Script, card: Statement, test: PumpingTest, given: Units) -> Target:
    if not any(method["NAME"] in CURVE_FITS for method in script.all("METHOD")):
        script.error(card, msg("PREDICT needs a curve fit: METHOD {methods}", methods=", ".join(CURVE_FITS)))
    if card["RATE"] == 0:
        script.error(card, msg("the RATE to predict for cannot be 0"), "RATE")
    distance = card["R"] * given.metres
    radius = test.pump.radius or 0
    if distance < radius:
        message = msg(
            "R lies within the pumped well; for the drawdown there, give its radius, {radius:g}",
            radius=radius / given.metres,
        )
        script.error(card, message, "R")
    return Target(
        rate=card["RATE"] * given.cubic_metres_a_day,
        time=card["TIME"] * given.days,
        distance=distance,
        image_distance=given.in_metres(_image_distance(script, card)),
        is_pumped=distance == radius,
    )


def _image_distance(script: Script, card: Statement) -> float | None:
    """From a WELL or a PREDICT card's place to the image well, in the deck's unit; None if it is not known."""
    to_boundary = script["BOUNDARY"].get("DISTANCE")
    to_pump = card["R"]
    if "IMAGE" in card and "BOUNDARY" not in script:
        script.error(card, msg("IMAGE= needs a BOUNDARY card"), "IMAGE")
    if "ANGLE" in card and (to_boundary is None or "IMAGE" in card):
        script.error(card, msg("ANGLE= needs BOUNDARY DISTANCE=, and excludes IMAGE="), "ANGLE")
    to_image = card.get("IMAGE")
    if to_image is None and to_boundary is not None:
        if "ANGLE" not in card and to_pump > _BESIDE_THE_PUMP * to_boundary:
            script.error(card, msg("with BOUNDARY DISTANCE=, the well needs ANGLE= or IMAGE= to place it"))
        # In the complex plane, the pump is at 0 and its image on the real axis.
        place = to_pump * np.exp(1j * np.radians(card.get("ANGLE", 90)))
        to_image = float(abs(2 * to_boundary - place))
    if to_image is not None and to_image < to_pump:
        script.error(card, msg("the well lies beyond the boundary: it is nearer to the image well than to the pump"))
    return to_image


def _task(
    script: Script, card: Statement, test: PumpingTest, given: Units, clock: Clock, targets: tuple[Target, ...]
) -> Task:
    check_options(script, card)
    test = replace(test, wells=wells_named(script, card, test))
    request = replace(read_request(script, card, test, given, clock), targets=targets)
    if request.method in CURVE_FITS:
        check_method(script, card, test)
    return Task(card, test, request)
