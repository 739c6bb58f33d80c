"""The last steps of reading a table: which rows are whole, and what dates their times stand for."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import compress

import numpy as np

from pinder.cards.keywords.grammar import Item
from pinder.cards.tables.body import Body
from pinder.cards.tables.timeline import EPOCH, Timeline
from pinder.cards.tables.times import Times
from pinder.messages import plural

_LONG_RECORD = 10_000  # rows; beyond it, listing their line numbers takes a tenth of the reading time


def fill_gaps(body: Body, items: Sequence[Item], columns: Mapping[str, np.ndarray]) -> np.ndarray:
    """Puts defaults in the empty cells. Returns a mask of the rows that are then whole, and warns of any others."""
    is_whole = np.ones(len(body.lines), bool)
    gaps = {}
    for item in items:
        values = columns[item.name]
        is_empty = np.isnan(values) if item.is_numeric else values == ""
        if item.default is not None:
            values[is_empty] = item.default
        elif item.required:
            gaps[item.name] = is_empty
            is_whole &= ~is_empty
    rows = np.flatnonzero(~is_whole).tolist()
    if rows:
        message = plural(
            "{count:,} row left out for a missing value, the first for {name}",
            "{count:,} rows left out for a missing value, the first for {name}",
            len(rows),
            name=next(name for name, is_empty in gaps.items() if is_empty[rows[0]]),
        )
        body.report("warning", message, body.lines[rows[0]])
    return is_whole


def lines_where(body: Body, is_wanted: np.ndarray) -> Sequence[int]:
    """The line numbers of the rows that a mask marks."""
    if len(body.lines) > _LONG_RECORD and is_wanted.all():
        return body.lines
    if not is_wanted.any():
        return []
    return list(compress(body.lines, is_wanted.tolist()))


def dated_timeline(times: Times, elapsed: np.ndarray | float, unit: float) -> Timeline:
    """The timeline on which each row's date lies `elapsed` seconds after the origin."""
    origin_seconds = float(np.nanmin(times.seconds - elapsed))
    origin = EPOCH + timedelta(seconds=round(origin_seconds, 3))
    return Timeline(unit, origin, has_dates=times.form == "date", order=times.order)
