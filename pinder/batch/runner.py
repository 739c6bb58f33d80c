"""Running a batch: skip what is finished, keep a bounded number in flight, and record each outcome as it comes."""

import contextlib
import hashlib
import queue
from collections import Counter, deque
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from pinder.batch import tasks
from pinder.batch.journal import INDEX_FILE, SUMMARY_FILE, Journal
from pinder.batch.pools import Pool
from pinder.batch.submission import DECK_SUFFIXES, Entry, Submission
from pinder.batch.tasks import Outcome, Settings, Task, failure
from pinder.cards.attachments import Attachment
from pinder.cards.diagnostics import DeckError, refusal
from pinder.cards.options import Progress
from pinder.cards.sources import read_bytes
from pinder.printing.files import DiskFull, Unwritable, bytes_writer, write_files


class _Job(NamedTuple):
    entry: Entry
    task: Task
    fingerprint: str


def _digest(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        data = part.data if isinstance(part, Attachment) else part if isinstance(part, bytes) else ascii(part).encode()
        digest.update(len(data).to_bytes(8))
        digest.update(data)
    return digest.hexdigest()


class Batch:
    """`ran` and `kept` count the decks done now and those found finished."""

    def __init__(self, submission: Submission, settings: Settings, folder: Path, journal: Journal) -> None:
        self._submission, self._folder, self._journal = submission, folder, journal
        options = settings.options
        dialect: object = options.dialect
        self._layout_sha256 = ""
        if options.layout_data is not None:  # its name and text count, and not the folder that it is in
            from pinder.flow.layout import load_dialect  # it loads NumPy, which would delay the workers' start

            source = load_dialect(str(options.dialect), options.layout_data).program.source
            dialect = source.name, source.sha256
            self._layout_sha256 = source.sha256
        asked = dialect, sorted(options.conventions.items()), sorted(options.cards.items()), options.solver
        self._setup = _digest(
            settings.version, asked, settings.lang, settings.report, sorted(settings.templates.items())
        )
        self._names: list[str] = []
        self._waiting: deque[_Job] = deque()
        self._total = len(submission.entries)
        self.ran = self.kept = 0

    def run(self, pool: Pool, progress: Progress) -> None:
        for name in (SUMMARY_FILE, INDEX_FILE):  # an old summary must not vouch for an unfinished batch
            with contextlib.suppress(OSError):
                (self._folder / name).unlink()
        entries, in_flight, finished = iter(self._submission.entries), dict[Any, _Job](), queue.SimpleQueue[Any]()
        while True:
            while len(in_flight) < pool.capacity() and (job := self._next_job(entries)):
                future = pool.submit(job.task)
                in_flight[future] = job
                future.add_done_callback(finished.put)
            progress(len(self._names), self._total)
            if not in_flight:
                return
            with contextlib.suppress(queue.Empty):
                future = finished.get(timeout=1)
                self._settle(in_flight.pop(future), _outcome_of(future))

    def rows(self) -> Iterator[dict[str, Any]]:
        for name in sorted(self._names):
            record = self._journal.get(name) or {}
            yield record["row"] | {"output": name if record["sizes"] else "", "suffixes": list(record["sizes"])}

    def tally(self) -> Counter[str]:
        """Rows by status, and comparisons by verdict."""
        return Counter(key for row in self.rows() for key in (row["status"], row.get("comparison")) if key)

    def count_warned(self) -> int:
        """How many decks completed with a warning."""
        return sum(row["status"] == "completed" and bool(row.get("warnings")) for row in self.rows())

    def _next_job(self, entries: Iterator[Entry]) -> _Job | None:
        while True:
            if self._waiting:
                job: _Job | None = self._waiting.popleft()
            elif entry := next(entries, None):
                job = self._job_for(entry)
            else:
                return None
            if job and not self._journal.is_finished(job.task.name, job.fingerprint):
                return job
            if job:
                self._names.append(job.task.name)
                self.kept += (self._journal.get(job.task.name) or {})["row"]["status"] != tasks.SKIPPED

    def _job_for(self, entry: Entry) -> _Job | None:
        """None for a file that cannot even be read, which is recorded at once."""
        problem, is_fault = entry.problem, entry.is_fault
        if entry.source:
            try:
                data, printout = read_bytes(Path(entry.source)), self._submission.printout(entry)
                task = Task(entry.name, entry.file, data, printout=printout)
                lacks_extra = ["no extra"] if task.has_scan and not find_spec("rapidocr") else []
                return _Job(entry, task, _digest(self._setup, entry.file, data, printout, *lacks_extra))
            except DeckError as error:
                problem, is_fault = error.diagnostics[0].message, entry.file.lower().endswith(DECK_SUFFIXES)
        job = _Job(entry, Task(entry.name, entry.file, b""), "unread")
        self._journal.is_finished(entry.name, "")
        self._settle(job, failure(tasks.BAD_INPUT if is_fault else tasks.SKIPPED, problem))
        return None

    def _settle(self, job: _Job, outcome: Outcome) -> None:
        if outcome.decks:
            self._expand(job, outcome)
            return
        if outcome.contents:
            outcome = self._store(job.task.name, outcome)
        if outcome.row["status"] == tasks.DISK_FULL:
            raise refusal("the disk is full", str(self._folder), "make room; the same command then resumes")
        outcome.row["deck"] = job.task.file
        self._journal.add(job.task.name, job.fingerprint, outcome, self._layout_sha256)
        self._names.append(job.task.name)
        self.ran += outcome.row["status"] != tasks.SKIPPED

    def _expand(self, job: _Job, outcome: Outcome) -> None:
        """A task for each deck of a file, now with the files that it names."""
        from pinder.batch.named_files import files_named_in_turn

        is_alone = len(outcome.decks) == 1
        self._total += len(outcome.decks) - 1
        for number, (cards, wanted) in enumerate(outcome.decks, 1):
            name = job.task.name if is_alone else self._submission.names.unique(f"{job.task.name}-{number}")
            attachments = {each: self._submission.attachment(job.entry, each) for each in wanted}
            further = files_named_in_turn(cards, attachments)
            attachments |= {each: self._submission.attachment(job.entry, each) for each in further}
            task = Task(
                name, job.task.file if is_alone else f"{job.task.file}:{cards.first_number}", cards, attachments
            )
            self._waiting.append(_Job(job.entry, task, f"{job.fingerprint}+{_digest(number, *attachments.values())}"))

    def _store(self, name: str, outcome: Outcome) -> Outcome:
        try:
            write_files(
                {self._folder / (name + suffix): bytes_writer(data) for suffix, data in outcome.contents.items()}
            )
        except Unwritable as error:
            return failure(
                tasks.DISK_FULL if isinstance(error, DiskFull) else tasks.UNWRITTEN, error.diagnostics[0].headline
            )
        return outcome


def _outcome_of(future: Any) -> Outcome:
    try:
        return future.result()
    except DeckError:  # the pool is lost, through no fault of this deck
        raise
    except Exception as error:  # a cluster gave up on the task, or lost it
        return failure(tasks.CRASHED, f"{type(error).__name__}: {error}".splitlines()[0])
