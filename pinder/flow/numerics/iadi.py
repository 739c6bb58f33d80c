"""The iterative alternating-direction implicit method."""

import numpy as np

from pinder.flow.numerics import coefficients as coefficient
from pinder.flow.numerics import kernels
from pinder.flow.numerics.equations import Equations
from pinder.flow.numerics.problem import Problem, StoppingRule
from pinder.flow.numerics.solver import Solution, rounding_noise

_BAND_NODES = 2048
_LEAST_BAND_ROWS = 12
_LEAST_CYCLES_AHEAD = 4
_MOST_CYCLES_AHEAD = 2000
_NODE_SWEEPS_AHEAD = 30_000_000
_DIVERGENT_GROWTH = 10
_NODE_SWEEPS_PER_CALL = 50_000_000  # compiled code does not see Ctrl-C, so return to Python now and then


def iteration_parameters(equations: Equations, count: int) -> np.ndarray:
    """A geometric series up to 1, from the smallest eigenvalue estimate at the initial heads."""
    if count <= 1:
        return np.ones(1)
    rows, columns = equations.wet.shape
    to_next_column, to_next_row = equations.conductances(equations.model.initial_head)
    across = to_next_column[:-1]
    down = to_next_row[:, :-1]
    both_open = (across > 0) & (down > 0)
    across = across[both_open]
    down = down[both_open]
    if not across.size:
        across = down = np.ones(1)
    total = across + down
    least = np.pi**2 / 2 * min((down / total).min() / columns**2, (across / total).min() / rows**2)
    return least ** np.linspace(1, 0, count)


def _parameters_for(equations: Equations, stopping: StoppingRule) -> np.ndarray:
    if stopping.parameters:
        return np.array(stopping.parameters)
    return iteration_parameters(equations, stopping.parameter_count)


def _sweeps_between_tests(stopping: StoppingRule, parameters: np.ndarray) -> int:
    return 2 * len(parameters) if stopping.tests_whole_cycles else 2


def _spans(free: np.ndarray) -> np.ndarray:
    """For each row, its first free column and the one after its last. A row with no free node spans the grid."""
    spans = np.empty((len(free), 2), np.int64)
    spans[:, 0] = free.argmax(axis=1)
    spans[:, 1] = free.shape[1] - free[:, ::-1].argmax(axis=1)
    return spans


class Iadi:
    """Sweeps by rows and by columns in turn, each pair damped by the next iteration parameter, until no head moves."""

    def __init__(self, equations: Equations, problem: Problem) -> None:
        self._equations = equations
        self._problem = problem
        rules = {period.stopping for period in problem.periods}
        self._parameters = {stopping: _parameters_for(equations, stopping) for stopping in rules}
        self.parameters = self._parameters[problem.periods[0].stopping]
        rows, width = equations.wet.shape
        nodes = np.zeros((kernels.NODE_ARRAYS, rows, width))
        self._previous = nodes[kernels.PREVIOUS]
        self._head = nodes[kernels.HEAD]
        self._change = nodes[kernels.CHANGE]
        rows_in_cache = _BAND_NODES // width // 4 * 4  # rows are solved four at a time
        band_rows = min(rows - 2, max(_LEAST_BAND_ROWS, rows_in_cache))
        band = np.zeros((kernels.BAND_ARRAYS, (band_rows + 1) * width))
        grid = kernels.Grid(
            coefficients=equations.flat_coefficients,
            free=equations.flat_free,
            is_leaky=equations.is_leaky,
            width=width,
            spans=_spans(equations.model.free),
            nodes=nodes.reshape(kernels.NODE_ARRAYS, -1),
            band=band,
        )
        self._grid = tuple(grid)  # Numba takes a plain tuple in half the time

    def solve(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> Solution:
        """A sweep can overshoot far below the answer, so only the converged equations may declare a node dry."""
        swept, reached_base = self._iterate(previous, dt, stopping)
        if not reached_base:
            return self._with_outlook(swept, dt, stopping)
        from pinder.flow.numerics.direct import Direct

        wet_before = self._equations.wet
        direct = Direct(self._equations, self._problem).solve(previous, dt, stopping)
        drained = wet_before & ~self._equations.wet
        if direct.converged and drained.any():
            swept, reached_base = self._iterate(previous, dt, stopping)
        if not reached_base:
            return self._with_outlook(swept, dt, stopping)
        if not direct.converged:
            return direct
        return direct._replace(iterations=swept.iterations, overshot=True)

    def _iterate(self, previous: np.ndarray, dt: float, stopping: StoppingRule) -> tuple[Solution, bool]:
        """Sweep until the step converges or fails, and say whether a head reached the base."""
        model = self._equations.model
        parameters = self._parameters[stopping]
        test_every = _sweeps_between_tests(stopping, parameters)
        last = 2 * stopping.most_iterations
        self._previous[...] = previous
        self._head[...] = previous
        done = 0
        if model.pore_depth is not None:
            self._sweep_past_emptied_nodes(dt, parameters)
            done = 1
        while True:
            stop = min(last, done + 1 + _NODE_SWEEPS_PER_CALL // previous.size)
            sweeps = (done, stop, test_every, last)
            outcome, done = kernels.iterate(self._grid, dt, parameters, stopping.tolerance, sweeps)
            if outcome != kernels.UNFINISHED or done == last or not np.isfinite(self._head).all():
                break
        solution = Solution(self._head.copy(), (done + 1) // 2, outcome == kernels.CONVERGED, self._change)
        return solution, outcome == kernels.DRAINED and model.base is not None

    def _with_outlook(self, solution: Solution, dt: float, stopping: StoppingRule) -> Solution:
        """Sweep on past a failure, to see whether more iterations would help. The heads stay those of the last allowed."""
        if solution.converged:
            return solution
        failed = solution._replace(last_change=solution.last_change.copy())
        parameters = self._parameters[stopping]
        cycle = 2 * len(parameters)
        test_every = _sweeps_between_tests(stopping, parameters)
        done = 2 * solution.iterations
        affordable = min(_MOST_CYCLES_AHEAD, _NODE_SWEEPS_AHEAD // (cycle * self._head.size))
        rounding = rounding_noise(solution.head[self._equations.free])
        moves: list[float] = []
        for _ in range(max(_LEAST_CYCLES_AHEAD, affordable)):
            before = self._head.copy()
            sweeps = (done, done + cycle, test_every, 0)
            outcome, done = kernels.iterate(self._grid, dt, parameters, stopping.tolerance, sweeps)
            if outcome == kernels.CONVERGED:
                return failed._replace(iterations_needed=done // 2)
            with np.errstate(invalid="ignore"):  # infinite heads are one way to diverge
                moves.append(np.abs(self._head - before).max())
            if outcome == kernels.DRAINED or not moves[-1] < _DIVERGENT_GROWTH * max(moves[0], rounding):
                return failed._replace(diverges=True)
        return failed

    def _sweep_past_emptied_nodes(self, dt: float, parameters: np.ndarray) -> None:
        """A step's first sweep, in which the rows above and below a node that has just emptied still see its old head."""
        equations = self._equations
        self._head[...] = equations.starting_head(self._previous)
        old_head = self._previous - self._head
        _, down = equations.conductances(self._head)
        supply = equations.coefficients[coefficient.SUPPLY]
        usual = supply.copy()
        supply[:-1] += down * old_head[1:]
        supply[1:] += down * old_head[:-1]
        kernels.iterate(self._grid, dt, parameters, 0.0, (0, 1, 2, 2))
        supply[:] = usual
