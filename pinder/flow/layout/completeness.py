"""Whether a layout gives all that a run needs, and each thing once."""

from collections.abc import Collection

from pinder.flow.layout.entries import Entry
from pinder.flow.layout.names import CONTROL_VALUES, NEEDED_VALUES, SPACINGS
from pinder.flow.layout.parts import ArraySpec, ControlCard
from pinder.flow.layout.program import Layout
from pinder.flow.layout.source import Table
from pinder.messages import Message, msg, one_of

_GIVE_IT = msg("name it on a [[card]], or give it under [fixed]")


def names_read(entries: list[Entry]) -> set[str]:
    """The numbers and arrays on these cards. Raises DeckError if one is read twice, or a list before its count."""
    read: set[str] = set()
    for entry in entries:
        part = entry.part
        count = part.nodes.count if isinstance(part, ArraySpec) and part.nodes else None
        if count and count not in read:
            raise entry.table.fault("count", msg("no [[card]] before this list holds {name}", name=count))
        for name in _names_in(part):
            if name in read:
                key = "names" if "names" in entry.table else "name"
                raise entry.table.fault(key, msg("{name} is read twice", name=name), word=name)
            read.add(name)
    return read


def check_complete(layout: Layout, entries: list[Entry], top: Table) -> None:
    """Raises DeckError, at the line of the layout file that is most to blame."""
    if not layout.body:
        raise top.fault("array", _for_this_deck(layout, msg("the layout has no array on cards")))
    values = {*layout.fields, *layout.fixed_values}
    for name in NEEDED_VALUES:
        if name not in values:
            message = msg("the layout has no {name} ({meaning})", name=name, meaning=CONTROL_VALUES[name].text)
            raise top.fault("card", _for_this_deck(layout, message), _GIVE_IT)
    _check_read_in_time(layout, entries)
    tables = {entry.part.name: entry.table for entry in entries if isinstance(entry.part, ArraySpec)}
    _check_arrays(layout, tables, top)
    for spec in layout.arrays:
        if spec.multiplier and spec.multiplier not in values:
            message = msg("no card holds the multiplier of {name}", name=spec.name)
            raise tables.get(spec.name, top).fault("multiplier", _for_this_deck(layout, message), _GIVE_IT)
    for name, source in layout.fixed_arrays.items():
        if isinstance(source, str):
            _check_copy(layout, name, source, top)


def _names_in(part: ControlCard | ArraySpec) -> list[str]:
    if isinstance(part, ControlCard):
        return [field.name for field in part.numbers]
    if part.parameter_card:
        return [*_names_in(part.parameter_card), part.name]
    return [part.name]


def _for_this_deck(layout: Layout, message: Message) -> Message:
    """Say which kind of deck is meant, if the file has several."""
    if not layout.program.deciding_words:
        return message
    return msg("{fault} for a deck of {layout}", fault=message, layout=layout.description)


def _check_read_in_time(layout: Layout, entries: list[Entry]) -> None:
    """The grid's size, and the options that add or remove cards, are needed to find the arrays."""
    for entry in entries[len(layout.header) :]:
        if isinstance(entry.part, ArraySpec):
            continue
        for field in entry.part.fields:
            decides_cards = field.role == "option" and field.name in layout.program.deciding_words
            if decides_cards or field.name in ("DIML", "DIMW"):
                message = msg("{name} must be on a card before the first array", name=field.name)
                raise entry.table.fault("names", message)


def _check_arrays(layout: Layout, tables: dict[str, Table], top: Table) -> None:
    arrays = {*layout.specs, *layout.fixed_arrays}
    for choices in _needed_arrays(arrays):
        if arrays.isdisjoint(choices):
            message = msg("the layout has no {name}", name=one_of(choices))
            hint = msg("add an [[array]]; or, if it is one number, {advice}", advice=_GIVE_IT)
            raise top.fault("array", _for_this_deck(layout, message), hint)
    for name in ("BOTTOM", "PERM", "TOPE"):
        if name in arrays and "T" in arrays:
            message = msg("{name} has no use beside T", name=name)
            hint = msg("read them under different options with when and unless, or add skip = true to one")
            raise tables.get(name, top).fault("name", _for_this_deck(layout, message), hint)
    if layout.program.constant_head not in arrays:
        message = msg("the layout has no {name}", name=layout.program.constant_head)
        raise top.fault("constant_head", _for_this_deck(layout, message))


def _needed_arrays(arrays: Collection[str]) -> list[tuple[str, ...]]:
    """A layout with these arrays needs one from each group."""
    needed: list[tuple[str, ...]] = [("DELX",), ("DELY",), ("STRT",), ("T", "PERM")]
    if "T" in arrays and "SL" not in arrays:
        needed.append(("S", "SC"))
    else:
        needed.append(("S", "SL"))
    if "PERM" in arrays and "T" not in arrays:
        needed.append(("BOTTOM",))
    if "TOPE" in arrays:
        needed.append(("S", "SC"))
    return needed


def _check_copy(layout: Layout, name: str, source: str, top: Table) -> None:
    spec = layout.specs.get(source)
    shapes_differ = name in SPACINGS or source in SPACINGS
    if spec is None or (shapes_differ and not spec.is_one_number):
        message = msg("{name} cannot be a copy of {source}", name=name, source=source)
        hint = msg("it takes a number, or the name of an array on the cards that has its shape or is one number")
        raise top.table("fixed").fault(name.lower(), message, hint)
