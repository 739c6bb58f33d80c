"""Faults that stop a *PERMEAMETER deck, and remarks on how far a test kept to the method."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg
from pinder.printing.companion import Remark
from pinder.recharge.gaps import require_rising
from pinder.recharge.permeameter.well import WellTest, shape_factor

_WARMEST = 60  # °C
_GRAVEL_OPTIONS = ("GRAVEL", "DENSITY", "TOP")
_FEWEST_RADII = 10  # in the hole's depth
_MOST_RADII = 150
_TOLERATED_BEND = 0.03


def check_hole(script: Script, card: Statement) -> None:
    """Record the errors in a TEST card's options."""
    for item in ("WATER", "TOP"):
        if card.get(item, 0) >= card["DEPTH"]:
            message = msg("{item} must be less than DEPTH, as both are depths below the ground", item=item)
            script.error(card, message, item)
    gravel_given = [item in card for item in _GRAVEL_OPTIONS]
    has_one_radius = not any(gravel_given) if "RADIUS" in card else all(gravel_given)
    if not has_one_radius:
        script.error(card, msg("TEST needs either RADIUS=, or all of GRAVEL=, DENSITY= and TOP="), "RADIUS")
    if card.get("POROSITY", 0) > 1:
        hint = msg("give a fraction, not a percentage")
        script.error(card, msg("POROSITY cannot be more than 1"), "POROSITY", hint)
    if not 0 <= card.get("CELSIUS", 0) <= _WARMEST:
        script.error(card, msg("CELSIUS must be from 0 to {most}", most=_WARMEST), "CELSIUS")


def check_readings(script: Script, card: Statement, is_steady: np.ndarray) -> None:
    """Record the errors in a TEST card's table. `is_steady` marks its straight stretch."""
    if is_steady.sum() < 3:
        script.error(card, msg("the straight stretch needs three readings or more"), "FROM")
        return
    table = card.table
    require_rising(script, table, "TIME")
    falls = np.diff(table["VOLUME"], prepend=0) < 0
    hint = msg("give the total since the start, refills included")
    script.reject_rows(table, falls, msg("VOLUME is less than in the row above"), hint)
    celsius = table["TEMPERATURE"]
    message = msg("TEMPERATURE must be from 0 to {most} °C", most=_WARMEST)
    script.reject_rows(table, (celsius < 0) | (celsius > _WARMEST), message)
    if "CELSIUS" not in card and np.isnan(celsius).all():
        script.error(card, msg("the correction to 20 °C needs CELSIUS=, or temperatures among the readings"))


def check_formula_applies(script: Script, card: Statement, test: WellTest) -> None:
    """Record an error for too shallow a head, too near a water table, or a soil that takes no water."""
    if shape_factor(test.head, test.radius) <= 0:
        message = msg(
            "{head:.3g} m of water is too shallow for the formula in a hole of radius {radius:.3g} m",
            head=test.head,
            radius=test.radius,
        )
        script.error(card, message, "RADIUS" if "RADIUS" in card else "GRAVEL")
    clearance = 3 * test.head
    if card.get("WATERTABLE", np.inf) - card["WATER"] <= clearance:
        message = msg(
            "the formula needs the water table more than {depth:.3g} m below the water in the hole", depth=clearance
        )
        script.error(card, message, "WATERTABLE")
    if np.ptp(test.volumes[test.steady]) == 0:
        script.error(card, msg("no water enters the soil in the straight stretch"), "FROM")


def question_test(card: Statement, test: WellTest) -> Iterator[Remark]:
    """Of the hole's proportions, the volume used, and the straightness of the stretch."""
    name = card["NAME"]
    radii = card["DEPTH"] / test.radius
    if not _FEWEST_RADII <= radii <= _MOST_RADII:
        yield Remark("proportions", card, {"name": name, "radii": radii})
    volumes = test.volumes[test.steady]
    least, most = test.valid_volumes
    if volumes[-1] < least:
        yield Remark("too_little", card, {"name": name, "volume": volumes[-1], "limit": least})
    if volumes[-1] > most:
        yield Remark("too_much", card, {"name": name, "volume": volumes[-1], "limit": most})
    bend = np.nanmax(np.abs(test.volumes - test.line)) / np.ptp(volumes)
    if bend > _TOLERATED_BEND:
        yield Remark("bent", card, {"name": name, "percent": 100 * bend})
