"""The result of a *PERMEAMETER deck: each site's conductivity, and how far its test kept to the method."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pinder.budget import Budget
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.units import DAY, TIMES
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column
from pinder.recharge.permeameter.well import WellTest
from pinder.recharge.timing import date_column

MINUTE = TIMES["MIN"]
_TOLERATED_BEND = 0.03


def _remarks(card: Statement, test: WellTest) -> Iterator[Remark]:
    name, volumes = {"name": card["NAME"]}, test.volumes[test.steady]
    least, most = test.valid_volumes
    if not 10 <= (radii := card["DEPTH"] / test.radius) <= 150:
        yield Remark("proportions", card, name | {"radii": radii})
    if volumes[-1] < least:
        yield Remark("too_little", card, name | {"volume": volumes[-1], "limit": least})
    if volumes[-1] > most:
        yield Remark("too_much", card, name | {"volume": volumes[-1], "limit": most})
    if (bend := np.nanmax(np.abs(test.volumes - test.line)) / np.ptp(volumes)) > _TOLERATED_BEND:
        yield Remark("bent", card, name | {"percent": 100 * bend})


def _row(card: Statement, test: WellTest) -> dict[str, Any]:
    return {
        "name": card["NAME"],
        "head_m": test.head,
        "radius_m": test.radius,
        "discharge_m3_d": test.discharge * DAY,
        "temperature_c": test.temperature,
        "viscosity_ratio": test.viscosity_ratio,
        "least_volume_m3": test.valid_volumes[0],
        "most_volume_m3": test.valid_volumes[1],
        "k20_m_d": test.conductivity * DAY,
        "k20_m_s": test.conductivity,
    }


class PermeameterResult(CompanionResult):
    def __init__(self, script: Script, tests: list[WellTest]) -> None:
        super().__init__(script)
        self.tests = tests
        sites = list(zip(script.all("TEST"), tests, strict=True))
        self.rows = [_row(card, test) for card, test in sites]
        self.readings = [
            {**date_column(card.table.timeline, card.table["TIME"]), **card.table.columns, "fitted": test.line}
            for card, test in sites
        ]
        self.remarks += [remark for card, test in sites for remark in _remarks(card, test)]

    @property
    def table(self) -> Columns:
        return by_column(self.rows)

    def summary(self) -> list[str]:
        return ["*PERMEAMETER deck", *(f"{row['name']}: K {row['k20_m_d']:.3g} m/d at 20 C" for row in self.rows)]

    def _values(self) -> dict[str, Any]:
        budgets = [test.budget for test in self.tests]
        uses = by_column([budget.outflows for budget in budgets])
        supplied = sum(budget.entered for budget in budgets)
        return {
            "tests": [row | {"balance": budget.as_json()} for row, budget in zip(self.rows, budgets, strict=True)],
            "balance": Budget({"supplied": supplied}, {use: sum(volumes) for use, volumes in uses.items()}).as_json(),
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        return {"readings": self.readings}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels, charts = words["plots"], list[Picture]()
        for row, test in zip(self.rows, self.tests, strict=True):
            minutes = test.times / MINUTE
            series = [
                Series(minutes[test.steady], test.volumes[test.steady], labels["steady"], group=0),
                Series(minutes[~test.steady], test.volumes[~test.steady], labels["left_out"], "faint", 0),
                Series(minutes, test.line, f"K = {row['k20_m_d']:.3g} m/d", "line", -1),
            ]
            charts.append(Chart(row["name"], labels["minutes"], labels["volume"], series))
        return charts
