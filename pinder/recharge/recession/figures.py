"""The finished numbers of a *RECESSION deck. Flows are in m³/d per km², and volumes in m³ per km²."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pinder.budget import Budget
from pinder.cards.units import DAY
from pinder.printing.tabular import Columns
from pinder.recharge.flow_values import MILLIMETRE, as_pump, as_qre
from pinder.recharge.recession.baseflow import YEAR, Curve, Fit, yearly_budget
from pinder.recharge.recession.record import Calendar, Record
from pinder.recharge.recession.separation import Separation
from pinder.recharge.timing import date_column

Basin = dict[str, float]
"""The values of the BASIN card: AREA, and perhaps WET and RAIN."""


@dataclass(frozen=True, eq=False)
class RecessionFigures:
    """`renewals` has the figures of each curve, and `base_flow` those of the separation, as the JSON names them."""

    basin: Basin
    record: Record
    calendar: Calendar
    fit: Fit | None
    curves: dict[str, Curve]
    renewals: dict[str, dict[str, Any]]
    used: str | None
    method: str
    separation: Separation | None
    base_flow: dict[str, Any]
    budgets: dict[str, Budget]
    mean_recharge: float
    flow_deck: dict[str, float]
    table: Columns


def recession_figures(
    basin: Basin,
    record: Record,
    calendar: Calendar,
    fit: Fit | None,
    given: Curve | None,
    separation: Separation | None,
    method: str,
) -> RecessionFigures:
    """At least one of `fit`, `given` and `separation` is needed. `method` is that of the separation."""
    curves = {}
    renewals = {}
    used = None
    if fit:
        used = "fitted"
        curves[used] = fit.curve
        renewals[used] = fit.curve._asdict() | _fit_figures(fit, calendar) | _renewal(fit.curve, basin)
    if given:
        used = "given"
        curves[used] = given
        renewals[used] = given._asdict() | _renewal(given, basin)

    budgets = {}
    mean_recharge = separation.mean_base_flow if separation else 0.0
    if used:
        budgets["year"] = yearly_budget(curves[used], basin["WET"])
        mean_recharge = budgets["year"].entered / YEAR
    base_flow = {}
    if separation:
        budgets["record"] = separation.budget
        base_flow = {"method": method, **_base_flow(separation, record, calendar, basin)}

    if record.days.size:
        table = _gaugings_table(basin, record, calendar, curves, separation)
    else:
        table = _dry_season_table(basin, curves["given"])
    metres_a_day = mean_recharge / MILLIMETRE / 1000
    return RecessionFigures(
        basin=basin,
        record=record,
        calendar=calendar,
        fit=fit,
        curves=curves,
        renewals=renewals,
        used=used,
        method=method,
        separation=separation,
        base_flow=base_flow,
        budgets=budgets,
        mean_recharge=mean_recharge,
        flow_deck=as_qre(metres_a_day, DAY) | as_pump(mean_recharge * basin["AREA"], DAY),
        table=table,
    )


def percent_of_rain(depth: float, rain: float | None) -> float | None:
    """None if the rain is not known."""
    return None if rain is None else 100 * depth / rain


def _fit_figures(fit: Fit, calendar: Calendar) -> dict[str, Any]:
    figures: dict[str, Any] = {"alpha_error": fit.alpha_error, "count": fit.gaugings}
    if calendar.timeline.has_dates:
        figures["start"] = calendar.timeline.label(calendar.start)
    return figures


def _renewal(curve: Curve, basin: Basin) -> dict[str, Any]:
    renewal = curve.renewal(basin["WET"])
    depth = renewal / MILLIMETRE
    return {
        "renewal": renewal,
        "renewal_mm": depth,
        "renewal_m3": renewal * basin["AREA"],
        "percent_of_rain": percent_of_rain(depth, basin.get("RAIN")),
    }


def _base_flow(separation: Separation, record: Record, calendar: Calendar, basin: Basin) -> dict[str, Any]:
    yearly_depth = separation.mean_base_flow * YEAR / MILLIMETRE
    return {
        "base_flow_index": separation.index,
        "days": separation.days,
        "gap_days": float(np.diff(record.days) @ calendar.is_gap),
        "mm_a_year": yearly_depth,
        "percent_of_rain": percent_of_rain(yearly_depth, basin.get("RAIN")),
    }


def _gaugings_table(
    basin: Basin, record: Record, calendar: Calendar, curves: dict[str, Curve], separation: Separation | None
) -> Columns:
    days, flows, is_fitted = record
    columns = {"day": days, "discharge": flows * basin["AREA"], "flow": flows}
    if "fitted" in curves:  # without START, nothing ties the gaugings' days to a curve's
        elapsed = np.where(is_fitted, days - calendar.start, np.nan)
        columns |= {name: curve.flow(elapsed) for name, curve in curves.items()}
    if separation:
        columns |= {"base_flow": separation.base, "direct_runoff": flows - separation.base}
    return {**date_column(calendar.timeline, days), **columns}


def _dry_season_table(basin: Basin, curve: Curve) -> Columns:
    days = np.arange(0, YEAR - basin["WET"], 10)
    return {"day": days, "given": curve.flow(days)}
