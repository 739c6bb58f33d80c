"""A layout file as a whole: the layouts that its options lead to, each with all that a run needs."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from pinder.cards.diagnostics import DeckError, refusal
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, NEEDED_VALUES, USUAL_VALUES, WATER_TABLE
from pinder.flow.layout.parts import ArraySpec, ControlCard, Layout, Program
from pinder.flow.layout.source import Table

_GIVE_IT = "name it on a [[card]], or give it under [fixed]"


@dataclass(frozen=True)
class Entry:
    """A card or an array, read only `when` all of some options are on, and `unless` any of others is."""

    part: ControlCard | ArraySpec
    table: Table
    when: frozenset[str]
    unless: frozenset[str]
    is_optional: bool = False


def _subsets(names: Collection[str]) -> Iterator[frozenset[str]]:
    return (frozenset(chosen) for size in range(len(names) + 1) for chosen in combinations(names, size))


class Dialect:
    """`multipliers` has those of the arrays that are one number on a control card."""

    def __init__(self, program: Program, top: Table, entries: list[Entry], multipliers: dict[str, str]) -> None:
        self.program = program
        self.name = program.source.name
        self.description = top.get("description", str, default="")
        self._top = top
        self._entries = entries
        self._multipliers = multipliers
        self._layouts: dict[frozenset[str], tuple[Layout, ...]] = {}
        self.layouts = self._all_layouts()
        self.longest_header = max(layout.header_cards for layout in self.layouts)

    def _all_layouts(self) -> tuple[Layout, ...]:
        """All that can be run. Raises DeckError if there is none."""
        layouts: list[Layout] = []
        faults = []
        for switched in _subsets([word for word in self.program.deciding_words if word not in self._constant_words]):
            try:
                layouts += self.layouts_under(switched | self._always_on)
            except DeckError as error:
                faults.append(error)
        if not layouts:
            raise faults[0]
        return tuple(layouts)

    @cached_property
    def _constant_words(self) -> set[str]:
        cards = (entry.part for entry in self._entries if isinstance(entry.part, ControlCard))
        return set(self.program.deciding_words) - {each.name for card in cards for each in card.options}

    @property
    def _always_on(self) -> frozenset[str]:
        return self.program.fixed_options & self._constant_words

    def header_under(self, switched: Collection[str]) -> dict[int, ControlCard]:
        """The cards before the first array, by their index in the deck."""
        header: list[ControlCard] = []
        for entry in self._present(self._always_on.union(switched)):
            if isinstance(entry.part, ArraySpec):
                break
            header.append(entry.part)
        return dict(enumerate(header, self.program.title_cards))

    def layouts_under(self, switched: frozenset[str]) -> tuple[Layout, ...]:
        """One, or several if some arrays are optional. Raises DeckError if the file leaves something out."""
        switched |= self._always_on
        if switched not in self._layouts:
            optional = [
                entry.part.name
                for entry in self._present(switched)
                if entry.is_optional and isinstance(entry.part, ArraySpec)
            ]
            self._layouts[switched] = tuple(self._layout(switched, chosen) for chosen in _subsets(optional))
        return self._layouts[switched]

    def layout_for(self, arrays: Collection[str], switched: frozenset[str] | None = None) -> Layout:
        """The smallest layout that has all these arrays, and these options if they are given."""
        holding = [
            each for each in self.layouts if set(arrays) <= set(each.specs) and switched in (None, each.switched)
        ]
        if not holding:
            choices = "; or ".join(dict.fromkeys(" ".join(layout.array_names) for layout in self.layouts[:8]))
            raise refusal(f"no {self.name} deck has the arrays {' '.join(arrays)}", hint=f"it has {choices}")
        return min(holding, key=lambda layout: len(layout.arrays))

    def _present(self, switched: frozenset[str]) -> list[Entry]:
        return [entry for entry in self._entries if entry.when <= switched and not entry.unless & switched]

    def _layout(self, switched: frozenset[str], optional: frozenset[str]) -> Layout:
        entries = [
            entry
            for entry in self._present(switched)
            if not entry.is_optional or getattr(entry.part, "name", "") in optional
        ]
        parts = [entry.part for entry in entries]
        header = [
            replace(card, fields=tuple(replace(each, card=index + 1) for each in card.fields))
            for index, card in self.header_under(switched).items()
        ]
        cards = [part for part in parts if isinstance(part, ControlCard)]
        arrays = [
            ArraySpec(each.name, each.format, self._multipliers.get(each.name))
            for card in cards
            for each in card.fields
            if each.role == "whole"
        ]
        arrays += [part for part in parts if isinstance(part, ArraySpec) and not part.size]
        given = self._names_given(entries)
        fixed = {name: value for name, value in self.program.fixed.items() if name not in given}
        values = USUAL_VALUES | {name: value for name, value in fixed.items() if not isinstance(value, str)}
        layout = Layout(
            self.program,
            self._described(switched, optional),
            switched,
            optional,
            tuple(header),
            tuple(parts[len(header) :]),
            tuple(arrays),
            {name: value for name, value in values.items() if name in CONTROL_VALUES and name not in given},
            {
                name: value
                for name, value in ({"RATE": 0.0, "PUMP": 0.0} | fixed).items()
                if name in ARRAYS.keys() - given
            },
        )
        self._check(layout, entries)
        return layout

    def _described(self, switched: frozenset[str], optional: frozenset[str]) -> str:
        kind = ""
        if WATER_TABLE in self.program.deciding_words:
            kind = ", water table" if WATER_TABLE in switched else ", artesian"
        extras = [*sorted(switched - {WATER_TABLE}), *sorted(optional)]
        return self.name + kind + (f" with {' '.join(extras)}" if extras else "")

    def _names_given(self, entries: list[Entry]) -> set[str]:
        given: set[str] = set()
        for entry in entries:
            part = entry.part
            card = part.parameter_card if isinstance(part, ArraySpec) else part
            names = [each.name for each in card.fields if each.role not in ("ignored", "option")] if card else []
            if isinstance(part, ArraySpec):
                if part.nodes and part.nodes.count and part.nodes.count not in given:
                    raise entry.table.fault("count", f"no [[card]] before this list holds {part.nodes.count}")
                names.append(part.name)
            for name in names:
                if name in given:
                    raise entry.table.fault(
                        "names" if "names" in entry.table else "name", f"{name} is read twice", word=name
                    )
                given.add(name)
        return given

    def _check(self, layout: Layout, entries: list[Entry]) -> None:
        which = f" for a deck of {layout.description}" if self.program.deciding_words else ""
        values = {*layout.fields, *layout.fixed_values}
        arrays = {*layout.specs, *layout.fixed_arrays}
        tables = {entry.part.name: entry.table for entry in entries if isinstance(entry.part, ArraySpec)}
        if not layout.body:
            raise self._top.fault("array", f"the layout has no array on cards{which}")
        for name in NEEDED_VALUES:
            if name not in values:
                raise self._top.fault("card", f"the layout has no {name} ({CONTROL_VALUES[name]}){which}", _GIVE_IT)
        for entry in entries[len(layout.header) :]:
            for each in entry.part.fields if isinstance(entry.part, ControlCard) else ():
                if each.name in ("DIML", "DIMW") or (
                    each.role == "option" and each.name in self.program.deciding_words
                ):
                    raise entry.table.fault("names", f"{each.name} must be on a card before the first array")
        needed = [
            ("DELX",),
            ("DELY",),
            ("STRT",),
            ("T", "PERM"),
            ("S", "SC") if "T" in arrays and "SL" not in arrays else ("S", "SL"),
        ]
        needed += [("BOTTOM",)] * ("PERM" in arrays and "T" not in arrays) + [("S", "SC")] * ("TOPE" in arrays)
        for choices in needed:
            if not arrays.intersection(choices):
                message = f"the layout has no {' or '.join(choices)}{which}"
                raise self._top.fault("array", message, f"add an [[array]]; or, if it is one number, {_GIVE_IT}")
        for name in sorted(arrays & {"PERM", "BOTTOM", "TOPE"}) if "T" in arrays else ():
            hint = "read them under different options with when and unless, or add skip = true to one"
            raise tables.get(name, self._top).fault("name", f"{name} has no use beside T{which}", hint)
        if self.program.constant_head not in arrays:
            raise self._top.fault("constant_head", f"the layout has no {self.program.constant_head}{which}")
        for spec in layout.arrays:
            if spec.multiplier and spec.multiplier not in values:
                message = f"no card holds the multiplier of {spec.name}{which}"
                raise tables.get(spec.name, self._top).fault("multiplier", message, _GIVE_IT)
        for name, source in layout.fixed_arrays.items():
            if isinstance(source, str):
                self._check_copy(layout, name, source)

    def _check_copy(self, layout: Layout, name: str, source: str) -> None:
        spec = layout.specs.get(source)
        if spec is None or (not spec.is_one_number and {name, source} & {"DELX", "DELY"}):
            message = f"{name} cannot be a copy of {source}"
            hint = "it takes a number, or the name of an array on the cards that has its shape or is one number"
            raise self._top.table("fixed").fault(name.lower(), message, hint)
