"""What there is to read: the cards, and what the user has said about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pinder.cards.cards import Cards
from pinder.flow.conventions import Conventions
from pinder.flow.layout import Dialect, Layout
from pinder.flow.reading.header import Header, read_header


@dataclass(frozen=True)
class Request:
    """`dialects` are those to try, and `overrides` has the values given by `--card`."""

    cards: Cards
    dialects: Sequence[Dialect]
    conventions: Conventions
    overrides: Mapping[str, float]
    numbered: Sequence[int] = ()  # cards that had a sequence number in columns 73 to 80
    _headers: dict[Layout, Header] = field(default_factory=dict, init=False)

    @property
    def may_pad(self) -> bool:
        """Whether the user allows any number of missing last cards to be taken as blank."""
        return self.conventions.short_deck == "pad"

    def header(self, layout: Layout) -> Header:
        """The header under a layout, read only once however many placements are tried."""
        if layout not in self._headers:
            self._headers[layout] = read_header(self.cards, layout, self.conventions.blanks, self.overrides)
        return self._headers[layout]
