"""The columns that have been matched so far, and those that are left on either side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pinder.cards.keywords.grammar import Item
from pinder.cards.tables.body import Body


@dataclass
class Choice:
    """The deck's columns are `items`, in its `units`. The file's go by their place in `body`.

    places         of each item that has been matched, by its name
    is_any_named   whether the card itself names a column
    reserved       places that hold the other parts of a date
    """

    body: Body
    items: Sequence[Item]
    units: Mapping[str, str]
    places: dict[str, int]
    is_any_named: bool
    reserved: set[int] = field(default_factory=set)

    @cached_property
    def filled(self) -> list[int]:
        """The places that have a heading or a cell."""
        body = self.body
        return [place for place, cells in enumerate(body.columns) if body.heading(place).text or any(cells)]

    @property
    def free(self) -> list[int]:
        """The places that no item has taken."""
        taken = {*self.reserved, *self.places.values()}
        return [place for place in self.filled if place not in taken]

    @property
    def waiting(self) -> list[Item]:
        """The items that have no place yet."""
        return [item for item in self.items if item.name not in self.places]
