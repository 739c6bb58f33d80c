"""The result of a comparison."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic, counted
from pinder.printing.charmap import character_map
from pinder.printing.charts import Picture
from pinder.printing.companion import plain
from pinder.printing.environment import Templates, fill, load_templates
from pinder.printing.tabular import by_column, figure
from pinder.validate.compare import page
from pinder.validate.compare.judging import Judge
from pinder.validate.compare.search import SearchOutcome
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, ILLEGIBLE, NAMES, WITHIN, Difference, Judged
from pinder.validate.derived import DerivedResult

PARTS = ("input", "times", "iterations", "head", "drawdown", "map", "balance")
_DIFFERENCES_A_TABLE, _DIFFERENCES_LISTED = 5, 200


class Comparison(DerivedResult):
    """`status` is `agrees` or `differs`. `judged` holds the verdict on every value."""

    kind = "compare"
    report_template = "compare/report.html"

    def __init__(self, judge: Judge, judged: list[Judged], search: SearchOutcome | None, path: Path | None) -> None:
        super().__init__(judge.rerun)
        self.printout, self.judged, self.search, self._path = judge.printout, judged, search, path
        self._remarks = list(judge.remarks)
        self.counts = {
            part: {
                name: sum(each.count(verdict) for each in judged if each.part == part)
                for verdict, name in NAMES.items()
            }
            for part in PARTS
        }
        self.totals = {name: sum(counts[name] for counts in self.counts.values()) for name in NAMES.values()}
        self.differences = [difference for each in judged for difference in each.differences(_DIFFERENCES_A_TABLE)]
        self.status = "differs" if self.differences else "agrees"
        if not any(
            self.counts[part][name] for part in ("head", "drawdown", "map") for name in ("equal", "within", "different")
        ):
            self._remarks.append(("no_heads", {}))
        if spans := self.printout.unplaced:
            listed = ", ".join("{}-{}".format(*span) for span in spans[:12]) + ", ..." * (len(spans) > 12)
            self._remarks.append(("unplaced", {"lines": listed}))

    @property
    def inputs(self) -> list[Path]:
        return [*super().inputs, *([self._path] if self._path else [])]

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        remarks = self._worded(load_templates().words(self.kind, "en"))
        noted = (
            Diagnostic("warning" if key == "no_heads" else "note", text, self.printout.file)
            for (key, _), text in zip(self._remarks, remarks, strict=True)
        )
        return (*self.rerun.diagnostics, *self.printout.notes, *noted)

    def _worded(self, words: Mapping[str, Any]) -> list[str]:
        return [fill(words["remarks"][key], values) for key, values in self._remarks]

    @property
    def first_input_difference(self) -> Difference | None:
        return next((each for each in self.differences if each.part == "input"), None)

    @property
    def parting(self) -> Difference | None:
        """The first step at which the results differ, at the node where they differ most if they have nodes."""
        results = [each for each in self.differences if each.step is not None]
        first = [each for each in results if each.step == results[0].step]
        return min(first, key=lambda each: (each.part not in ("head", "drawdown"), each.row is None), default=None)

    @property
    def suspect_well(self) -> tuple[int, int] | None:
        """A well whose echo differs; or else one at or beside the node where the heads first part."""
        echoed = next((each for each in self.differences if each.name == "PUMP"), None)
        first = echoed or next((each for each in self.differences if each.part in ("head", "drawdown")), None)
        if first is None or first.row is None or first.column is None or (self.first_input_difference and not echoed):
            return None
        wells = [(first.row, first.column)] if echoed else (np.argwhere(self.rerun.model.pumping != 0) + 1).tolist()
        distance, row, column = min(
            ((abs(r - first.row) + abs(c - first.column), r, c) for r, c in wells), default=(9, 0, 0)
        )
        return (row, column) if distance <= 1 else None

    def _verdict_lines(self, words: Mapping[str, Any]) -> list[str]:
        lines = [fill(words["verdicts"][self.status], {name: f"{count:,}" for name, count in self.totals.items()})]
        at_node = next((each for each in self.differences if each.part in ("head", "drawdown")), None)
        firsts = {"input_parts": self.first_input_difference, "runs_part": self.parting}
        for key, found in (firsts | ({"heads_part": at_node} if at_node != self.parting else {})).items():
            if found:
                place = (
                    fill(words["node"], row=figure(found.row), column=figure(found.column))
                    if found.row or found.column
                    else ""
                )
                values = {"printed": figure(found.printed, ".10g"), "rerun": figure(found.rerun, ".10g")}
                lines.append(fill(words[key], found._asdict() | values, what=self._name(found, words) + place))
        if well := self.suspect_well:
            lines.append(fill(words["well"], row=well[0], column=well[1]))
        return lines

    @staticmethod
    def _name(found: Difference, words: Mapping[str, Any]) -> str:
        return " ".join(words["names"].get(word, word) for word in found.name.split())

    def _search_lines(self, words: Mapping[str, Any]) -> list[str]:
        if self.search is None:
            return []
        wording, found = words["search"], self.search.as_json()
        settings = " ".join(f"--set {name}={value}" for name, value in found["determined"].items())
        lines = [
            fill(
                wording["found" if found["reproduces"] else "nearest"], trials=found["trials"], settings=settings or "-"
            )
        ]
        lines += [
            fill(wording["undetermined"], name=name, choices=" / ".join(map(str, values)))
            for name, values in found["undetermined"].items()
        ]
        return lines + ([fill(wording["idle"], names=", ".join(found["no_effect"]))] if found["no_effect"] else [])

    def summary(self) -> list[str]:
        words, repairs = load_templates().words(self.kind, "en"), self.printout.scan.repairs
        listed = ", ".join(f"{kind} ({count:,})" for kind, count in repairs.most_common(8))
        repaired = [f"{counted(repairs.total(), 'repair')} in reading the printout: {listed}"] if repairs else []
        return [*self._verdict_lines(words), *self._search_lines(words), *repaired]

    def _findings(self) -> dict[str, Any]:
        first, parting = self.first_input_difference, self.parting
        return plain(
            {
                "printout": self.printout.file,
                "conventions": self.rerun.deck.conventions_in_force,
                "totals": self.totals,
                "counts": self.counts,
                "first_input_difference": first and first._asdict(),
                "parting": parting and parting._asdict(),
                "suspect_well": self.suspect_well,
                "differences": [each._asdict() for each in self.differences[:_DIFFERENCES_LISTED]],
                "repairs": self.printout.scan.repairs,
                "unplaced_lines": self.printout.unplaced,
                "search": self.search and self.search.as_json(),
            }
        )

    @property
    def mapped(self) -> list[Judged]:
        """The tables of heads (or else drawdowns) at the step where they first differ, and at the last."""
        tables = [each for each in self.judged if each.part == "head"] or [
            each for each in self.judged if each.part == "drawdown"
        ]
        last = max(
            tables,
            key=lambda each: (each.step or 0, each.count(EQUAL) + each.count(WITHIN) + each.count(DIFFERENT)),
            default=None,
        )
        return list(dict.fromkeys(filter(None, (next((each for each in tables if each.count(DIFFERENT)), None), last))))

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        symbols, scan = templates.settings("compare/symbols.toml"), self.printout.scan
        rows = [
            each._asdict() | {"name": self._name(each, words).upper()}
            for each in self.differences[:_DIFFERENCES_LISTED]
        ]
        return {
            "title": self.title,
            "verdict": self._verdict_lines(words) + self._search_lines(words),
            "err": self.rerun.deck.control["ERR"],
            "counts": by_column(
                [{"part": words["names"][part].upper(), **counts} for part, counts in self.counts.items()]
            ),
            "differences": by_column(rows, ["name", "step", "row", "column", "line", "printed", "rerun"])
            if rows
            else {},
            "maps": [{"step": each.step, "part": each.part, **_difference_map(each, symbols)} for each in self.mapped],
            "symbols": symbols,
            "repairs": by_column(
                [{"repair": kind, "count": count} for kind, count in Counter(scan.repairs).most_common()]
            ),
            "repaired_lines": sorted(scan.repaired_lines)[:300],
            "remarks": self._worded(words),
            "warnings": [found.headline for found in (*self.rerun.diagnostics, *self.printout.notes)],
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return page.pictures(
            self.rerun, self.mapped, load_templates().words("flow", words["lang"], self.length_unit), words
        )

    def _report_context(self, lang: str, templates: Templates) -> dict[str, Any]:
        sections = page.side_by_side(self.printout, self.rerun, self.judged, lang, templates)
        return super()._report_context(lang, templates) | {"sections": sections}


def _difference_map(judged: Judged, symbols: Mapping[str, str]) -> dict[str, Any]:
    differs = judged.verdict == DIFFERENT
    marks = [(symbols[NAMES[verdict]], judged.verdict == verdict) for verdict in (EQUAL, WITHIN, ILLEGIBLE)]
    marks += [(symbols["higher"], differs), (symbols["lower"], differs & (judged.printed < judged.rerun))]
    return character_map(np.full(differs.shape, np.nan), " ", marks)
