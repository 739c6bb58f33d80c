"""The deck that carries on from a run's last sound step."""

from dataclasses import replace

import numpy as np

from pinder.flow.deck import FlowDeck
from pinder.flow.layout import ARRAYS
from pinder.flow.numerics.run import Run
from pinder.printing import blocks
from pinder.printing.numbers import nearest_punchable

_DRY_MARGIN = 1e-3  # keeps a drained node below its base when the head is rounded


def restart_deck(deck: FlowDeck, run: Run) -> FlowDeck:
    model = run.model
    state = run.sound_state
    control, arrays = dict(deck.control), dict(deck.arrays)
    if state.record:
        step, balance = state.record.step, run.problem.carried + state.record.total
        net, conventions = balance.net, deck.conventions
        control |= {
            "SUM": step.time,
            "DELT": step.unclipped_dt * (conventions.step_growth if conventions.first_step == "given" else 1),
            "CONET": net["storage"],
            "PUMPT": -net["pumping"],
            "DELQT": net["leakage"],
            "FLUXT": net["recharge"] + net["constant_head"],
            "DIFFT": balance.residual,
        }
        head = state.head
        if model.base is not None:
            head = np.where(model.free & ~state.wet, model.base - _DRY_MARGIN, head)
        arrays |= {
            "STRT": np.where(model.free, _rounded_heads(head, model.free), arrays["STRT"]),
            "PUMP": state.pumping,
        }
    for name, declared in deck.layout.fields.items():
        if not declared.format.is_integer:
            value = float(f"{control[name]:.12e}") if abs(control[name]) > 1e-20 or declared.card < 6 else 0.0
            control[name] = nearest_punchable(value, declared.format)
    return replace(deck, control=control, arrays=arrays, cards=None, reading_notes=(), check_findings=())


def _rounded_heads(head: np.ndarray, free: np.ndarray) -> np.ndarray:
    """As many decimals as ten columns hold: a punched point overrides the four that F10.4 implies."""
    field_format = ARRAYS["STRT"].format
    decimals = field_format.width - blocks.width_for(head + np.sign(head), 0, 0)
    if decimals >= field_format.decimals:
        return np.rint(head * 10.0**decimals) / 10.0**decimals
    rounded = head.copy()
    rounded[free] = [nearest_punchable(value, field_format) for value in np.round(head[free], 8).tolist()]
    return rounded
