"""Plots and maps of a *KRIGE deck's work."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pinder.kriging.targets import Layout
from pinder.kriging.workflow import Workflow
from pinder.printing.charmap import rasterised, shaded_map
from pinder.printing.charts import Chart, FieldMap, Picture, Series

_MOST_TAGS = 30


def _in_logs(work: Workflow, words: Mapping[str, Any], label: str, power: str = "") -> str:
    """A label with the logarithms that its values are in, if they are."""
    transform = work.script["TRANSFORM"]["TYPE"]
    return label if transform == "NONE" else f"{label} ({words['plots'][transform]}{power})"


def variogram_chart(work: Workflow, words: Mapping[str, Any]) -> Chart:
    names, series = words["plots"], []
    reach = max((each.distance.max(initial=0) for each in work.samples), default=0)
    distance = np.linspace(0, reach, 200)[1:]
    for group, each in enumerate(work.samples):
        label = names["sample"] if each.azimuth is None else f"{names['azimuth']} {each.azimuth:g}"
        tags = []
        if len(work.samples) * len(each.pairs) <= _MOST_TAGS or (group == 0 and len(each.pairs) <= _MOST_TAGS):
            tags = [f"{count:.0f}" for count in each.pairs]
        series.append(Series(each.distance, each.gamma, label, "points", group, tags))
        if work.model and (each.azimuth is None or work.model.ratio != 1):
            heading = np.radians(work.model.azimuth if each.azimuth is None else each.azimuth)
            stretch = np.hypot(*work.model.stretched(np.array([np.sin(heading), np.cos(heading)])))
            series.append(Series(distance, work.model(distance * stretch), names["model"], "line", group))
    series.append(Series(np.array([0, reach]), np.zeros(2), "", "dashed", -1))
    return Chart(names["variogram"], names["distance"], _in_logs(work, words, "gamma", names["squared"]), series)


def _fields(work: Workflow) -> dict[str, np.ndarray]:
    if not work.nodes:
        return {}
    shown = "median" if "median" in work.nodes else "estimate"
    return {shown: work.nodes[shown], "error": np.sqrt(work.nodes["variance"])}


def character_maps(work: Workflow) -> dict[str, Any]:
    layout, nodes = work.deck.layout, work.nodes
    if layout is None or np.isnan(nodes["estimate"]).all():
        return {}
    is_gridded = layout.raster is not None and layout.raster.size <= 250_000
    return {
        name: shaded_map(layout.gridded(values) if is_gridded else rasterised(nodes["x"], nodes["y"], values))
        for name, values in _fields(work).items()
    }


def pictures(work: Workflow, words: Mapping[str, Any]) -> list[Picture]:
    names, data, layout = words["plots"], work.deck.data, work.deck.layout
    made: list[Picture] = []
    if work.samples:
        made.append(replace(variogram_chart(work, words), title=names["variogram_with_pairs"]))
    if data and work.validation:
        ends = np.array([data.values.min(), data.values.max()])
        scatter = [Series(data.values, work.validation.estimate), Series(ends, ends, "1:1", "dashed", -1)]
        labels = _in_logs(work, words, names["datum"]), _in_logs(work, words, names["estimate"])
        made.append(Chart(names["validation"], *labels, scatter))
    if data and layout:
        made += _maps(work, words, layout, data.xy[:2000])
    return made


def _maps(work: Workflow, words: Mapping[str, Any], layout: Layout, data_xy: np.ndarray) -> Iterator[FieldMap]:
    names, axes = words["plots"], ("x", "y")
    east, north = data_xy.T
    if layout.in_degrees and work.deck.projection:
        east, north = work.deck.projection.inverse(east, north)
        axes = names["longitude"], names["latitude"]
    marks = [Series(east, north, names["data"], "crosses")]
    x, y = layout.corners or (work.nodes["x"], work.nodes["y"])
    is_transmissivity = layout.cells is not None and layout.cells.array in ("PERM", "T")
    for name, values in _fields(work).items():
        title = _in_logs(work, words, names[name]) if name == "error" else names[name]
        log_colours = name == "median" or (name == "estimate" and is_transmissivity)
        yield FieldMap(
            title, *axes, x, y, layout.gridded(values) if layout.corners else values, marks, log_colours=log_colours
        )
