"""Doing one task, inside a worker."""

import io
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from pinder import jobs
from pinder.batch import tasks
from pinder.batch.named_files import files_named
from pinder.batch.submission import DECK_SUFFIXES
from pinder.batch.tasks import Outcome, Settings, Task, failure
from pinder.cards.attachments import Attachment
from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.dialects.foreign import name_foreign
from pinder.flow.result import FlowResult
from pinder.printing.environment import Templates
from pinder.printing.files import DiskFull, Unwritable, Writer, text_writer, write_files
from pinder.scan.sources import is_scan

_SKIPPED_SCAN = (
    "a scan, read only as the printout of a deck of the same name; "
    "otherwise give it to pinder recover (a printout), pinder run (a deck's cards) or pinder scan"
)
_SEVERITIES = ("error", "warning", "note")


def execute(task: Task, settings: Settings, templates: Templates) -> Outcome:
    started = time.perf_counter()
    try:
        outcome = (
            _open(task, settings, templates)
            if isinstance(task.content, bytes)
            else _run(task, task.content, settings, templates)
        )
    except Exception as error:  # a fault of ours must cost only this deck
        outcome = failure(tasks.CRASHED, f"internal error: {type(error).__name__}: {error}")
    outcome.row["seconds"] = round(time.perf_counter() - started, 4)
    return outcome


def _first_message(diagnostics: tuple[Diagnostic, ...]) -> str:
    return min(diagnostics, key=lambda found: _SEVERITIES.index(found.severity)).headline if diagnostics else ""


def _open(task: Task, settings: Settings, templates: Templates) -> Outcome:
    assert isinstance(task.content, bytes)
    must_be_deck = task.file.lower().endswith(DECK_SUFFIXES)
    if is_scan(task.content) and not must_be_deck:
        return failure(tasks.SKIPPED, _SKIPPED_SCAN)
    try:
        decks = jobs.decks_in(task.content, task.file, None, settings.options)
    except DeckError as error:
        is_fault = must_be_deck or "limit" in error.diagnostics[0].message
        return failure(tasks.BAD_INPUT if is_fault else tasks.SKIPPED, _first_message(error.diagnostics))
    kinds = [jobs.kind_of(cards, settings.options) for cards in decks]
    if (
        not must_be_deck
        and all(kind in ("flow", jobs.UNKNOWN) for kind in kinds)
        and not any(jobs.resembles_flow_deck(cards, settings.options) for cards in decks)
    ):
        foreign = name_foreign(decks[0])
        return failure(tasks.SKIPPED, foreign.message if foreign else "not a deck")
    named = [[] if kind == "flow" else files_named(cards) for kind, cards in zip(kinds, decks, strict=True)]
    if len(decks) > 1 or named[0]:
        return Outcome({}, decks=[(replace(cards), names) for cards, names in zip(decks, named, strict=True)])
    return _run(task, decks[0], settings, templates)


def _run(task: Task, cards: Cards, settings: Settings, templates: Templates) -> Outcome:
    def open_attachment(name: str) -> Attachment:
        found = task.attachments.get(name, "the file was not sent with the deck")
        if isinstance(found, str):
            raise refusal(found, name)
        return found

    options, kind = replace(settings.options, opener=open_attachment), jobs.kind_of(cards, settings.options)
    try:
        deck = jobs.read_deck(cards, options)
        result = jobs.run_deck(deck, options)
        row: dict[str, Any] = {"kind": kind, "status": result.status, "message": _first_message(result.diagnostics)}
        row["warnings"] = sum(diagnostic.severity == "warning" for diagnostic in result.diagnostics)
        writers = result.writers(settings.lang, templates, settings.report)
        if isinstance(result, FlowResult):
            largest = result.largest_drawdown
            row |= {"steps": len(result.records), "largest_drawdown": largest and largest.value}
            row["balance_error"] = result.balance["percent_error"]
            if result.accuracy_warning and result.status == "completed":  # otherwise, why it stopped matters more
                row["message"] = result.accuracy_warning.headline
        if task.printout and isinstance(result, FlowResult):
            from pinder.batch.printouts import compare_with_printout

            verdict, compared = compare_with_printout(result.deck, task, settings, templates)
            row |= verdict
            writers = compared | writers
        return _publish(task, row, writers, settings.output)
    except Unwritable as error:
        return failure(
            tasks.DISK_FULL if isinstance(error, DiskFull) else tasks.UNWRITTEN,
            _first_message(error.diagnostics),
            kind=kind,
        )
    except DeckError as error:
        row = {"kind": kind, "status": tasks.BAD_INPUT, "message": _first_message(error.diagnostics)}
        try:
            return _publish(task, row, {".err": text_writer(f"{error}\n")}, settings.output)
        except Unwritable:
            return Outcome(row)


def _publish(task: Task, row: dict[str, Any], writers: dict[str, Writer], output: Path | None) -> Outcome:
    if output is not None:
        paths = write_files({output / (task.name + suffix): write for suffix, write in writers.items()})
        return Outcome(row, {suffix: path.stat().st_size for suffix, path in zip(writers, paths, strict=True)})
    contents = {}
    for suffix, write in writers.items():
        write(buffer := io.BytesIO())
        contents[suffix] = buffer.getvalue()
    return Outcome(row, {suffix: len(data) for suffix, data in contents.items()}, contents)
