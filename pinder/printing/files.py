"""Writing output files: each appears whole or not at all, and none replaces an input."""

import contextlib
import errno
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import BinaryIO

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal

Writer = Callable[[BinaryIO], object]
PARTIAL_SUFFIX = ".partial"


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
                    raise refusal(f"the output {target} would overwrite this input", str(source), "choose another -o")


def write_files(writers: Mapping[Path, Writer], inputs: Collection[Path] = ()) -> list[Path]:
    """Write every file under a hidden name, then give them their names in order. If one fails, none appears."""
    protect_inputs(writers, inputs)
    partials: dict[Path, Path] = {}
    target = Path()
    try:
        for folder in {path.parent for path in writers}:
            target = folder
            folder.mkdir(parents=True, exist_ok=True)
        for target, write in writers.items():
            partials[target] = target.parent / f".{os.urandom(8).hex()}{PARTIAL_SUFFIX}"
            with partials[target].open("xb") as stream:
                write(stream)
        for target in writers:
            partials[target].replace(target)
            del partials[target]
    except OSError as error:
        raise write_failure(error, target) from None
    finally:
        for partial in partials.values():
            with contextlib.suppress(OSError):
                partial.unlink()
    return list(writers)


def write_failure(error: OSError, target: Path) -> DeckError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DiskFull([Diagnostic("error", "cannot write: the disk is full", str(target))])
    reason = "a file stands where a folder is needed" if isinstance(error, FileExistsError) else error.strerror
    return Unwritable([Diagnostic("error", f"cannot write: {reason}", str(target))])
