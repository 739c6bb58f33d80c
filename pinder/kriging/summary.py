"""The few lines that the terminal shows of a *KRIGE deck's work."""

from collections.abc import Mapping

import numpy as np

from pinder.kriging.numerics.models import Variogram
from pinder.kriging.workflow import Workflow
from pinder.messages import Message, joined, msg, msg_in, plural
from pinder.printing.tabular import figure

_SHAPES = {
    "SPHERICAL": msg_in("variogram model", "spherical"),
    "EXPONENTIAL": msg_in("variogram model", "exponential"),
    "GAUSSIAN": msg_in("variogram model", "gaussian"),
    "LINEAR": msg_in("variogram model", "linear"),
    "POWER": msg_in("variogram model", "power"),
}
_PARAMETERS = {
    "nugget": msg_in("variogram model", "nugget {value:.5g}"),
    "sill": msg_in("variogram model", "sill {value:.5g}"),
    "partial_sill": msg_in("variogram model", "partial sill {value:.5g}"),
    "range": msg_in("variogram model", "range {value:.5g}"),
    "slope": msg_in("variogram model", "slope {value:.5g}"),
    "exponent": msg_in("variogram model", "exponent {value:.5g}"),
    "azimuth": msg_in("variogram model", "azimuth {value:.5g}"),
    "ratio": msg_in("variogram model", "ratio {value:.5g}"),
}


def summary_lines(work: Workflow) -> list[Message]:
    """The deck, then its model, validation and estimates, where it has them."""
    lines = [work.deck.description]
    if work.deck.data:
        points = plural("{count:,} point", "{count:,} points", len(work.deck.names))
        lines = [joined(", ", [work.deck.description, points])]
    if work.model:
        lines += _model_lines(work.model)
    if work.validation_statistics:
        lines.append(_validation_line(work.validation_statistics))
    if work.nodes:
        lines.append(_estimates_line(work.nodes["estimate"]))
    return lines


def _model_lines(model: Variogram) -> list[Message]:
    parameters = model.parameters
    if not model.nested:
        parameters.pop("partial_sill", None)
    if model.ratio == 1:
        del parameters["azimuth"]
        del parameters["ratio"]
    lines = [msg("{shape} model: {parameters}", shape=_SHAPES[model.shape], parameters=_listed(parameters))]
    for structure in model.nested:
        own = _listed(structure.own_parameters)
        lines.append(msg("plus {shape}: {parameters}", shape=_SHAPES[structure.shape], parameters=own))
    return lines


def _listed(parameters: Mapping[str, float]) -> Message:
    return joined(", ", [_PARAMETERS[name].filled(value=value) for name, value in parameters.items()])


def _validation_line(statistics: Mapping[str, float]) -> Message:
    figures = {name: figure(value) for name, value in statistics.items()}
    return msg(
        "validation: count {count}, mean {mean}, deviation {deviation}, reduced error {reduced_error}", **figures
    )


def _estimates_line(estimates: np.ndarray) -> Message:
    return plural(
        "{estimated:,} of {count:,} node estimated",
        "{estimated:,} of {count:,} nodes estimated",
        len(estimates),
        estimated=np.count_nonzero(~np.isnan(estimates)),
    )
