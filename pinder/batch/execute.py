"""Doing one task, inside a worker."""

import io
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pinder import jobs
from pinder.batch import tasks
from pinder.batch.named_files import files_named
from pinder.batch.submission import DECK_SUFFIXES
from pinder.batch.tasks import Outcome, Settings, Task, failure, unwritten
from pinder.cards.attachments import Attachment
from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, LimitExceeded, refusal
from pinder.cards.options import Options
from pinder.dialects.foreign import name_foreign
from pinder.flow.result import FlowResult
from pinder.messages import EMPTY, Message, msg
from pinder.printing.environment import Templates
from pinder.printing.files import Unwritable, Writer, text_writer, write_files
from pinder.printing.result import Result
from pinder.scan.sources import is_scan

_SKIPPED_SCAN = msg(
    "a scan, read only as the printout of a deck of the same name; "
    "otherwise give it to pinder recover (a printout), pinder run (a deck's cards) or pinder scan"
)
_SEVERITIES = ("error", "warning", "note")


def execute(task: Task, settings: Settings, templates: Templates) -> Outcome:
    """Never raises: a fault of ours must cost only this deck."""
    started = time.perf_counter()
    try:
        if isinstance(task.content, bytes):
            outcome = _open(task, task.content, settings, templates)
        else:
            outcome = _run(task, task.content, jobs.kind_of(task.content, settings.options), settings, templates)
    except Exception as error:
        message = msg("internal error: {type}: {error}", type=type(error).__name__, error=error)
        outcome = failure(tasks.CRASHED, message)
    outcome.row["seconds"] = round(time.perf_counter() - started, 4)
    return outcome


def _gravest_message(diagnostics: tuple[Diagnostic, ...]) -> Message:
    if not diagnostics:
        return EMPTY
    return min(diagnostics, key=lambda finding: _SEVERITIES.index(finding.severity)).headline


def _open(task: Task, data: bytes, settings: Settings, templates: Templates) -> Outcome:
    """Run a file's deck, or skip a file that holds none, or hand back decks that need tasks of their own."""
    must_be_deck = task.file.lower().endswith(DECK_SUFFIXES)
    if not must_be_deck and is_scan(data):
        return failure(tasks.SKIPPED, _SKIPPED_SCAN)
    try:
        decks = jobs.decks_in(data, task.file, None, settings.options)
    except DeckError as error:
        is_fault = must_be_deck or isinstance(error, LimitExceeded)
        return failure(tasks.BAD_INPUT if is_fault else tasks.SKIPPED, _gravest_message(error.diagnostics))
    kinds = [jobs.kind_of(cards, settings.options) for cards in decks]
    if not must_be_deck and not _holds_a_deck(decks, kinds, settings.options):
        foreign = name_foreign(decks[0])
        return failure(tasks.SKIPPED, foreign.message if foreign else msg("not a deck"))
    named = [[] if kind == "flow" else files_named(cards) for kind, cards in zip(kinds, decks, strict=True)]
    if len(decks) > 1 or named[0]:
        bare = [replace(cards) for cards in decks]  # without their cached images, which need not travel
        return Outcome({}, decks=list(zip(bare, named, strict=True)))
    return _run(task, decks[0], kinds[0], settings, templates)


def _holds_a_deck(decks: list[Cards], kinds: list[str], options: Options) -> bool:
    has_companion = any(kind not in ("flow", jobs.UNKNOWN) for kind in kinds)
    return has_companion or any(jobs.resembles_flow_deck(cards, options) for cards in decks)


def _run(task: Task, cards: Cards, kind: str, settings: Settings, templates: Templates) -> Outcome:
    options = replace(settings.options, opener=partial(_attachment, task))
    try:
        result = jobs.run_deck(jobs.read_deck(cards, options), options)
        row = _summary_row(kind, result)
        writers = result.writers(settings.lang, templates, settings.report)
        if task.printout and isinstance(result, FlowResult):
            from pinder.batch.printouts import compare_with_printout

            verdict, compared = compare_with_printout(result.deck, task, settings, templates)
            row |= verdict
            writers = compared | writers
        return _publish(task, row, writers, settings.output)
    except Unwritable as error:
        return unwritten(error, kind=kind)
    except DeckError as error:
        row = {"kind": kind, "status": tasks.BAD_INPUT, "message": _gravest_message(error.diagnostics)}
        errors = [finding.shown(settings.terminal_lang) + "\n" for finding in error.diagnostics]
        try:
            return _publish(task, row, {".err": text_writer(errors)}, settings.output)
        except Unwritable:
            return Outcome(row)


def _attachment(task: Task, name: str) -> Attachment:
    sent = task.attachments.get(name, msg("the file was not sent with the deck"))
    if isinstance(sent, Message):
        raise refusal(sent, name)
    return sent


def _summary_row(kind: str, result: Result) -> dict[str, Any]:
    row = {
        "kind": kind,
        "status": result.status,
        "message": _gravest_message(result.diagnostics),
        "warnings": sum(finding.severity == "warning" for finding in result.diagnostics),
    }
    if isinstance(result, FlowResult):
        largest = result.largest_drawdown
        row["steps"] = len(result.records)
        row["largest_drawdown"] = largest.value if largest else None
        row["balance_error"] = result.balance["percent_error"]
        if result.accuracy_warning and result.status == "completed":  # otherwise, why it stopped matters more
            row["message"] = result.accuracy_warning.headline
    return row


def _publish(task: Task, row: dict[str, Any], writers: dict[str, Writer], output: Path | None) -> Outcome:
    """Write the files, or with no `output` folder put them in the outcome."""
    if output is not None:
        paths = write_files({output / (task.name + suffix): write for suffix, write in writers.items()})
        return Outcome(row, {suffix: path.stat().st_size for suffix, path in zip(writers, paths, strict=True)})
    contents = {}
    for suffix, write in writers.items():
        buffer = io.BytesIO()
        write(buffer)
        contents[suffix] = buffer.getvalue()
    return Outcome(row, {suffix: len(data) for suffix, data in contents.items()}, contents)
