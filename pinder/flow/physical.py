"""What a deck's cards mean: the problem that they state."""

import numpy as np

from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.model import NO_TOP, ConfiningBed, Model
from pinder.flow.numerics.problem import Period, Problem, StoppingRule
from pinder.flow.numerics.timesteps import Schedule
from pinder.flow.uniform import without_outer_ring

SECONDS_PER_HOUR = 3600.0


def build_problem(deck: FlowDeck) -> Problem:
    """The deck as one period of pumping, with its multipliers and units applied."""
    model = build_model(deck)
    schedule = build_schedule(deck)
    steps = tuple(schedule)
    print_every = int(deck.control["KTH"])
    period = Period(
        steps=steps,
        pumping=deck.converted("PUMP"),
        recharge=_recharge(deck),
        stopping=_stopping_rule(deck),
        printed=frozenset(range(print_every, len(steps) + 1, print_every)),
    )
    return Problem(
        model=model,
        periods=(period,),
        schedule=schedule,
        length_unit=deck.length_unit,
        split_storage=deck.conventions.storage_switch == "split",
        shut_dry_wells=deck.conventions.dry_well == "shut",
        carried=_carried_balance(deck, model),
        source=deck.file,
    )


def storage_arrays(deck: FlowDeck) -> tuple[str, str]:
    """The names of the arrays that serve above the aquifer's top, and below it or where there is none."""
    confined = next((name for name in ("SC", "S") if name in deck.arrays), "SL")
    unconfined = next((name for name in ("SL", "S") if name in deck.arrays), "SC")
    return (confined, confined) if deck.layout.outline == "T" else (confined, unconfined)


def _storage(deck: FlowDeck, name: str) -> np.ndarray:
    values = deck.scaled(name)
    return np.maximum(values, 0) if name == deck.layout.program.constant_head else values


def build_model(deck: FlowDeck) -> Model:
    """The grid, the aquifer and its boundaries."""
    control = deck.control
    program = deck.layout.program
    top = deck.scaled("TOPE")
    confined, unconfined = storage_arrays(deck)
    conductivity = deck.converted(deck.layout.outline)
    if "FACTX" in control:
        conductivity = conductivity * control["FACTX"]
    return Model(
        column_widths=deck.scaled("DELX"),
        row_heights=deck.scaled("DELY"),
        initial_head=deck.scaled("STRT"),
        conductivity=without_outer_ring(conductivity) if program.clears_outer_ring else conductivity,
        base=deck.scaled("BOTTOM") if "BOTTOM" in deck.arrays else None,
        top=np.where(top == 0, NO_TOP, top),
        confined_storage=_storage(deck, confined),
        specific_yield=_storage(deck, unconfined),
        constant_head=deck.arrays[program.constant_head] < 0,
        anisotropy=control.get("ANISO", 1.0) * control.get("FACTY", 1.0) / control.get("FACTX", 1.0),
        bed=ConfiningBed(
            thickness=np.maximum(deck.scaled("RATE"), 0),
            head=deck.scaled("WTABLE"),
            conductivity=deck.converted("HYCOND"),
            specific_storage=control["SS"],
            time_divisor=deck.conventions.leakage_divisor,
        ),
    )


def build_schedule(deck: FlowDeck) -> Schedule:
    """The series of time steps, under the deck's conventions."""
    conventions = deck.conventions
    return Schedule(
        start=deck.converted("SUM"),
        end=deck.converted("TMAX"),
        first_dt=deck.converted("DELT") * (deck.step_growth if conventions.first_step == "grown" else 1),
        growth=deck.step_growth,
        most_steps=int(deck.control["NUMT"]),
        last_step=conventions.last_step,
    )


def _recharge(deck: FlowDeck) -> float | np.ndarray:
    return deck.converted("QRE") + (deck.converted("RECH") if "RECH" in deck.arrays else 0)


def _stopping_rule(deck: FlowDeck) -> StoppingRule:
    return StoppingRule(
        tolerance=float(deck.control["ERR"]),
        most_iterations=int(deck.control["ITMAX"]),
        parameter_count=int(deck.control["LENGTH"]),
        parameters=deck.conventions.iteration_parameters,
        tests_whole_cycles=deck.convergence == "cycle",
    )


def _carried_balance(deck: FlowDeck, model: Model) -> Balance:
    """The volumes of an earlier run. FLUXT is one sum, so its split assumes that QRE was the same before."""
    control = deck.control
    recharge = control["FLUXT"]
    if recharge and model.fixed.any():
        recharge = float((_recharge(deck) * model.area)[model.free].sum()) * deck.converted("SUM")
    return Balance.from_net(
        storage=control["CONET"],
        recharge=recharge,
        leakage=control["DELQT"],
        constant_head=control["FLUXT"] - recharge,
        pumping=-control["PUMPT"],
    )
