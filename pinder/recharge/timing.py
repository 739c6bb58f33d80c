"""A record's times as listings and plots show them: as dates, if its table had them."""

import numpy as np

from pinder.cards.tables.timeline import Timeline


def date_column(timeline: Timeline, times: np.ndarray) -> dict[str, list[str]]:
    """A table's `date` column; nothing if the times are plain numbers."""
    if timeline.origin is None:
        return {}
    return {"date": [timeline.label(time) for time in times.tolist()]}


def time_axis(timeline: Timeline, times: np.ndarray) -> np.ndarray:
    """The x of a chart's series."""
    return timeline.dates(times) if timeline.has_dates else times


def axis_label(timeline: Timeline, label: str) -> str:
    """An axis of dates needs none."""
    return "" if timeline.has_dates else label
