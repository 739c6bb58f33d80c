"""A problem as a MODFLOW 6 simulation, built with FloPy. Stress period n is the problem's time step n."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pinder.cards.diagnostics import refusal
from pinder.export.bed import boundaries
from pinder.export.layer import Layer, build_layer
from pinder.flow.numerics.model import Model
from pinder.flow.numerics.problem import Problem
from pinder.flow.numerics.timesteps import TimeStep
from pinder.messages import msg
from pinder.printing.files import write_failure

# Fixed names: MODFLOW limits a model's name to 16 characters and splits file names at spaces.
MODEL_NAME = "flow"
NAME_FILE = "mfsim.nam"
HEAD_FILE = f"{MODEL_NAME}.hds"
BUDGET_FILE = f"{MODEL_NAME}.cbc"
WRITTEN_BY_MODFLOW = ("mfsim.lst", f"{MODEL_NAME}.lst", f"{MODEL_NAME}.dis.grb", HEAD_FILE, BUDGET_FILE)
MOST_BOUNDARY_LINES = 5_000_000
_LENGTH_UNITS = {"m": "meters", "ft": "feet"}
_LEAST_CONDUCTIVITY = 1e-30  # MODFLOW refuses zero in an active cell


def flopy_mf6() -> Any:
    """FloPy's `mf6` package, or a DeckError that says how to get it."""
    try:
        import flopy
    except ImportError:
        message = msg("writing a MODFLOW 6 model needs FloPy, which cannot be imported")
        hint = msg("install pinder's modflow extra (pip install flopy), or ask only for --format csv --format netcdf")
        raise refusal(message, hint=hint) from None
    return flopy.mf6


def input_files(problem: Problem) -> dict[str, bytes]:
    """The contents of MODFLOW's input files, by name, with the name file last."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            build_simulation(problem, Path(scratch)).write_simulation(silent=True)
            paths = sorted(Path(scratch).iterdir(), key=lambda path: (path.name == NAME_FILE, path.name))
            return {path.name: path.read_bytes() for path in paths}
    except OSError as error:
        raise write_failure(error, Path(error.filename or tempfile.tempdir or "")) from None


def build_simulation(problem: Problem, folder: Path) -> Any:
    """A `flopy.mf6.MFSimulation` that would write to `folder`."""
    mf6 = flopy_mf6()
    model = problem.model
    steps = problem.steps
    layer = build_layer(model)
    if not (layer.active & model.free).any():
        message = msg("every node to solve for starts dry, so there is no model for MODFLOW 6")
        raise refusal(message, problem.source)
    simulation = mf6.MFSimulation(sim_name=MODEL_NAME, sim_ws=folder, verbosity_level=0, write_headers=False)
    _keep_every_digit(simulation.simulation_data)
    periods = [(step.dt, 1, 1.0) for step in steps]  # length, number of steps, multiplier
    mf6.ModflowTdis(simulation, time_units="seconds", nper=len(steps), perioddata=periods)
    _add_solver(simulation, model)
    flow = mf6.ModflowGwf(simulation, modelname=MODEL_NAME, save_flows=True)
    _add_aquifer(flow, model, layer, problem.length_unit)
    _add_storage(flow, model, layer)
    _add_constant_heads(flow, model, layer)
    _add_stresses(flow, problem, layer.active & model.free)
    _add_leakage(flow, model, layer.active & model.leaky, steps, problem.source)
    _add_output(flow, problem)
    return simulation


def _keep_every_digit(settings: Any) -> None:
    settings.float_precision = 16
    settings.float_characters = 23
    settings.max_columns_of_data = 10


def _add_solver(simulation: Any, model: Model) -> None:
    """Closed far more tightly than ERR: the model stands for the converged equations."""
    # A leakance that stands for a constant head makes terms so large that their rounding alone is a residual.
    conductance = model.bed.conductivity * model.area[model.leaky] / model.bed.thickness[model.leaky]
    rounding = 1e-14 * np.abs(conductance * model.bed.head[model.leaky]).max(initial=0)
    flopy_mf6().ModflowIms(
        simulation,
        outer_dvclose=1e-8,
        outer_maximum=500,
        inner_dvclose=1e-10,
        inner_maximum=500,
        rcloserecord=max(1e-9, float(rounding)),
        linear_acceleration="CG",
        relaxation_factor=0.97,
    )


def _add_aquifer(flow: Any, model: Model, layer: Layer, length_unit: str) -> None:
    mf6 = flopy_mf6()
    rows, columns = layer.active.shape
    mf6.ModflowGwfdis(
        flow,
        length_units=_LENGTH_UNITS[length_unit],
        nrow=rows,
        ncol=columns,
        delr=model.column_widths,
        delc=model.row_heights,
        top=layer.top,
        botm=[layer.bottom],
        idomain=[layer.active.astype(int)],
    )
    mf6.ModflowGwfic(flow, strt=[model.initial_head])
    # The default averaging is our harmonic mean of transmissivity. NEWTON would weight thickness upstream instead.
    along_rows = np.where(layer.active & (model.conductivity == 0), _LEAST_CONDUCTIVITY, model.conductivity)
    along_columns = None if np.all(model.anisotropy == 1) else [along_rows * model.anisotropy]
    mf6.ModflowGwfnpf(flow, icelltype=int(layer.convertible), k=[along_rows], k22=along_columns)


def _add_storage(flow: Any, model: Model, layer: Layer) -> None:
    flopy_mf6().ModflowGwfsto(
        flow,
        storagecoefficient=True,
        ss_confined_only=layer.convertible,  # or else the confined coefficient would also act below the top
        iconvert=int(layer.convertible),
        ss=[model.confined_storage],
        sy=[model.specific_yield] if layer.convertible else None,
        transient={0: True},
    )


def _add_constant_heads(flow: Any, model: Model, layer: Layer) -> None:
    fixed = layer.active & (model.fixed | model.empty)
    if fixed.any():
        heads = np.where(model.empty, 0.0, model.initial_head)[fixed]
        flopy_mf6().ModflowGwfchd(flow, pname="chd", stress_period_data={0: _cell_list(fixed, head=heads)})


def _add_stresses(flow: Any, problem: Problem, free: np.ndarray) -> None:
    mf6 = flopy_mf6()
    periods_by_first_step = {period.steps[0].number - 1: period for period in problem.periods if period.steps}
    # Every well is listed in every period, at zero if it is off: an empty list would leave the last one standing.
    wells = free & (problem.peak_pumping != 0)
    if wells.any():
        rates = {index: _cell_list(wells, q=-period.pumping[wells]) for index, period in periods_by_first_step.items()}
        mf6.ModflowGwfwel(flow, pname="wel", stress_period_data=rates)
    if any(np.any(period.recharge) for period in problem.periods):
        recharge = {index: period.recharge * free for index, period in periods_by_first_step.items()}
        mf6.ModflowGwfrcha(flow, pname="rch", recharge=recharge)


def _add_leakage(flow: Any, model: Model, cells: np.ndarray, steps: Sequence[TimeStep], file: str) -> None:
    cell_count = int(cells.sum())
    if not cell_count:
        return
    by_period = {}
    for period, boundary in boundaries(model, cells, steps):
        by_period[period] = boundary
        if len(by_period) * cell_count > MOST_BOUNDARY_LINES:
            template = msg("transient leakage would take more than the limit of {limit:,} lines of MODFLOW input")
            hint = msg("take fewer steps, or make the leakage steady with --card SS=0")
            raise refusal(template.filled(limit=MOST_BOUNDARY_LINES), file, hint)
    mf6 = flopy_mf6()
    heads = {
        period: _cell_list(cells, bhead=boundary.head, cond=boundary.conductance)
        for period, boundary in by_period.items()
    }
    mf6.ModflowGwfghb(flow, pname="bed", stress_period_data=heads)
    if any(boundary.remainder.any() for boundary in by_period.values()):
        flows = {period: _cell_list(cells, q=boundary.remainder) for period, boundary in by_period.items()}
        mf6.ModflowGwfwel(flow, pname="bed_rest", filename=f"{MODEL_NAME}.bed.wel", stress_period_data=flows)


def _cell_list(cells: np.ndarray, **values: np.ndarray) -> Any:
    import pandas as pd

    row, column = np.nonzero(cells)
    return pd.DataFrame({"cellid_layer": 0, "cellid_row": row, "cellid_column": column, **values})


def _add_output(flow: Any, problem: Problem) -> None:
    step_count = len(problem.steps)
    printed = {number - 1 for number in problem.printed}
    # A period's orders stand until the next are given, so an empty block must follow each printed step.
    following = {period + 1 for period in printed if period + 1 < step_count}
    changes = sorted(printed | following)

    def orders(*outputs: str) -> dict[int, list[tuple[str, str]]]:
        block = [(output, "ALL") for output in outputs]
        return {period: list(block) if period in printed else [] for period in changes}

    flopy_mf6().ModflowGwfoc(
        flow,
        head_filerecord=HEAD_FILE,
        budget_filerecord=BUDGET_FILE,
        saverecord=orders("HEAD", "BUDGET"),
        printrecord=orders("BUDGET"),
    )
