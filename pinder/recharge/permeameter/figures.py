"""The finished numbers of a *PERMEAMETER deck, under their names in the JSON."""

from dataclasses import dataclass
from typing import Any

from pinder.budget import Budget
from pinder.cards.keywords.script import Table
from pinder.cards.units import DAY, TIMES
from pinder.printing.tabular import Columns, by_column
from pinder.recharge.permeameter.well import WellTest
from pinder.recharge.timing import date_column

MINUTE = TIMES["MIN"]


@dataclass(frozen=True, eq=False)
class Site:
    """A test, its `row` in the main table, and its `readings` beside the fitted line."""

    test: WellTest
    row: dict[str, Any]
    readings: Columns
    balance: dict[str, float]


def site_figures(name: str, table: Table, test: WellTest) -> Site:
    """`table` has the test's readings as they were given."""
    least_volume, most_volume = test.valid_volumes
    row = {
        "name": name,
        "head_m": test.head,
        "radius_m": test.radius,
        "discharge_m3_d": test.discharge * DAY,
        "temperature_c": test.temperature,
        "viscosity_ratio": test.viscosity_ratio,
        "least_volume_m3": least_volume,
        "most_volume_m3": most_volume,
        "k20_m_d": test.conductivity * DAY,
        "k20_m_s": test.conductivity,
    }
    readings: Columns = {**date_column(table.timeline, table["TIME"]), **table.columns, "fitted": test.line}
    return Site(test, row, readings, test.balance())


def total_budget(tests: list[WellTest]) -> Budget:
    """Of all the tests together, in m³."""
    budgets = [test.budget for test in tests]
    supplied = sum(budget.entered for budget in budgets)
    uses = by_column([budget.outflows for budget in budgets])
    return Budget({"supplied": supplied}, {use: sum(volumes) for use, volumes in uses.items()})
