"""The result of an *AIRLIFT deck. Each value is given in the source's units and in metric ones."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.airlift.design import BEST_SUBMERGENCE, CUBIC_FEET_A_GALLON, SUBMERGENCES, AirLift
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.units import FOOT, RATES
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column

_KPA_A_PSI = 6.894757
_MM_AN_INCH = 25.4
_MOST_WELLS_DRAWN = 8


def _remarks(card: Statement, lift: AirLift) -> Iterator[Remark]:
    percent = round(lift.submergence, 6)
    values = {"name": card["NAME"], "percent": percent}
    if percent < lift.least_submergence:
        yield Remark("poor", card, values | {"least": lift.least_submergence})
    elif percent < round(BEST_SUBMERGENCE, 1) - 0.1:
        yield Remark("under_best", card, values, "note")
    if "C" not in card and percent < SUBMERGENCES[0]:
        yield Remark("below_table", card, values)
    if "C" not in card and percent > SUBMERGENCES[-1]:
        yield Remark("above_table", card, values)
    least, greatest = lift.pipe_bores
    if least > greatest:
        yield Remark("no_one_pipe", card, values)


def _row(name: str, lift: AirLift) -> dict[str, Any]:
    row: dict[str, Any] = {"name": name, "submergence_percent": lift.submergence, "constant": lift.constant}
    for quantity, feet in (("static", lift.static), ("lift", lift.lift), ("line", lift.line)):
        row |= {f"{quantity}_ft": feet, f"{quantity}_m": feet * FOOT}
    row |= {"rate_gpm": lift.rate, "rate_l_s": lift.rate * RATES["GPM"] / RATES["L/S"]}
    for quantity, psi in (("starting", lift.starting_pressure), ("running", lift.running_pressure)):
        row |= {f"{quantity}_psi": psi, f"{quantity}_kpa": psi * _KPA_A_PSI}
    row |= {"air_ft3_gal": lift.air_a_gallon, "air_m3_m3": lift.air_a_gallon / CUBIC_FEET_A_GALLON}
    row |= {"air_ft3_min": lift.free_air, "air_m3_min": lift.free_air * FOOT**3}
    bores = ("least_line", "greatest_line", "least_pipe", "greatest_pipe")
    for quantity, inches in zip(bores, lift.line_bores + lift.pipe_bores, strict=True):
        row |= {f"{quantity}_in": inches, f"{quantity}_mm": inches * _MM_AN_INCH}
    return row


class AirliftResult(CompanionResult):
    """`rows` has each well's values, under keys that end in their unit."""

    def __init__(self, script: Script, lifts: list[AirLift]) -> None:
        super().__init__(script)
        self.lifts = lifts
        self.is_metric = script["UNITS"]["LENGTH"] == "M"
        wells = list(zip(script.all("WELL"), lifts, strict=True))
        self.rows = [_row(card["NAME"], lift) for card, lift in wells]
        self.remarks += [remark for card, lift in wells for remark in _remarks(card, lift)]

    @property
    def table(self) -> Columns:
        return by_column(self.rows)

    def summary(self) -> list[str]:
        line = "{name}: {submergence_percent:.3g}% submerged, starts at "
        if self.is_metric:
            line += "{starting_kpa:.4g} kPa, needs {air_m3_min:.3g} m3/min of free air"
        else:
            line += "{starting_psi:.4g} psi, needs {air_ft3_min:.4g} ft3/min of free air"
        return ["*AIRLIFT deck", *(line.format(**row) for row in self.rows)]

    def _values(self) -> dict[str, Any]:
        return {"wells": self.rows}

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        return {"system": "metric" if self.is_metric else "customary"}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        labels = words["plots"]
        keys = ("air_m3_min", "starting_kpa") if self.is_metric else ("air_ft3_min", "starting_psi")
        return [
            Chart(labels[title], labels["submergence"], labels[key], list(self._against_submergence(key)))
            for title, key in zip(("air", "pressure"), keys, strict=True)
        ]

    def _against_submergence(self, key: str) -> Iterator[Series]:
        """What a longer or shorter air line would need, and the deck's own."""
        percents = np.linspace(SUBMERGENCES[0], SUBMERGENCES[-1], 31)
        for group, (row, lift) in enumerate(zip(self.rows[:_MOST_WELLS_DRAWN], self.lifts, strict=False)):
            others = [replace(lift, line=lift.lift / (1 - percent / 100)) for percent in percents]
            yield Series(percents, np.array([_row("", other)[key] for other in others]), row["name"], "line", group)
            yield Series(np.array([lift.submergence]), np.array([row[key]]), group=group)
