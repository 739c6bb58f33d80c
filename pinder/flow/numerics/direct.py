"""The same equations converged by sparse LU, to show what the iterations' tolerance leaves over."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from pinder.flow.numerics import layers as layer
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.model import unanchored
from pinder.flow.numerics.problem import Problem, StoppingRule
from pinder.flow.numerics.solver import Solution

TOLERANCE = 1e-9
MOST_ITERATIONS = 300
_SLOW = 0.2  # factorise again when an iteration shrinks the change by less than this
_UNANCHORED_DAMPING = 1e-6
_LARGEST_HEAD = 1e60


class Direct:
    """Picard iteration on transmissivity and Newton's on storage, reusing a factorisation while it serves."""

    def __init__(self, equations: Equations, problem: Problem) -> None:
        self._equations = equations
        self.parameters = np.empty(0)

    def solve(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> Solution:
        """Converges to TOLERANCE, whatever `stopping` would allow."""
        equations = self._equations
        head = equations.starting_head(previous)
        factors, last_size = None, np.inf
        for iteration in range(1, MOST_ITERATIONS + 1):
            free, change = equations.free, np.zeros(head.shape)
            if not free.any():
                return Solution(head, iteration, True, change)
            across, down = equations.conductances(head)
            fresh = factors is None
            try:
                factors = factors or self._factorise(head, across, down, dt)
            except RuntimeError:  # singular to machine precision
                break
            change[free] = factors.solve(self._residual(previous, head, across, down, dt)[free])
            size = np.abs(change).max()
            if not size < _LARGEST_HEAD:
                break
            if not fresh and (size > last_size or (equations.model.drained(head + change) & free).any()):
                factors = None  # stale factors must not be what drains a node
                continue
            head += change
            if equations.drop_drained(head) or size > _SLOW * last_size:
                factors = None
            if free is equations.free and size <= max(TOLERANCE, 1e-13 * np.abs(previous).max()):
                return Solution(head, iteration, True, change)
            last_size = size
        return Solution(head, iteration, False, change)

    def _residual(
        self, previous: np.ndarray, head: np.ndarray, across: np.ndarray, down: np.ndarray, dt: float
    ) -> np.ndarray:
        layers = self._equations.layers
        top = layers[layer.TOP]
        released = layers[layer.YIELD] * (np.minimum(previous, top) - np.minimum(head, top))
        released += layers[layer.CONFINED_STORAGE] * (np.maximum(previous, top) - np.maximum(head, top))
        inflow = released / dt + layers[layer.SUPPLY] - layers[layer.LEAKANCE] * head
        from_next_column, from_next_row = across * np.diff(head, axis=1), down * np.diff(head, axis=0)
        inflow[:, :-1] += from_next_column
        inflow[:, 1:] -= from_next_column
        inflow[:-1] += from_next_row
        inflow[1:] -= from_next_row
        return inflow

    def _factorise(self, head: np.ndarray, across: np.ndarray, down: np.ndarray, dt: float) -> SuperLU:
        equations = self._equations
        layers, free, columns = equations.layers, equations.free, head.shape[1]
        storage = np.where(head > layers[layer.TOP], layers[layer.CONFINED_STORAGE], layers[layer.YIELD])
        holding = storage / dt + layers[layer.LEAKANCE]
        east, south = np.pad(across, ((0, 0), (0, 1))), np.pad(down, ((0, 1), (0, 0)))
        faces = east + np.roll(east, 1, axis=1) + south + np.roll(south, 1, axis=0)
        # Damping acts on the change alone: it makes a floating part solvable without moving the answer.
        floating = unanchored(free, equations.wet & ~free, holding > 0)
        diagonal = holding + faces * (1 + _UNANCHORED_DAMPING * floating)
        diagonal[diagonal == 0] = np.inf
        upper = sparse.diags_array([-east.ravel()[:-1], -south.ravel()[:-columns]], offsets=[1, columns])
        matrix = (upper + upper.T + sparse.diags_array(np.minimum(diagonal.ravel(), 1e300))).tocsr()
        solved = np.flatnonzero(free)
        return splu(matrix[solved][:, solved].tocsc(), permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
