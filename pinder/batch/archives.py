"""Unpacking zip and tar archives within limits. A member's name is only a label: it never reaches the disk."""

import re
import stat
import tarfile
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from pinder.cards import sources
from pinder.cards.diagnostics import DeckError
from pinder.cards.encodings import likeliest_code_page
from pinder.messages import EMPTY, Message, msg, with_cause
from pinder.printing.files import write_failure

SUFFIXES = (".zip", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")
MOST_MEMBERS = 200_000
MOST_BYTES = 8 * 2**30
LARGEST_RATIO = 300
FREE_BYTES = 64 * 2**20
_UTF8_FLAG = 0x800
_SYSTEM_FILE = re.compile(r"(^|[/\\])(__MACOSX[/\\]|\._[^/\\]*$|\.DS_Store$)")


class Member(NamedTuple):
    """`path` holds the content; without it, `problem` says why. An empty name stands for the archive itself."""

    name: str
    path: Path | None = None
    problem: Message = EMPTY
    is_fault: bool = False


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


def is_system_file(name: str) -> bool:
    """Whether macOS made the file, to keep another's attributes."""
    return bool(_SYSTEM_FILE.search(name))


def unpack(archive: Path, spool: Path) -> Iterator[Member]:
    """Copy each member to a numbered file in the new folder `spool`."""
    try:
        allowed = min(MOST_BYTES, FREE_BYTES + LARGEST_RATIO * archive.stat().st_size)
        left = allowed
        is_zip = archive.name.lower().endswith(".zip")
        members = _zip_members(archive) if is_zip else _tar_members(archive)
        for number, (name, size, opener) in enumerate(members):
            fits = size <= min(sources.MOST_BYTES, left)
            if fits or not is_zip:  # a tar stream must be expanded even to pass a member by
                left -= size
            if number >= MOST_MEMBERS or left < 0:
                problem = msg(
                    "the archive expands past its limit of {members:,} members or {size:,} MiB; the rest is not read",
                    members=MOST_MEMBERS,
                    size=allowed // 2**20,
                )
                yield Member("", None, problem, is_fault=True)
                return
            if is_system_file(name):
                continue
            if opener is None:
                yield Member(name, None, msg("not an ordinary file"))
            elif not fits:
                yield Member(name, None, msg("the member expands past the limit on size"), is_fault=True)
            else:
                yield _copy(name, opener, size, spool / str(number))
    except DeckError:
        raise
    except Exception as error:  # each decompressor has its own exceptions for damage
        problem = with_cause(msg("the archive is damaged or unreadable"), error)
        yield Member("", None, problem.changed(_first_line), is_fault=True)


def _first_line(text: str) -> str:
    return text.splitlines()[0]


def _copy(name: str, opener: Callable[[], IO[bytes] | None], size: int, target: Path) -> Member:
    try:
        stream = opener()
        data = stream.read(size) if stream else b""  # never more than the size declared
    except Exception as error:
        return Member(name, None, with_cause(msg("the member cannot be read"), error), is_fault=True)
    try:
        target.parent.mkdir(exist_ok=True)
        target.write_bytes(data)
    except OSError as error:
        raise write_failure(error, target.parent) from None
    return Member(name, target)


_Listed = Iterator[tuple[str, int, Callable[[], IO[bytes] | None] | None]]


def _zip_members(archive: Path) -> _Listed:
    with zipfile.ZipFile(archive) as opened:
        for member in (member for member in opened.infolist() if not member.is_dir()):
            is_link = stat.S_ISLNK(member.external_attr >> 16)
            yield _zip_name(member), member.file_size, None if is_link else partial(opened.open, member)


def _zip_name(member: zipfile.ZipInfo) -> str:
    """zipfile takes a name that is not flagged as UTF-8 for code page 437, which few archivers mean."""
    if member.flag_bits & _UTF8_FLAG:
        return unicodedata.normalize("NFC", member.filename)
    try:
        return _decoded_name(member.filename.encode("cp437"))
    except UnicodeEncodeError:  # zipfile found the name in a Unicode extra field
        return unicodedata.normalize("NFC", member.filename)


def _decoded_name(name: bytes) -> str:
    try:
        return unicodedata.normalize("NFC", name.decode())
    except UnicodeDecodeError:
        return name.decode(likeliest_code_page(name, ("cp850", "cp1252")), "replace")


def _tar_members(archive: Path) -> _Listed:
    with tarfile.open(archive, encoding="utf-8") as opened:
        for member in (member for member in opened if not member.isdir()):
            name = _decoded_name(member.name.encode(errors="surrogateescape"))
            yield name, member.size, partial(opened.extractfile, member) if member.isfile() else None
