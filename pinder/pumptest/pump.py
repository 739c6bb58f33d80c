"""What a *PUMPTEST deck says of the pumped well and of screens, and what it asks of them."""

from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.pumptest.methods.records import Pump, PumpingTest, Screen

_MOST_STEPS_WITH_CASING = 50
_MOST_TERMS_WITH_CASING = 1_000_000


def read_pump(script: Script, metres: float) -> Pump:
    """From the PUMP card and the wells marked PUMPED, which must agree."""
    pump = script["PUMP"]
    pumped = [card for card in script.all("WELL") if "PUMPED" in card]
    cards = [*script.all("PUMP"), *pumped]
    for card in script.all("WELL"):
        if "CASING" in card and "PUMPED" not in card:
            hint = "mark this well PUMPED, or give the pumped well's casing as PUMP RADIUS= CASING="
            script.error(card, "CASING= is for the pumped well only", "CASING", hint)
    if "PUMP" not in script and not any("CASING" in card or "SCREEN" in card for card in pumped):
        return Pump(pumped[0]["R"] * metres if pumped else None)
    radius = _agreed(script, [(card, "R" if "R" in card else "RADIUS") for card in cards])
    casing = _agreed(script, [(card, "CASING") for card in cards])
    _agreed(script, [(card, "SCREEN") for card in cards])
    if "PUMP" in script and not pump.given:
        script.error(pump, "PUMP needs RADIUS=, CASING= or SCREEN=", hint="the rate goes on a RATE card")
    if casing and radius is None:
        script.error(pump, "CASING= needs RADIUS=, the radius of the screen", "CASING")
    for card in script.all("WELL"):
        if "PUMPED" not in card and card["R"] <= (radius or 0):
            script.error(
                card, f"well {card['NAME']} lies within the pumped well", "R", "if it is that well, add PUMPED"
            )
    screened = next((card for card in cards if "SCREEN" in card), None)
    screen = read_screen(script, screened, metres) if screened else None
    if screened and screen and screen.top == screen.bottom:
        script.error(screened, "the pumped well's SCREEN= needs a top and a bottom below it", "SCREEN")
    return Pump(radius and radius * metres, casing and casing * metres, screen, is_described=True)


def _agreed(script: Script, places: list[tuple[Statement, str]]) -> Any:
    given = [(card, name) for card, name in places if name in card]
    values = [card[name] for card, name in given]
    for card, name in given[1:]:
        if card[name] != values[0]:
            script.error(card, f"{name}= differs from what another card gives for the pumped well", name)
    return values[0] if values else None


def read_screen(script: Script, card: Statement, metres: float) -> Screen | None:
    """None if the well is open to the whole aquifer. One depth is a piezometer's."""
    if "SCREEN" not in card:
        return None
    depths = card["SCREEN"]
    thickness = script["AQUIFER"].get("THICKNESS")
    hint = "depths count down from the aquifer's top or the water table, not from the ground"
    if thickness is None:
        script.error(card, "SCREEN= needs AQUIFER THICKNESS=", "SCREEN")
    elif len(depths) > 2 or depths[0] > depths[-1]:
        script.error(card, "SCREEN= takes the depth of its top, then that of its bottom", "SCREEN", hint)
    elif depths[0] < 0:
        script.error(card, "the SCREEN begins above the aquifer", "SCREEN", hint)
    elif depths[-1] > thickness:
        script.error(card, f"the SCREEN ends below the aquifer, whose THICKNESS is {thickness:g}", "SCREEN", hint)
    elif depths != [0, thickness]:
        return Screen(depths[0] * metres, depths[-1] * metres)
    return None


def check_method(script: Script, card: Statement, test: PumpingTest) -> None:
    """Refuse a skin or a step test that the METHOD card's wells cannot give."""
    wells = [well for well in test.wells if well.time.size]
    is_pump_read = any(well.is_pumped for well in wells)
    if "SKIN" in card and all(well.is_pumped for well in wells):
        script.error(card, "SKIN needs an observation well: in the pumped well alone it cannot be told from S", "SKIN")
    elif "SKIN" in card and not is_pump_read and not test.pump.casing:
        script.error(card, "SKIN shows only in a PUMPED well's readings, or through CASING=", "SKIN")
    if card["NAME"] != "STEP":
        return
    if np.unique(test.rates[test.rates != 0]).size < 2:
        script.error(card, "STEP needs at least two different rates", "NAME", "give each step as RATE ... FROM=")
    if not is_pump_read:
        script.error(card, "STEP needs the readings of a well marked PUMPED", "NAME")
    if test.pump.casing and test.rates.size > _MOST_STEPS_WITH_CASING:
        message = f"with CASING=, the limit for STEP is {_MOST_STEPS_WITH_CASING} changes of rate"
        script.error(card, message, "NAME", "average a flow meter's readings over each step")
    elif test.pump.casing and test.rates.size * sum(well.time.size for well in wells) > _MOST_TERMS_WITH_CASING:
        message = f"with CASING=, the limit for STEP is {_MOST_TERMS_WITH_CASING:,} readings times changes of rate"
        script.error(card, message, "NAME", "thin the readings")
