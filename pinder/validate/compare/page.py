"""The plots in a comparison's report."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.flow import pictures as flow_pictures
from pinder.flow.result import FlowResult
from pinder.printing.charts import FieldMap, Picture
from pinder.validate.compare.verdicts import EQUAL, NOT_COMPARED, Judged


def pictures(
    rerun: FlowResult, tables: list[Judged], flow_words: Mapping[str, Any], words: Mapping[str, Any]
) -> list[Picture]:
    """Maps of the differences, and profiles through the largest of the first table that has any."""
    made: list[Picture] = []
    for table in tables:
        if table.unequal_count:
            title = f"{words['printed_less_rerun']}, {flow_words['plots']['step']} {table.step}"
            made.append(_difference_picture(rerun, table, title, flow_words))
    if tables:
        made += _profiles(rerun, tables[0], flow_words)
    return made + flow_pictures.run_pictures(rerun.run, flow_words, with_profiles=not tables)


def _profiles(rerun: FlowResult, table: Judged, flow_words: Mapping[str, Any]) -> list[Picture]:
    """Through the largest difference or, with none, along the row and column that have most printed values."""
    gap = np.where(table.verdict == NOT_COMPARED, np.nan, table.printed - table.rerun)
    is_known = ~np.isnan(gap)
    if not is_known.any():
        return []
    interest = np.abs(gap) if table.differs else np.where(is_known, _crossing(gap), 0)
    node = divmod(int(np.nanargmax(interest)), gap.shape[1])
    simulated = np.where(rerun.model.aquifer, table.rerun, np.nan)
    observed = np.where(is_known, table.printed, np.nan)
    return list(flow_pictures.profiles(rerun.model, simulated, node, table.part, flow_words, observed))


def _difference_picture(rerun: FlowResult, table: Judged, title: str, flow_words: Mapping[str, Any]) -> FieldMap:
    """A value that is equal to the digits printed has no colour, and no mark is drawn over one that is not."""
    is_unequal = table.is_unequal
    gap = np.select([is_unequal, table.verdict == EQUAL], [table.printed - table.rerun, 0], np.nan)
    picture = flow_pictures.grid_map(rerun.problem, title, gap, flow_words, signed=True)
    marks = []
    for mark in picture.marks:
        rows = np.searchsorted(picture.y, mark.y) - 1
        columns = np.searchsorted(picture.x, mark.x) - 1
        is_clear = ~is_unequal[rows, columns]
        marks.append(replace(mark, x=mark.x[is_clear], y=mark.y[is_clear]))
    return replace(picture, marks=marks, contoured=False)


def _crossing(gap: np.ndarray) -> np.ndarray:
    """How many printed values lie in each node's row and column."""
    known = ~np.isnan(gap)
    return known.sum(axis=0) + known.sum(axis=1)[:, np.newaxis]
