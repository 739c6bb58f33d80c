"""Grids for GIS."""

import re

import numpy as np

from pinder.messages import msg

_NO_DATA = -9999.0
_HEADING = re.compile(r"\s*(?!nan\b)([a-z_]+)[ \t]+(\S+)", re.IGNORECASE)


def esri_grid(values: np.ndarray, x_edges: np.ndarray, y_edges: np.ndarray) -> str:
    """ESRI ASCII, row 0 on top. Oblong cells take GDAL's `dx` and `dy`, which not every program reads."""
    rows, columns = values.shape
    dx = np.ptp(x_edges) / columns
    dy = np.ptp(y_edges) / rows
    missing = _NO_DATA if not (values == _NO_DATA).any() else -3.4e38
    heading = {"ncols": columns, "nrows": rows, "xllcorner": x_edges.min(), "yllcorner": y_edges.min()}
    heading |= {"cellsize": dx} if np.isclose(dx, dy, rtol=1e-7, atol=0) else {"dx": dx, "dy": dy}
    lines = [f"{name} {value:.13g}" for name, value in (heading | {"NODATA_value": missing}).items()]
    pattern = " ".join(["%.10g"] * columns)
    cells = np.where(np.isfinite(values), values, missing)
    lines += [pattern % tuple(row) for row in cells.tolist()]
    return "\n".join(lines) + "\n"


def read_esri_grid(text: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values, with row 0 on top and NaN for none; the south-west corner; and a cell's width and height.

    Raises ValueError, saying what is wrong.
    """
    text = text.replace(",", ".")  # ArcGIS writes the decimal mark of its locale
    heading = {}
    position = 0
    while line := _HEADING.match(text, position):
        heading[line[1].lower()] = line[2]
        position = line.end()

    def number(*names: str) -> float:
        written = next((heading[name] for name in names if name in heading), "")
        if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", written):
            raise ValueError(msg("its heading gives no number for {name}", name=names[0]))
        return float(written)

    rows = int(number("nrows"))
    columns = int(number("ncols"))
    cell = np.array([number("cellsize", "dx"), number("cellsize", "dy")])
    if min(rows, columns, *cell) <= 0:
        raise ValueError(msg("its sizes must be positive"))
    corner = np.array([number(f"{axis}llcorner", f"{axis}llcenter") for axis in "xy"])
    is_centre = [f"{axis}llcorner" not in heading for axis in "xy"]
    corner -= np.where(is_centre, cell / 2, 0)
    try:
        values = np.array(text[position:].split(), float)
    except ValueError:
        raise ValueError(msg("it holds a value that is not a number")) from None
    if values.size != rows * columns:
        message = msg(
            "it has {size:,} values, not {rows:,} rows of {columns:,}", size=values.size, rows=rows, columns=columns
        )
        raise ValueError(message)
    # Programs round the largest single-precision number, their usual code, in different ways.
    values[(values == float(heading.get("nodata_value", _NO_DATA))) | (np.abs(values) > 1e30)] = np.nan
    return values.reshape(rows, columns), corner, cell
