"""A record's times as listings and plots show them: as dates, if its table had them."""

import numpy as np

from pinder.cards.tables.timeline import Timeline


def date_column(timeline: Timeline, times: np.ndarray) -> dict[str, list[str]]:
    """A table's `date` column; nothing if the times are plain numbers."""
    if timeline.origin is None:
        return {}
    moments = timeline.dates(times)
    labels = _without_idle_digits(moments).astype(str).tolist()
    if timeline.has_dates:
        return {"date": [label.replace("T", " ") for label in labels]}
    return {"date": [label.partition("T")[2] or "00:00" for label in labels]}


def _without_idle_digits(moments: np.ndarray) -> np.ndarray:
    """In whole days or minutes if that loses nothing, and else in seconds."""
    for precision in ("datetime64[D]", "datetime64[m]"):
        rounded = moments.astype(precision)
        if (rounded == moments).all():
            return rounded
    return moments.astype("datetime64[s]")


def time_axis(timeline: Timeline, times: np.ndarray) -> np.ndarray:
    """The x of a chart's series."""
    return timeline.dates(times) if timeline.has_dates else times


def axis_label(timeline: Timeline, label: str) -> str:
    """An axis of dates needs none."""
    return "" if timeline.has_dates else label
