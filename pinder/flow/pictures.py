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
    labels = words["plots"]
    x = node_positions(model.column_widths)
    y = node_positions(model.row_heights)
    well_rows, well_columns = np.nonzero(problem.peak_pumping)
    fixed_rows, fixed_columns = np.nonzero(model.fixed)
    wells = Series(x[well_columns], y[well_rows], labels["wells"])
    constant_heads = Series(x[fixed_columns], y[fixed_rows], labels["constant_heads"], "crosses")
    marks = [mark for mark in (wells, constant_heads) if len(mark.x) <= _MOST_MARKS]
    return FieldMap(
        title,
        labels["along_row"],
        labels["along_column"],
        _edges(model.column_widths),
        _edges(model.row_heights),
        values,
        marks,
        signed=signed,
        downward=True,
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
    labels = words["plots"]
    row, column = node
    charts: list[Picture] = []
    for line, index, spacings, cut in (
        ("row", row, model.column_widths, np.s_[row, :]),
        ("column", column, model.row_heights, np.s_[:, column]),
    ):
        distance = node_positions(spacings)
        series = [Series(distance, simulated[cut], labels["simulated"], "line")]
        if observed is not None:
            series.append(Series(distance, observed[cut], labels["observed"]))
        elif quantity == "head":
            initial = np.where(model.aquifer, model.initial_head, np.nan)
            series.append(Series(distance, initial[cut], labels["initial"], "dashed"))
        title = f"{labels[line]} {index + 1}"
        charts.append(Chart(title, labels[f"along_{line}"], labels[quantity], series, downward=quantity != "head"))
    return charts


def run_pictures(run: Run, words: Words, with_profiles: bool = True) -> list[Picture]:
    """Maps of the last printed step, profiles through its largest drawdown, and the course of the run."""
    largest = run.largest_drawdown
    if largest is None:
        return []
    labels = words["plots"]
    last_step = f"{labels['step']} {run.step[-1]}"
    pictures: list[Picture] = [
        grid_map(run.problem, f"{labels['head']}, {last_step}", run.head[-1], words),
        grid_map(run.problem, f"{labels['drawdown']}, {last_step}", run.drawdown[-1], words, signed=True),
    ]
    if with_profiles:
        pictures += profiles(run.model, run.head[-1], (largest.row - 1, largest.column - 1), "head", words)
    hours = np.array([record.step.time for record in run.records]) / HOUR
    pictures.append(_hydrographs(run, hours, words))
    pictures.append(_volumes(run, hours, words))
    return pictures + _solver_charts(run, words)


def _hydrographs(run: Run, hours: np.ndarray, words: Words) -> Chart:
    """The followed nodes at every step, and the node of largest drawdown at the printed ones."""
    followed = run.problem.followed
    heads = np.array([record.well_heads for record in run.records])
    drawdowns = run.model.initial_head.take(followed) - heads
    series = []
    for node, drawdown in zip(followed.tolist(), drawdowns.T, strict=True):
        row, column = divmod(node, run.model.shape[1])
        series.append(Series(hours, drawdown, f"({row + 1}, {column + 1})", "line"))
    if largest := run.largest_drawdown:
        at_node = run.drawdown[:, largest.row - 1, largest.column - 1]
        series.append(Series(run.time / HOUR, at_node, f"({largest.row}, {largest.column})", "points", -1))
    labels = words["plots"]
    return Chart(labels["hydrographs"], labels["hours"], labels["drawdown"], series, log_x=True, downward=True)


def _volumes(run: Run, hours: np.ndarray, words: Words) -> Chart:
    """The running total of each term of the balance that is not zero throughout."""
    totals = [record.total.net for record in run.records]
    series = []
    for term in TERMS:
        volumes = np.array([net[term] for net in totals])
        if volumes.any():
            series.append(Series(hours, volumes, words["balance"][term].lower(), "line"))
    labels = words["plots"]
    return Chart(labels["balance"], labels["hours"], labels["volume"], series)


def _solver_charts(run: Run, words: Words) -> list[Picture]:
    labels = words["plots"]
    steps = np.arange(1, len(run.records) + 1)
    iterations = np.array([record.iterations for record in run.records])
    errors = np.abs([record.balance.percent_error for record in run.records])
    return [
        Chart(labels["iterations"], labels["step"], "", [Series(steps, iterations, style="bars")]),
        Chart(labels["balance_error"], labels["step"], "%", [Series(steps, errors)], log_y=True),
    ]
