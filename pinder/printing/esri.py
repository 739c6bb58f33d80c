"""Grids for GIS."""

import numpy as np

_NO_DATA = -9999.0


def esri_grid(values: np.ndarray, x_edges: np.ndarray, y_edges: np.ndarray) -> str:
    """ESRI ASCII, row 0 on top. Oblong cells take GDAL's `dx` and `dy`, which not every program reads."""
    rows, columns = values.shape
    dx, dy = np.ptp(x_edges) / columns, np.ptp(y_edges) / rows
    missing = _NO_DATA if not (values == _NO_DATA).any() else -3.4e38
    heading = {"ncols": columns, "nrows": rows, "xllcorner": x_edges.min(), "yllcorner": y_edges.min()}
    heading |= {"cellsize": dx} if np.isclose(dx, dy, rtol=1e-7, atol=0) else {"dx": dx, "dy": dy}
    lines = [f"{name} {value:.13g}" for name, value in (heading | {"NODATA_value": missing}).items()]
    pattern = " ".join(["%.10g"] * columns)
    return (
        "\n".join(lines + [pattern % (*row,) for row in np.where(np.isfinite(values), values, missing).tolist()]) + "\n"
    )
