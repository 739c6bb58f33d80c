"""Writing output files: each appears whole or not at all, and none replaces an input."""

import codecs
import contextlib
import errno
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import BinaryIO

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.messages import EMPTY, cause_of, msg

Writer = Callable[[BinaryIO], object]
PARTIAL_SUFFIX = ".partial"
_CHUNK_BYTES = 1 << 20


class StaleFileWarning(UserWarning):
    """A file of an earlier run stands beside the new ones."""


class Unwritable(DeckError):
    """An output cannot be written."""


class DiskFull(Unwritable):
    """No room is left for an output."""


def text_writer(pieces: str | Iterable[str]) -> Writer:
    """Write text as UTF-8. A generator of pieces is not started until the file is open."""
    chunks = [pieces] if isinstance(pieces, str) else pieces
    return lambda stream: stream.writelines(chunk.encode("utf-8", "replace") for chunk in chunks)


def bytes_writer(data: bytes) -> Writer:
    return lambda stream: stream.write(data)


def protect_inputs(targets: Iterable[Path], inputs: Collection[Path]) -> None:
    for target in targets:
        for source in inputs:
            with contextlib.suppress(OSError):
                if target.samefile(source):
                    message = msg("the output {target} would overwrite this input", target=target)
                    raise refusal(message, str(source), msg("choose another -o"))


def write_files(writers: Mapping[Path, Writer], inputs: Collection[Path] = ()) -> list[Path]:
    """Write every file under a hidden name, then give them their names in order. If one fails, the old set stays.

    A CSV file that is not plain ASCII gets a byte-order mark, without which Excel misreads its accents.
    """
    protect_inputs(writers, inputs)
    token = os.urandom(6).hex()
    partials = {target: _hidden_beside(target, f"{token}{number:04x}") for number, target in enumerate(writers)}
    older = []
    target = Path()
    try:
        for target in {path.parent for path in writers}:
            if not target.is_dir():
                target.mkdir(parents=True, exist_ok=True)
        for target, write in writers.items():
            if _holds_a_file(target):
                older.append(target)
            _write_new(partials[target], write, is_csv=target.name.endswith(".csv"))
        _replace_together(partials, older)
        partials.clear()
    except OSError as error:
        raise write_failure(error, target) from None
    finally:
        _discard(partials.values())
    return list(writers)


def _hidden_beside(target: Path, token: str) -> Path:
    return target.with_name(f".{token}{PARTIAL_SUFFIX}")


def _holds_a_file(target: Path) -> bool:
    """Raises OSError if a folder is in the way."""
    if not os.access(target, os.F_OK):
        return False
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, msg("a folder has this name"))
    return True


def _write_new(path: Path, write: Writer, is_csv: bool) -> None:
    with path.open("xb") as stream:
        write(stream)
    if is_csv and not _is_ascii(path):
        text = path.read_bytes().removeprefix(codecs.BOM_UTF8)
        path.write_bytes(codecs.BOM_UTF8 + text)


def _discard(paths: Iterable[Path]) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()


def _is_ascii(path: Path) -> bool:
    with path.open("rb") as stream:
        return all(chunk.isascii() for chunk in iter(lambda: stream.read(_CHUNK_BYTES), b""))


def _replace_together(partials: Mapping[Path, Path], older: list[Path]) -> None:
    """`older` are the targets that exist already."""
    backups: dict[Path, Path] = {}
    replaced: list[Path] = []
    try:
        for target in older:
            if target != list(partials)[-1]:  # nothing can fail after the last
                backups[target] = _hidden_beside(target, os.urandom(8).hex())
                _back_up(target, backups[target])
        for target, partial in partials.items():
            partial.replace(target)
            replaced.append(target)
    except BaseException as error:
        unrestored = _restore(replaced, backups) if len(replaced) < len(partials) else []
        if not isinstance(error, OSError):
            raise
        failure = write_failure(error, target)
        raise type(failure)([*failure.diagnostics, *unrestored]) from None
    finally:
        _discard(backups.values())


def _back_up(target: Path, backup: Path) -> None:
    """The old file keeps its name meanwhile, so that a killed run leaves none missing."""
    try:
        backup.hardlink_to(target)
    except OSError:  # memory sticks and some shares have no links
        shutil.copy2(target, backup)


def _restore(replaced: Iterable[Path], backups: Mapping[Path, Path]) -> list[Diagnostic]:
    """Put the old files back. Returns a warning for any that stays new."""
    unrestored = []
    for target in replaced:
        try:
            if target in backups:
                backups[target].replace(target)
            else:
                target.unlink()
        except OSError:
            message = msg("this file is new, but those beside it are old")
            unrestored.append(Diagnostic("warning", message, str(target)))
    return unrestored


def write_failure(error: OSError, target: Path) -> DeckError:
    """The system's refusal to write a file, in words."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DiskFull([Diagnostic("error", msg("cannot write: the disk is full"), str(target))])
    cause = msg("a file stands where a folder is needed") if isinstance(error, FileExistsError) else cause_of(error)
    may_be_locked = isinstance(error, PermissionError) and os.path.isfile(target)  # noqa: PTH113 (never raises)
    hint = msg("if another program has it open, close it there and run again") if may_be_locked else EMPTY
    return Unwritable([Diagnostic("error", msg("cannot write: {cause}", cause=cause), str(target), hint=hint)])
