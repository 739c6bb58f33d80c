"""The batch's record: a line of JSON for each finished deck, added only once its files are whole."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pinder.batch import tasks
from pinder.cards.diagnostics import refusal
from pinder.printing.files import PARTIAL_SUFFIX, text_writer, write_failure, write_files

JOURNAL_FILE, JOURNAL_FORMAT = "batch.jsonl", 1
SUMMARY_FILE, INDEX_FILE = "summary.csv", "index.html"
_WORTH_RETRYING = (tasks.TIMED_OUT, tasks.CRASHED, tasks.UNWRITTEN)
_SEPARATORS = frozenset("/\\")
Record = dict[str, Any]


class Journal:
    """Only each record's place in the file is held, so that memory does not grow with the rows."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._path = folder, folder / JOURNAL_FILE
        self._offsets: dict[str, int] = {}
        try:
            self._stream = self._path.open("a+b", buffering=0)
            self._load()
        except OSError as error:
            raise write_failure(error, self._path) from None

    def _load(self) -> None:
        offset, line = 0, b"\n"
        with self._path.open("rb") as stream:
            for line in stream:
                with contextlib.suppress(ValueError, TypeError, KeyError):  # a line cut short by a kill
                    record = json.loads(line)
                    if record["format"] > JOURNAL_FORMAT:
                        raise refusal("this record is from a later pinder", str(self._path), "choose another -o")
                    if isinstance(record["sizes"], dict) and record["row"]["status"] and record["fingerprint"]:
                        self._offsets[record["name"]] = offset
                offset += len(line)
        if not line.endswith(b"\n"):
            self._stream.write(b"\n")

    def get(self, name: str) -> Record | None:
        if name not in self._offsets:
            return None
        with self._path.open("rb") as stream:
            stream.seek(self._offsets[name])
            return json.loads(stream.readline())

    def is_finished(self, name: str, fingerprint: str) -> bool:
        """If not, whatever an earlier version of the deck left under this name is removed."""
        record = self.get(name)
        if record is None or record["fingerprint"].startswith(f"{fingerprint}+"):
            return False  # in the second case the file is unchanged, and the files that it names will decide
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
        record = {
            "format": JOURNAL_FORMAT,
            "name": name,
            "fingerprint": fingerprint,
            "sizes": outcome.sizes,
            "row": outcome.row,
            **({"layout_sha256": layout_sha256} if layout_sha256 else {}),
        }
        line = (json.dumps(record) + "\n").encode()
        try:
            self._offsets[name] = self._stream.seek(0, 2)
            while line:
                line = line[self._stream.write(line) :]
        except OSError as error:
            raise write_failure(error, self._path) from None

    def remove_partial_files(self) -> None:
        for path in self._folder.rglob(f".{'?' * 16}{PARTIAL_SUFFIX}"):
            with contextlib.suppress(OSError):
                path.unlink()

    def compact(self) -> None:
        """Keep only the latest record of each name. Nothing can be added afterwards."""

        def lines() -> Iterator[str]:
            return (json.dumps(self.get(name)) + "\n" for name in sorted(self._offsets))

        self.close()  # Windows cannot replace an open file
        write_files({self._path: text_writer(lines())})

    def close(self) -> None:
        self._stream.close()
