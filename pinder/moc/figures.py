"""The figures that MOC prints at a step, in its own signs, from any run."""

import numpy as np

from pinder.budget import Budget
from pinder.flow.numerics.balance import TERMS, Balance
from pinder.flow.numerics.outcomes import NODE_EMPTIED
from pinder.flow.numerics.run import Run

CUMULATIVE = (
    "recharge",
    "withdrawal",
    "net_withdrawal",
    "storage",
    "leakage_in",
    "leakage_out",
    "net_leakage",
    "residual",
    "percent_error",
)
RATES = ("leakage_in", "leakage_out", "net_leakage", "recharge", "withdrawal", "net_withdrawal")


def printed_head(run: Run, index: int) -> np.ndarray:
    """At one of the printed steps. A cell outside the aquifer keeps its initial head, and an emptied one its last."""
    return run.printed[index].head


def printed_drawdown(run: Run, index: int) -> np.ndarray:
    """Zero outside the aquifer and in emptied cells."""
    return np.nan_to_num(run.drawdown[index])


def balance_figures(run: Run, index: int) -> dict[str, dict[str, float]]:
    """The `cumulative` volumes and the `rates` at one of the printed steps.

    Unlike pinder's own balance, this leaves out what flows to cells that act as a head of zero, and the storage and rates of
    cells that have emptied. Of a step that did not converge it counts only the storage.
    """
    record = run.printed_records[index]
    model = run.model
    counted_steps = record.step.number if record.converged else record.step.number - 1
    total = run.records[counted_steps - 1].total if counted_steps else Balance()
    cumulative = _by_sign(total)
    storage = float((model.confined_storage * model.area * printed_drawdown(run, index)).sum())
    budget = Budget(
        inflows={"sources": storage - cumulative["recharge"] + cumulative["leakage_in"]},
        outflows={"sinks": cumulative["withdrawal"] - cumulative["leakage_out"]},
    )
    cumulative |= {"storage": storage, "residual": budget.residual, "percent_error": budget.percent_error}
    step_rates = record.balance.volumes / record.step.dt
    rates = _by_sign(Balance(step_rates - _rates_of_cells_just_emptied(run, index)))
    return {
        "cumulative": {name: cumulative[name] for name in CUMULATIVE},
        "rates": {name: rates[name] for name in RATES},
    }


def _rates_of_cells_just_emptied(run: Run, index: int) -> np.ndarray:
    """Laid out as a Balance's volumes. They count in the step's volumes, but no longer in its rates."""
    record = run.printed_records[index]
    period = run.problem.periods[record.period - 1]
    model = run.model
    inflows = np.zeros((len(TERMS), *model.shape))
    is_emptied = np.zeros(model.shape, bool)
    for event in run.events:
        if event.kind == NODE_EMPTIED and event.step == record.step.number:
            rows, columns = np.array(event.nodes).T - 1
            is_emptied[rows, columns] = True
    leakance = np.divide(model.bed.conductivity, model.bed.thickness, out=np.zeros(model.shape), where=model.leaky)
    inflows[TERMS.index("recharge")] = period.recharge * model.area
    inflows[TERMS.index("pumping")] = -period.pumping
    inflows[TERMS.index("leakage")] = leakance * model.area * (model.bed.head - printed_head(run, index))
    entering = np.maximum(inflows[:, is_emptied], 0).sum(axis=1)
    leaving = np.maximum(-inflows[:, is_emptied], 0).sum(axis=1)
    return np.column_stack([entering, leaving])


def _by_sign(balance: Balance) -> dict[str, float]:
    """Recharge and injection are negative, and so is leakage out."""
    entered = dict(zip(TERMS, balance.volumes[:, 0].tolist(), strict=True))
    left = dict(zip(TERMS, balance.volumes[:, 1].tolist(), strict=True))
    recharge = 0.0 - entered["recharge"] - entered["pumping"]
    withdrawal = left["recharge"] + left["pumping"]
    return {
        "recharge": recharge,
        "withdrawal": withdrawal,
        "net_withdrawal": recharge + withdrawal,
        "leakage_in": entered["leakage"],
        "leakage_out": 0.0 - left["leakage"],
        "net_leakage": entered["leakage"] - left["leakage"],
    }
