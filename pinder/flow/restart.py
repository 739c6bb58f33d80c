"""The deck that carries on from a run's last sound step."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.cards.fields import Format
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.rounding import nearest_values
from pinder.flow.layout.names import RUNNING_VALUES
from pinder.flow.numerics.run import Run
from pinder.printing import blocks
from pinder.printing.numbers import nearest_punchable

_DRY_MARGIN = 1e-3  # keeps a drained node below its base when the head is rounded


def restart_deck(deck: FlowDeck, run: Run) -> FlowDeck:
    model, layout = run.model, deck.layout
    if not layout.holds_heads:
        raise refusal(f"a {deck.dialect} deck has no cards for STRT, so it cannot carry a run on", deck.file)
    state = run.sound_state
    control, arrays = dict(deck.control), dict(deck.arrays)
    if state.record:
        step, balance = state.record.step, run.problem.carried + state.record.total
        net, conventions = balance.net, deck.conventions
        reached = {
            "SUM": step.time,
            "DELT": step.unclipped_dt * (deck.step_growth if conventions.first_step == "given" else 1),
            "CONET": net["storage"],
            "PUMPT": -net["pumping"],
            "DELQT": net["leakage"],
            "FLUXT": net["recharge"] + net["constant_head"],
            "DIFFT": balance.residual,
        }
        control |= {
            name: value / layout.program.units.factor(name) for name, value in reached.items() if name in layout.fields
        }
        head = state.head
        if model.base is not None:
            head = np.where(model.free & ~state.wet, model.base - _DRY_MARGIN, head)
        head = _rounded_heads(head / (deck.multiplier("STRT") or 1), model.free, layout.specs["STRT"].format)
        arrays["STRT"] = np.where(model.free, head, arrays["STRT"])
        arrays["PUMP"] = np.where(state.pumping == 0, 0.0, arrays["PUMP"])
    for name, declared in layout.fields.items():
        if not declared.format.is_integer:
            is_noise = abs(control[name]) <= 1e-20 and name in RUNNING_VALUES
            with suppress(ValueError):  # too large for its field, which punching reports
                control[name] = nearest_punchable(0.0 if is_noise else float(f"{control[name]:.12e}"), declared.format)
    return replace(deck, control=control, arrays=arrays, cards=None, reading_notes=(), check_findings=())


def _rounded_heads(head: np.ndarray, free: np.ndarray, field_format: Format) -> np.ndarray:
    """As many decimals as the field holds: a punched point overrides those that the format implies."""
    decimals = min(field_format.width - blocks.width_for(head + np.sign(head), 0, 0), 10)
    if decimals >= max(field_format.decimals, 1) and not (field_format.is_integer or field_format.scale):
        return np.rint(head * 10.0**decimals) / 10.0**decimals
    rounded = head.copy()
    rounded[free] = nearest_values(np.round(head[free], 8), field_format)
    return rounded
