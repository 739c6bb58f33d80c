"""A METHOD card: the wells that it names, and what it asks, in metres and days."""

import numpy as np

from pinder.cards.diagnostics import suggestion
from pinder.cards.keywords.grammar import capitals
from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg, plural
from pinder.pumptest.clock import Clock, time_on_card
from pinder.pumptest.grammar import METHOD_OPTIONS
from pinder.pumptest.methods.records import PumpingTest, Request, Well
from pinder.pumptest.units import Units

_OF_EVERY_METHOD = ("NAME", "WELLS", "FROM", "TO")
_HOURS_A_DAY = 24


def check_options(script: Script, card: Statement) -> None:
    """Refuse those that the card's method does not take."""
    method = card["NAME"]
    for option in sorted(card.given.keys() - {*_OF_EVERY_METHOD, *METHOD_OPTIONS[method]}):
        if option == "SKIN":
            script.error(card, msg("{method} cannot fit a SKIN; a curve fit can", method=method), option)
        else:
            script.error(card, msg("{method} takes no {option}=", method=method, option=option), option)


def wells_named(script: Script, card: Statement, test: PumpingTest) -> tuple[Well, ...]:
    """Those of WELLS=, each once and in its order; or else all."""
    by_name = {capitals(well.name): well for well in test.wells}
    names = [capitals(name) for name in card.get("WELLS") or by_name]
    wells = []
    for name in dict.fromkeys(names):
        if name in by_name:
            wells.append(by_name[name])
        else:
            script.error(card, msg("there is no well named {well}", well=name), "WELLS", suggestion(name, by_name))
    return tuple(wells)


def read_request(script: Script, card: Statement, test: PumpingTest, given: Units, clock: Clock) -> Request:
    """`test` has only the card's own wells."""
    days = {}
    for name in ("FROM", "TO", "AT"):
        time = time_on_card(script, card, name, clock)
        if time is not None:
            days[name] = time * given.days
    if days.get("FROM", 0) > days.get("TO", np.inf):
        script.error(card, msg("FROM is after TO"), "FROM")
    if card["NAME"] == "DUPUIT" and test.thickness is None:
        script.error(card, msg("DUPUIT needs AQUIFER THICKNESS="))
    if ("FALL" in card) != ("YIELD" in card):
        script.error(card, msg("FALL= and YIELD= go together"))
    hourly_fall_unit = _HOURS_A_DAY * given.metres
    return Request(
        card["NAME"],
        start=days.get("FROM"),
        end=days.get("TO"),
        at=days.get("AT"),
        drawdown=given.in_metres(card.get("DRAWDOWN")),
        slopes=_slopes(script, card, test, given),
        water_table_fall=card["FALL"] * hourly_fall_unit if "FALL" in card else None,
        bed_yield=card.get("YIELD"),
        fits_skin="SKIN" in card,
    )


def _slopes(script: Script, card: Statement, test: PumpingTest, given: Units) -> dict[str, float]:
    if "SLOPE" not in card:
        return {}
    names = [well.name for well in test.wells if well.time.size]
    if len(card["SLOPE"]) != len(names):
        message = plural(
            "SLOPE= needs a value for the {count} well with readings",
            "SLOPE= needs a value for each of the {count} wells with readings",
            len(names),
        )
        script.error(card, message, "SLOPE")
    return {name: slope * given.metres for name, slope in zip(names, card["SLOPE"], strict=False)}
