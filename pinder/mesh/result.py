"""The result of a *MESH deck."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pinder.mesh import display
from pinder.mesh.balance import balance_rows
from pinder.mesh.deck import MeshDeck
from pinder.mesh.numerics.problem import Solution
from pinder.messages import Message, joined, msg, plural
from pinder.printing.charts import Picture
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column

_WORST_DISCREPANCY = 1e-6


class MeshResult(CompanionResult):
    """`heads` has a row for each of `times` (one, if steady) and a column a node; `balance` an entry for each row."""

    def __init__(self, deck: MeshDeck, solution: Solution) -> None:
        super().__init__(deck.script)
        self.deck = deck
        self.problem = deck.problem
        self.solution = solution
        self.heads = solution.heads
        self.times = deck.problem.times
        self.transmissivity = deck.problem.transmissivity / deck.units.transmissivity_scale
        self.balance = balance_rows(deck, solution)
        self.discrepancy = max(abs(row["relative_discrepancy"]) for row in self.balance)
        if self.discrepancy > _WORST_DISCREPANCY:
            self.remarks.append(Remark("unbalanced", deck.nodes.card, {"share": self.discrepancy}))

    @property
    def table(self) -> Columns:
        """A row for each time and node."""
        time_count, node_count = self.heads.shape
        columns = {}
        if not self.problem.is_steady:
            columns["time"] = np.repeat(self.times, node_count)
        for name, values in self._node_columns().items():
            columns[name] = np.tile(values, time_count)
        columns["head"] = self.heads.ravel()
        if self.deck.has_initial_heads:
            columns["drawdown"] = (self.problem.initial - self.heads).ravel()
        return columns

    def summary(self) -> list[Message]:
        mesh = self.problem.mesh
        nodes = plural("{count:,} node", "{count:,} nodes", len(mesh.xy))
        triangles = plural("{count:,} triangle", "{count:,} triangles", len(mesh.triangles))
        return [
            joined(", ", [self.deck.description, nodes, triangles]),
            self._heads_line(),
            msg("relative discrepancy of the water balance: {share:.1e}", share=self.discrepancy),
        ]

    def _heads_line(self) -> Message:
        units = self.deck.units
        last = self.heads[-1]
        span = msg("{low:.6g} to {high:.6g} {unit}", low=last.min(), high=last.max(), unit=units.length.lower())
        if self.problem.is_steady:
            return msg("steady heads: {span}", span=span)
        return msg("heads at {time:g} {unit}: {span}", time=self.times[-1], unit=units.time_symbol, span=span)

    def _node_columns(self) -> dict[str, np.ndarray]:
        x, y = self.deck.nodes.xy.T
        return {"node": self.deck.nodes.numbers, "x": x, "y": y, "transmissivity": self.transmissivity}

    def _values(self) -> dict[str, Any]:
        problem = self.problem
        units = self.deck.units
        balance_unit = units.rate if problem.is_steady else f"{units.length}3"
        transmissivity = {
            "source": self.deck.transmissivity_source,
            "min": self.transmissivity.min(),
            "max": self.transmissivity.max(),
        }
        if self.deck.has_anisotropy:
            transmissivity["anisotropy"] = problem.anisotropy
        return {
            "units": units._asdict() | {"balance": balance_unit},
            "steady": problem.is_steady,
            "mesh": {
                "nodes": len(problem.mesh.xy),
                "triangles": len(problem.mesh.triangles),
                "area": problem.mesh.areas.sum() / units.map_scale**2,
                "fixed_heads": int(np.count_nonzero(~np.isnan(problem.fixed))),
                "steps": None if problem.is_steady else len(problem.period_ends) * problem.steps,
            },
            "transmissivity": transmissivity,
            "times": self.times,
            "heads": [{"min": heads.min(), "max": heads.max()} for heads in self.heads],
            "balance": self.balance,
            "triangles": self.deck.nodes.numbers[problem.mesh.triangles],
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        node_rows = self._node_columns()
        node_headings = dict(words["columns_of"])
        if self.deck.has_initial_heads:
            node_rows["initial"] = self.problem.initial
        for index, heading in enumerate(self._head_headings(words)):
            node_rows[str(index)] = self.heads[index]
            node_headings[str(index)] = heading
        unlisted = ("time", "storage") if self.problem.is_steady else ()
        terms = [name for name in self.balance[0] if name not in unlisted]
        return {
            "node_rows": node_rows,
            "node_headings": node_headings,
            "time_unit": self._time_unit(words),
            "well_rows": self._well_rows(),
            "balance_rows": by_column(self.balance, terms),
            "map": display.character_map(self.problem.mesh, self.heads[-1]),
        }

    def _head_headings(self, words: Mapping[str, Any]) -> list[str]:
        heading = words["columns_of"]["head"]
        if self.problem.is_steady:
            return [heading]
        return [f"{heading}|{time:.8g} {self._time_unit(words)}" for time in self.times]

    def _time_unit(self, words: Mapping[str, Any]) -> str:
        return self.deck.units.time_symbol.translated(words["lang"]).upper()

    def _well_rows(self) -> Columns:
        wells = self.deck.wells
        if not len(wells):
            return {}
        rows: dict[str, Any] = {"well": wells.names, "x": wells["X"], "y": wells["Y"], "rate": wells["RATE"]}
        if not self.problem.is_steady:
            rows |= {"from": wells["FROM"], "to": wells["TO"]}
        return rows

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return display.pictures(self.deck, self.solution, words)
