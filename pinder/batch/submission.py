"""What was submitted: every file in some folders, globs and archives, each with a place for its outputs."""

import glob
import os
import posixpath
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pinder.batch import archives
from pinder.cards.attachments import Attachment, locate
from pinder.cards.diagnostics import DeckError, refusal
from pinder.cards.names import NameBook, folded, safe_name
from pinder.cards.sources import read_bytes
from pinder.messages import EMPTY, Message, cause_of, msg
from pinder.scan.sources import SUFFIXES as SCAN_SUFFIXES

PRINTOUT_SUFFIXES = (".lst", ".out", ".prn", ".lis", ".txt", *SCAN_SUFFIXES)  # text first: it may be corrected
RESERVED_NAMES = ("summary", "index", "batch")
_UNLIKELY_SUFFIXES = (*PRINTOUT_SUFFIXES, ".csv", ".xlsx", ".json", ".npz", ".html", ".md", ".toml")


class Entry(NamedTuple):
    """`file` is the name for messages, and `name` the outputs' path in the batch, less their suffix.

    `source` holds the content; without it, `problem` says why. A member of an `archive` has its path there as `member`.
    """

    name: str
    file: str
    source: str | None
    archive: str = ""
    member: str = ""
    problem: Message = EMPTY
    is_fault: bool = False


class Submission:
    def __init__(self, arguments: Sequence[str], output: Path, spool: Path) -> None:
        """Archives are unpacked into `spool`, which must outlive the batch."""
        self._output = output.resolve()
        self._spool = spool
        self._roots = _expanded(arguments)
        self._real_roots = {root.resolve() for root in self._roots}
        self._members: dict[tuple[str, str], Entry] = {}
        self.names = NameBook()
        for name in RESERVED_NAMES:
            self.names.unique(name)
        self.entries = self._named(list(self._find()))

    def attachment(self, entry: Entry, wanted: str) -> Attachment | Message:
        """A file that a deck names, or why it cannot have it."""
        try:
            return self._member_beside(entry, wanted) if entry.archive else self._file_beside(entry, wanted)
        except DeckError as error:
            return error.diagnostics[0].message
        except (OSError, ValueError, RuntimeError) as error:
            return msg("cannot read the file: {cause}", cause=cause_of(error))

    def _member_beside(self, entry: Entry, wanted: str) -> Attachment | Message:
        path = posixpath.join(posixpath.dirname(entry.member), wanted.replace("\\", "/"))
        member = self._members.get((entry.archive, folded(posixpath.normpath(path))))
        if member is None or member.source is None:
            return msg("the archive has no such file, and a batch reads nothing from outside it")
        return Attachment(read_bytes(Path(member.source)), member.file)

    def _file_beside(self, entry: Entry, wanted: str) -> Attachment | Message:
        path = locate(Path(entry.file).parent, wanted)
        if not self._is_submitted(path):
            return msg("a batch reads only files that were submitted, and this is not one")
        if not path.is_file():
            return msg("there is no such file")
        return Attachment(read_bytes(path), str(path))

    def printout(self, entry: Entry) -> Attachment | None:
        """The listing that lies beside a deck under the same name."""
        for source, file in self._namesakes(entry):
            if source.is_file() and not source.is_symlink():
                with suppress(DeckError):
                    return Attachment(read_bytes(source), file)
        return None

    def _namesakes(self, entry: Entry) -> Iterator[tuple[Path, str]]:
        """The content and the name of each file that has the deck's name and a printout's suffix."""
        stem, own_suffix = os.path.splitext(entry.member or entry.file)  # noqa: PTH122 - a hot path
        for suffix in PRINTOUT_SUFFIXES:
            if suffix == own_suffix.lower():
                continue
            if entry.archive:
                member = self._members.get((entry.archive, folded(stem + suffix)))
                if member and member.source:
                    yield Path(member.source), member.file
                continue
            for file in (stem + suffix, stem + suffix.upper()):
                if os.access(file, os.R_OK):
                    yield Path(file), file

    def _is_submitted(self, path: Path) -> bool:
        real = path.resolve()
        return not self._real_roots.isdisjoint((real, *real.parents))

    def _find(self) -> Iterator[Entry]:
        """Entries whose `name` is still their whole path below the common folder."""
        folders = [root.absolute() if root.is_dir() else root.absolute().parent for root in self._roots]
        base = _common_folder(folders)
        seen = set()
        for root in self._roots:
            for folder, files in self._walk(root):
                parts = Path(os.path.normpath(folder.absolute())).parts[len(base.parts) :]
                self._keep_outputs_apart(folder, parts)
                for path in (folder / name for name in files if (parts, name) not in seen):
                    seen.add((parts, path.name))
                    yield from self._entries_of(path, "/".join(map(safe_name, (*parts, path.name))))

    def _walk(self, root: Path) -> Iterator[tuple[Path, list[str]]]:
        if not root.is_dir():
            yield root.parent, [root.name]
            return

        def unreadable(error: OSError) -> None:
            raise refusal(msg("cannot read the folder: {cause}", cause=cause_of(error)), str(error.filename))

        for folder, children, files in os.walk(root, onerror=unreadable):
            links = [name for name in children if Path(folder, name).is_symlink()]
            children[:] = sorted(
                name for name in children if name not in links and Path(folder, name).resolve() != self._output
            )
            yield Path(folder), sorted(name for name in files + links if not archives.is_system_file(name))

    def _keep_outputs_apart(self, folder: Path, parts: tuple[str, ...]) -> None:
        target = self._output.joinpath(*parts)
        is_inside_input = self._is_submitted(target) and not self._is_submitted(self._output)
        if target == folder.resolve() or is_inside_input:
            message = msg("the outputs would land among the inputs, in {target}", target=target)
            raise refusal(message, str(folder), msg("choose another -o"))

    def _entries_of(self, path: Path, name: str) -> Iterator[Entry]:
        if not path.is_file() or (path.is_symlink() and not self._is_submitted(path)):
            yield Entry(name, str(path), None, problem=msg("not an ordinary file, or a link out of what was submitted"))
        elif not archives.is_archive(path):
            yield Entry(name, str(path), str(path))
        else:
            spool = self._spool / os.urandom(8).hex()
            for label, source, problem, is_fault in archives.unpack(path, spool):
                parts = [part for part in re.split(r"[/\\]", label) if part not in ("", ".")]
                file = f"{path}:{label}" if label else str(path)
                member = "/".join(parts)
                place = "/".join((name, *map(safe_name, parts[-20:])))
                entry = Entry(place, file, str(source) if source else None, str(path), member, problem, is_fault)
                self._members[str(path), folded(member)] = entry
                yield entry

    def _named(self, entries: list[Entry]) -> list[Entry]:
        """Of files that differ only in suffix, the likeliest deck gets the bare name and the others keep theirs."""
        for index in sorted(range(len(entries)), key=lambda index: _unlikelihood(entries[index].name)):
            whole = entries[index].name
            bare = posixpath.splitext(whole)[0]
            entries[index] = entries[index]._replace(name=self.names.unique(whole if bare in self.names else bare))
        return entries


def _unlikelihood(name: str) -> int:
    suffix = posixpath.splitext(name)[1].lower()
    if suffix in _UNLIKELY_SUFFIXES:
        return 3
    return {".deck": 0, ".pch": 2}.get(suffix, 1)


def _expanded(arguments: Sequence[str]) -> list[Path]:
    paths: list[Path] = []
    for argument in arguments:
        matches = [argument] if os.path.lexists(argument) else sorted(glob.glob(argument, recursive=True))  # noqa: PTH207
        if not matches:
            raise refusal(msg("no such file or folder, and nothing matches it as a pattern"), argument)
        paths += map(Path, matches)
    return paths


def _common_folder(folders: list[Path]) -> Path:
    try:
        return Path(os.path.commonpath([os.path.normpath(folder) for folder in folders]))
    except ValueError:  # on different drives
        return Path()
