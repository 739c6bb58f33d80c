"""Running a batch: skip what is finished, keep a bounded number in flight, and record each outcome as it comes."""

import contextlib
import hashlib
import queue
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from pinder.batch import tasks
from pinder.batch.journal import INDEX_FILE, SUMMARY_FILE, Journal, row_of
from pinder.batch.pools import Pool
from pinder.batch.submission import Entry, Submission
from pinder.batch.tasks import DECK_SUFFIXES, Outcome, Settings, Task, failure, unwritten
from pinder.cards.attachments import Attachment
from pinder.cards.diagnostics import DeckError, refusal
from pinder.cards.options import Progress
from pinder.cards.sources import read_bytes
from pinder.messages import Message, msg, verbatim
from pinder.printing.files import Unwritable, bytes_writer, write_files

_QUICK_SECONDS = 0.05


class _Job(NamedTuple):
    entry: Entry
    task: Task
    fingerprint: str


def _digest(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        content = part.data if isinstance(part, Attachment) else part
        data = content if isinstance(content, bytes) else ascii(content).encode()
        digest.update(len(data).to_bytes(8))
        digest.update(data)
    return digest.hexdigest()


class Batch:
    """`ran` and `kept` count the decks done now and those found finished."""

    def __init__(self, submission: Submission, settings: Settings, folder: Path, journal: Journal) -> None:
        self._submission = submission
        self._folder = folder
        self._journal = journal
        options = settings.options
        dialect: object = options.dialect
        self._layout_sha256 = ""
        if options.layout_data is not None:  # its name and text count, and not the folder that it is in
            from pinder.flow.layout import load_dialect  # it loads NumPy, which would delay the workers' start

            source = load_dialect(str(options.dialect), options.layout_data).program.source
            dialect = source.name, source.sha256
            self._layout_sha256 = source.sha256
        asked = dialect, sorted(options.conventions.items()), sorted(options.cards.items()), options.solver
        templates = sorted(settings.templates.items())
        self._setup = _digest(settings.version, asked, settings.lang, settings.report, templates)
        self._names: list[str] = []
        self._waiting: deque[_Job] = deque()
        self._put_off: deque[_Job] = deque()
        self._are_decks_quick = False
        self._total = len(submission.entries)
        self.ran = 0
        self.kept = 0

    def run(self, pool: Pool, progress: Progress) -> None:
        """Do every deck that is not finished already."""
        for name in (SUMMARY_FILE, INDEX_FILE):  # an old summary must not vouch for an unfinished batch
            with contextlib.suppress(OSError):
                (self._folder / name).unlink()
        entries = iter(self._submission.entries)
        in_flight: dict[Future[list[Outcome]], list[_Job]] = {}
        finished: queue.SimpleQueue[Future[list[Outcome]]] = queue.SimpleQueue()
        while True:
            while len(in_flight) < pool.capacity():
                group = self._next_group(entries, self._group_size(pool, in_flight.values()))
                if not group:
                    break
                future = pool.submit([job.task for job in group])
                in_flight[future] = group
                future.add_done_callback(finished.put)
            progress(len(self._names), self._total)
            if not in_flight:
                return
            with contextlib.suppress(queue.Empty):
                future = finished.get(timeout=1)
                group = in_flight.pop(future)
                for job, outcome in zip(group, _outcomes_of(future, len(group)), strict=True):
                    self._note_pace(outcome)
                    self._settle(job, outcome)

    def rows(self) -> Iterator[dict[str, Any]]:
        """The summary's row for each deck, read from the journal so that they are never all held."""
        for record in self._journal.records(sorted(self._names)):
            output = record["name"] if record["sizes"] else ""
            yield row_of(record) | {"output": output, "suffixes": list(record["sizes"])}

    def _group_size(self, pool: Pool, in_flight: Iterable[list[_Job]]) -> int:
        """1 unless the decks prove quick. It shrinks towards the end, so that several workers finish together."""
        if not self._are_decks_quick:
            return 1
        unsent = self._total - len(self._names) - sum(map(len, in_flight))
        other_groups = max(pool.capacity() - 1, 1)
        return min(pool.largest_group, unsent // other_groups)

    def _next_group(self, entries: Iterator[Entry], size: int) -> list[_Job]:
        """Up to `size` small decks, or else one of any size. Empty if nothing is left."""
        if self._put_off:
            return [self._put_off.popleft()]
        group: list[_Job] = []
        while job := self._next_job(entries):
            if group and not job.task.is_small:
                self._put_off.append(job)
                break
            group.append(job)
            if len(group) >= size or not job.task.is_small:
                break
        return group

    def _note_pace(self, outcome: Outcome) -> None:
        """The latest deck is the best guide to the next."""
        row = outcome.row
        if row.get("status") != tasks.SKIPPED:
            self._are_decks_quick = row.get("kind") == "flow" and row.get("seconds", 0) < _QUICK_SECONDS

    def _next_job(self, entries: Iterator[Entry]) -> _Job | None:
        """The next that is not finished already."""
        while job := self._next_in_line(entries):
            name = job.task.name
            if not self._journal.is_finished(name, job.fingerprint):
                return job
            self._names.append(name)
            [record] = self._journal.records([name])
            if record["row"]["status"] != tasks.SKIPPED:
                self.kept += 1
        return None

    def _next_in_line(self, entries: Iterator[Entry]) -> _Job | None:
        if self._waiting:
            return self._waiting.popleft()
        for entry in entries:
            if job := self._job_for(entry):
                return job
        return None

    def _job_for(self, entry: Entry) -> _Job | None:
        """None for a file that cannot even be read, which is recorded at once."""
        if not entry.source:
            self._settle_unread(entry, entry.problem, entry.is_fault)
            return None
        try:
            data = read_bytes(Path(entry.source))
        except DeckError as error:
            self._settle_unread(entry, error.diagnostics[0].message, entry.file.lower().endswith(DECK_SUFFIXES))
            return None
        task = Task(entry.name, entry.file, data, printout=self._submission.printout(entry))
        lacks_extra = ["no extra"] if task.has_scan and not find_spec("rapidocr") else []
        return _Job(entry, task, _digest(self._setup, entry.file, data, task.printout, *lacks_extra))

    def _settle_unread(self, entry: Entry, problem: Message, is_fault: bool) -> None:
        self._journal.is_finished(entry.name, "")  # removes the files of an earlier run
        job = _Job(entry, Task(entry.name, entry.file, b""), "unread")
        self._settle(job, failure(tasks.BAD_INPUT if is_fault else tasks.SKIPPED, problem))

    def _settle(self, job: _Job, outcome: Outcome) -> None:
        if outcome.decks:
            self._expand(job, outcome)
            return
        if outcome.row["status"] == tasks.PUT_OFF:
            self._put_off.append(job)
            return
        if outcome.contents:
            outcome = self._store(job.task.name, outcome)
        if outcome.row["status"] == tasks.DISK_FULL:
            raise refusal(msg("the disk is full"), str(self._folder), msg("make room; the same command then resumes"))
        outcome.row["deck"] = job.task.file
        self._journal.add(job.task.name, job.fingerprint, outcome, self._layout_sha256)
        self._names.append(job.task.name)
        if outcome.row["status"] != tasks.SKIPPED:
            self.ran += 1

    def _expand(self, job: _Job, outcome: Outcome) -> None:
        """A task for each deck of a file, now with the files that it names."""
        from pinder.batch.named_files import files_named_in_turn

        is_alone = len(outcome.decks) == 1
        self._total += len(outcome.decks) - 1
        for number, (cards, wanted) in enumerate(outcome.decks, 1):
            attachments = {name: self._submission.attachment(job.entry, name) for name in wanted}
            for name in files_named_in_turn(cards, attachments):
                attachments[name] = self._submission.attachment(job.entry, name)
            task = Task(job.task.name, job.task.file, cards, attachments)
            if not is_alone:
                own_name = self._submission.names.unique(f"{task.name}-{number}")
                task = replace(task, name=own_name, file=f"{task.file}:{cards.first_number}")
            fingerprint = f"{job.fingerprint}+{_digest(number, *attachments.values())}"
            self._waiting.append(_Job(job.entry, task, fingerprint))

    def _store(self, name: str, outcome: Outcome) -> Outcome:
        writers = {self._folder / (name + suffix): bytes_writer(data) for suffix, data in outcome.contents.items()}
        try:
            write_files(writers)
        except Unwritable as error:
            return unwritten(error)
        return outcome


def _outcomes_of(future: Future[list[Outcome]], count: int) -> list[Outcome]:
    try:
        return future.result()
    except DeckError:  # the pool is lost, through no fault of this deck
        raise
    except Exception as error:  # a cluster gave up on the task, or lost it
        message = verbatim(f"{type(error).__name__}: {error}".splitlines()[0])
        return [failure(tasks.CRASHED, message) for _ in range(count)]
