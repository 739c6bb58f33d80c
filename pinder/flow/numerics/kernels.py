"""The IADI sweeps and the balance sums, compiled by Numba without fast-math.

Grids are flat, row after row, so the node to the east of n is n + 1 and the one to the south is n + width. The outer
ring is never free, so a neighbour that wraps round a row's end is harmless. A sweep works out its equations for a band
of rows at a time, in long loops that vectorise and stay in cache. It solves for the change of head from the residual,
which is algebraically Cabrera's eqs. 7 to 13 and loses less to rounding.

An unsigned index spares Numba its test for a negative one.
"""

from typing import NamedTuple

import numpy as np

from pinder.compiling import inner, kernel
from pinder.flow.numerics.balance import TERMS
from pinder.flow.numerics.coefficients import (
    ACROSS,
    BASE,
    BED_SUPPLY,
    CONFINED_STORAGE,
    DOWN,
    LEAKANCE,
    SUPPLY,
    TOP,
    YIELD,
)

Array = np.ndarray

# Why `iterate` returned.
CONVERGED, UNFINISHED, DRAINED = range(3)

# The rows of `nodes`, the work space with a value for every node. RATIO belongs to Thomas's algorithm.
NODE_ARRAYS = 5
PREVIOUS, HEAD, THICKNESS, RATIO, CHANGE = range(NODE_ARRAYS)

# The rows of `band`, the work space for a band of rows. The conductances begin at the row above it.
BAND_ARRAYS = 6
_EAST, _SOUTH, _PIVOT, _RESIDUAL, _ROW_RATIO, _ROW_CHANGE = range(BAND_ARRAYS)

_STORAGE_ROW = TERMS.index("storage")
_LEAKAGE_ROW = TERMS.index("leakage")
_CONSTANT_HEAD_ROW = TERMS.index("constant_head")
_TINY = 1e-300  # keeps 0/0 out of a face between two dead nodes


class Grid(NamedTuple):
    """All that the sweeps read and write. `spans` has each row's first free column, and the one after its last."""

    coefficients: Array
    free: Array
    is_leaky: bool
    width: int
    spans: Array
    nodes: Array
    band: Array


@inner
def _in_series(first: float, second: float) -> float:
    return first * second / (first + second + _TINY)


@inner
def _thickness(head: float, top: float, base: float) -> float:
    return max(min(head, top) - base, 0.0)


@inner
def _released(previous: float, head: float, top: float, unconfined: float, confined: float) -> float:
    """The volume a fall of head gives up, each part of the fall with its own coefficient."""
    fall_below_top = min(previous, top) - min(head, top)
    fall_above_top = max(previous, top) - max(head, top)
    return unconfined * fall_below_top + confined * fall_above_top


@inner
def _conductances(coefficients: Array, nodes: Array, band: Array, start: int, count: int, width: int) -> None:
    """Of the faces to the east and the south, for `count` nodes from `start` (eq. 5)."""
    thickness = nodes[THICKNESS, start:]
    east_thickness = nodes[THICKNESS, start + 1 :]
    south_thickness = nodes[THICKNESS, start + width :]
    across = coefficients[ACROSS, start:]
    east_across = coefficients[ACROSS, start + 1 :]
    down = coefficients[DOWN, start:]
    south_down = coefficients[DOWN, start + width :]
    east = band[_EAST]
    south = band[_SOUTH]
    for n in range(count):
        own_thickness = thickness[n]
        east[n] = _in_series(across[n] * own_thickness, east_across[n] * east_thickness[n])
        south[n] = _in_series(down[n] * own_thickness, south_down[n] * south_thickness[n])


@inner
def _equations(grid: Grid, start: int, count: int, dt: float, row_share: float, column_share: float) -> None:
    """Each node's residual, and its pivot with a share of the conductances in each direction.

    An infinite pivot holds a node still. It is one loop, since a large grid's time goes in fetching these arrays.
    """
    head = grid.nodes[HEAD, start:]
    west_head = grid.nodes[HEAD, start - 1 :]
    east_head = grid.nodes[HEAD, start + 1 :]
    north_head = grid.nodes[HEAD, start - grid.width :]
    south_head = grid.nodes[HEAD, start + grid.width :]
    previous = grid.nodes[PREVIOUS, start:]
    top = grid.coefficients[TOP, start:]
    yields = grid.coefficients[YIELD, start:]
    storages = grid.coefficients[CONFINED_STORAGE, start:]
    leakances = grid.coefficients[LEAKANCE, start:]
    supply = grid.coefficients[SUPPLY, start:]
    free = grid.free[start:]
    is_leaky = grid.is_leaky
    west, east, north, south = _faces(grid.band, grid.width)
    residual = grid.band[_RESIDUAL]
    pivot = grid.band[_PIVOT]
    per_second = 1 / dt
    for n in range(count):
        unconfined = yields[n]
        confined = storages[n]
        released = _released(previous[n], head[n], top[n], unconfined, confined)
        storage = confined if head[n] > top[n] else unconfined
        leakance = leakances[n] if is_leaky else 0.0
        own_inflow = supply[n] - leakance * head[n] + released * per_second
        along_row = west[n] * (west_head[n] - head[n]) + east[n] * (east_head[n] - head[n])
        along_column = north[n] * (north_head[n] - head[n]) + south[n] * (south_head[n] - head[n])
        own_pivot = storage * per_second + leakance
        diagonal = own_pivot + row_share * (west[n] + east[n]) + column_share * (north[n] + south[n])
        moves = (diagonal > _TINY) & free[n]
        residual[n] = own_inflow + (along_row + along_column)
        pivot[n] = diagonal if moves else np.inf


@inner
def _faces(band: Array, width: int) -> tuple[Array, Array, Array, Array]:
    """The conductances to the west, east, north and south of a band's nodes."""
    return band[_EAST, width - 1 :], band[_EAST, width:], band[_SOUTH], band[_SOUTH, width:]


@inner
def _forward(arrays: tuple, n: np.uint64, western: tuple[float, float, float]) -> tuple[float, float, float]:
    """One node of a row's forward pass. Takes and gives a node's conductance to the east, its ratio and its change."""
    east, pivot, residual, ratios, changes = arrays
    west, west_ratio, west_change = western
    conductance = east[n]
    inverse = 1 / (pivot[n] - west * west_ratio)
    ratio = conductance * inverse
    change = (residual[n] + west * west_change) * inverse
    ratios[n] = ratio
    changes[n] = change
    return conductance, ratio, change


@inner
def _backward(arrays: tuple, change: Array, n: np.uint64, east_change: float) -> float:
    """One node of a row's backward pass."""
    _, _, _, ratios, changes = arrays
    final = changes[n] + ratios[n] * east_change
    change[n] = final
    return final


@inner
def _columns_spanned(spans: Array) -> tuple[int, int]:
    """The first column in which any of some rows has a free node, and the one after the last."""
    first, stop = spans[0]
    for row in range(1, len(spans)):
        first = min(first, spans[row, 0])
        stop = max(stop, spans[row, 1])
    return first, stop


@inner
def _solve_rows(band: Array, spans: Array, change: Array, rows: int, width: int) -> None:
    """Thomas's algorithm along each row of a band, four rows at a time so that their divisions overlap.

    Where fewer than four are left, the last is done more than once.
    """
    arrays = (band[_EAST, width:], band[_PIVOT], band[_RESIDUAL], band[_ROW_RATIO], band[_ROW_CHANGE])
    for row in range(0, rows, 4):
        row_a = np.uint64(row * width)
        row_b = np.uint64(min(row + 1, rows - 1) * width)
        row_c = np.uint64(min(row + 2, rows - 1) * width)
        row_d = np.uint64(min(row + 3, rows - 1) * width)
        first, stop = _columns_spanned(spans[row : min(row + 4, rows)])
        west_a = west_b = west_c = west_d = (0.0, 0.0, 0.0)
        for column in range(first, stop):
            n = np.uint64(column)
            west_a = _forward(arrays, row_a + n, west_a)
            west_b = _forward(arrays, row_b + n, west_b)
            west_c = _forward(arrays, row_c + n, west_c)
            west_d = _forward(arrays, row_d + n, west_d)
        east_a = east_b = east_c = east_d = 0.0
        for column in range(stop - 1, first - 1, -1):
            n = np.uint64(column)
            east_a = _backward(arrays, change, row_a + n, east_a)
            east_b = _backward(arrays, change, row_b + n, east_b)
            east_c = _backward(arrays, change, row_c + n, east_c)
            east_d = _backward(arrays, change, row_d + n, east_d)


@inner
def _eliminate_columns(nodes: Array, band: Array, start: int, count: int, width: int) -> None:
    """The forward pass of Thomas's algorithm, down all the columns of a band at once."""
    _, _, north, south = _faces(band, width)
    pivot = band[_PIVOT]
    residual = band[_RESIDUAL]
    north_ratio = nodes[RATIO, start - width :]
    north_change = nodes[CHANGE, start - width :]
    ratio = nodes[RATIO, start:]
    change = nodes[CHANGE, start:]
    for n in range(count):
        inverse = 1 / (pivot[n] - north[n] * north_ratio[n])
        own_change = (residual[n] + north[n] * north_change[n]) * inverse
        ratio[n] = south[n] * inverse
        change[n] = own_change


@inner
def _substitute_columns(nodes: Array, width: int) -> None:
    """The backward pass, up all the columns at once."""
    for row in range(nodes.shape[1] // width - 2, 0, -1):
        ratio = nodes[RATIO, row * width :]
        change = nodes[CHANGE, row * width :]
        south_change = nodes[CHANGE, (row + 1) * width :]
        for n in range(width):
            change[n] += ratio[n] * south_change[n]


@inner
def _sweep(grid: Grid, dt: float, damping: float, by_rows: bool) -> None:
    """Leaves each node's change of head in `nodes[CHANGE]`. The direction of the sweep is implicit."""
    nodes = grid.nodes
    band = grid.band
    width = grid.width
    row_share = damping + 1 if by_rows else damping
    column_share = damping if by_rows else damping + 1
    last_row = nodes.shape[1] // width - 1
    band_rows = band.shape[1] // width - 1
    for row in range(1, last_row, band_rows):
        rows = min(band_rows, last_row - row)
        start = row * width
        count = rows * width
        _conductances(grid.coefficients, nodes, band, start - width, count + width, width)
        _equations(grid, start, count, dt, row_share, column_share)
        if by_rows:
            _solve_rows(band, grid.spans[row:], nodes[CHANGE, start:], rows, width)
        else:
            _eliminate_columns(nodes, band, start, count, width)
    if not by_rows:
        _substitute_columns(nodes, width)


@inner
def _prepare_nodes(grid: Grid) -> None:
    head = grid.nodes[HEAD]
    thickness = grid.nodes[THICKNESS]
    top = grid.coefficients[TOP]
    base = grid.coefficients[BASE]
    for n in range(len(head)):
        thickness[n] = _thickness(head[n], top[n], base[n])
    grid.nodes[CHANGE][:] = 0.0  # a sweep by rows sets nothing outside the spans


@inner
def _move_heads(grid: Grid, tolerance: float) -> tuple[bool, bool]:
    """Update the heads and thicknesses. Says whether a head moved more than `tolerance`, and whether one has drained."""
    head = grid.nodes[HEAD]
    change = grid.nodes[CHANGE]
    thickness = grid.nodes[THICKNESS]
    top = grid.coefficients[TOP]
    base = grid.coefficients[BASE]
    free = grid.free
    moved = 0
    drained = 0
    for n in range(len(head)):
        new = head[n] + change[n]
        moved += not abs(change[n]) <= tolerance  # NaN counts as a move
        drained += (new <= base[n]) & free[n]
        thickness[n] = _thickness(new, top[n], base[n])
        head[n] = new
    return moved > 0, drained > 0


@kernel
def iterate(
    grid_parts: tuple, dt: float, parameters: Array, tolerance: float, sweeps: tuple[int, int, int, int]
) -> tuple[int, int]:
    """Sweep until the step converges, a node drains or `stop` is reached. Returns why, and the sweeps done.

    `sweeps` is (start, stop, test_every, last). They count from 0, a row sweep then a column sweep. Convergence is
    tested whenever the count is a multiple of `test_every`, and at `last`.
    """
    grid = Grid(*grid_parts)
    start, stop, test_every, last = sweeps
    _prepare_nodes(grid)
    for sweep in range(start, stop):
        damping = parameters[sweep // 2 % len(parameters)]
        _sweep(grid, dt, damping, sweep % 2 == 0)
        has_moved, has_drained = _move_heads(grid, tolerance)
        done = sweep + 1
        if has_drained:
            return DRAINED, done
        if not has_moved and (done % test_every == 0 or done == last):
            return CONVERGED, done
    return UNFINISHED, stop


@inner
def _storage_volumes(coefficients: Array, free: Array, previous: Array, head: Array, volumes: Array) -> None:
    top = coefficients[TOP]
    yields = coefficients[YIELD]
    storages = coefficients[CONFINED_STORAGE]
    entered = left = 0.0
    for n in range(len(head)):
        if free[n]:
            released = _released(previous[n], head[n], top[n], yields[n], storages[n])
            entered += max(released, 0.0)
            left += max(-released, 0.0)
    volumes[_STORAGE_ROW, 0] = entered
    volumes[_STORAGE_ROW, 1] = left


@inner
def _leakage_volumes(coefficients: Array, leaky_nodes: Array, head: Array, dt: float, volumes: Array) -> None:
    entered = left = 0.0
    for node in leaky_nodes:
        leaked = (coefficients[BED_SUPPLY, node] - coefficients[LEAKANCE, node] * head[node]) * dt
        entered += max(leaked, 0.0)
        left += max(-leaked, 0.0)
    volumes[_LEAKAGE_ROW, 0] = entered
    volumes[_LEAKAGE_ROW, 1] = left


@kernel
def head_dependent_volumes(
    coefficients: Array,
    free: Array,
    previous: Array,
    head: Array,
    leaky_nodes: Array,
    fixed_faces: Array,
    dt: float,
    volumes: Array,
) -> None:
    """Put a step's storage, leakage and constant-head volumes in their rows of `volumes`, as a Balance has them.

    Each row of `fixed_faces` is a free node, the fixed node beside it, and the coefficient that joins them.
    """
    _storage_volumes(coefficients, free, previous, head, volumes)
    _leakage_volumes(coefficients, leaky_nodes, head, dt, volumes)
    top = coefficients[TOP]
    base = coefficients[BASE]
    for face in range(len(fixed_faces)):
        node = fixed_faces[face, 0]
        fixed = fixed_faces[face, 1]
        direction = fixed_faces[face, 2]
        here = coefficients[direction, node] * _thickness(head[node], top[node], base[node])
        there = coefficients[direction, fixed] * _thickness(head[fixed], top[fixed], base[fixed])
        inflow = _in_series(here, there) * (head[fixed] - head[node]) * dt
        volumes[_CONSTANT_HEAD_ROW, 0] += max(inflow, 0.0)
        volumes[_CONSTANT_HEAD_ROW, 1] += max(-inflow, 0.0)
