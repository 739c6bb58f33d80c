"""From a layout file's text to its dialect. Every fault is refused with its line."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion
from pinder.flow.conventions import Conventions
from pinder.flow.layout import names
from pinder.flow.layout.array_entries import array_spec
from pinder.flow.layout.card_entries import TOP_KEYS, OwnNames, control_cards, name_hint
from pinder.flow.layout.dialect import Dialect, Entry
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, MULTIPLIERS
from pinder.flow.layout.parts import ArraySpec, ControlCard, Program
from pinder.flow.layout.source import LayoutSource, Table, top_table
from pinder.flow.layout.units import read_units

_TABLES = ("card", "array", "wells", "parameter_card", "fixed", "words", "units", "positive", "conventions")
_MOST_CHOICES = 10
_Result = TypeVar("_Result")


def parse_dialect(source: LayoutSource) -> Dialect:
    top = top_table(source)
    top.allow((*TOP_KEYS, *_TABLES), "at the top of a layout file")
    wells = top.tables("wells")
    for table in wells:
        table.values = {"name": "PUMP", "names": []} | table.values
    cards, arrays = top.tables("card"), top.tables("array") + wells
    if not arrays:
        raise top.fault("", "the layout has no [[array]]", "`pinder layout jegat-1977` prints one to start from")
    conditions = [word for table in cards + arrays for key in ("when", "unless") for word in table.words(key)]
    own = OwnNames(
        _own_multipliers(arrays, [name for table in cards for name in table.words("names")]),
        {table.get("count", str).strip().upper() for table in arrays if "count" in table},
        conditions,
        {key.upper(): top.table("words").get(key, str).strip().upper() for key in top.table("words").values},
    )
    faults: list[Diagnostic] = []

    def collecting(read: Callable[[], _Result]) -> _Result | None:
        try:
            return read()
        except DeckError as error:
            faults.extend(error.diagnostics)
            return None

    usual = top.table("parameter_card") if "parameter_card" in top else None
    entries = []
    for number, table in enumerate(sorted(cards + arrays, key=lambda table: table.lines[0]), 1):
        entries += collecting(partial(_entries, table, table in cards, own, usual, number)) or []
    units = collecting(lambda: read_units(top.table("units"), top.table("positive")))
    conventions = collecting(lambda: _conventions(top.table("conventions")))
    given = collecting(lambda: _fixed(top.table("fixed"), own))
    if faults or not (units and conventions and given):
        raise DeckError(sorted(dict.fromkeys(faults), key=lambda fault: fault.card or 0))
    fixed, fixed_options = given
    held = {
        each.name: each.role for entry in entries if isinstance(entry.part, ControlCard) for each in entry.part.fields
    }
    _check_options(top, entries, fixed_options, own)
    _check_fixed_once(top.table("fixed"), entries)
    claimed = set(own.multipliers.values())
    unclaimed = {name: each.multiplier for name, each in ARRAYS.items() if each.multiplier in {*held, *fixed} - claimed}
    entries = [_with_multiplier(entry, own, unclaimed, fixed) for entry in entries]
    switches = {word: True for word in names.USUAL_SWITCHES if word not in held} | fixed_options
    deciding = [*conditions, *([names.WATER_TABLE] if names.WATER_TABLE in {*held, *switches} else [])]
    program = Program(
        source,
        _title_cards(top),
        units,
        conventions,
        top.choice("constant_head", "rate", "s", "sc", "sl").upper(),
        top.choice("outer_ring", "as punched", "outside") == "outside",
        fixed,
        frozenset(word for word, is_on in switches.items() if is_on),
        tuple(dict.fromkeys(deciding)),
    )
    if len(program.deciding_words) + sum(entry.is_optional for entry in entries) > _MOST_CHOICES:
        raise top.fault("when", f"more than the limit of {_MOST_CHOICES} options and optional arrays decide the cards")
    return Dialect(program, top, entries, unclaimed)


def _title_cards(top: Table) -> int:
    count = top.get("title_cards", int, default=2)
    if not 0 <= count <= 100:
        raise top.fault("title_cards", "title_cards should be from 0 to 100")
    return count


def _entries(table: Table, is_card: bool, own: OwnNames, usual: Table | None, number: int) -> list[Entry]:
    parts = [*control_cards(table, own, number)] if is_card else [array_spec(table, usual, number)]
    when, unless = frozenset(table.words("when")), frozenset(table.words("unless"))
    return [Entry(part, table, when, unless, table.get("optional", bool, default=False)) for part in parts]


def _own_multipliers(arrays: list[Table], on_cards: list[str]) -> dict[str, str]:
    """A multiplier of any name takes pinder's name for that of its array, so that a listing can label it."""
    users: dict[str, list[str]] = {}
    for table in arrays:
        given, name = table.values.get("multiplier"), str(table.values.get("name")).strip().upper()
        if isinstance(given, str):
            given = given.strip().upper()
            if given in CONTROL_VALUES.keys() - MULTIPLIERS.keys() or given in ARRAYS:
                raise table.fault("multiplier", f"{given} has a meaning of its own, and cannot be a multiplier")
            users.setdefault(given, []).extend([ARRAYS[name].multiplier] if name in ARRAYS else [])
    renamed: dict[str, str] = {}
    for given, usual in users.items():
        taken = {*on_cards, *users, *renamed.values()} - {given}
        free = [name for name in ([given] if given in usual else usual) if name not in taken]
        spare = [name for name in (given, *reversed(MULTIPLIERS)) if name in MULTIPLIERS and name not in taken]
        renamed[given] = next(iter(free + spare), given)
    return renamed


def _with_multiplier(entry: Entry, own: OwnNames, unclaimed: dict[str, str], fixed: dict[str, float | str]) -> Entry:
    """A multiplier that is a number goes into `fixed`."""
    spec, table = entry.part, entry.table
    if not isinstance(spec, ArraySpec) or spec.size:
        return entry
    given = table.get("multiplier", str, float, int)
    on_parameter_card = spec.parameter_card and spec.parameter_card.with_role("value")
    if on_parameter_card and given is not None:
        raise table.fault("multiplier", f"{spec.name} already has a multiplier, on its parameter card")
    multiplier: str | None = ARRAYS[spec.name].multiplier
    if isinstance(given, str):
        multiplier = own.multipliers[given.strip().upper()]
    elif given is not None:
        is_taken = spec.name in unclaimed or multiplier in own.multipliers.values()
        if is_taken or not math.isfinite(given) or fixed.setdefault(str(multiplier), float(given)) != given:
            raise table.fault("multiplier", f"{spec.name} cannot take this number beside {multiplier}")
    elif not on_parameter_card:
        multiplier = unclaimed.get(spec.name)
    return replace(entry, part=replace(spec, multiplier=multiplier))


def _conventions(table: Table) -> Conventions:
    conventions = Conventions()
    for key, value in table.values.items():
        try:
            conventions = conventions.updated({key: value})
        except DeckError as error:
            fault = error.diagnostics[0]
            raise table.fault(key, fault.message.removeprefix("--set "), fault.hint) from None
    return conventions


def _fixed(table: Table, own: OwnNames) -> tuple[dict[str, float | str], dict[str, bool]]:
    """The values and arrays that the program fixed, and its options."""
    values: dict[str, float | str] = {}
    options = {}
    for key, value in table.values.items():
        name = own.multipliers.get(key.upper(), key.upper())
        is_option = name in names.OPTION_WORDS or name in own.options
        if is_option and (name not in ARRAYS or isinstance(value, bool)):
            options[name] = table.get(key, bool)
        elif name in ARRAYS and isinstance(value, str):
            values[name] = value.strip().upper()
        elif name in names.WHOLE_VALUES:
            values[name] = table.get(key, int)
        elif name in CONTROL_VALUES or name in ARRAYS:
            values[name] = float(table.get(key, float, int))
        else:
            hint = name_hint(
                name, [*CONTROL_VALUES, *ARRAYS, *names.OPTION_WORDS], "leave out what pinder does not use"
            )
            raise table.fault(key, f"there is no control value, array or option called {name}", hint)
        if isinstance(value, float) and not math.isfinite(value):
            raise table.fault(key, f"{name} should be a finite number")
    return values, options


def _check_fixed_once(fixed: Table, entries: list[Entry]) -> None:
    """A fixed value may stand in for one that only some decks hold, but not for one that all do."""
    for entry in entries:
        if not (entry.when or entry.unless or entry.is_optional):
            part = entry.part
            for name in [part.name] if isinstance(part, ArraySpec) else [each.name for each in part.fields]:
                if name.lower() in fixed:
                    message = f"{name} is fixed here, and also read from the cards (line {entry.table.lines[0]})"
                    raise fixed.fault(name.lower(), message, 'to ignore its field, name that "-"')


def _check_options(top: Table, entries: list[Entry], fixed: dict[str, bool], own: OwnNames) -> None:
    known = set(fixed)
    for entry in entries:
        for word in sorted((entry.when | entry.unless) - known):
            key = "when" if word in entry.when else "unless"
            raise entry.table.fault(
                key, f"no card before this has the option {word}", suggestion(word, known) if known else ""
            )
        if isinstance(entry.part, ControlCard):
            known |= {each.name for each in entry.part.options}
    for name, word in own.words.items():
        if name not in known or not word:
            message = f"no card has the option {name}" if word else f"{name} needs a word"
            raise top.table("words").fault(name.lower(), message)
