"""The batch's record: a line of JSON for each finished deck, added only once its files are whole."""

import contextlib
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from pinder.batch import tasks
from pinder.cards.diagnostics import refusal
from pinder.cards.options import LANGUAGES
from pinder.messages import msg, translate, worded
from pinder.printing.files import PARTIAL_SUFFIX, write_failure, write_files

JOURNAL_FILE = "batch.jsonl"
JOURNAL_FORMAT = 1
SUMMARY_FILE = "summary.csv"
INDEX_FILE = "index.html"
_WORTH_RETRYING = (tasks.TIMED_OUT, tasks.CRASHED, tasks.UNWRITTEN)
_MESSAGE_KEYS = ("message", "scan_fault")
_SEPARATORS = frozenset("/\\")
Record = dict[str, Any]


class Journal:
    """Only each record's place in the file is held, so that memory does not grow with the rows."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._path = folder / JOURNAL_FILE
        self._offsets: dict[str, int] = {}
        try:
            self._stream = self._path.open("a+b", buffering=0)
            self._load()
        except OSError as error:
            raise write_failure(error, self._path) from None

    def _load(self) -> None:
        offset = 0
        line = b"\n"
        with self._path.open("rb") as stream:
            for line in stream:
                with contextlib.suppress(ValueError, TypeError, KeyError):  # a line cut short by a kill
                    record = json.loads(line)
                    if record["format"] > JOURNAL_FORMAT:
                        message = msg("this record is from a later pinder")
                        raise refusal(message, str(self._path), msg("choose another -o"))
                    if isinstance(record["sizes"], dict) and record["row"]["status"] and record["fingerprint"]:
                        self._offsets[record["name"]] = offset
                offset += len(line)
        if not line.endswith(b"\n"):
            self._stream.write(b"\n")

    def records(self, names: Iterable[str]) -> Iterator[Record]:
        """The latest record of each name."""
        return map(json.loads, self._lines(names))

    def _lines(self, names: Iterable[str]) -> Iterator[bytes]:
        with self._path.open("rb") as stream:
            for name in names:
                stream.seek(self._offsets[name])
                yield stream.readline()

    def is_finished(self, name: str, fingerprint: str) -> bool:
        """If not, whatever an earlier version of the deck left under this name is removed."""
        if name not in self._offsets:
            return False
        [record] = self.records([name])
        if record["fingerprint"].startswith(f"{fingerprint}+"):
            return False  # the file is unchanged, and the files that it names will decide
        sizes = {suffix: size for suffix, size in record["sizes"].items() if _SEPARATORS.isdisjoint(suffix)}
        paths = {self._folder / (name + suffix): size for suffix, size in sizes.items()}
        is_current = record["fingerprint"] == fingerprint and record["row"]["status"] not in _WORTH_RETRYING
        if is_current and all(path.is_file() and path.stat().st_size == size for path, size in paths.items()):
            return True
        for path in paths:
            with contextlib.suppress(OSError):
                path.unlink()
        return False

    def add(self, name: str, fingerprint: str, outcome: tasks.Outcome, layout_sha256: str = "") -> None:
        """Record a deck whose files are whole."""
        record = {
            "format": JOURNAL_FORMAT,
            "name": name,
            "fingerprint": fingerprint,
            "sizes": outcome.sizes,
            "row": outcome.row,
        }
        if layout_sha256:
            record["layout_sha256"] = layout_sha256
        if translations := _translations(outcome.row):
            record["translations"] = translations
        line = (json.dumps(record) + "\n").encode()
        try:
            self._offsets[name] = self._stream.seek(0, 2)
            while line:
                line = line[self._stream.write(line) :]
        except OSError as error:
            raise write_failure(error, self._path) from None

    def remove_partial_files(self) -> None:
        """Those that a killed worker left."""
        for path in self._folder.rglob(f".{'?' * 16}{PARTIAL_SUFFIX}"):
            with contextlib.suppress(OSError):
                path.unlink()

    def compact(self) -> None:
        """Keep only the latest record of each name. Nothing can be added afterwards."""
        self.close()  # Windows cannot replace an open file
        lines = self._lines(sorted(self._offsets))
        write_files({self._path: lambda stream: stream.writelines(lines)})

    def close(self) -> None:
        self._stream.close()


def _translations(row: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """A row is English. Its messages are also kept translated, for the index of a batch that is resumed."""
    translated = [lang for lang in LANGUAGES if lang != "en"]
    return {key: {lang: translate(row[key], lang) for lang in translated} for key in _MESSAGE_KEYS if row.get(key)}


def row_of(record: Record) -> dict[str, Any]:
    """A record's row for the summary, with those messages translatable again that were kept so."""
    row = dict(record["row"])
    for key, translations in record.get("translations", {}).items():
        row[key] = worded(dict.fromkeys(LANGUAGES, row[key]) | translations)
    return row
