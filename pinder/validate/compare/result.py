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
from pinder.printing.tabular import by_column
from pinder.validate.compare import page
from pinder.validate.compare.case import Case
from pinder.validate.compare.clippings import clippings
from pinder.validate.compare.coverage import spans, spans_text, uncompared_lines
from pinder.validate.compare.observed import misfit
from pinder.validate.compare.search import SearchOutcome
from pinder.validate.compare.telling import name_of, search_lines, verdict_lines
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, ILLEGIBLE, NAMES, PARTS, WITHIN, Difference, Judged
from pinder.validate.derived import DerivedResult

_DIFFERENCES_A_TABLE = 5
_DIFFERENCES_LISTED = 200
_UNCOMPARED_LISTED = 200
_WARNED = ("no_heads", "layers", "later_periods")


class Comparison(DerivedResult):
    """`status` is `agrees` or `differs`. `judged` holds the verdict on every value, and `misfit` scores a typed table."""

    kind = "compare"
    report_template = "compare/report.html"

    def __init__(self, case: Case, judged: list[Judged], search: SearchOutcome | None, path: Path | None) -> None:
        super().__init__(case.rerun)
        self.printout = case.printout
        self.judged = judged
        self.search = search
        self.uncompared = uncompared_lines(case.scan, judged)
        self._path = path
        self._tolerance = case.tolerance
        self._remarks = list(case.remarks)
        self.counts = {
            part: {
                name: sum(each.count(verdict) for each in judged if each.part == part)
                for verdict, name in NAMES.items()
            }
            for part in PARTS
        }
        self.totals = {name: sum(counts[name] for counts in self.counts.values()) for name in NAMES.values()}
        self.differences = [difference for each in judged for difference in each.differences(_DIFFERENCES_A_TABLE)]
        self.misfit = misfit(judged) if any(table.is_typed for table in case.tables) else None
        self.status = "differs" if self.differences else "agrees"
        if not self.compared.keys() & {"head", "drawdown", "map"}:
            self._remarks.append(("no_heads", {}))
        if self.printout.unplaced:
            self._remarks.append(("unplaced", {"lines": spans_text(self.printout.unplaced, 12)}))

    @property
    def compared(self) -> dict[str, int]:
        """How many legible values there are of each kind that has any."""
        legible = {part: sum(counts.values()) - counts["illegible"] for part, counts in self.counts.items()}
        return {part: count for part, count in legible.items() if count}

    @property
    def largest_within(self) -> Difference | None:
        """Of the values that are not equal yet pass, the head farthest off; or else the first of another kind."""
        passing = [
            one for judged in self.judged if not judged.is_only_rounding for one in judged.differences(1, WITHIN)
        ]
        heads = [one for one in passing if one.part in ("head", "drawdown")]
        farthest = max(heads, key=lambda one: abs(float(one.printed) - float(one.rerun)), default=None)
        return farthest or next(iter(passing), None)

    @property
    def inputs(self) -> list[Path]:
        return [*super().inputs, *([self._path] if self._path else [])]

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        remarks = self._worded(load_templates().words(self.kind, "en"))
        warned = (*_WARNED, "unplaced") if self.printout.paper else _WARNED
        noted = (
            Diagnostic("warning" if key in warned else "note", text, self.printout.file)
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
        if first and first.part != "input" and self._is_stray(first):
            return None
        if first is None or first.row is None or first.column is None or (self.first_input_difference and not echoed):
            return None
        wells = [(first.row, first.column)] if echoed else (np.argwhere(self.rerun.model.pumping != 0) + 1).tolist()
        distance, row, column = min(
            ((abs(r - first.row) + abs(c - first.column), r, c) for r, c in wells), default=(9, 0, 0)
        )
        return (row, column) if distance <= 1 else None

    def _is_stray(self, difference: Difference) -> bool:
        """A wrong well moves more than one head."""
        return sum(one.count(DIFFERENT) + one.count(WITHIN) for one in self.judged if one.part == difference.part) == 1

    def summary(self) -> list[str]:
        words, repairs = load_templates().words(self.kind, "en"), self.printout.scan.repairs
        listed = ", ".join(f"{kind} ({count:,})" for kind, count in repairs.most_common(8))
        repaired = [f"{counted(repairs.total(), 'repair')} in reading the printout: {listed}"] if repairs else []
        return [
            *map(self.printout.with_pages, verdict_lines(self, words)),
            *search_lines(self.search, words),
            *repaired,
        ]

    def _findings(self) -> dict[str, Any]:
        first = self.first_input_difference
        parting = self.parting
        within = self.largest_within
        return plain(
            {
                "printout": self.printout.file,
                "conventions": self.rerun.deck.conventions_in_force,
                "totals": self.totals,
                "counts": self.counts,
                "misfit": self.misfit,
                "compared": self.compared,
                "not_compared": self.uncompared.as_json(),
                "largest_within": within and within._asdict(),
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

    def _difference_rows(self, words: Mapping[str, Any]) -> list[dict[str, Any]]:
        return [one._asdict() | {"name": name_of(one, words)} for one in self.differences[:_DIFFERENCES_LISTED]]

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        symbols, scan = templates.settings("compare/symbols.toml"), self.printout.scan
        rows = [row | {"name": row["name"].upper()} for row in self._difference_rows(words)]
        left = self.uncompared
        return {
            "title": self.title,
            "verdict": verdict_lines(self, words) + search_lines(self.search, words),
            "err": self._tolerance,
            "counts": by_column(
                [{"part": words["names"][part].upper(), **counts} for part, counts in self.counts.items()]
            ),
            "differences": by_column(rows, ["name", "step", "row", "column", "line", "printed", "rerun"])
            if rows
            else {},
            "maps": [{"step": each.step, "part": each.part, **_difference_map(each, symbols)} for each in self.mapped],
            "symbols": symbols,
            "uncompared": [(line, scan.lines[line - 1].strip()) for line in left.other[:_UNCOMPARED_LISTED]],
            "further_uncompared": spans_text(spans(left.other[_UNCOMPARED_LISTED:]), 300),
            "transport_lines": spans_text(spans(left.transport), 300),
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

    def _clippings(self) -> list[dict[str, Any]]:
        """For each difference listed, its page and its picture; nothing unless the printout is a scan."""
        if not (paper := self.printout.paper):
            return []
        listed = self.differences[:_DIFFERENCES_LISTED]
        pictures = zip(listed, clippings(listed, self.judged, self.printout), strict=True)
        return [{"place": paper.places.get(one.line), "uri": uri} for one, uri in pictures]

    def _report_context(self, lang: str, templates: Templates) -> dict[str, Any]:
        sections = page.side_by_side(self.printout, self.rerun, self.judged, lang, templates)
        words = self._words(lang, templates)
        opening = {
            "status": self.status,
            "verdict": verdict_lines(self, words) + search_lines(self.search, words),
            "differences": self._difference_rows(words),
            "clippings": self._clippings(),
        }
        return super()._report_context(lang, templates) | opening | {"sections": sections}


def _difference_map(judged: Judged, symbols: Mapping[str, str]) -> dict[str, Any]:
    differs = judged.verdict == DIFFERENT
    marks = [(symbols[NAMES[verdict]], judged.verdict == verdict) for verdict in (EQUAL, WITHIN, ILLEGIBLE)]
    marks += [(symbols["higher"], differs), (symbols["lower"], differs & (judged.printed < judged.rerun))]
    return character_map(np.full(differs.shape, np.nan), " ", marks)
