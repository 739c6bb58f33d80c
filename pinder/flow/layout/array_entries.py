"""The `[[array]]` and `[wells]` entries of a layout file."""

from dataclasses import replace

from pinder.cards.fields import Format
from pinder.cards.formats import CardFormat, Field, Sweep
from pinder.flow.layout.card_entries import parameter_card
from pinder.flow.layout.entries import IGNORED, TOP_KEYS, format_of, mismatch, name_hint
from pinder.flow.layout.names import ARRAYS, SPACINGS
from pinder.flow.layout.parts import ArraySpec, ControlCard, NodeList
from pinder.flow.layout.source import Table
from pinder.messages import msg

_SHARED_KEYS = ("name", "format", "multiplier", "when", "unless")
_GRID_KEYS = ("order", "row_numbers", "parameter_card", "optional", "skip", "size")
_LIST_KEYS = ("names", "count", "end")
_ORDERS = ("", "rows", "columns", "stream", "column stream")
_USUAL_SIZES = {"DELX": "DIMW", "DELY": "DIML"}
_LIST_NAMES = ("ROW", "COLUMN", "RATE")
_LIST_SYNONYMS = {"I": "ROW", "COL": "COLUMN", "J": "COLUMN", "VALUE": "RATE", "PUMP": "RATE", "Q": "RATE"}


def array_spec(table: Table, usual_parameters: Table | None, number: int) -> ArraySpec:
    """The file's `number`-th entry, without the multiplier that a control card may give it."""
    for key in ("positive", "sign"):
        if key in table:
            hint = msg('write pumping = "in" or recharge = "out" under [positive]')
            raise table.fault(key, msg("signs have a table of their own"), hint)
    if any(key in table for key in _LIST_KEYS):
        return _listed_array(table)
    return _gridded_array(table, usual_parameters, number)


def _array_name(table: Table) -> str:
    name = table.need("name", msg("an [[array]]"), str).strip().upper()
    if name not in ARRAYS and not table.get("skip", bool):
        hint = name_hint(name, ARRAYS, msg("add skip = true for an array that pinder does not use"))
        raise table.fault("name", msg("there is no array called {name}", name=name), hint)
    return name


def _gridded_array(table: Table, usual_parameters: Table | None, number: int) -> ArraySpec:
    """An array that is punched value by value."""
    table.allow((*_SHARED_KEYS, *_GRID_KEYS), msg("in an [[array]]"), TOP_KEYS)
    name = _array_name(table)
    if "format" not in table:
        hint = msg("one number for it all goes in a [[card]]'s names, or under [fixed]")
        raise table.fault("", msg("{owner} needs {key} = ...", owner=name, key="format"), hint)
    skipped_size = _skipped_size(table, name)
    if skipped_size and name in ARRAYS:
        name = msg("{name} (unused {number})", name=name, number=number)
    order = table.choice("order", *_ORDERS)
    record, row_numbers = _split_row_numbers(table, format_of(table, name))
    if not record.first.fields or not record.again.fields:
        raise table.fault(
            "format", msg("{format} has no field for the values of {name}", format=record.text, name=name)
        )
    if not skipped_size and any(field_format.letter in "AL" for field_format in record.formats):
        message = msg("{name} holds numbers, which A and L fields do not read", name=name)
        raise table.fault("format", message, msg("pass over columns with X"))
    if row_numbers and not order:
        order = "rows"
    spec = ArraySpec(name, _narrowest(record), record=record, order=order, row_numbers=row_numbers, size=skipped_size)
    has_rows = len(spec.shape(rows=3, columns=3)) == 2
    if row_numbers and ("stream" in order or not has_rows):
        raise table.fault("row_numbers", msg("row numbers need an array whose rows or columns each start a new card"))
    return replace(spec, parameter_card=_parameter_card(table, usual_parameters, spec))


def _narrowest(record: CardFormat) -> Format:
    """The field that holds least: an integer one if there is any."""
    integers = [field_format for field_format in record.formats if field_format.is_integer]
    return min(integers or record.formats, key=lambda field_format: field_format.width)


def _skipped_size(table: Table, name: str) -> str:
    """How many values there are to pass over; empty for an array that is used."""
    if not table.get("skip", bool):
        if "size" in table:
            raise table.fault("size", msg("the size of {name} is known; size goes with skip = true", name=name))
        return ""
    size = str(table.get("size", str, int, default=_USUAL_SIZES.get(name, "GRID"))).upper()
    is_count = size.isdecimal() and 0 < int(size) < 10**6
    if size not in ("GRID", "DIML", "DIMW") and not is_count:
        raise table.fault("size", msg('size should be "grid", "DIML", "DIMW" or a number of values'))
    return size


def _parameter_card(table: Table, usual: Table | None, spec: ArraySpec) -> ControlCard | None:
    """`usual` is the file's `[parameter_card]`, which serves each array that does not say otherwise."""
    given = table.get("parameter_card", bool, dict, default=usual is not None)
    if isinstance(given, dict):
        return parameter_card(table.table("parameter_card"), spec.name, is_used=not spec.size)
    if not given:
        return None
    if usual is None:
        raise table.fault("parameter_card", msg("no [parameter_card] table gives this card's format and names"))
    return parameter_card(usual, spec.name, is_used=not spec.size)


def _split_row_numbers(table: Table, whole: CardFormat) -> tuple[CardFormat, CardFormat | None]:
    """The format's fields for values, and those for the row's number."""
    asked = table.get("row_numbers", bool, str, default=False)
    fields = whole.first.fields
    has_reals = any(not field.format.is_integer for field in fields)
    if asked is False:
        if has_reals and fields[0].format.is_integer and not table.get("skip", bool):
            message = msg("{format} starts with an integer field among real ones", format=whole.text)
            hint = msg("if it holds the row's number, add row_numbers = true; if it is not used, pass over it with X")
            raise table.fault("format", message, hint)
        return whole, None
    on_every_card = isinstance(asked, str)
    if on_every_card:
        table.choice("row_numbers", "every card")
    if not fields or not fields[0].format.is_integer:
        message = msg("{format} should start with an I field for the row's number", format=whole.text)
        raise table.fault("format", message)
    if on_every_card or has_reals:
        first = _leading_integers(whole.first)
        again = _leading_integers(whole.again)
    else:  # among integers, only the very first is the row's number
        first = fields[:1]
        again = ()
    values = CardFormat(whole.text, _without(whole.first, first), _without(whole.again, again))
    numbers = CardFormat(whole.text, replace(whole.first, fields=first), replace(whole.again, fields=again))
    return values, numbers


def _leading_integers(sweep: Sweep) -> tuple[Field, ...]:
    """The first field of each card, where that is an integer one."""
    leading: dict[int, Field] = {}
    for field in sweep.fields:
        leading.setdefault(field.card, field)
    return tuple(field for field in leading.values() if field.format.is_integer)


def _without(sweep: Sweep, unwanted: tuple[Field, ...]) -> Sweep:
    return replace(sweep, fields=tuple(field for field in sweep.fields if field not in unwanted))


def _listed_array(table: Table) -> ArraySpec:
    """An array that is zero but for a list of nodes, as wells are."""
    table.allow((*_SHARED_KEYS, *_LIST_KEYS), msg("in a list"), TOP_KEYS)
    name = _array_name(table)
    if name in SPACINGS:
        raise table.fault("name", msg("{name} cannot be a list of nodes", name=name))
    card_format = format_of(table, msg("a list"))
    entries = _list_entries(table, _list_names(table, name), card_format)
    if ("count" in table) == ("end" in table):
        raise table.fault("", msg('a list needs either count = "NAME", from a card before it, or end = "blank"'))
    row_field, _, value_field = entries[0]
    end = _closing_row(table, row_field)
    count = table.get("count", str, default="").strip().upper()
    nodes = NodeList(entries, card_format.first.extents[0], count or None, end)
    return ArraySpec(name, value_field.format, nodes=nodes)


def _list_names(table: Table, array: str) -> list[str]:
    """The names of one entry's fields, with ROW, COLUMN and RATE in place of their synonyms."""
    synonyms = {array: "RATE"} | _LIST_SYNONYMS
    names = [synonyms.get(name, name) for name in table.words("names") or _LIST_NAMES]
    used = [name for name in names if name not in IGNORED]
    if sorted(used) != sorted(_LIST_NAMES):
        message = msg('a list has the names ROW, COLUMN and RATE, once each, and "-" for any other field')
        raise table.fault("names", message)
    return names


def _list_entries(table: Table, names: list[str], card_format: CardFormat) -> tuple[tuple[Field, Field, Field], ...]:
    """The fields of the row, column and value of each entry on a card."""
    fields = card_format.first.fields
    if not fields or len(fields) % len(names):
        raise mismatch(table, names, card_format)
    if len(card_format.first.extents) > 1:
        raise table.fault("format", msg("an entry of a list is on one card, so its format has no slash"))
    entries = []
    for start in range(0, len(fields), len(names)):
        row = fields[start + names.index("ROW")]
        column = fields[start + names.index("COLUMN")]
        value = fields[start + names.index("RATE")]
        if row.format.letter not in "IG" or column.format.letter not in "IG" or value.format.letter in "AL":
            message = msg("ROW and COLUMN take I fields, and RATE a number")
            raise table.fault("format", message, msg("are the names in order?"))
        entries.append((_as_integer(row), _as_integer(column), value))
    return tuple(entries)


def _as_integer(field: Field) -> Field:
    return field._replace(format=replace(field.format, letter="I", decimals=0, scale=0))


def _closing_row(table: Table, row_field: Field) -> int:
    end = table.get("end", str, int, default=0)
    if isinstance(end, str):
        if end.strip().lower() not in ("blank", "zero"):
            raise table.fault("end", msg('end should be "blank", or the number in the ROW field of the closing card'))
        return 0
    if len(str(end)) > row_field.format.width:
        raise table.fault("end", msg("{end} does not fit the ROW field", end=end))
    return end
