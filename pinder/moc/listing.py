"""What the MOC listing's templates see: plain values and whole arrays."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from pinder.cards.units import DAY, YEAR
from pinder.flow.events import event_json, node_list
from pinder.flow.numerics.records import StepRecord
from pinder.flow.numerics.run import Run
from pinder.moc.deck import MocDeck
from pinder.moc.figures import balance_figures
from pinder.moc.physical import leakance
from pinder.moc.timing import nominal_lengths

_MOST_NOMINAL_STEPS = 100
_LONGEST_PRINTABLE = 1e99  # an E format has two digits for its exponent


def listing_context(deck: MocDeck, run: Run) -> dict[str, Any]:
    """Users' templates see these names, so they are only ever added to."""
    return {
        "title": deck.title,
        "variant": deck.variant,
        "solver": run.solver,
        "status": run.status,
        "control": dict(deck.control),
        "overridden": sorted(deck.overridden),
        "conventions": deck.conventions_in_force,
        "subgrid": deck.subgrid,
        "reaction": deck.reaction,
        "observations": deck.observations,
        "codes": [card._asdict() for card in deck.codes],
        "arrays": {name: _without_noise(values) for name, values in deck.arrays.items()},
        "leakance": _without_noise(leakance(deck), digits=7),
        "active_cells": int(run.model.aquifer.sum()),
        "iteration_parameters": run.iteration_parameters.tolist(),
        "periods": _periods(deck, run),
        "events": [event_json(event) | {"nodes": node_list(event)} for event in run.events],
    }


def hydrographs(deck: MocDeck, run: Run, records: list[StepRecord]) -> list[dict[str, Any]]:
    """The heads at each observation point, at the start of the run and at these steps."""
    return [
        {
            "x": x,
            "y": y,
            "initial_head": float(run.model.initial_head[y - 1, x - 1]),
            "time": [record.step.time for record in records],
            "head": [float(record.well_heads[index]) for record in records],
        }
        for index, (x, y) in enumerate(deck.observations)
    ]


def _periods(deck: MocDeck, run: Run) -> Iterator[dict[str, Any]]:
    """Those that were begun."""
    records_by_period: dict[int, list[StepRecord]] = {}
    for record in run.records:
        records_by_period.setdefault(record.period, []).append(record)
    begun = deck.periods[: max(records_by_period, default=1)]
    redefined = [{}, *(later.control for later in deck.later_periods)]
    for number, period in enumerate(begun, 1):
        records = records_by_period.get(number, [])
        lengths = islice(nominal_lengths(period.control), _MOST_NOMINAL_STEPS)
        yield {
            "number": number,
            "flag": period.flag,
            "redefined": dict(redefined[number - 1]),
            "wells": [well._asdict() for well in period.wells] if period.flag > 0 else [],
            "nominal_steps": [length for length in lengths if length < _LONGEST_PRINTABLE],
            "steps": _steps(run, records),
            "years": [record.step.time / YEAR for record in records],
            "hydrographs": hydrographs(deck, run, records),
        }


def _steps(run: Run, records: list[StepRecord]) -> Iterator[dict[str, Any]]:
    printed = {step: index for index, step in enumerate(run.step.tolist())}
    for number, record in enumerate(records, 1):
        index = printed.get(record.step.number)
        step: dict[str, Any] = {
            "number": number,
            "iterations": record.iterations,
            "converged": record.converged,
            "printed": index is not None,
        }
        if index is not None:
            step |= {
                "time": record.step.time,
                "days": record.step.time / DAY,
                "years": record.step.time / YEAR,
                "head": run.head[index],
                "drawdown": run.drawdown[index],
                "balance": balance_figures(run, index),
            }
        yield step


def _without_noise(values: np.ndarray, digits: int = 13) -> np.ndarray:
    """A punched value times its factor, without the last binary digits that the product gains."""
    distinct, which = np.unique(values, return_inverse=True)
    rounded = np.array([float(f"{value:.{digits}g}") for value in distinct.tolist()])
    return rounded[which].reshape(values.shape)
