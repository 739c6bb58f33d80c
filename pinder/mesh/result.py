"""The result of a *MESH deck."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.budget import Budget
from pinder.cards.diagnostics import counted
from pinder.mesh import display
from pinder.mesh.deck import MeshDeck
from pinder.mesh.numerics.problem import Solution
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column

_WORST_DISCREPANCY = 1e-6


class MeshResult(CompanionResult):
    """`heads` has a row for each of `times` (one, if steady) and a column a node; `balance` an entry for each row."""

    def __init__(self, deck: MeshDeck, solution: Solution) -> None:
        super().__init__(deck.script)
        self.deck, self.problem, self.solution = deck, deck.problem, solution
        self.heads, self.times = solution.heads, deck.problem.times
        self.transmissivity = self.problem.transmissivity / deck.units.transmissivity_scale
        times = self.times.tolist() or [None]
        self.balance = [self._terms(time, each) for time, each in zip(times, solution.balances, strict=True)]
        self.discrepancy = max(abs(each["relative_discrepancy"]) for each in self.balance)
        if self.discrepancy > _WORST_DISCREPANCY:
            self.remarks.append(Remark("unbalanced", self.script["NODES"], {"share": self.discrepancy}))

    def _terms(self, time: float | None, balance: Budget) -> dict[str, Any]:
        scale = self.deck.units.rate_scale if time is None else 1
        terms = balance.net | {"discrepancy": balance.residual}
        relative = balance.residual / (self._turnover(time, balance) or 1)
        return {"time": time, **{name: each / scale for name, each in terms.items()}, "relative_discrepancy": relative}

    def _turnover(self, time: float | None, balance: Budget) -> float:
        """The water that moved. Net terms alone would miss it where gains and losses within one term cancel."""
        problem, mesh = self.problem, self.problem.mesh
        steady = mesh.integral(np.abs(problem.recharge)) + sum(abs(each.rate) for each in problem.inflows)
        fixed, wells = balance.net["fixed_in"] - balance.net["fixed_out"], problem.wells
        if time is None:
            return float(fixed + steady + np.abs(wells.rate).sum()) / 2
        pumped = np.abs(wells.rate) @ (np.minimum(wells.stop, time) - wells.start).clip(0)
        change = np.abs(self.heads[np.searchsorted(self.times, time)] - problem.initial) * np.isnan(problem.fixed)
        return float(fixed + steady * time + pumped + mesh.integral(problem.storage * change)) / 2

    @property
    def _nodes(self) -> dict[str, np.ndarray]:
        x, y = self.deck.nodes.xy.T
        return {"node": self.deck.nodes.numbers, "x": x, "y": y, "transmissivity": self.transmissivity}

    @property
    def table(self) -> Columns:
        """A row for each time and node."""
        columns = {} if self.problem.is_steady else {"time": np.repeat(self.times, self.heads.shape[1])}
        columns |= {name: np.tile(values, len(self.heads)) for name, values in self._nodes.items()}
        columns["head"] = self.heads.ravel()
        if "INITIAL" in self.script:
            columns["drawdown"] = (self.problem.initial - self.heads).ravel()
        return columns

    def summary(self) -> list[str]:
        mesh, units, last = self.problem.mesh, self.deck.units, self.heads[-1]
        when = "steady heads" if self.problem.is_steady else f"heads at {self.times[-1]:g} {units.time.lower()}"
        return [
            f"*MESH deck, {counted(len(mesh.xy), 'node')}, {counted(len(mesh.triangles), 'triangle')}",
            f"{when}: {last.min():.6g} to {last.max():.6g} {units.length.lower()}",
            f"relative discrepancy of the water balance: {self.discrepancy:.1e}",
        ]

    def _values(self) -> dict[str, Any]:
        problem, units = self.problem, self.deck.units
        return {
            "units": units._asdict() | {"balance": units.rate if problem.is_steady else f"{units.length}3"},
            "steady": problem.is_steady,
            "mesh": {
                "nodes": len(problem.mesh.xy),
                "triangles": len(problem.mesh.triangles),
                "area": problem.mesh.areas.sum() / units.map_scale**2,
                "fixed_heads": int((~np.isnan(problem.fixed)).sum()),
                "steps": len(problem.period_ends) * problem.steps or None,
            },
            "transmissivity": {
                "source": self.script["KRIGED"].get("USE", "given").lower(),
                "min": self.transmissivity.min(),
                "max": self.transmissivity.max(),
                **({"anisotropy": problem.anisotropy} if "ANISOTROPY" in self.script else {}),
            },
            "times": self.times,
            "heads": [{"min": each.min(), "max": each.max()} for each in self.heads],
            "balance": self.balance,
            "triangles": self.deck.nodes.numbers[problem.mesh.triangles],
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        heading = words["columns_of"]["head"]
        labels = [f"{heading}|{time:.8g} {self.deck.units.time}" for time in self.times] or [heading]
        initial = {"initial": self.problem.initial} if "INITIAL" in self.script else {}
        idle = ("time", "storage") if self.problem.is_steady else ()
        return {
            "node_rows": self._nodes | initial | {str(index): heads for index, heads in enumerate(self.heads)},
            "node_headings": dict(words["columns_of"]) | {str(index): label for index, label in enumerate(labels)},
            "well_rows": self._well_rows(),
            "balance_rows": by_column(self.balance, [name for name in self.balance[0] if name not in idle]),
            "map": display.character_map(self.problem.mesh, self.heads[-1]),
        }

    def _well_rows(self) -> Columns:
        if not len(table := self.script["WELLS"].table):
            return {}
        shown = ("X", "Y", "RATE") if self.problem.is_steady else ("X", "Y", "RATE", "FROM", "TO")
        return {"well": table.names, **{name.lower(): table[name] for name in shown}}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return display.pictures(self.deck, self.solution, words)
