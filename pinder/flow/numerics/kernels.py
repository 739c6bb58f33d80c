"""The IADI sweeps and the balance sums, compiled by Numba without fast-math.

Grids are flat, row after row. A sweep works out its coefficients for a band of rows at a time, in long loops that
vectorise and stay in cache; the outer ring is never free, so a neighbour that wraps round a row's end is harmless.
Each sweep solves for the change of head from the residual, which is algebraically Cabrera's eqs. 7 to 13 and loses less
to rounding.
"""

import numpy as np

from pinder.compiling import inner, kernel
from pinder.flow.numerics.balance import TERMS
from pinder.flow.numerics.layers import (
    ACROSS,
    BASE,
    BED_SUPPLY,
    CONFINED_STORAGE,
    DOWN,
    FREE,
    LEAKANCE,
    SUPPLY,
    TOP,
    YIELD,
)

CONVERGED, UNFINISHED, DRAINED = range(3)
BAND_ARRAYS = 6

Array = np.ndarray
_HALF_ACROSS, _HALF_DOWN, _EAST, _SOUTH, _PIVOT, _RESIDUAL = range(BAND_ARRAYS)
_STORAGE_ROW, _LEAKAGE_ROW, _CONSTANT_HEAD_ROW = map(TERMS.index, ("storage", "leakage", "constant_head"))
_TINY = 1e-300  # keeps 0/0 out of a face between two dead nodes


@inner
def _in_series(first: float, second: float) -> float:
    return first * second / (first + second + _TINY)


@inner
def _thickness(head: float, top: float, base: float) -> float:
    return max(min(head, top) - base, 0.0)


@inner
def _released(previous: float, head: float, top: float, below: float, above: float) -> float:
    """The volume a fall of head gives up, each part of the fall with its own coefficient."""
    return below * (min(previous, top) - min(head, top)) + above * (max(previous, top) - max(head, top))


@inner
def _faces(layers: Array, head: Array, band: Array, start: int, count: int, width: int) -> None:
    """The conductances to the next column and the next row, for `count` nodes from `start`."""
    h, top, base = head[start:], layers[TOP, start:], layers[BASE, start:]
    across, down = layers[ACROSS, start:], layers[DOWN, start:]
    half_across, half_down, east, south = band[_HALF_ACROSS], band[_HALF_DOWN], band[_EAST], band[_SOUTH]
    for n in range(count + width):
        thickness = _thickness(h[n], top[n], base[n])
        half_across[n], half_down[n] = across[n] * thickness, down[n] * thickness
    beside, below = half_across[1:], half_down[width:]
    for n in range(count):
        east[n], south[n] = _in_series(half_across[n], beside[n]), _in_series(half_down[n], below[n])


@inner
def _equations(grid: tuple, start: int, count: int, per_second: float, damping: float, along_rows: bool) -> None:
    """The diagonal and residual of `count` nodes from `start`. An infinite diagonal holds a node still."""
    layers, previous, head, _, _, band, width = grid
    _faces(layers, head, band, start - width, count + width, width)
    h, old, top = head[start:], previous[start:], layers[TOP, start:]
    below, above = layers[YIELD, start:], layers[CONFINED_STORAGE, start:]
    leakance, supply, free = layers[LEAKANCE, start:], layers[SUPPLY, start:], layers[FREE, start:]
    pivot, residual = band[_PIVOT], band[_RESIDUAL]
    for n in range(count):
        unconfined, confined = below[n], above[n]
        released = _released(old[n], h[n], top[n], unconfined, confined)
        residual[n] = supply[n] - leakance[n] * h[n] + released * per_second
        pivot[n] = (confined if h[n] > top[n] else unconfined) * per_second + leakance[n]
    west, east, north, south = band[_EAST, width - 1 :], band[_EAST, width:], band[_SOUTH], band[_SOUTH, width:]
    h_west, h_east, h_north, h_south = (
        head[start - 1 :],
        head[start + 1 :],
        head[start - width :],
        head[start + width :],
    )
    for n in range(count):
        sideways = west[n] * (h_west[n] - h[n]) + east[n] * (h_east[n] - h[n])
        residual[n] += sideways + (north[n] * (h_north[n] - h[n]) + south[n] * (h_south[n] - h[n]))
    row_share, column_share = damping + along_rows, damping + (not along_rows)
    for n in range(count):
        diagonal = pivot[n] + row_share * (west[n] + east[n]) + column_share * (north[n] + south[n])
        pivot[n] = diagonal if diagonal * free[n] > _TINY else np.inf


@inner
def _forward(line: tuple, n: np.uint64, before: tuple[float, float, float]) -> tuple[float, float, float]:
    """One node of the forward pass. `before` is the conductance, ratio and change of the node to the west."""
    east, pivot, residual, ratio, change = line
    west, west_ratio, west_change = before
    conductance, inverse = east[n], 1 / (pivot[n] - west * west_ratio)
    own_ratio, own_change = conductance * inverse, (residual[n] + west * west_change) * inverse
    ratio[n], change[n] = own_ratio, own_change
    return conductance, own_ratio, own_change


@inner
def _solve_rows(band: Array, change: Array, rows: int, width: int) -> None:
    """Thomas's algorithm along each row of a band, four at a time so that their divisions overlap.

    Where fewer than four are left, the last is done more than once.
    """
    ratio, partial = band[_HALF_ACROSS], band[_HALF_DOWN]
    line = band[_EAST, width:], band[_PIVOT], band[_RESIDUAL], ratio, partial
    for row in range(0, rows, 4):
        a, b = np.uint64(row * width), np.uint64(min(row + 1, rows - 1) * width)
        c, d = np.uint64(min(row + 2, rows - 1) * width), np.uint64(min(row + 3, rows - 1) * width)
        first = second = third = fourth = (0.0, 0.0, 0.0)
        for column in range(width):
            n = np.uint64(column)
            first, second = _forward(line, a + n, first), _forward(line, b + n, second)
            third, fourth = _forward(line, c + n, third), _forward(line, d + n, fourth)
        east_a = east_b = east_c = east_d = 0.0
        for column in range(width):
            n = np.uint64(width - 1 - column)
            east_a, east_b = partial[a + n] + ratio[a + n] * east_a, partial[b + n] + ratio[b + n] * east_b
            east_c, east_d = partial[c + n] + ratio[c + n] * east_c, partial[d + n] + ratio[d + n] * east_d
            change[a + n], change[b + n], change[c + n], change[d + n] = east_a, east_b, east_c, east_d


@inner
def _eliminate_columns(band: Array, ratio: Array, change: Array, rows: int, width: int) -> None:
    """The forward pass down all columns at once. `ratio` and `change` begin at the row above the band."""
    for row in range(rows):
        above, here = row * width, (row + 1) * width
        north, south, pivot, residual = (
            band[_SOUTH, above:],
            band[_SOUTH, here:],
            band[_PIVOT, above:],
            band[_RESIDUAL, above:],
        )
        ratio_above, change_above, ratio_here, change_here = ratio[above:], change[above:], ratio[here:], change[here:]
        for n in range(width):
            inverse = 1 / (pivot[n] - north[n] * ratio_above[n])
            ratio_here[n], change_here[n] = south[n] * inverse, (residual[n] + north[n] * change_above[n]) * inverse


@inner
def _sweep(grid: tuple, per_second: float, damping: float, along_rows: bool) -> None:
    """Leaves each node's change of head in the grid's `change`."""
    _, _, head, ratio, change, band, width = grid
    last_row, band_rows = len(head) // width - 1, band.shape[1] // width - 2
    for row in range(1, last_row, band_rows):
        rows, start = min(band_rows, last_row - row), row * width
        _equations(grid, start, rows * width, per_second, damping, along_rows)
        if along_rows:
            _solve_rows(band, change[start:], rows, width)
        else:
            _eliminate_columns(band, ratio[start - width :], change[start - width :], rows, width)
    for row in range(0 if along_rows else last_row - 1, 0, -1):
        here, factor, below = change[row * width :], ratio[row * width :], change[(row + 1) * width :]
        for n in range(width):
            here[n] += factor[n] * below[n]


@inner
def _move_heads(grid: tuple, tolerance: float) -> tuple[int, int]:
    """Counts the heads that moved more than `tolerance`, and those now at or below their base."""
    layers, _, head, _, change, _, _ = grid
    base, free = layers[BASE], layers[FREE]
    moved = drained = 0
    for n in range(len(head)):
        new = head[n] + change[n]
        moved += not abs(change[n]) <= tolerance
        drained += (new <= base[n]) & (free[n] > 0)
        head[n] = new
    return moved, drained


@kernel
def iterate(
    grid: tuple, dt: float, parameters: Array, tolerance: float, sweeps: tuple[int, int, int, int]
) -> tuple[int, int]:
    """Run sweeps until the step converges, a node drains or `stop` is reached. Returns why, and the sweeps done.

    `grid` is (layers, previous heads, heads, work space, change, band's work space, width). `sweeps` is (start, stop,
    test_every, last); they count from 0, a row sweep then a column sweep. Convergence is tested whenever the count is a
    multiple of `test_every`, and at `last`.
    """
    start, stop, test_every, last = sweeps
    for sweep in range(start, stop):
        _sweep(grid, 1 / dt, parameters[sweep // 2 % len(parameters)], sweep % 2 == 0)
        moved, drained = _move_heads(grid, tolerance)
        done = sweep + 1
        if drained:
            return DRAINED, done
        if moved == 0 and (done % test_every == 0 or done == last):
            return CONVERGED, done
    return UNFINISHED, stop


@kernel
def head_dependent_volumes(
    layers: Array, previous: Array, head: Array, fixed_faces: Array, dt: float, totals: Array
) -> None:
    """Put a step's storage, leakage and constant-head volumes in their rows of `totals`, as a Balance has them.

    Each row of `fixed_faces` is a free node, the fixed node beside it, and the layer that joins them.
    """
    top, base, free = layers[TOP], layers[BASE], layers[FREE]
    below, above, supply, leakance = layers[YIELD], layers[CONFINED_STORAGE], layers[BED_SUPPLY], layers[LEAKANCE]
    released_in = released_out = leaked_in = leaked_out = 0.0
    for n in range(len(head)):
        if free[n] > 0:
            released = _released(previous[n], head[n], top[n], below[n], above[n])
            leaked = (supply[n] - leakance[n] * head[n]) * dt
            released_in, released_out = released_in + max(released, 0.0), released_out + max(-released, 0.0)
            leaked_in, leaked_out = leaked_in + max(leaked, 0.0), leaked_out + max(-leaked, 0.0)
    totals[_STORAGE_ROW, 0], totals[_STORAGE_ROW, 1] = released_in, released_out
    totals[_LEAKAGE_ROW, 0], totals[_LEAKAGE_ROW, 1] = leaked_in, leaked_out
    for face in range(len(fixed_faces)):
        node, fixed, joining = fixed_faces[face, 0], fixed_faces[face, 1], fixed_faces[face, 2]
        here = layers[joining, node] * _thickness(head[node], top[node], base[node])
        there = layers[joining, fixed] * _thickness(head[fixed], top[fixed], base[fixed])
        inflow = _in_series(here, there) * (head[fixed] - head[node]) * dt
        totals[_CONSTANT_HEAD_ROW, 0] += max(inflow, 0.0)
        totals[_CONSTANT_HEAD_ROW, 1] += max(-inflow, 0.0)
