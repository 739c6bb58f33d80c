"""What a *PUMPTEST deck says of the pumped well and of screens, and what it asks of them."""

from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg
from pinder.pumptest.methods.records import Pump, PumpingTest, Screen, Well

_MOST_STEPS_WITH_CASING = 50
_MOST_TERMS_WITH_CASING = 1_000_000


def read_pump(script: Script, metres: float) -> Pump:
    """From the PUMP card and the wells marked PUMPED, which must agree."""
    pump_card = script["PUMP"]
    pumped = [card for card in script.all("WELL") if "PUMPED" in card]
    observed = [card for card in script.all("WELL") if "PUMPED" not in card]
    for card in observed:
        if "CASING" in card:
            hint = msg("mark this well PUMPED, or give the pumped well's casing as PUMP RADIUS= CASING=")
            script.error(card, msg("CASING= is for the pumped well only"), "CASING", hint)
    is_described = "PUMP" in script or any("CASING" in card or "SCREEN" in card for card in pumped)
    if not is_described:
        return Pump(pumped[0]["R"] * metres if pumped else None)
    cards = [*script.all("PUMP"), *pumped]
    radius = _agreed(script, [(card, "R" if "R" in card else "RADIUS") for card in cards])
    casing = _agreed(script, [(card, "CASING") for card in cards])
    _agreed(script, [(card, "SCREEN") for card in cards])
    if "PUMP" in script and not pump_card.given:
        message = msg("PUMP needs RADIUS=, CASING= or SCREEN=")
        script.error(pump_card, message, hint=msg("the rate goes on a RATE card"))
    if casing and radius is None:
        script.error(pump_card, msg("CASING= needs RADIUS=, the radius of the screen"), "CASING")
    for card in observed:
        if radius and card["R"] <= radius:
            message = msg("well {well} lies within the pumped well", well=card["NAME"])
            script.error(card, message, "R", msg("if it is that well, add PUMPED"))
    return Pump(
        radius=radius * metres if radius else None,
        casing=casing * metres if casing else None,
        screen=_pumped_screen(script, cards, metres),
        is_described=True,
    )


def _pumped_screen(script: Script, cards: list[Statement], metres: float) -> Screen | None:
    screened = [card for card in cards if "SCREEN" in card]
    if not screened:
        return None
    screen = read_screen(script, screened[0], metres)
    if screen and screen.top == screen.bottom:
        script.error(screened[0], msg("the pumped well's SCREEN= needs a top and a bottom below it"), "SCREEN")
    return screen


def _agreed(script: Script, places: list[tuple[Statement, str]]) -> Any:
    """The value that these cards give under these names; None if none does."""
    given = [(card, name) for card, name in places if name in card]
    values = [card[name] for card, name in given]
    for card, name in given[1:]:
        if card[name] != values[0]:
            message = msg("{name}= differs from what another card gives for the pumped well", name=name)
            script.error(card, message, name)
    return values[0] if values else None


def read_screen(script: Script, card: Statement, metres: float) -> Screen | None:
    """None if the well is open to the whole aquifer. One depth is a piezometer's."""
    if "SCREEN" not in card:
        return None
    depths = card["SCREEN"]
    thickness = script["AQUIFER"].get("THICKNESS")
    hint = msg("depths count down from the aquifer's top or the water table, not from the ground")
    if thickness is None:
        script.error(card, msg("SCREEN= needs AQUIFER THICKNESS="), "SCREEN")
    elif len(depths) > 2 or depths[0] > depths[-1]:
        script.error(card, msg("SCREEN= takes the depth of its top, then that of its bottom"), "SCREEN", hint)
    elif depths[0] < 0:
        script.error(card, msg("the SCREEN begins above the aquifer"), "SCREEN", hint)
    elif depths[-1] > thickness:
        message = msg("the SCREEN ends below the aquifer, whose THICKNESS is {thickness:g}", thickness=thickness)
        script.error(card, message, "SCREEN", hint)
    elif depths != [0, thickness]:
        return Screen(depths[0] * metres, depths[-1] * metres)
    return None


def check_method(script: Script, card: Statement, test: PumpingTest) -> None:
    """Refuse a skin or a step test that the METHOD card's wells cannot give."""
    wells = [well for well in test.wells if well.time.size]
    if "SKIN" in card:
        _check_skin(script, card, test, wells)
    if card["NAME"] == "STEP":
        _check_steps(script, card, test, wells)


def _check_skin(script: Script, card: Statement, test: PumpingTest, wells: list[Well]) -> None:
    if all(well.is_pumped for well in wells):
        message = msg("SKIN needs an observation well: in the pumped well alone it cannot be told from S")
        script.error(card, message, "SKIN")
    elif not test.pump.casing and not any(well.is_pumped for well in wells):
        script.error(card, msg("SKIN shows only in a PUMPED well's readings, or through CASING="), "SKIN")


def _check_steps(script: Script, card: Statement, test: PumpingTest, wells: list[Well]) -> None:
    if np.unique(test.rates[test.rates != 0]).size < 2:
        hint = msg("give each step as RATE ... FROM=")
        script.error(card, msg("STEP needs at least two different rates"), "NAME", hint)
    if not any(well.is_pumped for well in wells):
        script.error(card, msg("STEP needs the readings of a well marked PUMPED"), "NAME")
    if not test.pump.casing:
        return
    readings = sum(well.time.size for well in wells)
    if test.rates.size > _MOST_STEPS_WITH_CASING:
        message = msg("with CASING=, the limit for STEP is {limit} changes of rate", limit=_MOST_STEPS_WITH_CASING)
        script.error(card, message, "NAME", msg("average a flow meter's readings over each step"))
    elif test.rates.size * readings > _MOST_TERMS_WITH_CASING:
        message = msg(
            "with CASING=, the limit for STEP is {limit:,} readings times changes of rate",
            limit=_MOST_TERMS_WITH_CASING,
        )
        script.error(card, message, "NAME", msg("thin the readings"))
