"""Doing tasks, inside a worker.

Small decks are done in groups, a stage at a time: all are read, then all are solved, and so on. Code that has just run
is still in the processor's caches, which saves about a fifth of the time. Each `yield` below ends a stage.
"""

import io
import math
import time
from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from pinder import jobs
from pinder.batch import tasks
from pinder.batch.named_files import files_named
from pinder.batch.tasks import DECK_SUFFIXES, Outcome, Settings, Task, failure, put_off, unwritten
from pinder.cards.attachments import Attachment
from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, LimitExceeded, refusal
from pinder.cards.options import Options, Progress
from pinder.dialects.foreign import name_foreign
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.result import FlowResult
from pinder.messages import EMPTY, Message, msg
from pinder.printing.environment import Templates
from pinder.printing.files import Unwritable, Writer, bytes_writer, text_writer, write_files
from pinder.printing.result import Result
from pinder.scan.sources import is_scan

_SKIPPED_SCAN = msg(
    "a scan, read only as the printout of a deck of the same name; "
    "otherwise give it to pinder recover (a printout), pinder run (a deck's cards) or pinder scan"
)
_SEVERITIES = ("error", "warning", "note")
# Of a deck that waits for its turn. A small file may be compressed, or state a large grid in a few cards.
_MOST_CARDS_HELD = 5000
_MOST_HEADS_HELD = 50_000
_MOST_NODE_ITERATIONS = 20_000_000  # a few tenths of a second

_Stages = Generator[None, None, Outcome]


class _NotForGroup(Exception):
    """The deck would keep the others waiting, or hold too much memory while it waits."""


def execute_group(group: Sequence[Task], settings: Settings, templates: Templates) -> list[Outcome]:
    """An outcome for each task. In a group of several, any deck but a small, quick flow deck is put off."""
    is_alone = len(group) == 1
    unfinished = dict(enumerate(_stages(task, settings, templates, is_alone) for task in group))
    seconds = [0.0] * len(group)
    outcomes: dict[int, Outcome] = {}
    while unfinished:
        for index, stages in list(unfinished.items()):
            started = time.perf_counter()
            try:
                next(stages)
            except StopIteration as end:
                outcomes[index] = end.value
                del unfinished[index]
            seconds[index] += time.perf_counter() - started
    for index, outcome in outcomes.items():
        outcome.row["seconds"] = round(seconds[index], 4)
    return [outcomes[index] for index in range(len(group))]


def _stages(task: Task, settings: Settings, templates: Templates, is_alone: bool) -> _Stages:
    """Never raises: a fault of ours must cost only this deck."""
    try:
        opened = _open(task, settings.options)
        if isinstance(opened, Outcome):
            return opened
        cards, kind = opened
        return (yield from _run(task, cards, kind, settings, templates, is_alone))
    except _NotForGroup:
        return put_off()
    except Exception as error:
        message = msg("internal error: {type}: {error}", type=type(error).__name__, error=error)
        return failure(tasks.CRASHED, message)


def _gravest_message(diagnostics: tuple[Diagnostic, ...]) -> Message:
    if not diagnostics:
        return EMPTY
    return min(diagnostics, key=lambda finding: _SEVERITIES.index(finding.severity)).headline


def _open(task: Task, options: Options) -> tuple[Cards, str] | Outcome:
    """The deck to run and its kind; or the outcome of a file that holds none, or decks that need tasks of their own."""
    if isinstance(task.content, Cards):
        return task.content, jobs.kind_of(task.content, options)
    data = task.content
    must_be_deck = task.file.lower().endswith(DECK_SUFFIXES)
    if not must_be_deck and is_scan(data):
        return failure(tasks.SKIPPED, _SKIPPED_SCAN)
    try:
        decks = jobs.decks_in(data, task.file, None, options)
    except DeckError as error:
        is_fault = must_be_deck or isinstance(error, LimitExceeded)
        return failure(tasks.BAD_INPUT if is_fault else tasks.SKIPPED, _gravest_message(error.diagnostics))
    kinds = [jobs.kind_of(cards, options) for cards in decks]
    if not must_be_deck and not _holds_a_deck(decks, kinds, options):
        foreign = name_foreign(decks[0])
        return failure(tasks.SKIPPED, foreign.message if foreign else msg("not a deck"))
    named = [[] if kind == "flow" else files_named(cards) for kind, cards in zip(kinds, decks, strict=True)]
    if len(decks) > 1 or named[0]:
        bare = [replace(cards) for cards in decks]  # without their cached images, which need not travel
        return Outcome({}, decks=list(zip(bare, named, strict=True)))
    return decks[0], kinds[0]


def _holds_a_deck(decks: list[Cards], kinds: list[str], options: Options) -> bool:
    has_companion = any(kind not in ("flow", jobs.UNKNOWN) for kind in kinds)
    return has_companion or any(jobs.resembles_flow_deck(cards, options) for cards in decks)


def _run(task: Task, cards: Cards, kind: str, settings: Settings, templates: Templates, is_alone: bool) -> _Stages:
    options = replace(settings.options, opener=partial(_attachment, task))
    if not is_alone and (kind != "flow" or len(cards) > _MOST_CARDS_HELD):
        raise _NotForGroup
    yield
    try:
        deck = jobs.read_deck(cards, options)
        if not is_alone and not _suits_a_group(cast(AnyFlowDeck, deck)):
            raise _NotForGroup
        yield
        result = jobs.run_deck(deck, options, None if is_alone else _turn_in_group())
        if task.is_small and isinstance(result, FlowResult) and result.run.head.size <= _MOST_HEADS_HELD:
            return (yield from _publish_in_stages(task, result, settings, templates))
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


def _suits_a_group(deck: AnyFlowDeck) -> bool:
    """A run can be stopped only between steps, so no step may be able to take long."""
    nodes = math.prod(deck.shape)
    return nodes <= _MOST_HEADS_HELD and nodes * deck.control["ITMAX"] <= _MOST_NODE_ITERATIONS


def _turn_in_group() -> Progress:
    """Stops a run that is still going when its turn is over."""
    deadline = time.perf_counter() + tasks.LONGEST_TURN_SECONDS

    def check(*_steps: object) -> None:
        if time.perf_counter() > deadline:
            raise _NotForGroup

    return check


def _publish_in_stages(task: Task, result: FlowResult, settings: Settings, templates: Templates) -> _Stages:
    """For a result so small that it can wait for its turns, with its files in memory."""
    yield
    row = _summary_row(result.kind, result)
    yield
    made = {}
    for suffix, write in result.writers(settings.lang, templates, settings.report).items():
        yield
        made[suffix] = bytes_writer(_content(write))
    yield
    return _publish(task, row, made, settings.output)


def _content(write: Writer) -> bytes:
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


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
    contents = {suffix: _content(write) for suffix, write in writers.items()}
    return Outcome(row, {suffix: len(data) for suffix, data in contents.items()}, contents)
