"""What the user asks of a run, beside the deck itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from pinder.cards.attachments import Opener

LANGUAGES = ("es", "en")

Progress = Callable[[int, int], None]
"""Called with the work done and the work in all."""


@dataclass(frozen=True)
class Options:
    """`conventions` holds what `--set` gives, and `cards` what `--card` gives.

    `opener` fetches the files that a deck names; by default they are read from beside the deck.
    `dialect` is a name, or the path of a layout file. `layout_data` is that file's content, if it is already read.
    """

    dialect: str | None = None
    conventions: Mapping[str, object] = field(default_factory=dict)
    cards: Mapping[str, object] = field(default_factory=dict)
    solver: str = "iadi"
    opener: Opener | None = None
    layout_data: bytes | None = None
