"""What a deck's cards mean: the problem that they state."""

import numpy as np

from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.model import NO_TOP, ConfiningBed, Model
from pinder.flow.numerics.problem import Period, Problem, StoppingRule
from pinder.flow.numerics.timesteps import Schedule

SECONDS_PER_HOUR = 3600.0


def build_problem(deck: FlowDeck) -> Problem:
    model = build_model(deck)
    schedule = build_schedule(deck)
    steps = tuple(schedule)
    print_every = int(deck.control["KTH"])
    period = Period(
        steps=steps,
        pumping=deck.arrays["PUMP"],
        recharge=deck.control["QRE"],
        stopping=_stopping_rule(deck),
        printed=frozenset(range(print_every, len(steps) + 1, print_every)),
    )
    return Problem(
        model=model,
        periods=(period,),
        schedule=schedule,
        split_storage=deck.conventions.storage_switch == "split",
        shut_dry_wells=deck.conventions.dry_well == "shut",
        carried=_carried_balance(deck, model),
        source=deck.file,
    )


def build_model(deck: FlowDeck) -> Model:
    control, rate, top = deck.control, deck.arrays["RATE"], deck.scaled("TOPE")
    one_storage = "S" in deck.arrays
    return Model(
        column_widths=deck.arrays["DELX"],
        row_heights=deck.arrays["DELY"],
        initial_head=deck.arrays["STRT"],
        conductivity=deck.scaled(deck.layout.outline),
        base=deck.scaled("BOTTOM") if "BOTTOM" in deck.arrays else None,
        top=np.where(top == 0, NO_TOP, top),
        confined_storage=deck.scaled("S" if one_storage else "SC"),
        specific_yield=deck.scaled("S" if one_storage else "SL"),
        constant_head=rate < 0,
        bed=ConfiningBed(
            thickness=np.maximum(rate, 0) * control["FACTOR"],
            head=deck.scaled("WTABLE"),
            conductivity=control["HYCOND"],
            specific_storage=control["SS"],
            time_divisor=deck.conventions.leakage_divisor,
        ),
    )


def build_schedule(deck: FlowDeck) -> Schedule:
    control, conventions = deck.control, deck.conventions
    return Schedule(
        start=control["SUM"],
        end=control["TMAX"] * SECONDS_PER_HOUR,
        first_dt=control["DELT"] * (conventions.step_growth if conventions.first_step == "grown" else 1),
        growth=conventions.step_growth,
        most_steps=int(control["NUMT"]),
        last_step=conventions.last_step,
    )


def _stopping_rule(deck: FlowDeck) -> StoppingRule:
    return StoppingRule(
        tolerance=float(deck.control["ERR"]),
        most_iterations=int(deck.control["ITMAX"]),
        parameter_count=int(deck.control["LENGTH"]),
        parameters=deck.conventions.iteration_parameters,
        tests_whole_cycles=deck.convergence == "cycle",
    )


def _carried_balance(deck: FlowDeck, model: Model) -> Balance:
    """The volumes on cards 6 and 7. FLUXT is one sum, so its split assumes that QRE was the same before."""
    control = deck.control
    recharge = control["FLUXT"]
    if recharge and model.fixed.any():
        recharge = control["QRE"] * float(model.area[model.free].sum()) * control["SUM"]
    return Balance.from_net(
        storage=control["CONET"],
        recharge=recharge,
        leakage=control["DELQT"],
        constant_head=control["FLUXT"] - recharge,
        pumping=-control["PUMPT"],
    )
