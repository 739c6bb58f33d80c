"""The result of a *STUDY deck."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from pinder.cards.units import DAY
from pinder.flow.numerics.outcomes import COMPLETED, LONG_STEP, NODE_DRY, OVERSHOT
from pinder.flow.pictures import grid_map
from pinder.printing.charmap import shaded_map
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.environment import load_templates
from pinder.printing.files import Writer
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, by_column
from pinder.study.deck import StudyDeck
from pinder.study.policy import Alternative, Moment
from pinder.study.reserves import against_supply, reserves

_TABLE = ("multiple", "year", "period", "days", "pumped", "mean_drawdown", "largest_drawdown", "row", "column")


class StudyResult(CompanionResult):
    """`heads` is shaped (alternatives, period ends, rows, columns), and NaN after an alternative has stopped."""

    def __init__(
        self,
        deck: StudyDeck,
        alternatives: list[Alternative],
        limit: dict[str, Any] | None,
        at_limit: Alternative | None = None,
    ) -> None:
        super().__init__(deck.script)
        self.deck, self.alternatives, self.limit = deck, alternatives, limit
        self.length_unit = deck.problem.length_unit
        self.status = next((each.status for each in alternatives if each.status != COMPLETED), COMPLETED)
        card = self.script["RESERVES"]
        self.reserves = None
        if "DECLINE" in card:
            self.reserves = reserves(deck.problem.model, card["DECLINE"], card.get("TO"), card.get("VOLUMES", ()))
        self.heads = np.full(
            (len(alternatives), deck.policy.years * len(deck.policy.periods), *deck.problem.model.area.shape), np.nan
        )
        for heads, alternative in zip(self.heads, alternatives, strict=True):
            heads[: len(alternative.ends)] = np.reshape([end[-1] for end in alternative.ends], (-1, *heads.shape[1:]))
            self._remark_on(alternative)
        if at_limit:
            self._remark_on_accuracy(at_limit, "LIMIT")
        if limit and (limit["multiple"] is None or limit["bound_by"] != "drawdown"):
            key = (
                "no_multiple"
                if limit["multiple"] is None and limit["bound_by"] != "not_converged"
                else limit["bound_by"]
            )
            self.remarks.append(Remark(key, self.script["LIMIT"]))

    def _remark_on(self, alternative: Alternative) -> None:
        card, values = self.script["ALTERNATIVES"], {"multiple": alternative.multiple}
        if alternative.status != COMPLETED:
            days = alternative.moments[-1].seconds / DAY if alternative.moments else 0
            self.remarks.append(Remark("stopped", card, values | {"days": days}, "error"))
        if dry := self._first_dry(alternative):
            self.remarks.append(Remark("well_dry", card, values | dry))
        told = (NODE_DRY, OVERSHOT, LONG_STEP)
        self.remarks += [Remark(key, card, values) for key in told if key in alternative.events]
        self._remark_on_accuracy(alternative, "ALTERNATIVES")

    def _remark_on_accuracy(self, alternative: Alternative, keyword: str) -> None:
        accuracy = alternative.accuracy
        if accuracy is None or not accuracy.is_poor:
            return
        values = {"multiple": alternative.multiple, "percent": float(f"{accuracy.balance_error:.2g}")}
        if accuracy.head_error:
            values["error"] = float(f"{accuracy.head_error.size:.2g}")
        self.remarks.append(Remark("poor_heads" if accuracy.head_error else "poor", self.script[keyword], values))

    @staticmethod
    def _first_dry(alternative: Alternative) -> dict[str, float] | None:
        if alternative.first_dry is None:
            return None
        after, by, (row, column) = alternative.first_dry
        return {"after_days": after / DAY, "by_days": by / DAY, "row": row, "column": column}

    def _state(self, moment: Moment) -> dict[str, Any]:
        row, column = divmod(moment.node, self.deck.problem.model.area.shape[1])
        state = {"days": moment.seconds / DAY, "pumped": moment.pumped, "mean_drawdown": moment.mean}
        return state | {"largest_drawdown": moment.largest, "row": row + 1, "column": column + 1}

    @property
    def table(self) -> Columns:
        if self.reserves and not self.alternatives:
            return self.reserves["curve"]
        rows = [
            {"multiple": each.multiple, "year": year, "period": name, **self._state(moment)}
            for each in self.alternatives
            for year, name, moment, _ in each.ends
        ]
        return by_column(rows, _TABLE)

    def _overview(self, alternative: Alternative) -> dict[str, Any]:
        """The volume and the mean at the end, and the largest drawdown at any time."""
        overview: dict[str, Any] = {"multiple": alternative.multiple, "status": alternative.status}
        if alternative.moments:
            worst, last = max(alternative.moments, key=lambda moment: moment.largest), alternative.moments[-1]
            overview |= self._state(last._replace(largest=worst.largest, node=worst.node))
            overview |= against_supply(self.deck.problem.model, self.deck.policy, alternative)
        overview["accuracy"] = alternative.accuracy and asdict(alternative.accuracy)
        return overview | {"first_dry": self._first_dry(alternative), "balance": alternative.balance.as_json()}

    def summary(self) -> list[str]:
        lines = [f"*STUDY deck: {self.status}"]
        for each in (self._overview(each) for each in self.alternatives if each.moments):
            line = "{multiple:g} times: {pumped:.4g} {unit}3 pumped, "
            line += "drawdown {mean_drawdown:.3g} mean, {largest_drawdown:.3g} largest"
            lines.append(
                line.format(**each, unit=self.length_unit)
                + (f", a well dry by day {each['first_dry']['by_days']:.4g}" if each["first_dry"] else "")
            )
        if self.limit and self.limit["multiple"] is not None:
            lines.append(f"largest multiple within the limit: {_rounded_down(self.limit['multiple']):g}")
        if self.reserves:
            lines.append(
                "reserves, {unit}3: {total:.5g} total, {permanent:.5g} permanent, {regulating:.5g} regulating".format(
                    **self.reserves, unit=self.length_unit
                )
            )
        return lines

    def _values(self) -> dict[str, Any]:
        return {
            "conventions": self.deck.flow.conventions_in_force | {"dry-well": "shut"},
            "units": {"length": self.length_unit, "volume": f"{self.length_unit}3"},
            "years": self.deck.policy.years,
            "alternatives": [self._overview(each) for each in self.alternatives],
            "limit": self.limit,
            "reserves": self.reserves,
            "boundaries": [boundary.as_json() for boundary in self.deck.boundaries],
        }

    def _data_files(self) -> dict[str, Writer]:
        lengths = [sum(stage.seconds for stage in period.stages) for period in self.deck.policy.periods]
        arrays: dict[str, Any] = {
            "multiple": np.array(self.deck.multiples),
            "time": np.cumsum(lengths * self.deck.policy.years),
        }
        arrays |= {"head": self.heads, "drawdown": self.deck.problem.model.initial_head - self.heads}
        return super()._data_files() | (
            {".npz": lambda stream: np.savez(stream, **arrays)} if self.alternatives else {}
        )

    def _final_drawdowns(self) -> list[tuple[float, np.ndarray]]:
        finished = (
            each for each in self.alternatives if each.status == COMPLETED and np.isfinite(each.ends[-1][-1]).any()
        )
        return [(each.multiple, self.deck.problem.model.initial_head - each.ends[-1][-1]) for each in finished]

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        periods = [
            {
                "period": name,
                "days": sum(stage.seconds for stage in stages) / DAY,
                "steps": sum(stage.steps for stage in stages),
            }
            | {"share": stages[0].share, "QRE": self._mean(stages[0].recharge), "changed": len(stages[-1].wells)}
            for name, stages in self.deck.policy.periods
        ]
        overviews = [self._overview(each) for each in self.alternatives]
        rows = [
            each | {"dry": (each["first_dry"] or {}).get("by_days"), "error": each["balance"]["percent_error"]}
            for each in overviews
        ]
        return {
            "periods": by_column(periods),
            "side_by_side": by_column(rows, ["multiple", *_TABLE[3:], "dry", "error"]),
            "largest": self.limit and self.limit["multiple"] and _rounded_down(self.limit["multiple"]),
            "maps": [{"multiple": multiple, **shaded_map(drawdown)} for multiple, drawdown in self._final_drawdowns()],
            "plot": "".join(map(printer_plot, self._reserve_charts(words))),
        }

    def _mean(self, recharge: float | np.ndarray) -> float:
        model = self.deck.problem.model
        if not isinstance(recharge, np.ndarray):
            return recharge
        return float(np.average(recharge[model.free], weights=model.area[model.free]))

    def _reserve_charts(self, words: Mapping[str, Any]) -> list[Chart]:
        if not self.reserves:
            return []
        names, curve = words["plots"], self.reserves["curve"]
        series = [
            Series(curve["volume"], curve["decline"], style="line"),
            Series(curve["volume"], curve["decline"], group=0),
        ]
        return [Chart(names["reserves"], names["volume"], names["decline"], series, downward=True)]

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        names, flow_words, made = (
            words["plots"],
            load_templates().words("flow", words["lang"], self.length_unit),
            list[Picture](),
        )
        histories = {each.multiple: np.array(each.moments).T for each in self.alternatives if each.moments}
        for name in ("mean", "largest") if histories else ():
            column = Moment._fields.index(name)
            series = [
                Series(history[0] / DAY, history[column], f"× {multiple:g}", "line")
                for multiple, history in histories.items()
            ]
            made.append(Chart(names[name], names["days"], self.length_unit, series, downward=True))
        for multiple, drawdown in self._final_drawdowns():
            made.append(
                grid_map(self.deck.problem, f"{names['final']}, × {multiple:g}", drawdown, flow_words, signed=True)
            )
        return [*made, *self._reserve_charts(words)]


def _rounded_down(multiple: float) -> float:
    """To three figures, on the safe side."""
    scale = 10.0 ** (2 - math.floor(math.log10(multiple))) if multiple else 1
    return math.floor(multiple * scale) / scale
