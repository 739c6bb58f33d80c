"""What the flow listing's templates see: plain values and whole arrays."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pinder.flow.events import event_json, node_list
from pinder.flow.layout import OPTION_CARDS
from pinder.flow.numerics.balance import TERMS, Balance
from pinder.flow.numerics.simulation import StepRecord
from pinder.flow.physical import SECONDS_PER_HOUR
from pinder.printing.charmap import character_map, painted

if TYPE_CHECKING:
    from pinder.flow.result import FlowResult

_ROUNDING_NOISE = 1e-9


def listing_context(result: "FlowResult", symbols: Mapping[str, str]) -> dict[str, Any]:
    deck = result.deck
    options = [word for word in OPTION_CARDS.values() if word in deck.options]
    return {
        "title": deck.title,
        "dialect": deck.dialect,
        "solver": result.solver,
        "status": result.status,
        "control": dict(deck.control),
        "overridden": sorted(deck.overridden),
        "options": options + ([OPTION_CARDS[9]] if deck.layout.water_table_card else []),
        "arrays": [
            {"name": spec.name, "multiplier": spec.multiplier, "values": deck.arrays[spec.name]}
            for spec in deck.layout.arrays
        ],
        "conventions": deck.conventions.as_json(),
        "iteration_parameters": result.iteration_parameters.tolist(),
        "symbols": dict(symbols),
        "printed": _printed_steps(result, symbols),
        "steps": [_step(record) for record in result.records],
        "events": [event_json(event) | {"nodes": node_list(event)} for event in result.events],
        "warnings": [found.headline for found in deck.diagnostics],
    }


def _map_layers(result: "FlowResult", index: int, symbols: Mapping[str, str], shift: float = 0.0) -> tuple:
    drawdown = result.drawdown[index] + shift
    wet = ~np.isnan(drawdown)
    marks = [
        (symbols["rise"], drawdown < -_ROUNDING_NOISE),
        (symbols["well"], wet & (result.printed[index].pumping != 0)),
        (symbols["constant_head"], wet & result.model.fixed),
    ]
    return (
        np.floor(np.maximum(drawdown, 0) / result.deck.control["SPACNG"]),
        symbols["cycle"],
        marks,
        symbols["outside"],
    )


def map_symbols(result: "FlowResult", index: int, symbols: Mapping[str, str], shift: float = 0.0) -> np.ndarray:
    """The map of a printed step as ASCII codes, with `shift` added to every drawdown."""
    return painted(*_map_layers(result, index, symbols, shift))[0]


def _step(record: StepRecord) -> dict[str, Any]:
    step = record.step
    return {
        "number": step.number,
        "time": step.time,
        "minutes": step.time / 60,
        "hours": step.time / SECONDS_PER_HOUR,
        "days": step.time / SECONDS_PER_HOUR / 24,
        "dt": step.dt,
        "iterations": record.iterations,
        "converged": record.converged,
    }


def _printed_steps(result: "FlowResult", symbols: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    deck = result.deck
    mapped = "CONTOUR" in deck.options and deck.control["SPACNG"] > 0
    for index, state in enumerate(result.printed):
        assert state.record is not None
        yield _step(state.record) | {
            "head": result.head[index],
            "drawdown": result.drawdown[index],
            "map": character_map(*_map_layers(result, index, symbols)) if mapped else None,
            "total": _balance(result.carried + state.record.total),
            "own": _balance(state.record.balance),
        }


def _balance(balance: Balance) -> dict[str, Any]:
    return balance.as_json() | {"terms": TERMS}
