"""Observed beside simulated: profiles, hydrographs, a scatter and a map of residuals."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from pinder.calibration.calibrating import Calibration
from pinder.calibration.deck import CalibrationDeck
from pinder.calibration.observations import Observations
from pinder.calibration.sampling import Sample
from pinder.cards.units import HOUR
from pinder.printing.charts import Chart, FieldMap, Picture, Series
from pinder.printing.environment import fill

_LEAST_IN_PROFILE = 3
_MOST_PROFILES = 12
_MOST_HYDROGRAPHS = 6
_WIDE_SPAN = 100  # times that span this ratio get a logarithmic axis

Words = Mapping[str, Any]


class Profile(NamedTuple):
    """The observations of one time along a `row` or a `column`, in order."""

    line: str
    number: int
    members: np.ndarray


def _largest_groups(keys: list[np.ndarray], least_size: int, most_groups: int) -> Iterator[np.ndarray]:
    """The indices of observations that share all these keys."""
    _, group, sizes = np.unique(np.column_stack(keys), axis=0, return_inverse=True, return_counts=True)
    largest_first = np.argsort(-sizes, kind="stable")
    for chosen in sorted(largest_first[:most_groups]):
        if sizes[chosen] >= least_size:
            yield np.flatnonzero(group.ravel() == chosen)


def profiles(observations: Observations) -> list[Profile]:
    """The rows, then the columns, that have the most observations at one time."""
    return [
        *_profiles_along("row", observations.row, observations.across, observations),
        *_profiles_along("column", observations.column, observations.down, observations),
    ]


def _profiles_along(
    line: str, numbers: np.ndarray, distances: np.ndarray, observations: Observations
) -> Iterator[Profile]:
    keys = [numbers, observations.time, observations.is_drawdown]
    for members in _largest_groups(keys, _LEAST_IN_PROFILE, _MOST_PROFILES // 2):
        in_order = members[np.argsort(distances[members])]
        yield Profile(line, int(numbers[members[0]]), in_order)


def _quantity(observations: Observations, members: np.ndarray) -> str:
    return "drawdown" if observations.is_drawdown[members[0]] else "head"


def profile_chart(profile: Profile, after: Sample, words: Words) -> Chart:
    """Observed and simulated against the distance along the profile."""
    names = words["plots"]
    observations = after.observations
    members = profile.members
    distances = observations.across if profile.line == "row" else observations.down
    along = distances[members]
    hours = observations.time[members[0]] / HOUR
    title = fill(names[profile.line], number=profile.number, hours=f"{hours:.6g}")
    series = [
        Series(along, observations.value[members], names["observed"]),
        Series(along, after.simulated[members], names["simulated"], "line"),
    ]
    quantity = _quantity(observations, members)
    return Chart(title, names[f"along_{profile.line}"], names[quantity], series, downward=quantity == "drawdown")


def hydrographs(calibration: Calibration, words: Words) -> list[Chart]:
    """Against time, at the places that were observed most often."""
    observations = calibration.after.observations
    keys = [observations.place, observations.is_drawdown]
    groups = _largest_groups(keys, least_size=2, most_groups=_MOST_HYDROGRAPHS)
    return [_hydrograph(calibration, members, words["plots"]) for members in groups]


def _hydrograph(calibration: Calibration, members: np.ndarray, names: Words) -> Chart:
    observations = calibration.after.observations
    first = members[0]
    hours = observations.time[members] / HOUR
    is_wide = 0 < hours.min() < hours.max() / _WIDE_SPAN
    earliest = hours.min() / 2 if is_wide else 0
    span = (earliest, hours.max() * 1.5)
    series = [
        Series(hours, observations.value[members], names["observed"]),
        Series(*_curve(calibration.after, first, span), names["simulated"], "line"),
    ]
    if calibration.fit:
        series.append(Series(*_curve(calibration.before, first, span), names["before"], "dashed"))
    node = fill(names["node"], row=observations.row[first], column=observations.column[first])
    title = f"{observations.name[first]} {node}".strip()
    quantity = _quantity(observations, members)
    return Chart(title, names["hours"], names[quantity], series, log_x=is_wide, downward=quantity == "drawdown")


def _curve(sample: Sample, observation: int, span: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    heads = sample.history[:, sample.observations.place[observation]]
    values = heads[0] - heads if sample.observations.is_drawdown[observation] else heads
    hours = sample.times / HOUR
    shown = (hours >= span[0]) & (hours <= span[1])
    return hours[shown], values[shown]


def _scatters(calibration: Calibration, names: Words) -> Iterator[Chart]:
    observations = calibration.after.observations
    for members in _largest_groups([observations.is_drawdown], least_size=1, most_groups=2):
        observed = observations.value[members]
        ends = np.array([observed.min(), observed.max()])
        series = [Series(ends, ends, style="line", group=-1)]
        if calibration.fit:
            series.append(Series(observed, calibration.before.simulated[members], names["before"], "crosses", 1))
        series.append(Series(observed, calibration.after.simulated[members], names["simulated"], group=0))
        quantity = names[_quantity(observations, members)]
        yield Chart(names["scatter"], f"{names['observed']}: {quantity}", f"{names['simulated']}: {quantity}", series)


def _residual_map(deck: CalibrationDeck, after: Sample, names: Words) -> FieldMap:
    """Each place's mean residual, with the grid's corners to give the extent."""
    model = deck.problem.model
    observations = after.observations
    _, first, place = np.unique(observations.place[observations.used], return_index=True, return_inverse=True)
    means = np.bincount(place, after.residuals) / np.bincount(place)
    across = observations.across[observations.used][first]
    down = observations.down[observations.used][first]
    width = model.column_widths.sum()
    height = model.row_heights.sum()
    outline = Series(np.array([0, width, width, 0, 0]), np.array([0, 0, height, height, 0]), style="line")
    labels = (names["residuals"], names["along_row"], names["along_column"])
    return FieldMap(*labels, across, down, means, [outline], signed=True, downward=True, contoured=False)


def report_pictures(deck: CalibrationDeck, calibration: Calibration, words: Words) -> list[Picture]:
    """Every plot of the HTML report, the overall ones first."""
    after = calibration.after
    return [
        *_scatters(calibration, words["plots"]),
        _residual_map(deck, after, words["plots"]),
        *hydrographs(calibration, words),
        *(profile_chart(profile, after, words) for profile in profiles(deck.observations)),
    ]
