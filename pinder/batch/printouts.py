"""Comparing a deck with the printout that lies beside it, which may be a scan."""

from pathlib import Path
from typing import Any

from pinder.batch.tasks import Settings, Task
from pinder.cards.diagnostics import DeckError
from pinder.flow.any_deck import AnyFlowDeck
from pinder.messages import joined
from pinder.printing.environment import Templates
from pinder.printing.files import Writer
from pinder.scan.job import read_scan
from pinder.scan.outputs import protect_corrections
from pinder.scan.result import Scan
from pinder.validate.compare.running import compare
from pinder.validate.printout.reader import read_printout, read_scanned_printout


def compare_with_printout(
    deck: AnyFlowDeck, task: Task, settings: Settings, templates: Templates
) -> tuple[dict[str, Any], dict[str, Writer]]:
    """What the summary's row gains, and the files by suffix. A scan that cannot be read says why in `scan_fault`."""
    assert task.printout
    data, file, _ = task.printout
    try:
        scan = read_scan(data, file) if task.has_scan else None
    except DeckError as error:
        fault = error.diagnostics[0]
        reason = joined("; ", [fault.message, fault.hint]) if fault.hint else fault.message
        return {"comparison": "illegible", "scan_fault": reason, "message": fault.headline}, {}
    writers = _scan_writers(scan, task.name, settings, templates) if scan else {}
    try:
        printout = read_scanned_printout(scan, templates) if scan else read_printout(data, file, templates)
        comparison = compare(deck, printout, settings.options, templates)
    except DeckError:
        return {"comparison": "illegible"}, writers
    return {"comparison": comparison.status}, writers | comparison.writers(settings.lang, templates, settings.report)


def _scan_writers(scan: Scan, name: str, settings: Settings, templates: Templates) -> dict[str, Writer]:
    """None of them, if a person has corrected the text of an earlier batch."""
    try:
        if settings.output:
            protect_corrections(settings.output, name)
    except DeckError:
        return {}
    stem = Path(name).name
    writers = scan.writers(Path(), stem, settings.lang, templates)
    return {path.name.removeprefix(stem): write for path, write in writers.items()}
