"""What a deck's cards mean: the model, its time steps and the volumes carried in from an earlier run."""

import numpy as np

from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.model import NO_TOP, ConfiningBed, Model
from pinder.flow.numerics.timesteps import Schedule

SECONDS_PER_HOUR = 3600.0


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
        pumping=deck.arrays["PUMP"],
        recharge=control["QRE"],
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


def carried_balance(deck: FlowDeck, model: Model) -> Balance:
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
