"""A run's heads and drawdowns as long-form CSV and as NetCDF."""

from typing import Any, BinaryIO

import numpy as np
from scipy.io import netcdf_file

from pinder.cards.diagnostics import printable
from pinder.export.coordinates import centres, x_bounds, y_bounds
from pinder.flow.result import FlowResult
from pinder.version import __version__

_CSV_COLUMNS = ["step", "time", "row", "column", "x", "y", "head", "drawdown", "converged"]
_LARGE_FILE_FORMAT = 2


def write_csv(result: FlowResult, stream: BinaryIO) -> None:
    """A row for each node at each printed step."""
    column_x = centres(x_bounds(result.problem.model))
    row_y = centres(y_bounds(result.problem.model))
    nodes = result.nodes
    nodes["x"] = column_x[nodes["column"] - 1]
    nodes["y"] = row_y[nodes["row"] - 1]
    printed_index = np.searchsorted(result.run.step, nodes["step"])
    nodes["converged"] = _converged(result)[printed_index]
    nodes.to_csv(stream, columns=_CSV_COLUMNS, index=False, lineterminator="\n")


def write_netcdf(result: FlowResult, stream: BinaryIO) -> None:
    """The printed steps as NetCDF 3, under the CF conventions."""
    model = result.problem.model
    rows, columns = model.shape
    dimensions = {"time": len(result.time), "y": rows, "x": columns, "edge": 2}
    with netcdf_file(stream, "w", version=_LARGE_FILE_FORMAT) as file:
        for name, size in dimensions.items():
            if size:
                file.createDimension(name, size)
        _describe(file, result)
        _add_axis(file, "x", x_bounds(model), result.length_unit, "column", "from the left edge of the first column")
        _add_axis(file, "y", y_bounds(model), result.length_unit, "row", "up from the bottom edge of the last row")
        if len(result.time):  # NetCDF 3 has no fixed dimension of length zero
            _add_steps(file, result)


def _converged(result: FlowResult) -> np.ndarray:
    """1 or 0 for each printed step, so that a file read on its own still shows a step that failed."""
    return np.array([record.converged for record in result.run.printed_records], np.int32)


def _describe(file: netcdf_file, result: FlowResult) -> None:
    file.Conventions = "CF-1.8"
    title = " ".join(line.strip() for line in result.title).strip()
    file.title = printable(title or result.cards.name).encode()
    file.history = f"written by pinder {__version__}"
    file.source = f"pinder {__version__}"
    for name, value in result.provenance.items():
        setattr(file, name, value if isinstance(value, str) else " ".join(value))
    file.solver = result.solver
    file.status = result.status
    file.comment = "Cards state no unit of length. The unit is that of the deck's dialect or layout."


def _add_axis(file: netcdf_file, name: str, bounds: np.ndarray, unit: str, index: str, origin: str) -> None:
    attributes = {
        "units": unit,
        "axis": name.upper(),
        "bounds": f"{name}_bounds",
        "long_name": f"cell centre, {origin}",
    }
    _add_variable(file, name, (name,), centres(bounds), **attributes)
    _add_variable(file, f"{name}_bounds", (name, "edge"), bounds)
    numbers = np.arange(1, len(bounds) + 1, dtype=np.int32)
    _add_variable(file, index, (name,), numbers, long_name=f"{index} in the deck")


def _add_steps(file: netcdf_file, result: FlowResult) -> None:
    run = result.run
    # A CF time axis needs a date to count from. Cards have none, so this is a plain coordinate.
    no_date = "Elapsed time. The deck gives no calendar date."
    _add_variable(
        file,
        "time",
        ("time",),
        run.time,
        units="s",
        long_name="the deck's clock at the end of the step",
        comment=no_date,
    )
    _add_variable(file, "step", ("time",), run.step.astype(np.int32), long_name="time step")
    flags = {"flag_values": np.array([0, 1], np.int32), "flag_meanings": "not_converged converged"}
    _add_variable(
        file, "converged", ("time",), _converged(result), long_name="1 if the step converged, 0 if not", **flags
    )
    field: dict[str, Any] = {
        "units": result.length_unit,
        "_FillValue": np.float64(np.nan),
        "coordinates": "step row column",
        "ancillary_variables": "converged",
    }
    _add_variable(file, "head", ("time", "y", "x"), run.head, long_name="hydraulic head", **field)
    _add_variable(file, "drawdown", ("time", "y", "x"), run.drawdown, long_name="initial head less head", **field)


def _add_variable(
    file: netcdf_file, name: str, dimensions: tuple[str, ...], values: np.ndarray, **attributes: Any
) -> None:
    variable = file.createVariable(name, values.dtype, dimensions)
    variable[:] = values
    for attribute, value in attributes.items():
        setattr(variable, attribute, value)
