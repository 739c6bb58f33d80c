"""The deck that carries on from a run's last sound step."""

from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.cards.fields import Format
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.rounding import nearest_values
from pinder.flow.layout.names import RUNNING_VALUES
from pinder.flow.numerics.balance import Balance
from pinder.flow.numerics.run import Run
from pinder.flow.numerics.timesteps import TimeStep
from pinder.messages import msg
from pinder.printing import blocks
from pinder.printing.numbers import nearest_punchable

_DRY_MARGIN = 1e-3  # keeps a drained node below its base when the head is rounded
_ROUNDING_NOISE = 1e-20


def restart_deck(deck: FlowDeck, run: Run) -> FlowDeck:
    """The same deck, starting from the time, the heads and the volumes that the run reached."""
    if not deck.layout.holds_heads:
        message = msg("a {dialect} deck has no cards for STRT, so it cannot carry a run on", dialect=deck.dialect)
        raise refusal(message, deck.file)
    control = dict(deck.control)
    arrays = dict(deck.arrays)
    if record := run.sound_state.record:
        control |= _running_values(deck, record.step, run.problem.carried + record.total)
        arrays["STRT"] = _starting_heads(deck, run)
        arrays["PUMP"] = np.where(run.sound_state.pumping == 0, 0.0, arrays["PUMP"])  # a shut well stays shut
    for name, declared in deck.layout.fields.items():
        if not declared.format.is_integer:
            is_noise = name in RUNNING_VALUES and abs(control[name]) <= _ROUNDING_NOISE
            control[name] = _punchable(0.0 if is_noise else control[name], declared.format)
    return replace(deck, control=control, arrays=arrays, cards=None, reading_notes=(), check_findings=())


def _running_values(deck: FlowDeck, step: TimeStep, balance: Balance) -> dict[str, float]:
    """The control values that carry a run on, in the deck's units."""
    net = balance.net
    growth = deck.step_growth if deck.conventions.first_step == "given" else 1
    reached = {
        "SUM": step.time,
        "DELT": step.unclipped_dt * growth,
        "CONET": net["storage"],
        "PUMPT": -net["pumping"],
        "DELQT": net["leakage"],
        "FLUXT": net["recharge"] + net["constant_head"],
        "DIFFT": balance.residual,
    }
    units = deck.layout.program.units
    return {name: value / units.factor(name) for name, value in reached.items() if name in deck.layout.fields}


def _punchable(value: float, field_format: Format) -> float:
    try:
        return nearest_punchable(float(f"{value:.12e}"), field_format)
    except ValueError:  # too large for its field, which punching reports
        return value


def _starting_heads(deck: FlowDeck, run: Run) -> np.ndarray:
    model = run.model
    state = run.sound_state
    head = state.head
    if model.base is not None:
        head = np.where(model.free & ~state.wet, model.base - _DRY_MARGIN, head)
    as_punched = head / (deck.multiplier("STRT") or 1)
    rounded = _rounded_heads(as_punched, model.free, deck.layout.specs["STRT"].format)
    return np.where(model.free, rounded, deck.arrays["STRT"])


def _rounded_heads(head: np.ndarray, free: np.ndarray, field_format: Format) -> np.ndarray:
    """As many decimals as the field holds: a punched point overrides those that the format implies."""
    decimals = min(field_format.width - blocks.width_for(head + np.sign(head), 0, 0), 10)
    if decimals >= max(field_format.decimals, 1) and not (field_format.is_integer or field_format.scale):
        return np.rint(head * 10.0**decimals) / 10.0**decimals
    rounded = head.copy()
    rounded[free] = nearest_values(np.round(head[free], 8), field_format)
    return rounded
