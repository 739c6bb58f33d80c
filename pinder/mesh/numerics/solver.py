"""Galerkin's method for S ∂h/∂t = div(T grad h) + sources, with lumped storage and backward differences in time."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP1, LinearForm, MeshTri
from skfem.helpers import grad

from pinder.budget import Budget
from pinder.mesh.numerics.problem import Problem, Solution

_TERMS = ("storage", "recharge", "inflow", "wells", "fixed_in", "fixed_out")


class Unsolvable(ArithmeticError):
    """The equations are singular to working precision."""


@BilinearForm
def _conductance(head: Any, test: Any, given: Any) -> Any:
    along_x, along_y = grad(head) * grad(test)
    return given.field * (along_x + given.anisotropy * along_y)


@LinearForm
def _share(test: Any, given: Any) -> Any:
    return given.field * test


class _System:
    """The unknown is the rise over `start`, so that a high datum costs no digits."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.free = problem, np.isnan(problem.fixed)
        xy, triangles = problem.mesh.xy, problem.mesh.triangles
        basis = Basis(MeshTri((xy - xy.mean(axis=0)).T.copy(), triangles.T.copy()), ElementTriP1())
        self.conductance = _conductance.assemble(
            basis, field=basis.interpolate(problem.transmissivity), anisotropy=problem.anisotropy
        )
        self.capacity = _share.assemble(basis, field=basis.interpolate(problem.storage))
        guess = np.nanmin(problem.fixed) if problem.is_steady else problem.initial
        self.start = np.where(self.free, guess, problem.fixed)
        self._gains = problem.mesh.integral(problem.recharge), sum(each.rate for each in problem.inflows)
        self._constant_load = (
            _share.assemble(basis, field=basis.interpolate(problem.recharge))
            + _boundary_load(problem)
            - self.conductance @ (self.start - self.start.min())
        )

    def load_after(self, time: float) -> np.ndarray:
        wells = self.problem.wells
        drawn = wells.weights * wells.rates_after(time)[:, None]
        return self._constant_load - np.bincount(wells.nodes.ravel(), drawn.ravel(), len(self.free))

    def factorised(self, diagonal: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """A function from a load to the rise, which is zero at fixed heads."""
        matrix = (self.conductance + diags_array(diagonal)).tocsr()[self.free][:, self.free].tocsc()
        try:
            factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            raise Unsolvable from None

        def rise_under(load: np.ndarray) -> np.ndarray:
            rise = np.zeros(len(load))
            rise[self.free] = factors.solve(load[self.free])
            if not np.abs(rise).max() < 1e100:
                raise Unsolvable
            return rise

        return rise_under

    def rates(self, rise: np.ndarray, load: np.ndarray, time: float) -> np.ndarray:
        """The balance's terms after storage. Sources are summed from the data, so that the balance tests the loads."""
        supplied = (self.conductance @ rise - load)[~self.free]
        pumped = self.problem.wells.rates_after(time).sum()
        return np.array([*self._gains, 0 - pumped, supplied[supplied > 0].sum(), supplied[supplied < 0].sum()])


def _boundary_load(problem: Problem) -> np.ndarray:
    load = np.zeros(len(problem.mesh.xy))
    for path, rate in problem.inflows:
        lengths = np.hypot(*np.diff(problem.mesh.xy[path], axis=0).T)
        for ends in (path[:-1], path[1:]):
            np.add.at(load, ends, rate * lengths / lengths.sum() / 2)
    return load


def _released(problem: Problem, rise: np.ndarray) -> float:
    """The exact integral of S times the fall in head, both linear on each triangle."""
    storage, fall = problem.storage[problem.mesh.triangles], -rise[problem.mesh.triangles]
    return float(problem.mesh.areas @ (storage.sum(axis=1) * fall.sum(axis=1) + (storage * fall).sum(axis=1)) / 12)


def _budget(released: float, gains: np.ndarray) -> Budget:
    """Every term is a gain to the flow, negative if it is a loss."""
    return Budget(inflows=dict(zip(_TERMS, (released, *gains.tolist()), strict=True)))


def solve(problem: Problem, progress: Callable[[int, int], None] | None = None) -> Solution:
    system = _System(problem)
    return _steady(system) if problem.is_steady else _transient(system, progress)


def _steady(system: _System) -> Solution:
    load = system.load_after(0)
    rise = system.factorised(np.zeros(len(load)))(load)
    return Solution((system.start + rise)[None], [_budget(0.0, system.rates(rise, load, 0))])


def _transient(system: _System, progress: Callable[[int, int], None] | None) -> Solution:
    problem, ends = system.problem, system.problem.period_ends
    rise, volumes, heads, balances = np.zeros(len(system.free)), np.zeros(5), [], []
    for done, (begin, end) in enumerate(zip([0.0, *ends], ends, strict=False), 1):
        step, load = (end - begin) / problem.steps, system.load_after(begin)
        rise_under = system.factorised(system.capacity / step)
        for _ in range(problem.steps):
            rise = rise_under(load + system.capacity / step * rise)
            volumes += step * system.rates(rise, load, begin)
        if end in problem.times:
            heads.append(system.start + rise)
            balances.append(_budget(_released(problem, rise), volumes))
        if progress:
            progress(done, len(ends))
    return Solution(np.array(heads), balances)
