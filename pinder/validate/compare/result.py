"""The result of a comparison."""

from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.cards.options import LANGUAGES
from pinder.messages import Message, translate, worded
from pinder.printing.charmap import character_map
from pinder.printing.charts import Picture
from pinder.printing.companion import plain
from pinder.printing.environment import Templates, load_templates
from pinder.printing.tabular import by_column
from pinder.validate.compare import locating, page
from pinder.validate.compare.case import Case, Remark
from pinder.validate.compare.clippings import clippings
from pinder.validate.compare.coverage import spans, spans_text, uncompared_lines
from pinder.validate.compare.observed import misfit
from pinder.validate.compare.search import SearchOutcome
from pinder.validate.compare.sentences import name_in_words, remark_line, verdict_lines
from pinder.validate.compare.side_by_side import side_by_side
from pinder.validate.compare.verdicts import DIFFERENT, EQUAL, ILLEGIBLE, NAMES, PARTS, WITHIN, Difference, Judged
from pinder.validate.derived import DerivedResult

_DIFFERENCES_A_TABLE = 5
_DIFFERENCES_LISTED = 200
_UNCOMPARED_LISTED = 200
_DIFFERENCE_COLUMNS = ["name", "step", "row", "column", "line", "printed", "rerun"]
_WARNED = ("no_heads", "layers", "later_periods")


class Comparison(DerivedResult):
    """`status` is `agrees` or `differs`. `judged` holds the verdict on every value, and `misfit` scores a typed table.

    `counts` are by part and verdict, and `compared` has the number of legible values of each part that has any.
    """

    kind = "compare"
    report_template = "compare/report.html"

    def __init__(self, case: Case, judged: list[Judged], search: SearchOutcome | None, path: Path | None) -> None:
        super().__init__(case.rerun)
        self.printout = case.printout
        self.judged = judged
        self.search = search
        self._deck = case.deck
        self._path = path
        self._tolerance = case.tolerance

        self.counts = {part: _counts(judged, part) for part in PARTS}
        self.totals = {name: sum(counts[name] for counts in self.counts.values()) for name in NAMES.values()}
        legible = {part: sum(counts.values()) - counts["illegible"] for part, counts in self.counts.items()}
        self.compared = {part: count for part, count in legible.items() if count}
        self.uncompared = uncompared_lines(case.scan, judged)
        self.misfit = misfit(judged) if any(table.is_typed for table in case.tables) else None

        self.differences: list[Difference] = []
        for group in judged:
            self.differences += group.differences(_DIFFERENCES_A_TABLE)
        self.status = "differs" if self.differences else "agrees"
        self.first_input_difference = locating.first_input_difference(self.differences)
        self.parting = locating.parting(self.differences)
        self.largest_within = locating.largest_within(judged)
        self.suspect_well = locating.suspect_well(self.differences, judged, case.rerun.model.pumping)
        self.mapped = locating.tables_to_map(judged)

        self._remarks = list(case.remarks)
        if not self.compared.keys() & {"head", "drawdown", "map"}:
            self._remarks.append(Remark("no_heads", {}))
        if self.printout.unplaced:
            self._remarks.append(Remark("unplaced", {"lines": spans_text(self.printout.unplaced, 12)}))

    @property
    def inputs(self) -> list[Path]:
        return [*super().inputs, self._path] if self._path else super().inputs

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (*self.rerun.diagnostics, *self.printout.notes, *map(self._as_diagnostic, self._remarks))

    def _as_diagnostic(self, remark: Remark) -> Diagnostic:
        is_lost_in_scan = remark.key == "unplaced" and self.printout.paper
        severity: Severity = "warning" if remark.key in _WARNED or is_lost_in_scan else "note"
        message = worded({lang: remark_line(remark, self._shipped_words(lang)) for lang in LANGUAGES})
        return Diagnostic(severity, message, self.printout.file)

    def _shipped_words(self, lang: str) -> dict[str, Any]:
        return load_templates().words(self.kind, lang)

    def summary(self) -> list[Message]:
        lines_in = partial(verdict_lines, self, cite_line=self.printout.cite_line)
        by_line = zip(*(lines_in(self._shipped_words(lang)) for lang in LANGUAGES), strict=True)
        verdict = [worded(dict(zip(LANGUAGES, texts, strict=True))) for texts in by_line]
        return verdict + self.printout.scan.repairs_summary(most=8)

    def _findings(self) -> dict[str, Any]:
        return plain(
            {
                "printout": self.printout.file,
                "conventions": self._deck.conventions_in_force,
                "totals": self.totals,
                "counts": self.counts,
                "misfit": self.misfit,
                "compared": self.compared,
                "not_compared": self.uncompared.as_json(),
                "largest_within": _as_json(self.largest_within),
                "first_input_difference": _as_json(self.first_input_difference),
                "parting": _as_json(self.parting),
                "suspect_well": self.suspect_well,
                "differences": list(map(_as_json, self.differences[:_DIFFERENCES_LISTED])),
                "repairs": self.printout.scan.repairs,
                "unplaced_lines": self.printout.unplaced,
                "search": self.search.as_json() if self.search else None,
            }
        )

    def _difference_rows(self, words: Mapping[str, Any]) -> list[dict[str, Any]]:
        listed = self.differences[:_DIFFERENCES_LISTED]
        return [difference._asdict() | {"name": name_in_words(difference.name, words)} for difference in listed]

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        symbols = templates.settings("compare/symbols.toml")
        scan = self.printout.scan
        counts = [{"part": words["names"][part].upper(), **counts} for part, counts in self.counts.items()]
        differences = [row | {"name": row["name"].upper()} for row in self._difference_rows(words)]
        uncompared = self.uncompared.other
        repairs = [
            {"repair": translate(kind, words["lang"]), "count": count} for kind, count in scan.repairs.most_common()
        ]
        return {
            "title": self.title,
            "verdict": verdict_lines(self, words),
            "err": self._tolerance,
            "counts": by_column(counts),
            "differences": by_column(differences, _DIFFERENCE_COLUMNS) if differences else {},
            "maps": [_difference_map(table, symbols) for table in self.mapped],
            "symbols": symbols,
            "uncompared": [(line, scan.lines[line - 1].strip()) for line in uncompared[:_UNCOMPARED_LISTED]],
            "further_uncompared": spans_text(spans(uncompared[_UNCOMPARED_LISTED:]), 300),
            "transport_lines": spans_text(spans(self.uncompared.transport), 300),
            "repairs": by_column(repairs),
            "repaired_lines": sorted(scan.repaired_lines)[:300],
            "remarks": [remark_line(remark, words) for remark in self._remarks],
            "warnings": [finding.headline for finding in (*self.rerun.diagnostics, *self.printout.notes)],
        }

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        flow_words = load_templates().words("flow", words["lang"], self.length_unit)
        return page.pictures(self.rerun, self.mapped, flow_words, words)

    def _clippings(self) -> list[dict[str, Any]]:
        """For each difference listed, its page and its picture; nothing unless the printout is a scan."""
        paper = self.printout.paper
        if not paper:
            return []
        listed = self.differences[:_DIFFERENCES_LISTED]
        pictures = zip(listed, clippings(listed, self.judged, self.printout), strict=True)
        return [{"place": paper.places.get(difference.line), "uri": uri} for difference, uri in pictures]

    def _report_context(self, lang: str, templates: Templates) -> dict[str, Any]:
        words = self._words(lang, templates)
        return super()._report_context(lang, templates) | {
            "status": self.status,
            "verdict": verdict_lines(self, words),
            "differences": self._difference_rows(words),
            "clippings": self._clippings(),
            "sections": side_by_side(self.printout, self._deck, self.rerun, self.judged, lang, templates),
        }


def _counts(judged: list[Judged], part: str) -> dict[str, int]:
    groups = [group for group in judged if group.part == part]
    return {name: sum(group.count(verdict) for group in groups) for verdict, name in NAMES.items()}


def _as_json(difference: Difference | None) -> dict[str, Any] | None:
    return difference._asdict() if difference else None


def _difference_map(table: Judged, symbols: Mapping[str, str]) -> dict[str, Any]:
    differs = table.verdict == DIFFERENT
    marks = [(symbols[NAMES[verdict]], table.verdict == verdict) for verdict in (EQUAL, WITHIN, ILLEGIBLE)]
    marks.append((symbols["higher"], differs))
    marks.append((symbols["lower"], differs & (table.printed < table.rerun)))
    drawn = character_map(np.full(differs.shape, np.nan), " ", marks)
    return {"step": table.step, "part": table.part, **drawn}
