"""Many small kriging systems solved side by side, so that the arithmetic vectorises across them.

Taking every datum as a difference from the first removes the weights' constraint and leaves a positive definite block,
C(i, j) = Γ(i, 0) + Γ(0, j) − Γ(i, j) − Γ(0, 0). That needs no pivoting, so all systems take the same steps.
"""

import numpy as np

from pinder.compiling import inner, kernel

Array = np.ndarray
_LANES = 64  # systems solved together


@inner
def _load(work: Array, lane: int, table: Array, rows: Array, columns: Array, drift: Array, right: Array) -> None:
    """The lower triangle, with the right side as one more row. `drift` and `right` include the constant term."""
    count = len(rows)
    last = work.shape[0] - 2
    first = table[rows[0]]
    corner = first[columns[0]]
    for i in range(1, count):
        work[last, i - 1, lane] = first[columns[i]] - corner
    for i in range(1, count):
        line = table[rows[i]]
        own = first[columns[i]]
        for j in range(i):
            work[i - 1, j, lane] = own + work[last, j, lane] - line[columns[j + 1]]
    for i in range(1, count):
        work[last, i - 1, lane] += right[0] - right[i]
    for term in range(1, drift.shape[1]):
        row = count + term - 2
        for j in range(row + 1):
            work[row, j, lane] = drift[j + 1, term] - drift[0, term] if j < count - 1 else 0.0
        work[last, row, lane] = right[count + term] - drift[0, term]


@inner
def _four_products(work: Array, scaled: Array, j: int, k: int, lane: int) -> float:
    first = scaled[k, lane] * work[j, k, lane] + scaled[k + 1, lane] * work[j, k + 1, lane]
    return first + (scaled[k + 2, lane] * work[j, k + 2, lane] + scaled[k + 3, lane] * work[j, k + 3, lane])


@inner
def _factorise(work: Array, scaled: Array) -> None:
    """L D Lᵀ in place, with 1/D on the diagonal. The last two rows become D⁻¹L⁻¹ times the right sides."""
    _, order, lanes = work.shape
    for i in range(order + 2):
        for j in range(min(i + 1, order)):
            for k in range(0, j - 7, 8):
                for lane in range(lanes):
                    early = _four_products(work, scaled, j, k, lane)
                    work[i, j, lane] -= early + _four_products(work, scaled, j, k + 4, lane)
            if j % 8 >= 4:
                for lane in range(lanes):
                    work[i, j, lane] -= _four_products(work, scaled, j, j - j % 8, lane)
            for k in range(j - j % 4, j):
                for lane in range(lanes):
                    work[i, j, lane] -= scaled[k, lane] * work[j, k, lane]
            if j == i:
                for lane in range(lanes):
                    work[i, i, lane] = 1 / work[i, i, lane]
                continue
            for lane in range(lanes):
                scaled[j, lane] = work[i, j, lane]
                work[i, j, lane] *= work[j, j, lane]


@kernel
def solve_side_by_side(
    table: Array, rows: Array, columns: Array, drift: Array, right: Array, probe: Array, weights: Array, sums: Array
) -> None:
    """Γ(i, j) of system s is `table[rows[s, i], columns[s, j]]`.

    Fills in the `weights`, and in `sums` each system's λ·γ₀ + μ·f₀ and how far it magnifies `probe`.
    """
    systems, count = rows.shape
    order = count + drift.shape[2] - 2
    work = np.zeros((order + 2, order, _LANES))
    scaled = np.zeros((order, _LANES))
    given = np.zeros((order, _LANES))
    lanes = work.shape[2]
    for start in range(0, systems, _LANES):
        for lane in range(lanes):
            s = min(start + lane, systems - 1)
            _load(work, lane, table, rows[s], columns[s], drift[s], right[s])
        for j in range(order):
            for lane in range(lanes):
                given[j, lane] = work[order, j, lane]
                work[order + 1, j, lane] = probe[j]
        _factorise(work, scaled)
        for side in (order, order + 1):  # back substitution, for the right side and the probe
            for i in range(order - 1, 0, -1):
                for j in range(i):
                    for lane in range(lanes):
                        scaled[0, lane] = work[i, j, lane] * work[side, i, lane]
                    for lane in range(lanes):
                        work[side, j, lane] -= scaled[0, lane]
        for lane in range(min(_LANES, systems - start)):
            s = start + lane
            explained = 0.0
            growth = 0.0
            for j in range(order):
                explained += work[order, j, lane] * given[j, lane]
                growth += abs(work[order + 1, j, lane])
            first_weight = 1.0
            for j in range(count - 1):
                weights[s, j + 1] = work[order, j, lane]
                first_weight -= work[order, j, lane]
            weights[s, 0] = first_weight
            sums[s, 0] = 2 * right[s, 0] - table[rows[s, 0], columns[s, 0]] - explained
            sums[s, 1] = growth / order
