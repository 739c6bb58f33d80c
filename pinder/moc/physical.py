"""What a MOC deck's cards mean: the problem that they state."""

from collections.abc import Sequence

import numpy as np

from pinder.flow.numerics.model import NO_TOP, ConfiningBed, Model
from pinder.flow.numerics.problem import Period, Problem, StoppingRule
from pinder.flow.numerics.timesteps import Schedule
from pinder.moc.deck import MocDeck, PumpingPeriod, Well
from pinder.moc.timing import steps_of

_HALF_PI_SQUARED = 3.1415927**2 / 2  # with the program's own pi
_NARROW = 3


def build_problem(deck: MocDeck) -> Problem:
    """In feet and seconds. Cells are indexed from 0, and recharge is positive in."""
    model = build_model(deck)
    recharge = -diffuse_flux(deck)
    parameters = iteration_parameters(model, int(deck.control["NITP"]))
    is_steady = deck.control["S"] == 0
    timings = list(steps_of(deck.periods))
    periods: list[Period] = []
    for given, timing in zip(deck.periods, timings, strict=True):
        keeps_wells = given.flag <= 0  # never so in the first period
        pumping = periods[-1].pumping if keeps_wells else well_rates(given.wells, deck.shape)
        period = Period(
            steps=timing.steps,
            pumping=pumping,
            recharge=recharge,
            stopping=_stopping_rule(given, parameters),
            printed=timing.printed,
            solved_steps=_steady_solutions(given) if is_steady else None,
        )
        periods.append(period)
    schedule = Schedule(
        start=0.0,
        end=timings[-1].end,
        first_dt=periods[0].steps[0].unclipped_dt,
        growth=1.0 if is_steady else deck.control["TIMX"],
        most_steps=int(deck.control["NTIM"]),
        last_step="clip",
    )
    _, columns = deck.shape
    observed = tuple((y - 1) * columns + x - 1 for x, y in deck.observations)
    return Problem(model, tuple(periods), schedule, length_unit="ft", observed=observed, source=deck.file)


def _steady_solutions(period: PumpingPeriod) -> int:
    """Steady flow is solved at a period's first step, and not even then if its ICHK is 0."""
    return 0 if period.flag == 0 else 1


def build_model(deck: MocDeck) -> Model:
    """T never changes with the head, and every cell leaks towards its own initial head."""
    control = deck.control
    rows, columns = deck.shape
    storage = np.full(deck.shape, float(control["S"]))
    leakances = leakance(deck)
    resistance = np.divide(1, leakances, out=np.zeros(deck.shape), where=leakances > 0)
    return Model(
        column_widths=np.full(columns, float(control["XDEL"])),
        row_heights=np.full(rows, float(control["YDEL"])),
        initial_head=deck.arrays["WT"],
        conductivity=np.pad(deck.arrays["T"][1:-1, 1:-1], 1),
        base=None,
        top=np.full(deck.shape, NO_TOP),
        confined_storage=storage,
        specific_yield=storage,
        constant_head=np.zeros(deck.shape, bool),
        # A leakance is that of a bed of unit conductivity, as thick as its resistance.
        bed=ConfiningBed(thickness=resistance, head=deck.arrays["WT"], conductivity=1.0, specific_storage=0.0),
        anisotropy=control["ANFCTR"] or 1.0,
        outline=deck.arrays["THCK"] != 0,
        pore_depth=deck.arrays["THCK"] * control["POROS"],
    )


def leakance(deck: MocDeck) -> np.ndarray:
    """By the code cards, in their order. The program holds their values in single precision."""
    values = np.zeros(deck.shape)
    for card in deck.codes:
        values[deck.arrays["NODEID"] == card.code] = np.float32(card.leakance)
    return values


def diffuse_flux(deck: MocDeck) -> np.ndarray:
    """Positive out, after the code cards that override it."""
    flux = deck.arrays["RECH"].copy()
    for card in deck.codes:
        if card.override:
            flux[deck.arrays["NODEID"] == card.code] = np.float32(card.flux)
    return flux


def well_rates(wells: Sequence[Well], shape: tuple[int, int]) -> np.ndarray:
    """A second card for a cell replaces the first."""
    rates = np.zeros(shape)
    for well in wells:
        rates[well.y - 1, well.x - 1] = well.rate
    return rates


def iteration_parameters(model: Model, count: int) -> tuple[float, ...]:
    """A geometric series up to 1. A count of one gives the series' first value alone."""
    rows, columns = model.shape
    here = model.conductivity[:-1, :-1]
    beside = model.conductivity[:-1, 1:]
    below = model.conductivity[1:, :-1]
    both_open = (here > 0) & (beside > 0) & (below > 0)
    here = here[both_open]
    across = 1 / (1 / here + 1 / beside[both_open]) / model.column_widths[0] ** 2
    down = 1 / (1 / here + 1 / below[both_open]) / model.row_heights[0] ** 2 * model.anisotropy
    candidates = [
        np.min(_HALF_PI_SQUARED / (columns**2 * (1 + across / down)), initial=2),
        np.min(_HALF_PI_SQUARED / (rows**2 * (1 + down / across)), initial=2),
    ]
    if min(rows, columns) <= _NARROW:
        candidates.append(_HALF_PI_SQUARED / max(rows, columns) ** 2)
    series = min(candidates) ** np.linspace(1, 0, count)
    return tuple(series.tolist())


def _stopping_rule(period: PumpingPeriod, parameters: tuple[float, ...]) -> StoppingRule:
    """The parameters are computed once, so a later NITP only cuts their list short or adds zeros to it."""
    count = int(period.control["NITP"])
    cycle = (parameters + (0.0,) * count)[:count]
    return StoppingRule(
        tolerance=float(period.control["TOL"]),
        most_iterations=int(period.control["ITMAX"]),
        parameter_count=count,
        parameters=cycle,
    )
