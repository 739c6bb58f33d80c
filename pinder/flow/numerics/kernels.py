"""The IADI sweeps and the balance sums, compiled by Numba without fast-math.

A sweep is implicit along its arrays' first axis, so its lines advance together and the inner loops vectorise. The row
sweep is the same code on transposed arrays. Each solves for the change of head from the residual, which is
algebraically Cabrera's eqs. 7 to 13 and loses less to rounding.
"""

import numpy as np

from pinder.compiling import inner, kernel
from pinder.flow.numerics.layers import (
    BASE,
    BED_SUPPLY,
    CONDUCTIVITY,
    CONFINED_STORAGE,
    FREE,
    LEAKANCE,
    SUPPLY,
    TOP,
    YIELD,
)

CONVERGED, UNFINISHED, DRAINED = range(3)

Array = np.ndarray
_TINY = 1e-300  # keeps 0/0 out of a face between two dead nodes
_TILE = 16


@inner
def _face(first: float, second: float, first_length: float, second_length: float, breadth: float) -> float:
    return 2 * first * second * breadth / (first * second_length + second * first_length + _TINY)


@inner
def _transmissivity(layers: Array, head: Array, i: int, j: int) -> float:
    return layers[CONDUCTIVITY, i, j] * max(min(head[i, j], layers[TOP, i, j]) - layers[BASE, i, j], 0.0)


@inner
def _released(layers: Array, previous: float, head: float, i: int, j: int) -> float:
    """The volume a fall of head gives up, each part of the fall with its own coefficient."""
    top = layers[TOP, i, j]
    below = layers[YIELD, i, j] * (min(previous, top) - min(head, top))
    return below + layers[CONFINED_STORAGE, i, j] * (max(previous, top) - max(head, top))


@inner
def _eliminate(grid: tuple, per_second: float, damping: float) -> None:
    """The forward pass of Thomas's algorithm, with the coefficients worked out on the way."""
    layers, previous, head, along, across, ratio, change, lines = grid
    here, ahead, behind_face, ahead_face, side_face, pivot, residual = (
        lines[0], lines[1], lines[2], lines[3], lines[4], lines[5], lines[6],
    )  # fmt: skip
    count, width = head.shape
    for j in range(width):
        ahead[j] = _transmissivity(layers, head, 0, j)
    for i in range(count - 1):
        here, ahead = ahead, here
        behind_face, ahead_face = ahead_face, behind_face
        length, next_length = along[i], along[i + 1]
        for j in range(width):
            ahead[j] = _transmissivity(layers, head, i + 1, j)
        for j in range(width):
            ahead_face[j] = _face(here[j], ahead[j], length, next_length, across[j])
        if i == 0:
            continue
        for j in range(width - 1):
            side_face[j] = _face(here[j], here[j + 1], across[j], across[j + 1], length)
        for k in range(width - 2):
            j = k + 1
            h = head[i, j]
            confined, unconfined = layers[CONFINED_STORAGE, i, j], layers[YIELD, i, j]
            pivot[j] = (confined if h > layers[TOP, i, j] else unconfined) * per_second + layers[LEAKANCE, i, j]
            gain = layers[SUPPLY, i, j] - layers[LEAKANCE, i, j] * h
            residual[j] = gain + _released(layers, previous[i, j], h, i, j) * per_second
        for k in range(width - 2):
            j = k + 1
            h, back, forth = head[i, j], behind_face[j], ahead_face[j]
            left, right = side_face[k], side_face[j]
            inflow = back * (head[i - 1, j] - h) + forth * (head[i + 1, j] - h)
            inflow += left * (head[i, k] - h) + right * (head[i, j + 1] - h)
            residual[j] += inflow + back * change[i - 1, j]
            pivot[j] += back + forth + damping * (back + forth + left + right) - back * ratio[i - 1, j]
        for k in range(width - 2):
            j = k + 1
            inverse = layers[FREE, i, j] / pivot[j]
            inverse = inverse if pivot[j] > _TINY else 0.0
            ratio[i, j] = ahead_face[j] * inverse
            change[i, j] = residual[j] * inverse


@inner
def _substitute(grid: tuple, tolerance: float) -> tuple[int, int]:
    """The backward pass. Counts the heads that moved more than `tolerance`, and those now at or below their base."""
    layers, _, head, _, _, ratio, change, _ = grid
    count, width = head.shape
    moved = drained = 0
    for i in range(count - 2, 0, -1):
        for j in range(width):
            step = change[i, j] + ratio[i, j] * change[i + 1, j]
            change[i, j] = step
            head[i, j] += step
            moved += not abs(step) <= tolerance
        for j in range(width):
            drained += (head[i, j] <= layers[BASE, i, j]) & (layers[FREE, i, j] > 0)
    return moved, drained


@inner
def _transpose(source: Array, target: Array) -> None:
    count, width = source.shape
    for start in range(0, count, _TILE):
        for j in range(width):
            for i in range(np.uint64(start), np.uint64(min(start + _TILE, count))):
                target[j, i] = source[i, j]


@kernel
def iterate(
    by_rows: tuple, by_columns: tuple, dt: float, parameters: Array, tolerance: float, sweeps: tuple[int, int, int, int]
) -> tuple[int, int]:
    """Run sweeps until the step converges, a node drains or `stop` is reached. Returns why, and the sweeps done.

    `sweeps` is (start, stop, test_every, last). Sweeps count from 0, a row sweep then a column sweep. Convergence is
    tested whenever the count is a multiple of `test_every`, and at `last`. The heads end up in `by_columns`.
    """
    start, stop, test_every, last = sweeps
    head, transposed_head = by_columns[2], by_rows[2]
    _transpose(by_columns[1], by_rows[1])
    for sweep in range(start, stop):
        along_rows = sweep % 2 == 0
        grid = by_rows if along_rows else by_columns
        if along_rows:
            _transpose(head, transposed_head)
        _eliminate(grid, 1 / dt, parameters[sweep // 2 % len(parameters)])
        moved, drained = _substitute(grid, tolerance)
        if along_rows:
            _transpose(transposed_head, head)
        done = sweep + 1
        if drained:
            return DRAINED, done
        if moved == 0 and (done % test_every == 0 or done == last):
            return CONVERGED, done
    return UNFINISHED, stop


@inner
def _tally(totals: Array, term: int, inflow: float) -> None:
    totals[term, 0] += max(inflow, 0.0)
    totals[term, 1] += max(-inflow, 0.0)


@kernel
def head_dependent_volumes(
    layers: Array, previous: Array, head: Array, heights: Array, widths: Array, dt: float, totals: Array
) -> None:
    """Add a step's storage, leakage and constant-head volumes to the rows of `totals`, as (in, out)."""
    rows, columns = head.shape
    for i in range(1, rows - 1):
        for j in range(1, columns - 1):
            if layers[FREE, i, j] == 0:
                continue
            h = head[i, j]
            _tally(totals, 0, _released(layers, previous[i, j], h, i, j))
            if layers[LEAKANCE, i, j] > 0:
                _tally(totals, 1, (layers[BED_SUPPLY, i, j] - layers[LEAKANCE, i, j] * h) * dt)
            if layers[FREE, i - 1, j] + layers[FREE, i + 1, j] + layers[FREE, i, j - 1] + layers[FREE, i, j + 1] == 4:
                continue
            here = _transmissivity(layers, head, i, j)
            for row, column in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)):
                if layers[FREE, row, column] == 0:
                    there = _transmissivity(layers, head, row, column)
                    if row == i:
                        conductance = _face(here, there, widths[j], widths[column], heights[i])
                    else:
                        conductance = _face(here, there, heights[i], heights[row], widths[j])
                    _tally(totals, 2, conductance * (head[row, column] - h) * dt)
