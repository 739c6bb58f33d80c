"""One batch at a time in an output folder."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from pinder.cards.diagnostics import refusal
from pinder.messages import msg
from pinder.printing.files import write_failure

LOCK_FILE = ".batch.lock"


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder and hold it. The system frees a killed batch's lock, so the file alone stops nobody."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(error, folder) from None
    path = folder / LOCK_FILE
    lock = FileLock(path, blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise refusal(msg("another batch is writing to this folder"), str(folder)) from None
    except (OSError, NotImplementedError):
        pass  # some network disks have no locks, and the journal reports a folder that cannot be written
    try:
        yield
    finally:
        # Removed while still held, so that it cannot be another batch's. On Windows, releasing removes it.
        with contextlib.suppress(OSError):
            path.unlink()
        lock.release()
