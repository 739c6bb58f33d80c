"""What travels between a batch and its workers. All of it is plain data, so no shared disk is needed."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pinder.cards.attachments import Attachment
from pinder.cards.options import Options
from pinder.scan.sources import is_scan
from pinder.version import __version__

if TYPE_CHECKING:
    from pinder.cards.cards import Cards

SKIPPED, BAD_INPUT, TIMED_OUT, CRASHED, DISK_FULL = "skipped", "bad-input", "timed-out", "crashed", "disk-full"
UNWRITTEN = "unwritten"


@dataclass(frozen=True)
class Settings:
    """The same for every deck. With no `output` folder, a worker sends its files back."""

    options: Options
    lang: str = "es"
    report: bool = False
    templates: dict[str, bytes] = field(default_factory=dict)
    timeout: float | None = None
    output: Path | None = None
    version: str = __version__


@dataclass(frozen=True)
class Task:
    """A file's bytes, or one deck's cards from it. `name` is the outputs' path in the batch, less their suffix.

    `attachments` maps each name that the deck gives with FILE= to its content, or to why there is none.
    """

    name: str
    file: str
    content: "bytes | Cards"
    attachments: dict[str, Attachment | str] = field(default_factory=dict)
    printout: Attachment | None = None

    @property
    def has_scan(self) -> bool:
        """Whether its printout is a scan."""
        return self.printout is not None and is_scan(self.printout.data)


@dataclass
class Outcome:
    """`row` is for the summary and `sizes` lists the files made, by suffix.

    A file that holds several decks, or a deck that names files, comes back as `decks` instead, each with those names.
    """

    row: dict[str, Any]
    sizes: dict[str, int] = field(default_factory=dict)
    contents: dict[str, bytes] = field(default_factory=dict)
    decks: "list[tuple[Cards, list[str]]]" = field(default_factory=list)


def failure(status: str, message: str, **more: Any) -> Outcome:
    return Outcome({"status": status, "message": message, **more})
