"""What the flow listing's templates see: plain values and whole arrays."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pinder.flow.deck import FlowDeck
from pinder.flow.events import event_json, node_list
from pinder.flow.layout import OPTION_CARDS
from pinder.flow.numerics.balance import TERMS, Balance
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.simulation import StepRecord
from pinder.flow.physical import SECONDS_PER_HOUR
from pinder.printing.charmap import character_map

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


def drawdown_map(
    deck: FlowDeck, model: Model, drawdown: np.ndarray, pumping: np.ndarray, symbols: Mapping[str, str]
) -> dict[str, Any]:
    wet = ~np.isnan(drawdown)
    marks = [
        (symbols["rise"], drawdown < -_ROUNDING_NOISE),
        (symbols["well"], wet & (pumping != 0)),
        (symbols["constant_head"], wet & model.fixed),
    ]
    bands = np.floor(np.maximum(drawdown, 0) / deck.control["SPACNG"])
    return character_map(bands, symbols["cycle"], marks, symbols["outside"])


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
    for state, head, drawdown in zip(result.printed, result.head, result.drawdown, strict=True):
        assert state.record is not None
        yield _step(state.record) | {
            "head": head,
            "drawdown": drawdown,
            "map": drawdown_map(deck, result.model, drawdown, state.pumping, symbols) if mapped else None,
            "total": _balance(result.carried + state.record.total),
            "own": _balance(state.record.balance),
        }


def _balance(balance: Balance) -> dict[str, Any]:
    return balance.as_json() | {"terms": TERMS}
