"""From a layout file's text to its dialect. Every fault is refused with its line."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion
from pinder.flow.conventions import Conventions
from pinder.flow.layout.array_entries import array_spec
from pinder.flow.layout.card_entries import control_cards
from pinder.flow.layout.dialect import Dialect
from pinder.flow.layout.entries import TOP_KEYS, Entry, OwnNames, name_hint
from pinder.flow.layout.multipliers import implied_multipliers, renamed_multipliers, with_multiplier
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, OPTION_WORDS, USUAL_SWITCHES, WATER_TABLE, WHOLE_VALUES
from pinder.flow.layout.parts import ArraySpec, ControlCard
from pinder.flow.layout.program import Program
from pinder.flow.layout.source import LayoutSource, Table, top_table
from pinder.flow.layout.units import read_units
from pinder.messages import EMPTY, msg

_TABLES = ("card", "array", "wells", "parameter_card", "fixed", "words", "units", "positive", "conventions")
_MOST_CHOICES = 10


def parse_dialect(source: LayoutSource) -> Dialect:
    """Raises DeckError, with the first fault of each entry and table."""
    top = top_table(source)
    top.allow((*TOP_KEYS, *_TABLES), msg("at the top of a layout file"))
    cards, arrays = _card_and_array_tables(top)
    own = _own_names(top, cards, arrays)

    faults: list[Diagnostic] = []
    entries = _entries(top, cards, arrays, own, faults)
    with _collected_in(faults):
        units = read_units(top.table("units"), top.table("positive"))
    with _collected_in(faults):
        conventions = _conventions(top.table("conventions"))
    with _collected_in(faults):
        fixed, fixed_options = _fixed(top.table("fixed"), own)
    if faults:
        distinct = dict.fromkeys(faults)
        raise DeckError(sorted(distinct, key=lambda fault: fault.card or 0))
    _check_options(top, entries, fixed_options, own)
    _check_fixed_once(top.table("fixed"), entries)

    on_cards = _names_on_cards(entries)
    implied = implied_multipliers([*on_cards, *fixed], own)
    entries = [with_multiplier(entry, own, implied, fixed) for entry in entries]
    switches = {word: True for word in USUAL_SWITCHES if word not in on_cards} | fixed_options
    deciding_words = list(own.options)
    if WATER_TABLE in on_cards or WATER_TABLE in switches:
        deciding_words.append(WATER_TABLE)
    program = Program(
        source=source,
        title_cards=_title_cards(top),
        units=units,
        conventions=conventions,
        constant_head=top.choice("constant_head", "rate", "s", "sc", "sl").upper(),
        clears_outer_ring=top.choice("outer_ring", "as punched", "outside") == "outside",
        fixed=fixed,
        fixed_options=frozenset(word for word, is_on in switches.items() if is_on),
        deciding_words=tuple(dict.fromkeys(deciding_words)),
    )
    optional = [entry for entry in entries if entry.is_optional]
    if len(program.deciding_words) + len(optional) > _MOST_CHOICES:
        message = msg("more than the limit of {most} options and optional arrays decide the cards", most=_MOST_CHOICES)
        raise top.fault("when", message)
    return Dialect(program, top, entries, implied)


@contextmanager
def _collected_in(faults: list[Diagnostic]) -> Iterator[None]:
    """Note a refusal and go on, so that a file's faults are shown together."""
    try:
        yield
    except DeckError as error:
        faults.extend(error.diagnostics)


def _card_and_array_tables(top: Table) -> tuple[list[Table], list[Table]]:
    wells = top.tables("wells")
    for table in wells:  # short for an [[array]] that is a list of PUMP's nodes
        table.values = {"name": "PUMP", "names": []} | table.values
    cards = top.tables("card")
    arrays = top.tables("array") + wells
    if not arrays:
        hint = msg("`pinder layout jegat-1977` prints one to start from")
        raise top.fault("", msg("the layout has no [[array]]"), hint)
    return cards, arrays


def _own_names(top: Table, cards: list[Table], arrays: list[Table]) -> OwnNames:
    options = []
    for table in cards + arrays:
        options += table.words("when") + table.words("unless")
    on_cards = [name for table in cards for name in table.words("names")]
    multipliers = renamed_multipliers(arrays, on_cards)
    counts = {table.get("count", str).strip().upper() for table in arrays if "count" in table}
    word_table = top.table("words")
    words = {key.upper(): word_table.get(key, str).strip().upper() for key in word_table.values}
    return OwnNames(multipliers, counts, options, words)


def _entries(
    top: Table, cards: list[Table], arrays: list[Table], own: OwnNames, faults: list[Diagnostic]
) -> list[Entry]:
    """The cards and arrays in the file's order, which is the deck's. One that is refused adds to `faults`."""
    usual_parameters = top.table("parameter_card") if "parameter_card" in top else None
    tables = [("card", table) for table in cards] + [("array", table) for table in arrays]
    tables.sort(key=lambda kind_and_table: kind_and_table[1].lines.start)
    entries = []
    for number, (kind, table) in enumerate(tables, 1):
        with _collected_in(faults):
            parts: list[ControlCard | ArraySpec] = []
            if kind == "card":
                parts += control_cards(table, own, number)
            else:
                parts.append(array_spec(table, usual_parameters, number))
            when = frozenset(table.words("when"))
            unless = frozenset(table.words("unless"))
            is_optional = table.get("optional", bool, default=False)
            entries += [Entry(part, table, when, unless, is_optional) for part in parts]
    return entries


def _names_on_cards(entries: list[Entry]) -> set[str]:
    cards = [entry.part for entry in entries if isinstance(entry.part, ControlCard)]
    return {field.name for card in cards for field in card.fields}


def _title_cards(top: Table) -> int:
    count = top.get("title_cards", int, default=2)
    if not 0 <= count <= 100:
        raise top.fault("title_cards", msg("title_cards should be from 0 to 100"))
    return count


def _conventions(table: Table) -> Conventions:
    conventions = Conventions()
    for key, value in table.values.items():
        try:
            conventions = conventions.updated({key: value}, origin="")
        except DeckError as error:
            fault = error.diagnostics[0]
            raise table.fault(key, fault.message, fault.hint) from None
    return conventions


def _fixed(table: Table, own: OwnNames) -> tuple[dict[str, float | str], dict[str, bool]]:
    """The values and arrays that the program fixed, and its options."""
    values: dict[str, float | str] = {}
    options = {}
    for key, value in table.values.items():
        name = own.multipliers.get(key.upper(), key.upper())
        is_option = name in OPTION_WORDS or name in own.options
        if is_option and (name not in ARRAYS or isinstance(value, bool)):
            options[name] = table.get(key, bool)
        elif name in ARRAYS and isinstance(value, str):
            values[name] = value.strip().upper()
        elif name in WHOLE_VALUES:
            values[name] = table.get(key, int)
        elif name in CONTROL_VALUES or name in ARRAYS:
            values[name] = float(table.get(key, float, int))
        else:
            known = [*CONTROL_VALUES, *ARRAYS, *OPTION_WORDS]
            hint = name_hint(name, known, msg("leave out what pinder does not use"))
            raise table.fault(key, msg("there is no control value, array or option called {name}", name=name), hint)
        if isinstance(value, float) and not math.isfinite(value):
            raise table.fault(key, msg("{name} should be a finite number", name=name))
    return values, options


def _check_fixed_once(fixed: Table, entries: list[Entry]) -> None:
    """A fixed value may stand in for one that only some decks hold, but not for one that all do."""
    for entry in entries:
        if entry.when or entry.unless or entry.is_optional:
            continue
        part = entry.part
        names = [part.name] if isinstance(part, ArraySpec) else [field.name for field in part.fields]
        for name in names:
            if name.lower() in fixed:
                line = entry.table.lines.start
                message = msg("{name} is fixed here, and also read from the cards (line {line})", name=name, line=line)
                raise fixed.fault(name.lower(), message, msg('to ignore its field, name that "-"'))


def _check_options(top: Table, entries: list[Entry], fixed: dict[str, bool], own: OwnNames) -> None:
    """An option must be read before it can decide a card."""
    known = set(fixed)
    for entry in entries:
        unknown = (entry.when | entry.unless) - known
        if unknown:
            word = min(unknown)
            key = "when" if word in entry.when else "unless"
            hint = suggestion(word, sorted(known)) if known else EMPTY
            raise entry.table.fault(key, msg("no card before this has the option {word}", word=word), hint)
        if isinstance(entry.part, ControlCard):
            known.update(option.name for option in entry.part.options)
    for name, word in own.words.items():
        if not word:
            raise top.table("words").fault(name.lower(), msg("{name} needs a word", name=name))
        if name not in known:
            raise top.table("words").fault(name.lower(), msg("no card has the option {name}", name=name))
