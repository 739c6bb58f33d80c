"""Faults that stop a *ROUTING deck, and checks of sense on its run."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import HOUR
from pinder.messages import msg
from pinder.printing.companion import Remark
from pinder.recharge.gaps import check_hydrograph, require_rising
from pinder.recharge.grammar import MONTHS
from pinder.recharge.routing.cards import monthly_runoff
from pinder.recharge.routing.pool import Hydrograph, Passage

_TOLERATED_STEP_ERROR = 0.02
_TOLERATED_RESIDUAL = 1e-6  # of the balance's largest term
_BEST_WEIR = 2.5  # m^0.5/s; a high ogee crest gives about 2.2


def check_tables(script: Script) -> None:
    """Record the errors of the STORAGE and INFLOW tables."""
    for card in script.all("STORAGE", "INFLOW"):
        if len(card.table) < 2:
            script.error(card, msg("{name} needs two rows or more", name=card.keyword.name))
        elif card.keyword.name == "INFLOW":
            check_hydrograph(script, card)
        else:
            require_rising(script, card.table, "LEVEL")
            require_rising(script, card.table, "VOLUME")


def check_works(script: Script) -> None:
    """Record an error for a level off the capacity curve, or for outlets that cannot be."""
    low, high = script["STORAGE"].table["LEVEL"][[0, -1]]
    for keyword, item in (("SPILLWAY", "CREST"), ("GATE", "SILL"), ("ROUTE", "LEVEL")):
        card = script[keyword]
        if item in card and not low <= card[item] <= high:
            message = msg(
                "{item} is {level:g}, outside the STORAGE table, {low:g} to {high:g}",
                item=item,
                level=card[item],
                low=low,
                high=high,
            )
            script.error(card, message, item)
    if not script.all("SPILLWAY", "GATE"):
        hint = msg("add a SPILLWAY card, a GATE card, or both")
        script.error(script["ROUTE"], msg("the pool has no outlet"), hint=hint)
    if "GATE" in script and script["GATE"]["CD"] > 1:
        script.error(script["GATE"], msg("CD cannot be more than 1"), "CD")


def check_months(script: Script) -> None:
    """Record the errors of the EVAPORATION and RUNOFF cards."""
    if "EVAPORATION" in script:
        _check_evaporation(script)
    if "RUNOFF" in script:
        _check_runoff(script)


def _check_evaporation(script: Script) -> None:
    card = script["EVAPORATION"]
    if len(card["VOLUMES"]) != len(MONTHS) or min(card["VOLUMES"]) < 0:
        script.error(card, msg("EVAPORATION needs twelve volumes, none of them negative"), "VOLUMES")
    if "RUNOFF" not in script:
        script.error(card, msg("EVAPORATION acts only on a RUNOFF table, and there is none"))


def _check_runoff(script: Script) -> None:
    card = script["RUNOFF"]
    has_both_outlets = "GATE" in script and "SPILLWAY" in script
    if not has_both_outlets or script["GATE"]["SILL"] >= script["SPILLWAY"]["CREST"]:
        script.error(card, msg("RUNOFF needs a GATE, and a SPILLWAY whose crest is above the gate's sill"))
    elif not len(card.table) or not monthly_runoff(card).any():
        script.error(card, msg("the RUNOFF table has no water in it"))
    else:
        is_skip = np.r_[False, np.diff(card.table["YEAR"]) != 1]
        script.reject_rows(card.table, is_skip, msg("YEAR must be the one after that of the row above"))


def question_routing(script: Script, inflow: Hydrograph, passage: Passage, step_error: float) -> Iterator[Remark]:
    """Of the weirs' coefficients, the length of the steps and of the run, and the balance."""
    for outlet in script.all("SPILLWAY", "GATE"):
        if outlet["C"] > _BEST_WEIR:
            yield Remark("weir_in_feet", outlet, {"coefficient": outlet["C"]})
    card = script["ROUTE"]
    if step_error > _TOLERATED_STEP_ERROR:
        yield Remark("coarse", card, {"percent": 100 * step_error})
    balance = passage.balance(inflow)
    largest_term = max(abs(volume) for volume in balance.values())
    if abs(balance["residual"]) > _TOLERATED_RESIDUAL * largest_term:
        yield Remark("unbalanced", card, {"volume": balance["residual"]})
    if inflow.times[-1] > passage.times[-1]:
        yield Remark("cut_short", card, {"hours": inflow.times[-1] / HOUR})
