"""Two of Ortiz's lesser steps: effective rain, and the yield of one rock by difference."""

from typing import Any

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.cards.units import DAY, RATES, YEAR
from pinder.messages import msg
from pinder.recharge.flow_values import MILLIMETRE
from pinder.recharge.recession.figures import percent_of_rain

_LITRE_A_SECOND = RATES["L/S"] * DAY  # in m³/d


def effective_rain(script: Script) -> dict[str, Any]:
    """The rain of the days that have more than can evaporate in one. Raises DeckError."""
    card = script["RAINS"]
    if not len(card.table):
        raise script.refusal(card, msg("RAINS has no rows"))
    is_too_soon = np.r_[False, np.diff(card.table["DAY"]) < 1 - 1e-9]
    message = msg("DAY must be a day or more after the row above")
    script.reject_rows(card.table, is_too_soon, message, msg("give daily totals"))
    script.stop_on_errors()
    rain = card.table["RAIN"]
    is_effective = rain > card["THRESHOLD"]
    return {
        "threshold_mm": card["THRESHOLD"],
        "measured_mm": float(rain.sum()),
        "effective_mm": float(rain[is_effective].sum()),
        "effective_days": int(is_effective.sum()),
    }


def yield_by_difference(script: Script, days: np.ndarray, flows: np.ndarray) -> dict[str, Any]:
    """q₂ = (Q − Σ q₁A₁)/A₂, from `flows` in m³/d per km² of the whole basin. Raises DeckError."""
    card = script["DIFFERENCE"]
    rocks = script.all("ROCK")
    if "DIFFERENCE" not in script or not rocks:
        lone_card = script.all("DIFFERENCE", "ROCK")[0]
        raise script.refusal(lone_card, msg("DIFFERENCE and ROCK need each other"))
    day = script.time(card, "DAY", script["FLOWS"].table.timeline)
    gaugings = np.flatnonzero(np.abs(days - day) < 1e-6)
    if not gaugings.size:
        raise script.refusal(card, msg("FLOWS has no gauging on that DAY"), "DAY")
    basin = script["BASIN"]
    area = basin["AREA"] - sum(rock["AREA"] for rock in rocks)
    if area <= 1e-9 * basin["AREA"]:
        raise script.refusal(rocks[-1], msg("the known rocks leave none of the BASIN's AREA"), "AREA")
    gauged = float(flows[gaugings[0]]) * basin["AREA"] / _LITRE_A_SECOND
    known = sum(rock["AREA"] * rock["YIELD"] for rock in rocks)
    if known > gauged * (1 + 1e-9):
        message = msg(
            "the known rocks yield {known:.4g} L/s, more than the {gauged:.4g} gauged", known=known, gauged=gauged
        )
        raise script.refusal(rocks[-1], message, "YIELD", msg("YIELD is in L/s per km²"))
    rest = max(gauged - known, 0) / area
    depth = rest * RATES["L/S"] * YEAR / MILLIMETRE
    return {
        "gauged_l_s": gauged,
        "known_l_s": known,
        "area": area,
        "yield_l_s_km2": rest,
        "mm_a_year": depth,
        "percent_of_rain": percent_of_rain(depth, basin.get("RAIN")),
    }
