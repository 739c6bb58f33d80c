"""Galerkin's method for S ∂h/∂t = div(T grad h) + sources, with lumped storage and backward differences in time."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP1, LinearForm, MeshTri
from skfem.helpers import grad

from pinder.budget import Budget
from pinder.mesh.numerics.problem import Problem, Solution

_FLOW_TERMS = ("recharge", "inflow", "wells", "fixed_in", "fixed_out")
_LARGEST_RISE = 1e100


class Unsolvable(ArithmeticError):
    """The equations are singular to working precision."""


@BilinearForm
def _conductance(head: Any, test: Any, given: Any) -> Any:
    along_x, along_y = grad(head) * grad(test)
    return given.field * (along_x + given.anisotropy * along_y)


@LinearForm
def _nodal_share(test: Any, given: Any) -> Any:
    return given.field * test


class _System:
    """The unknown is the rise over `start`, so that a high datum costs no digits."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.free = np.isnan(problem.fixed)
        centred = problem.mesh.xy - problem.mesh.xy.mean(axis=0)
        mesh = MeshTri(centred.T.copy(), problem.mesh.triangles.T.copy())
        basis = Basis(mesh, ElementTriP1())
        self.conductance = _conductance.assemble(
            basis, field=basis.interpolate(problem.transmissivity), anisotropy=problem.anisotropy
        )
        self.capacity = _nodal_share.assemble(basis, field=basis.interpolate(problem.storage))
        guess = np.nanmin(problem.fixed) if problem.is_steady else problem.initial
        self.start = np.where(self.free, guess, problem.fixed)
        self._recharge = problem.mesh.integral(problem.recharge)
        self._inflow = sum(stretch.rate for stretch in problem.inflows)
        self._constant_load = (
            _nodal_share.assemble(basis, field=basis.interpolate(problem.recharge))
            + _boundary_load(problem)
            - self.conductance @ (self.start - self.start.min())
        )

    def load_after(self, time: float) -> np.ndarray:
        """The net supply to each node in the period that begins at `time`."""
        wells = self.problem.wells
        drawn = wells.weights * wells.rates_after(time)[:, None]
        return self._constant_load - np.bincount(wells.nodes.ravel(), drawn.ravel(), len(self.free))

    def factorised(self, diagonal: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """A function from a load to the rise, which is zero at fixed heads."""
        all_nodes = (self.conductance + diags_array(diagonal)).tocsr()
        matrix = all_nodes[self.free][:, self.free].tocsc()
        try:
            factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            raise Unsolvable from None

        def rise_under(load: np.ndarray) -> np.ndarray:
            rise = np.zeros(len(load))
            rise[self.free] = factors.solve(load[self.free])
            if np.isnan(rise).any() or np.abs(rise).max() >= _LARGEST_RISE:
                raise Unsolvable
            return rise

        return rise_under

    def rates(self, rise: np.ndarray, load: np.ndarray, time: float) -> np.ndarray:
        """Those of _FLOW_TERMS. Sources are summed from the data, so that the balance tests the loads."""
        supplied = (self.conductance @ rise - load)[~self.free]
        fixed_in = supplied[supplied > 0].sum()
        fixed_out = supplied[supplied < 0].sum()
        wells = 0 - self.problem.wells.rates_after(time).sum()  # a plain minus would print -0 with no wells
        return np.array([self._recharge, self._inflow, wells, fixed_in, fixed_out])


def _boundary_load(problem: Problem) -> np.ndarray:
    load = np.zeros(len(problem.mesh.xy))
    for path, rate in problem.inflows:
        east, north = np.diff(problem.mesh.xy[path], axis=0).T
        lengths = np.hypot(east, north)
        for ends in (path[:-1], path[1:]):
            np.add.at(load, ends, rate * lengths / lengths.sum() / 2)
    return load


def _released(problem: Problem, rise: np.ndarray) -> float:
    """The exact integral of S times the fall in head, both linear on each triangle."""
    storage = problem.storage[problem.mesh.triangles]
    fall = -rise[problem.mesh.triangles]
    corner_products = storage.sum(axis=1) * fall.sum(axis=1) + (storage * fall).sum(axis=1)
    return float(problem.mesh.areas @ corner_products / 12)


def _budget(released: float, flows: np.ndarray) -> Budget:
    """Every term is a gain to the flow, negative if it is a loss."""
    named_flows = dict(zip(_FLOW_TERMS, flows.tolist(), strict=True))
    return Budget(inflows={"storage": released, **named_flows})


def solve(problem: Problem, progress: Callable[[int, int], None] | None = None) -> Solution:
    """Raises Unsolvable. `progress` is told of each period done."""
    system = _System(problem)
    return _steady(system) if problem.is_steady else _transient(system, progress)


def _steady(system: _System) -> Solution:
    load = system.load_after(0)
    rise_under = system.factorised(np.zeros(len(load)))
    rise = rise_under(load)
    heads = system.start + rise
    budget = _budget(0.0, system.rates(rise, load, 0))
    return Solution(heads[np.newaxis], [budget])


def _transient(system: _System, progress: Callable[[int, int], None] | None) -> Solution:
    problem = system.problem
    period_ends = problem.period_ends
    rise = np.zeros(len(system.free))
    volumes = np.zeros(len(_FLOW_TERMS))
    heads = []
    balances = []
    for period, (begin, end) in enumerate(pairwise([0.0, *period_ends]), 1):
        dt = (end - begin) / problem.steps
        load = system.load_after(begin)
        rise_under = system.factorised(system.capacity / dt)
        for _ in range(problem.steps):
            rise = rise_under(load + system.capacity / dt * rise)
            volumes += dt * system.rates(rise, load, begin)
        if end in problem.times:
            heads.append(system.start + rise)
            balances.append(_budget(_released(problem, rise), volumes))
        if progress:
            progress(period, len(period_ends))
    return Solution(np.array(heads), balances)
