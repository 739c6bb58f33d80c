"""A layout file as a whole: the layouts that its options lead to."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from pinder.cards.diagnostics import DeckError, refusal
from pinder.flow.layout.completeness import check_complete, names_read
from pinder.flow.layout.entries import Entry
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, USUAL_ARRAYS, USUAL_VALUES, WATER_TABLE
from pinder.flow.layout.parts import ArraySpec, ControlCard
from pinder.flow.layout.program import Layout, Program
from pinder.flow.layout.source import Table
from pinder.messages import Message, joined, msg, verbatim

# As in the shipped files, where the catalogue cannot find them.
_SHIPPED_DESCRIPTIONS = {
    "jegat-1977": msg("Jegat's version: confined and water-table nodes in one aquifer"),
    "pinder-1970": msg("Pinder's original: an artesian or a water-table aquifer"),
}
_LAYOUTS_IN_A_HINT = 8


class Dialect:
    """A version of the program, with a layout for each set of options and optional arrays that can be run.

    `multipliers` has those of the arrays that are one number on a control card.
    """

    def __init__(self, program: Program, top: Table, entries: list[Entry], multipliers: Mapping[str, str]) -> None:
        self.program = program
        self.name = program.source.name
        stated = verbatim(top.get("description", str, default=""))
        self.description = _SHIPPED_DESCRIPTIONS.get(self.name, stated)
        self._top = top
        self._entries = entries
        self._multipliers = multipliers
        self._layouts: dict[frozenset[str], tuple[Layout, ...]] = {}

        cards = [entry.part for entry in entries if isinstance(entry.part, ControlCard)]
        on_cards = {option.name for card in cards for option in card.options}
        on_no_card = frozenset(program.deciding_words) - on_cards
        self._always_on = program.fixed_options & on_no_card
        self.layouts = self._all_layouts([word for word in program.deciding_words if word in on_cards])
        self.longest_header = max(layout.header_cards for layout in self.layouts)

    def header_under(self, switched: Collection[str]) -> dict[int, ControlCard]:
        """The cards before the first array, by their index in the deck."""
        header: list[ControlCard] = []
        for entry in self._entries_under(self._always_on.union(switched)):
            if isinstance(entry.part, ArraySpec):
                break
            header.append(entry.part)
        return dict(enumerate(header, self.program.title_cards))

    def layouts_under(self, switched: frozenset[str]) -> tuple[Layout, ...]:
        """One, or several if some arrays are optional. Raises DeckError if the file leaves something out."""
        switched |= self._always_on
        if switched not in self._layouts:
            optional = [_array_name(entry) for entry in self._entries_under(switched) if entry.is_optional]
            self._layouts[switched] = tuple(self._layout(switched, chosen) for chosen in _subsets(optional))
        return self._layouts[switched]

    def layout_for(self, arrays: Collection[str], switched: frozenset[str] | None = None) -> Layout:
        """The smallest layout that has all these arrays, and these options if they are given."""
        holding = [layout for layout in self.layouts if set(arrays) <= set(layout.specs)]
        if switched is not None:
            holding = [layout for layout in holding if layout.switched == switched]
        if not holding:
            choices = [" ".join(layout.array_names) for layout in self.layouts[:_LAYOUTS_IN_A_HINT]]
            hint = msg("it has {arrays}", arrays=joined(msg("; or "), dict.fromkeys(choices)))
            message = msg("no {dialect} deck has the arrays {arrays}", dialect=self.name, arrays=" ".join(arrays))
            raise refusal(message, hint=hint)
        return min(holding, key=lambda layout: len(layout.arrays))

    def _all_layouts(self, deciding_words: list[str]) -> tuple[Layout, ...]:
        """All that can be run. Raises DeckError if there is none."""
        layouts: list[Layout] = []
        faults = []
        for switched in _subsets(deciding_words):
            try:
                layouts += self.layouts_under(switched)
            except DeckError as error:
                faults.append(error)
        if not layouts:
            raise faults[0]
        return tuple(layouts)

    def _entries_under(self, switched: frozenset[str]) -> list[Entry]:
        return [entry for entry in self._entries if entry.is_read_under(switched)]

    def _layout(self, switched: frozenset[str], optional: frozenset[str]) -> Layout:
        entries = self._entries_under(switched)
        entries = [entry for entry in entries if not entry.is_optional or _array_name(entry) in optional]
        parts = [entry.part for entry in entries]
        header = tuple(_numbered(card, index + 1) for index, card in self.header_under(switched).items())
        read = names_read(entries)
        supplied = {**USUAL_VALUES, **USUAL_ARRAYS, **self.program.fixed}
        supplied = {name: value for name, value in supplied.items() if name not in read}
        numbers = {name: value for name, value in supplied.items() if not isinstance(value, str)}
        layout = Layout(
            program=self.program,
            description=self._described(switched, optional),
            switched=switched,
            optional_arrays=optional,
            header=header,
            body=tuple(parts[len(header) :]),
            arrays=self._arrays_used(parts),
            fixed_values={name: value for name, value in numbers.items() if name in CONTROL_VALUES},
            fixed_arrays={name: value for name, value in supplied.items() if name in ARRAYS},
        )
        check_complete(layout, entries, self._top)
        return layout

    def _arrays_used(self, parts: list[ControlCard | ArraySpec]) -> tuple[ArraySpec, ...]:
        """First those that are one number on a control card."""
        cards = [part for part in parts if isinstance(part, ControlCard)]
        wholes = [field for card in cards for field in card.fields if field.role == "whole"]
        one_number = [ArraySpec(field.name, field.format, self._multipliers.get(field.name)) for field in wholes]
        punched = [part for part in parts if isinstance(part, ArraySpec) and not part.size]
        return (*one_number, *punched)

    def _described(self, switched: frozenset[str], optional: frozenset[str]) -> Message:
        if WATER_TABLE not in self.program.deciding_words:
            description = verbatim(self.name)
        elif WATER_TABLE in switched:
            description = msg("{dialect}, water table", dialect=self.name)
        else:
            description = msg("{dialect}, artesian", dialect=self.name)
        extras = sorted(switched - {WATER_TABLE}) + sorted(optional)
        if extras:
            return msg("{layout} with {extras}", layout=description, extras=joined(" ", extras))
        return description


def _subsets(names: Collection[str]) -> Iterator[frozenset[str]]:
    """The smallest first."""
    for size in range(len(names) + 1):
        yield from map(frozenset, combinations(names, size))


def _array_name(entry: Entry) -> str:
    """Of an optional entry, which is never a card."""
    assert isinstance(entry.part, ArraySpec)
    return entry.part.name


def _numbered(card: ControlCard, number: int) -> ControlCard:
    return replace(card, fields=tuple(replace(field, card=number) for field in card.fields))
