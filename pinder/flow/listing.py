"""What the flow listing's templates see: plain values and whole arrays."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from pinder.flow.deck import FlowDeck
from pinder.flow.drawdown_map import drawdown_map
from pinder.flow.events import event_json, node_list
from pinder.flow.layout import JEGAT, OPTION_WORDS, Layout
from pinder.flow.layout.units import Units
from pinder.flow.numerics.balance import TERMS, Balance
from pinder.flow.numerics.records import StepRecord
from pinder.flow.numerics.run import Run
from pinder.flow.physical import SECONDS_PER_HOUR
from pinder.printing.charmap import for_listing


def listing_context(deck: FlowDeck, run: Run, symbols: Mapping[str, str]) -> dict[str, Any]:
    """`printed` is a generator, so that only one step's map is held at a time."""
    layout = deck.layout
    options = [word for word in OPTION_WORDS if word in deck.options]
    supplied = [name for name in layout.fixed_arrays if deck.arrays[name].any()]
    return {
        "title": (*deck.title, "", "")[: max(len(deck.title), 2)],
        "dialect": deck.dialect,
        "solver": run.solver,
        "status": run.status,
        "control": dict(deck.control),
        "overridden": sorted(deck.overridden),
        "options": options + (["WATERTABLE"] if layout.water_table_card else []),
        "arrays": [
            {"name": name, "multiplier": layout.multiplier_of(name), "values": deck.arrays[name]}
            for name in (*echo_order(layout), *supplied)
        ],
        "conventions": deck.conventions.as_json(),
        "iteration_parameters": run.iteration_parameters.tolist(),
        "symbols": dict(symbols),
        "printed": _printed_steps(deck, run, symbols),
        "steps": [_step(record) for record in run.records],
        "events": [event_json(event) | {"nodes": node_list(event)} for event in run.events],
    }


def echo_order(layout: Layout) -> list[str]:
    """The arrays in the order of the cards, but for Jégat's program, whose Table C7 has WTABLE before RATE and TOPE."""
    names = list(layout.array_names)
    if layout.dialect == JEGAT:
        names.remove("WTABLE")
        names.insert(min(names.index("RATE"), names.index("TOPE")), "WTABLE")
    return names


def with_units(words: Mapping[str, Any], units: Units) -> dict[str, Any]:
    """The wording, with a value's unit and sign in brackets after its label wherever they are not the usual ones."""
    relabelled = dict(words)
    for group in ("control", "arrays"):
        unusual = [name for name in words[group] if name in units.names or units.factor(name) < 0]
        relabelled[group] = words[group] | {name: _label(name, words[group][name], words, units) for name in unusual}
    return relabelled


def _label(name: str, usual: str, words: Mapping[str, Any], units: Units) -> str:
    if name in units.names:
        unit = units.names[name]
        remarks = [words["units"].get(unit, unit.upper())]
    else:
        remarks = re.findall(r"\((.*)\)$", usual)
    if units.factor(name) < 0:
        remarks.append(words["positive_in" if name == "PUMP" else "positive_out"])
    bare = re.sub(r" \(.*\)$", "", usual)
    return f"{bare} ({', '.join(remarks)})"


def _map(run: Run, interval: float, index: int, symbols: Mapping[str, str]) -> dict[str, object]:
    picture, highest_band = drawdown_map(run, interval, index, symbols)
    return for_listing(picture, highest_band, symbols["cycle"])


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


def _printed_steps(deck: FlowDeck, run: Run, symbols: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    mapped = "CONTOUR" in deck.options and deck.control["SPACNG"] > 0
    for index, record in enumerate(run.printed_records):
        yield _step(record) | {
            "head": run.head[index],
            "drawdown": run.drawdown[index],
            "map": _map(run, deck.control["SPACNG"], index, symbols) if mapped else None,
            "total": _balance(run.problem.carried + record.total),
            "own": _balance(record.balance),
        }


def _balance(balance: Balance) -> dict[str, Any]:
    return balance.as_json() | {"terms": TERMS}
