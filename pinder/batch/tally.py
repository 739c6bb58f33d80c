"""What a batch came to, in a few lines for the terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from pinder.messages import Message, joined, msg, plural, verbatim

_FAILURES_SHOWN = 20
_FINE = ("completed", "skipped")
_STATUSES = {
    "completed": msg("completed"),
    "not-converged": msg("not-converged"),
    "well-dry": msg("well-dry"),
    "bad-input": msg("bad-input"),
    "timed-out": msg("timed-out"),
    "crashed": msg("crashed"),
    "unwritten": msg("unwritten"),
    "skipped": msg("skipped"),
    "agrees": msg("agrees"),
    "differs": msg("differs"),
    "illegible": msg("illegible"),
}


class Tally:
    """`statuses` counts rows by status and comparisons by verdict. `failures` describes the first few failed decks."""

    def __init__(self, rows: Iterable[dict[str, Any]]) -> None:
        self.statuses: Counter[str] = Counter()
        self.failures: list[Message] = []
        self._warned = 0
        self._scan_faults: Counter[str] = Counter()
        for row in rows:
            self._count(row)

    def _count(self, row: dict[str, Any]) -> None:
        self.statuses[row["status"]] += 1
        if row.get("comparison"):
            self.statuses[row["comparison"]] += 1
        if row.get("scan_fault"):
            self._scan_faults[row["scan_fault"]] += 1
        if row["status"] == "completed" and row.get("warnings"):
            self._warned += 1
        failure = _failure(row)
        if failure and len(self.failures) < _FAILURES_SHOWN:
            self.failures.append(failure)

    def unread_scans(self) -> Iterator[Message]:
        """One line for each cause."""
        for fault, count in self._scan_faults.items():
            yield plural("{count:,} scan not read: {fault}", "{count:,} scans not read: {fault}", count, fault=fault)

    def summary(self) -> list[Message]:
        """The counts, the commonest first."""
        if not self.statuses:
            return [msg("no files")]
        counts = [
            msg("{count:,} {status}", count=count, status=_status(status))
            for status, count in self.statuses.most_common()
        ]
        lines = [joined(", ", counts)]
        if self._warned:
            warned = plural(
                "{count:,} deck completed with warnings: see the summary",
                "{count:,} decks completed with warnings: see the summary",
                self._warned,
            )
            lines.append(warned)
        return lines


def _status(status: str) -> Message:
    return _STATUSES.get(status, verbatim(status))


def _failure(row: dict[str, Any]) -> Message | None:
    if row["status"] not in _FINE:
        return joined(": ", [row["deck"], _status(row["status"]), row["message"]])
    if row.get("comparison") == "differs":
        return msg("{deck}: differs from its printout", deck=row["deck"])
    return None
