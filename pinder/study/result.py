"""The result of a *STUDY deck."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.units import DAY
from pinder.flow.numerics.outcomes import COMPLETED
from pinder.flow.pictures import grid_map
from pinder.flow.statuses import STATUS_WORDS
from pinder.messages import Message, msg
from pinder.printing.charmap import shaded_map
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult
from pinder.printing.environment import load_templates
from pinder.printing.files import Writer
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, by_column
from pinder.study import figures, remarks
from pinder.study.deck import StudyDeck
from pinder.study.policy import Alternative

_OF_A_STATE = ("days", "pumped", "mean_drawdown", "largest_drawdown", "row", "column")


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
        self.deck = deck
        self.alternatives = alternatives
        self.limit = limit
        self.length_unit = deck.problem.length_unit
        failures = [alternative.status for alternative in alternatives if alternative.status != COMPLETED]
        self.status = failures[0] if failures else COMPLETED
        self.reserves = figures.reserves_asked(deck)
        self.heads = figures.heads_at_ends(deck, alternatives)
        self._overviews = [figures.overview(deck, alternative) for alternative in alternatives]
        for alternative in alternatives:
            self.remarks += remarks.on_alternative(alternative, deck.script["ALTERNATIVES"])
        if limit:
            self.remarks += remarks.on_limit(limit, at_limit, deck.script["LIMIT"])

    @property
    def table(self) -> Columns:
        """A row for the end of each period of each alternative; with none, the reserve curve."""
        if self.reserves and not self.alternatives:
            return self.reserves["curve"]
        rows = []
        for alternative in self.alternatives:
            for end in alternative.ends:
                state = figures.state_at(end.moment, self.deck.problem.model)
                rows.append({"multiple": alternative.multiple, "year": end.year, "period": end.period, **state})
        return by_column(rows, ("multiple", "year", "period", *_OF_A_STATE))

    @property
    def _largest_multiple(self) -> float | None:
        if self.limit is None or self.limit["multiple"] is None:
            return None
        return figures.rounded_down(self.limit["multiple"])

    def summary(self) -> list[Message]:
        lines = [msg("*STUDY deck: {status}", status=STATUS_WORDS[self.status])]
        for alternative, overview in zip(self.alternatives, self._overviews, strict=True):
            if alternative.moments:
                lines.append(_alternative_line(overview, self.length_unit))
        if self._largest_multiple is not None:
            lines.append(msg("largest multiple within the limit: {multiple:g}", multiple=self._largest_multiple))
        if self.reserves:
            lines.append(_reserves_line(self.reserves, self.length_unit))
        return lines

    def _values(self) -> dict[str, Any]:
        return {
            "conventions": self.deck.flow.conventions_in_force | {"dry-well": "shut"},
            "units": {"length": self.length_unit, "volume": f"{self.length_unit}3"},
            "years": self.deck.policy.years,
            "alternatives": self._overviews,
            "limit": self.limit,
            "reserves": self.reserves,
            "boundaries": [boundary.as_json() for boundary in self.deck.boundaries],
        }

    def _data_files(self) -> dict[str, Writer]:
        files = super()._data_files()
        if not self.alternatives:
            return files
        policy = self.deck.policy
        lengths = [season.seconds for season in policy.periods] * policy.years
        arrays: dict[str, Any] = {
            "multiple": np.array(self.deck.multiples),
            "time": np.cumsum(lengths),
            "head": self.heads,
            "drawdown": self.deck.problem.model.initial_head - self.heads,
        }
        return files | {".npz": lambda stream: np.savez(stream, **arrays)}

    def _final_drawdowns(self) -> list[tuple[float, np.ndarray]]:
        """With its multiple, for each alternative that reached the end with some water left."""
        drawdowns = []
        for alternative in self.alternatives:
            if alternative.status != COMPLETED:
                continue
            drawdown = self.deck.problem.model.initial_head - alternative.ends[-1].head
            if np.isfinite(drawdown).any():
                drawdowns.append((alternative.multiple, drawdown))
        return drawdowns

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        periods = [figures.period_row(season, self.deck.problem.model) for season in self.deck.policy.periods]
        rows = []
        for overview in self._overviews:
            dry_day = overview["first_dry"]["by_days"] if overview["first_dry"] else None
            rows.append(overview | {"dry": dry_day, "error": overview["balance"]["percent_error"]})
        return {
            "periods": by_column(periods),
            "side_by_side": by_column(rows, ["multiple", *_OF_A_STATE, "dry", "error"]),
            "largest": self._largest_multiple,
            "maps": [{"multiple": multiple, **shaded_map(drawdown)} for multiple, drawdown in self._final_drawdowns()],
            "plot": printer_plot(_reserve_chart(self.reserves, words["plots"])) if self.reserves else "",
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        names = words["plots"]
        pictures: list[Picture] = []
        started = {alternative.multiple: alternative for alternative in self.alternatives if alternative.moments}
        if started:
            for measure in ("mean", "largest"):
                series = [_history(alternative, measure) for alternative in started.values()]
                pictures.append(Chart(names[measure], names["days"], self.length_unit, series, downward=True))
        flow_words = load_templates().words("flow", words["lang"], self.length_unit)
        for multiple, drawdown in self._final_drawdowns():
            title = f"{names['final']}, × {multiple:g}"
            pictures.append(grid_map(self.deck.problem, title, drawdown, flow_words, signed=True))
        if self.reserves:
            pictures.append(_reserve_chart(self.reserves, names))
        return pictures


def _alternative_line(overview: Mapping[str, Any], unit: str) -> Message:
    line = msg(
        "{multiple:g} times: {pumped:.4g} {unit}3 pumped, drawdown {mean:.3g} mean, {largest:.3g} largest",
        multiple=overview["multiple"],
        pumped=overview["pumped"],
        unit=unit,
        mean=overview["mean_drawdown"],
        largest=overview["largest_drawdown"],
    )
    if overview["first_dry"]:
        return msg("{line}, a well dry by day {day:.4g}", line=line, day=overview["first_dry"]["by_days"])
    return line


def _reserves_line(reserves: Mapping[str, Any], unit: str) -> Message:
    return msg(
        "reserves, {unit}3: {total:.5g} total, {permanent:.5g} permanent, {regulating:.5g} regulating",
        unit=unit,
        total=reserves["total"],
        permanent=reserves["permanent"],
        regulating=reserves["regulating"],
    )


def _history(alternative: Alternative, measure: str) -> Series:
    """The `mean` or the `largest` drawdown, against days."""
    days = np.array([moment.seconds for moment in alternative.moments]) / DAY
    drawdown = np.array([getattr(moment, measure) for moment in alternative.moments])
    return Series(days, drawdown, f"× {alternative.multiple:g}", "line")


def _reserve_chart(reserves: Mapping[str, Any], names: Mapping[str, str]) -> Chart:
    volume = reserves["curve"]["volume"]
    decline = reserves["curve"]["decline"]
    series = [Series(volume, decline, style="line"), Series(volume, decline, group=0)]
    return Chart(names["reserves"], names["volume"], names["decline"], series, downward=True)
