"""The same equations converged by sparse LU, to show what the iterations' tolerance leaves over."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from pinder.flow.numerics import coefficients as coefficient
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.model import unanchored
from pinder.flow.numerics.problem import Problem, StoppingRule
from pinder.flow.numerics.solver import Solution, rounding_noise

TOLERANCE = 1e-9
MOST_ITERATIONS = 300
_SLOW = 0.2  # factorise again when an iteration shrinks the change by less than this
_UNANCHORED_DAMPING = 1e-6
_LARGEST_HEAD = 1e60
_THICKNESS_KEPT = 0.2  # the least share of its saturated thickness that one iteration leaves to a node
_DRY_THICKNESS = 1e-6


class Direct:
    """Newton's iteration on storage and on each face's upstream thickness, reusing a factorisation while it serves.

    An iteration can overshoot, so none may take a head down to its base at once: a node drains only by going on thinning.
    """

    def __init__(self, equations: Equations, problem: Problem) -> None:
        self._equations = equations
        self.parameters = np.empty(0)

    def solve(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> Solution:
        """Converges to TOLERANCE. If that takes too long, the deck's own tolerance will do, and the solution says so."""
        equations = self._equations
        head = equations.starting_head(previous)
        tolerance = max(TOLERANCE, rounding_noise(previous))
        factors = None
        size = np.inf
        has_refilled = False
        for iteration in range(1, MOST_ITERATIONS + 1):
            change = np.zeros(head.shape)
            if not equations.free.any():
                return Solution(head, iteration, True, change)
            is_stale = factors is not None
            try:
                factors = factors or self._factorise(head, dt)
            except RuntimeError:  # singular to machine precision
                return Solution(head, iteration, False, change)
            change[equations.free] = factors.solve(self._residual(previous, head, dt)[equations.free])
            last_size = size
            size = np.abs(change).max()
            if not size < _LARGEST_HEAD:
                return Solution(head, iteration, False, change)
            lowest = self._lowest_allowed(head)
            held_back = equations.free & (head + change < lowest)
            if is_stale and (size > last_size or held_back.any()):
                factors = None
                size = last_size
                continue
            if not has_refilled and (held_back & (equations.node_pumping > 0)).any():
                # A well's node has a second, unstable solution further down. Coming from above finds the first.
                has_refilled = True
                head = np.where(equations.free, head[equations.wet].max(), head)
                factors = None
                size = np.inf
                continue
            head = np.where(held_back, lowest, head + change)
            if held_back.any():
                self._drop_thinnest(head, held_back)
            elif size <= tolerance:
                return Solution(head, iteration, True, change)
            if held_back.any() or size > _SLOW * last_size:
                factors = None
        return Solution(head, iteration, size <= stopping.tolerance, change, is_loose=True)

    def _lowest_allowed(self, head: np.ndarray) -> np.ndarray:
        base = self._equations.model.base
        if base is None:
            return np.full(head.shape, -np.inf)
        return base + _THICKNESS_KEPT * (head - base)

    def _drop_thinnest(self, head: np.ndarray, held_back: np.ndarray) -> None:
        base = self._equations.coefficients[coefficient.BASE]
        spent = held_back & (head - base < _DRY_THICKNESS)
        head[spent] = base[spent]
        self._equations.drop_drained(head)

    def _residual(self, previous: np.ndarray, head: np.ndarray, dt: float) -> np.ndarray:
        coefficients = self._equations.coefficients
        across, down = self._equations.conductances(head)
        top = coefficients[coefficient.TOP]
        released = coefficients[coefficient.YIELD] * (np.minimum(previous, top) - np.minimum(head, top))
        released += coefficients[coefficient.CONFINED_STORAGE] * (np.maximum(previous, top) - np.maximum(head, top))
        inflow = released / dt + coefficients[coefficient.SUPPLY] - coefficients[coefficient.LEAKANCE] * head
        from_next_column = across * np.diff(head, axis=1)
        from_next_row = down * np.diff(head, axis=0)
        inflow[:, :-1] += from_next_column
        inflow[:, 1:] -= from_next_column
        inflow[:-1] += from_next_row
        inflow[1:] -= from_next_row
        return inflow

    def _factorise(self, head: np.ndarray, dt: float) -> SuperLU:
        equations = self._equations
        coefficients = equations.coefficients
        columns = head.shape[1]
        holding = (equations.capacity(head) / dt + coefficients[coefficient.LEAKANCE]).ravel()
        eastward, westward = self._outflow_gains(head, coefficient.ACROSS, 1)
        southward, northward = self._outflow_gains(head, coefficient.DOWN, columns)
        gains = [eastward, westward, southward, northward]
        between = sparse.diags_array(gains, offsets=[-1, 1, -columns, columns], shape=(head.size, head.size))
        # Damping acts on the change alone: it makes a floating part solvable without moving the answer.
        floating = unanchored(equations.free, equations.wet & ~equations.free, holding.reshape(head.shape) > 0)
        diagonal = holding + between.sum(axis=0) * (1 + _UNANCHORED_DAMPING * floating.ravel())
        diagonal[diagonal == 0] = np.inf
        matrix = (sparse.diags_array(np.minimum(diagonal, 1e300)) - between).tocsr()
        solved = np.flatnonzero(equations.free)
        return splu(matrix[solved][:, solved].tocsc(), permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})

    def _outflow_gains(self, head: np.ndarray, direction: int, stride: int) -> tuple[np.ndarray, np.ndarray]:
        """For the faces between flat indices `stride` apart: how the flow out of each side grows with its own head.

        That is the conductance, and on the upstream side also the gain from a greater thickness.
        """
        coefficients = self._equations.flat_coefficients
        level = head.ravel()
        top = coefficients[coefficient.TOP]
        thickness = np.maximum(np.minimum(level, top) - coefficients[coefficient.BASE], 0)
        half = coefficients[direction] * thickness
        slope = np.where(level < top, coefficients[direction], 0)
        first = half[:-stride]
        second = half[stride:]
        total = np.where(first + second > 0, first + second, 1)
        conductance = first * second / total
        fall = level[:-stride] - level[stride:]
        out_of_first = conductance + (second / total) ** 2 * slope[:-stride] * np.maximum(fall, 0)
        out_of_second = conductance + (first / total) ** 2 * slope[stride:] * np.maximum(-fall, 0)
        if stride == 1:  # a row's end does not touch the next row's start
            row_ends = slice(head.shape[1] - 1, None, head.shape[1])
            out_of_first[row_ends] = out_of_second[row_ends] = 0
        return out_of_first, out_of_second
