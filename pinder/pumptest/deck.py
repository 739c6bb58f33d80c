"""From a *PUMPTEST script to a test in metres and days."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pinder.cards import units
from pinder.cards.diagnostics import suggestion
from pinder.cards.keywords.grammar import capitals
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.tables.timeline import Timeline
from pinder.pumptest.clock import Clock, read_clock, time_on_card
from pinder.pumptest.grammar import CURVE_FITS, METHOD_OPTIONS
from pinder.pumptest.levels import Readings, read_levels
from pinder.pumptest.methods.records import IMAGE_SIGNS, PumpingTest, Request, Well
from pinder.pumptest.methods.targets import Target
from pinder.pumptest.pump import check_method, read_pump, read_screen
from pinder.pumptest.rates import read_rates

_LONGEST_DATED = 1e5  # days
_BESIDE_THE_PUMP = 0.02  # of the boundary's distance: nearer than this, the direction hardly matters


class Units(NamedTuple):
    """The deck's units by name."""

    length: str
    time: str
    rate: str

    @property
    def metres(self) -> float:
        return units.LENGTHS[self.length]

    @property
    def days(self) -> float:
        return units.TIMES[self.time] / units.DAY

    @property
    def cubic_metres_a_day(self) -> float:
        return units.RATES[self.rate] * units.DAY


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
    given = Units(*(script["UNITS"][name] for name in ("LENGTH", "TIME", "RATE")))
    clock = read_clock(script, units.TIMES[given.time])
    starts, rates = read_rates(script, clock)
    stop = starts[-1] if rates[-1] == 0 else None
    aquifer, wells = script["AQUIFER"], {}
    for statement in script.all("WELL"):
        if capitals(statement["NAME"]) in wells:
            script.error(statement, f"there is already a well named {statement['NAME']}", "NAME")
        wells[capitals(statement["NAME"])] = _well(
            script, statement, given, read_levels(script, statement, clock, stop)
        )
    if "UNCONFINED" in aquifer and ("THICKNESS" not in aquifer or "CONFINED" in aquifer):
        script.error(aquifer, "UNCONFINED needs THICKNESS= for its correction, and excludes CONFINED", "UNCONFINED")
    sign = IMAGE_SIGNS.get(script["BOUNDARY"].get("TYPE"), 0)
    test = PumpingTest(
        tuple(wells.values()),
        starts * given.days,
        rates * given.cubic_metres_a_day,
        _scaled(aquifer, "THICKNESS", given.metres),
        image_sign=sign,
    )
    test = test.corrected() if "UNCONFINED" in aquifer else test
    records = tuple(well for well in test.wells if well.is_pumped)
    test = replace(test, pump=replace(read_pump(script, given.metres), records=records))
    targets = tuple(_target(script, card, test, given) for card in script.all("PREDICT"))
    tasks = tuple(_task(script, statement, test, given, clock, targets) for statement in script.all("METHOD"))
    script.stop_on_errors()
    return PumpTestDeck(script, given, test, tasks, clock.timeline)


def _scaled(statement: Statement, name: str, unit: float) -> float | None:
    return statement[name] * unit if name in statement else None


def _well(script: Script, statement: Statement, given: Units, readings: Readings) -> Well:
    table, name = statement.table, statement["NAME"]
    time, drawdown, reads = readings
    if not (time > 0).any() and "STEADY" not in statement:
        lacks = "no readings after the start of pumping" if time.size else "neither readings nor STEADY="
        script.error(statement, f"well {name} has {lacks}")
    if (back := np.flatnonzero(np.diff(time) < 0)).size:
        message = f"time runs backwards in well {name}; the readings are sorted"
        hint = "times count from the start of pumping, in the recovery too, unless the well has CLOCK=STOP"
        script.findings.append(script.at_row("warning", table, int(back[0]) + 1, message, hint, ("TIME",)))
    aquifer = script["AQUIFER"]
    if reads == "RISE" and "UNCONFINED" in aquifer:
        script.error(statement, "UNCONFINED corrects whole drawdowns, which READS=RISE does not give", "READS")
    if "UNCONFINED" in aquifer or any(card["NAME"] == "DUPUIT" for card in script.all("METHOD")):
        thickness = aquifer.get("THICKNESS", np.inf)
        script.reject_rows(
            table, drawdown >= thickness, "the drawdown reaches the aquifer's THICKNESS", columns=("LEVEL",)
        )
        if statement.get("STEADY", 0) >= thickness:
            script.error(statement, "the drawdown reaches the aquifer's THICKNESS", "STEADY")
    order = np.argsort(time, kind="stable")[np.count_nonzero(time <= 0) :]
    image = _image_distance(script, statement)
    return Well(
        name,
        statement["R"] * given.metres,
        time[order] * given.days,
        drawdown[order] * given.metres,
        _scaled(statement, "STEADY", given.metres),
        image and image * given.metres,
        "PUMPED" in statement,
        is_from_stop=reads == "RISE",
        screen=None if "PUMPED" in statement else read_screen(script, statement, given.metres),
    )


def _target(script: Script, card: Statement, test: PumpingTest, given: Units) -> Target:
    if not any(method["NAME"] in CURVE_FITS for method in script.all("METHOD")):
        script.error(card, f"PREDICT needs a curve fit: METHOD {', '.join(CURVE_FITS)}")
    if card["RATE"] == 0:
        script.error(card, "the RATE to predict for cannot be 0", "RATE")
    distance = card["R"] * given.metres
    radius = test.pump.radius or 0
    if distance < radius:
        message = f"R lies within the pumped well; for the drawdown there, give its radius, {radius / given.metres:g}"
        script.error(card, message, "R")
    image = _image_distance(script, card)
    rate = card["RATE"] * given.cubic_metres_a_day
    return Target(rate, card["TIME"] * given.days, distance, image and image * given.metres, distance == radius)


def _image_distance(script: Script, well: Statement) -> float | None:
    distance, radius = script["BOUNDARY"].get("DISTANCE"), well["R"]
    if "IMAGE" in well and "BOUNDARY" not in script:
        script.error(well, "IMAGE= needs a BOUNDARY card", "IMAGE")
    if "ANGLE" in well and (distance is None or "IMAGE" in well):
        script.error(well, "ANGLE= needs BOUNDARY DISTANCE=, and excludes IMAGE=", "ANGLE")
    image = well.get("IMAGE")
    if image is None and distance is not None:
        if "ANGLE" not in well and radius > _BESIDE_THE_PUMP * distance:
            script.error(well, "with BOUNDARY DISTANCE=, the well needs ANGLE= or IMAGE= to place it")
        image = float(abs(2 * distance - radius * np.exp(1j * np.radians(well.get("ANGLE", 90)))))
    if image is not None and image < radius:
        script.error(well, "the well lies beyond the boundary: it is nearer to the image well than to the pump")
    return image


def _task(
    script: Script, card: Statement, test: PumpingTest, given: Units, clock: Clock, targets: tuple[Target, ...]
) -> Task:
    method, by_name = card["NAME"], {capitals(well.name): well for well in test.wells}
    for option in sorted(card.given.keys() - {"NAME", "WELLS", "FROM", "TO", *METHOD_OPTIONS[method]}):
        message = f"{method} cannot fit a SKIN; a curve fit can" if option == "SKIN" else f"{method} takes no {option}="
        script.error(card, message, option)
    names = dict.fromkeys(map(capitals, card.get("WELLS") or by_name))
    for unknown in (name for name in names if name not in by_name):
        script.error(card, f"there is no well named {unknown}", "WELLS", suggestion(unknown, by_name))
    wells = tuple(by_name[name] for name in names if name in by_name)
    days = {
        name: time * given.days
        for name in ("FROM", "TO", "AT")
        if (time := time_on_card(script, card, name, clock)) is not None
    }
    if days.get("FROM", 0) > days.get("TO", np.inf):
        script.error(card, "FROM is after TO", "FROM")
    if method == "DUPUIT" and test.thickness is None:
        script.error(card, "DUPUIT needs AQUIFER THICKNESS=")
    if ("FALL" in card) != ("YIELD" in card):
        script.error(card, "FALL= and YIELD= go together")
    timed = [well.name for well in wells if well.time.size]
    if "SLOPE" in card and len(card["SLOPE"]) != len(timed):
        script.error(card, f"SLOPE= needs a value for each of the {len(timed)} wells with readings", "SLOPE")
    request = Request(
        method,
        start=days.get("FROM"),
        end=days.get("TO"),
        at=days.get("AT"),
        drawdown=_scaled(card, "DRAWDOWN", given.metres),
        slopes={name: slope * given.metres for name, slope in zip(timed, card.get("SLOPE", ()), strict=False)},
        water_table_fall=_scaled(card, "FALL", 24 * given.metres),
        bed_yield=card.get("YIELD"),
        fits_skin="SKIN" in card,
        targets=targets,
    )
    test = replace(test, wells=wells)
    if method in CURVE_FITS:
        check_method(script, card, test)
    return Task(card, test, request)
