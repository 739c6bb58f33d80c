"""Plots and maps of a *KRIGE deck's work."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.kriging.numerics.estimate import Estimates
from pinder.kriging.numerics.models import Variogram
from pinder.kriging.numerics.places import Data
from pinder.kriging.numerics.sample import SampleVariogram
from pinder.kriging.targets import Layout
from pinder.kriging.workflow import Workflow
from pinder.printing.charmap import rasterised, shaded_map
from pinder.printing.charts import Chart, FieldMap, Picture, Series

_MOST_TAGS = 30
_MOST_DATA_MARKED = 2000
_MOST_CELLS_MAPPED = 250_000


def variogram_chart(work: Workflow, words: Mapping[str, Any]) -> Chart:
    """Each direction's sample, with the model along that direction."""
    names = words["plots"]
    longest = max((sample.distance.max(initial=0) for sample in work.samples), default=0)
    distance = np.linspace(0, longest, 200)[1:]
    series = []
    for group, sample in enumerate(work.samples):
        label = names["sample"] if sample.azimuth is None else f"{names['azimuth']} {sample.azimuth:g}"
        tags = _pair_tags(work.samples, group)
        series.append(Series(sample.distance, sample.gamma, label, "points", group, tags))
        if work.model and (sample.azimuth is None or work.model.ratio != 1):
            gamma = _gamma_along(work.model, sample.azimuth, distance)
            series.append(Series(distance, gamma, names["model"], "line", group))
    series.append(Series(np.array([0, longest]), np.zeros(2), "", "dashed", -1))
    gamma_label = _with_log_units(work, words, "gamma", names["squared"])
    return Chart(names["variogram"], names["distance"], gamma_label, series)


def character_maps(work: Workflow) -> dict[str, Any]:
    """The listing's maps of the estimate and its error, by name."""
    layout = work.deck.layout
    if layout is None or np.isnan(work.nodes["estimate"]).all():
        return {}
    is_gridded = layout.raster is not None and layout.raster.size <= _MOST_CELLS_MAPPED
    maps = {}
    for name, values in _mapped_fields(work).items():
        if is_gridded:
            maps[name] = shaded_map(layout.gridded(values))
        else:
            maps[name] = shaded_map(rasterised(work.nodes["x"], work.nodes["y"], values))
    return maps


def pictures(work: Workflow, words: Mapping[str, Any]) -> list[Picture]:
    """For the report: the variogram, the validation and the maps, where the deck asks for them."""
    deck = work.deck
    plots: list[Picture] = []
    if work.samples:
        title = words["plots"]["variogram_with_pairs"]
        plots.append(replace(variogram_chart(work, words), title=title))
    if deck.data and work.validation:
        plots.append(_validation_chart(work, words, deck.data, work.validation))
    if deck.data and deck.layout:
        plots += _maps(work, words, deck.layout, deck.data.xy[:_MOST_DATA_MARKED])
    return plots


def _with_log_units(work: Workflow, words: Mapping[str, Any], label: str, power: str = "") -> str:
    """A label with the logarithms that its values are in, if they are."""
    if not work.deck.log_base:
        return label
    units = words["plots"][work.deck.transform]
    return f"{label} ({units}{power})"


def _pair_tags(samples: list[SampleVariogram], group: int) -> list[str]:
    """The number of pairs in each lag. If there is no room for all, only the first sample has them."""
    pairs = samples[group].pairs
    tagged_samples = 1 if group == 0 else len(samples)
    if tagged_samples * len(pairs) > _MOST_TAGS:
        return []
    return [f"{count:.0f}" for count in pairs]


def _gamma_along(model: Variogram, azimuth: float | None, distance: np.ndarray) -> np.ndarray:
    """With no azimuth, along the model's longest range."""
    angle = np.radians(model.azimuth if azimuth is None else azimuth)
    direction = np.array([np.sin(angle), np.cos(angle)])
    stretch = np.hypot(*model.stretched(direction))
    return model(distance * stretch)


def _validation_chart(work: Workflow, words: Mapping[str, Any], data: Data, validation: Estimates) -> Chart:
    names = words["plots"]
    ends = np.array([data.values.min(), data.values.max()])
    return Chart(
        title=names["validation"],
        x_label=_with_log_units(work, words, names["datum"]),
        y_label=_with_log_units(work, words, names["estimate"]),
        series=[Series(data.values, validation.estimate), Series(ends, ends, "1:1", "dashed", -1)],
    )


def _mapped_fields(work: Workflow) -> dict[str, np.ndarray]:
    if not work.nodes:
        return {}
    shown = "median" if "median" in work.nodes else "estimate"
    return {shown: work.nodes[shown], "error": np.sqrt(work.nodes["variance"])}


def _maps(work: Workflow, words: Mapping[str, Any], layout: Layout, data_xy: np.ndarray) -> Iterator[FieldMap]:
    names = words["plots"]
    axes = ("x", "y")
    east, north = data_xy.T
    if layout.in_degrees and work.deck.projection:
        east, north = work.deck.projection.inverse(east, north)
        axes = (names["longitude"], names["latitude"])
    marks = [Series(east, north, names["data"], "crosses")]
    x, y = layout.corners or (work.nodes["x"], work.nodes["y"])
    is_transmissivity = layout.cells is not None and layout.cells.array in ("PERM", "T")
    for name, values in _mapped_fields(work).items():
        title = _with_log_units(work, words, names[name]) if name == "error" else names[name]
        shown = layout.gridded(values) if layout.corners else values
        log_colours = name == "median" or (name == "estimate" and is_transmissivity)
        yield FieldMap(title, *axes, x, y, shown, marks, log_colours=log_colours)
