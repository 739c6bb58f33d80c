"""The plots of a flow run."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.cards.units import HOUR
from pinder.flow.numerics.balance import TERMS
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.placing import node_positions
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.run import Run
from pinder.printing.charts import Chart, FieldMap, Picture, Series

Words = Mapping[str, Any]
_MOST_MARKS = 400


def _edges(spacings: np.ndarray) -> np.ndarray:
    return np.append(0, np.cumsum(spacings))


def grid_map(problem: Problem, title: str, values: np.ndarray, words: Words, signed: bool = False) -> FieldMap:
    """On the true spacings, with row 1 on top."""
    model = problem.model
    names, x, y = words["plots"], node_positions(model.column_widths), node_positions(model.row_heights)
    wells, fixed = np.nonzero(problem.peak_pumping), np.nonzero(model.fixed)
    marks = [Series(x[wells[1]], y[wells[0]], names["wells"])]
    marks.append(Series(x[fixed[1]], y[fixed[0]], names["constant_heads"], "crosses"))
    marks = [mark for mark in marks if len(mark.x) <= _MOST_MARKS]
    edges = _edges(model.column_widths), _edges(model.row_heights)
    return FieldMap(
        title, names["along_row"], names["along_column"], *edges, values, marks, signed=signed, downward=True
    )


def profiles(
    model: Model,
    simulated: np.ndarray,
    node: tuple[int, int],
    quantity: str,
    words: Words,
    observed: np.ndarray | None = None,
) -> list[Picture]:
    """Along the row and the column of a node, which counts from 0."""
    names, charts = words["plots"], list[Picture]()
    for key, number, spacings, cut in (
        ("row", node[0], model.column_widths, np.s_[node[0], :]),
        ("column", node[1], model.row_heights, np.s_[:, node[1]]),
    ):
        series = [Series(node_positions(spacings), simulated[cut], names["simulated"], "line")]
        if observed is not None:
            series.append(Series(node_positions(spacings), observed[cut], names["observed"]))
        elif quantity == "head":
            initial = np.where(model.aquifer, model.initial_head, np.nan)
            series.append(Series(node_positions(spacings), initial[cut], names["initial"], "dashed"))
        charts.append(
            Chart(
                f"{names[key]} {number + 1}",
                names[f"along_{key}"],
                names[quantity],
                series,
                downward=quantity != "head",
            )
        )
    return charts


def run_pictures(run: Run, words: Words, with_profiles: bool = True) -> list[Picture]:
    largest = run.largest_drawdown
    if largest is None:
        return []
    names, model, records = words["plots"], run.model, run.records
    when = f"{names['step']} {run.step[-1]}"
    made: list[Picture] = [
        grid_map(run.problem, f"{names['head']}, {when}", run.head[-1], words),
        grid_map(run.problem, f"{names['drawdown']}, {when}", run.drawdown[-1], words, signed=True),
    ]
    if with_profiles:
        made += profiles(model, run.head[-1], (largest.row - 1, largest.column - 1), "head", words)
    hours = np.array([record.step.time for record in records]) / HOUR
    steps, totals = np.arange(1, len(records) + 1), [record.total.net for record in records]
    volumes = [
        Series(hours, np.array([net[term] for net in totals]), words["balance"][term].lower(), "line") for term in TERMS
    ]
    errors = np.abs([record.balance.percent_error for record in records])
    return [
        *made,
        Chart(
            names["hydrographs"],
            names["hours"],
            names["drawdown"],
            _hydrographs(run, hours),
            log_x=True,
            downward=True,
        ),
        Chart(names["balance"], names["hours"], names["volume"], [series for series in volumes if series.y.any()]),
        Chart(
            names["iterations"],
            names["step"],
            "",
            [Series(steps, np.array([each.iterations for each in records]), style="bars")],
        ),
        Chart(names["balance_error"], names["step"], "%", [Series(steps, errors)], log_y=True),
    ]


def _hydrographs(run: Run, hours: np.ndarray) -> list[Series]:
    """The followed nodes at every step, and the node of largest drawdown at the printed ones."""
    model, columns = run.model, run.model.shape[1]
    drawdowns = model.initial_head.take(run.problem.followed) - np.array([record.well_heads for record in run.records])
    series = [
        Series(hours, drawdown, f"({node // columns + 1}, {node % columns + 1})", "line")
        for node, drawdown in zip(run.problem.followed.tolist(), drawdowns.T, strict=True)
    ]
    if largest := run.largest_drawdown:
        at_node = run.drawdown[:, largest.row - 1, largest.column - 1]
        series.append(Series(run.time / HOUR, at_node, f"({largest.row}, {largest.column})", "points", -1))
    return series
