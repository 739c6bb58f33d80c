"""Models like fan.deck at any size, as a deck and as MODFLOW-2005 input for BCF and PCG."""

from dataclasses import replace
from pathlib import Path

import flopy
import numpy as np

import pinder
from pinder.flow.deck import FlowDeck
from pinder.flow.physical import build_problem
from pinder.printing.shipped import shipped_folder
from tools.fetch_modflow import find_executable

CLOSURE = 1e-3


def fan(rows: int = 41, columns: int = 37) -> FlowDeck:
    """The fan on a finer grid, with each well in one node, closed to CLOSURE."""
    deck = pinder.read(shipped_folder("decks") / "fan.deck")
    down, across = (np.arange(new) * old // new for new, old in zip((rows, columns), deck.shape, strict=True))
    arrays = {name: values[np.ix_(down, across)] for name, values in deck.arrays.items() if values.ndim == 2}
    arrays["DELY"] = (deck.arrays["DELY"] / np.bincount(down))[down].round(2)
    arrays["DELX"] = (deck.arrays["DELX"] / np.bincount(across))[across].round(2)
    arrays["PUMP"] = np.zeros((rows, columns))
    middles = [np.searchsorted(owner, np.arange(owner[-1] + 1)) + np.bincount(owner) // 2 for owner in (down, across)]
    arrays["PUMP"][np.ix_(*middles)] = deck.arrays["PUMP"]
    control = {**deck.control, "DIML": rows, "DIMW": columns, "ERR": CLOSURE, "ITMAX": 500}
    return replace(deck, control=control, arrays=arrays, cards=None)


def write_modflow(deck: FlowDeck, folder: Path) -> None:
    """`model.nam`, with the same steps, and heads and drawdowns printed and saved at the deck's printed steps."""
    actions = ["print head", "print drawdown", "print budget", "save head", "save drawdown"]
    modflow_model(deck, folder, CLOSURE, actions).write_input()


def modflow_model(deck: FlowDeck, folder: Path, closure: float, actions: list[str]) -> flopy.modflow.Modflow:
    problem = build_problem(deck)
    model, steps, period = problem.model, problem.steps, problem.periods[0]
    rows, columns = deck.shape
    peer = flopy.modflow.Modflow("model", model_ws=folder, version="mfnwt", exe_name=str(find_executable("mfnwt")))
    top = np.minimum(model.top, model.initial_head.max() + 1000)
    timing = {"perlen": steps[-1].time, "nstp": len(steps), "tsmult": deck.conventions.step_growth, "steady": False}
    grid = {"delr": model.column_widths, "delc": model.row_heights, "top": top, "botm": deck.scaled("BOTTOM")}
    flopy.modflow.ModflowDis(peer, 1, rows, columns, itmuni=1, **grid, **timing)
    flopy.modflow.ModflowBas(peer, ibound=model.free * 1 - model.fixed, strt=model.initial_head, hnoflo=0)
    flopy.modflow.ModflowBcf(
        peer, laycon=3, hy=model.conductivity, sf1=model.confined_storage, sf2=model.specific_yield
    )
    wells = [[0, row, column, -period.pumping[row, column]] for row, column in np.argwhere(period.pumping)]
    flopy.modflow.ModflowWel(peer, stress_period_data={0: wells})
    flopy.modflow.ModflowRch(peer, rech=period.recharge)
    flopy.modflow.ModflowPcg(peer, mxiter=200, iter1=100, hclose=closure, rclose=1.0, mutpcg=2)  # heads alone decide
    printed = [step.number for step in steps if step.number % deck.control["KTH"] == 0 or step is steps[-1]]
    flopy.modflow.ModflowOc(
        peer, ihedfm=8, iddnfm=8, stress_period_data={(0, number - 1): actions for number in printed}
    )
    return peer


def modflow_heads(folder: Path) -> np.ndarray:
    with flopy.utils.HeadFile(folder / "model.hds") as saved:
        return saved.get_data()[0]
