"""What travels between a batch and its workers. All of it is plain data, so no shared disk is needed."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pinder.cards.attachments import Attachment
from pinder.cards.options import Options
from pinder.messages import Message
from pinder.printing.files import DiskFull, Unwritable
from pinder.scan.sources import is_scan
from pinder.version import __version__

if TYPE_CHECKING:
    from pinder.cards.cards import Cards

SKIPPED = "skipped"
BAD_INPUT = "bad-input"
TIMED_OUT = "timed-out"
CRASHED = "crashed"
DISK_FULL = "disk-full"
UNWRITTEN = "unwritten"
PUT_OFF = "put-off"  # never recorded: the task was in a group, and is to be done again alone

DECK_SUFFIXES = (".deck", ".pch", ".deck.gz")
LONGEST_TURN_SECONDS = 0.1  # for solving one deck of a group
_SMALL_BYTES = 150_000


@dataclass(frozen=True)
class Settings:
    """The same for every deck. With no `output` folder, a worker sends its files back.

    `terminal_lang` is the language of the errors that are kept in a deck's `.err` file.
    """

    options: Options
    lang: str = "es"
    report: bool = False
    templates: dict[str, bytes] = field(default_factory=dict)
    timeout: float | None = None
    output: Path | None = None
    version: str = __version__
    terminal_lang: str = "en"


@dataclass(frozen=True)
class Task:
    """A file's bytes, or one deck's cards from it. `name` is the outputs' path in the batch, less their suffix.

    `attachments` maps each name that the deck gives with FILE= to its content, or to why there is none.
    """

    name: str
    file: str
    content: "bytes | Cards"
    attachments: dict[str, Attachment | Message] = field(default_factory=dict)
    printout: Attachment | None = None

    @property
    def has_scan(self) -> bool:
        """Whether its printout is a scan."""
        return self.printout is not None and is_scan(self.printout.data)

    @property
    def is_small(self) -> bool:
        """Whether it looks like a moment's work."""
        return isinstance(self.content, bytes) and len(self.content) < _SMALL_BYTES and self.printout is None


@dataclass
class Outcome:
    """`row` is for the summary and `sizes` lists the files made, by suffix.

    A file that holds several decks, or a deck that names files, comes back as `decks` instead, each with those names.
    """

    row: dict[str, Any]
    sizes: dict[str, int] = field(default_factory=dict)
    contents: dict[str, bytes] = field(default_factory=dict)
    decks: "list[tuple[Cards, list[str]]]" = field(default_factory=list)


def failure(status: str, message: Message, **more: Any) -> Outcome:
    """The outcome of a task that wrote no file."""
    return Outcome({"status": status, "message": message, **more})


def put_off() -> Outcome:
    """The outcome of a task that its group could not finish."""
    return Outcome({"status": PUT_OFF})


def unwritten(error: Unwritable, **more: Any) -> Outcome:
    """The outcome of a task whose files could not be written."""
    status = DISK_FULL if isinstance(error, DiskFull) else UNWRITTEN
    return failure(status, error.diagnostics[0].headline, **more)
