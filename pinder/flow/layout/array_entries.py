"""The `[[array]]` and `[wells]` entries of a layout file."""

from dataclasses import replace

from pinder.cards.formats import CardFormat, Field, Sweep
from pinder.flow.layout.card_entries import IGNORED, TOP_KEYS, format_of, mismatch, name_hint, parameter_card
from pinder.flow.layout.names import ARRAYS
from pinder.flow.layout.parts import ArraySpec, ControlCard, NodeList
from pinder.flow.layout.source import Table

_SHARED_KEYS = ("name", "format", "multiplier", "when", "unless")
_GRID_KEYS = ("order", "row_numbers", "parameter_card", "optional", "skip", "size")
_LIST_KEYS = ("names", "count", "end")
_ORDERS = ("", "rows", "columns", "stream", "column stream")
_LIST_NAMES = {"ROW": 0, "I": 0, "COLUMN": 1, "COL": 1, "J": 1, "RATE": 2, "VALUE": 2, "PUMP": 2, "Q": 2}


def array_name(table: Table) -> str:
    name = table.need("name", "an [[array]]", str).strip().upper()
    if name not in ARRAYS and not table.get("skip", bool):
        hint = name_hint(name, ARRAYS, "add skip = true for an array that pinder does not use")
        raise table.fault("name", f"there is no array called {name}", hint)
    return name


def array_spec(table: Table, usual_parameters: Table | None, number: int) -> ArraySpec:
    """The file's `number`-th entry, without the multiplier that a control card may give it."""
    if "positive" in table or "sign" in table:
        hint = 'write pumping = "in" or recharge = "out" under [positive]'
        raise table.fault("positive" if "positive" in table else "sign", "signs have a table of their own", hint)
    is_list = any(key in table for key in _LIST_KEYS)
    table.allow(
        (*_SHARED_KEYS, *(_LIST_KEYS if is_list else _GRID_KEYS)),
        "in a list" if is_list else "in an [[array]]",
        TOP_KEYS,
    )
    name = array_name(table)
    if "format" not in table and not is_list:
        raise table.fault(
            "", f"{name} needs format = ...", "one number for it all goes in a [[card]]'s names, or under [fixed]"
        )
    if is_list:
        nodes = _node_list(table, name)
        return ArraySpec(name, nodes.entries[0][2].format, nodes=nodes)
    size = _size(table, name)
    if size:
        name = f"{name} (unused {number})" if name in ARRAYS else name
    order = table.choice("order", *_ORDERS)
    record, numbers = _split_row_numbers(table, format_of(table, name))
    fields = (*record.first.fields, *record.again.fields)
    if not record.first.fields or not record.again.fields:
        raise table.fault("format", f"{record.text} has no field for the values of {name}")
    if not size and any(field.format.letter in "AL" for field in fields):
        raise table.fault(
            "format", f"{name} holds numbers, which A and L fields do not read", "pass over columns with X"
        )
    narrowest = min((field.format for field in fields), key=lambda each: (not each.is_integer, each.width))
    spec = ArraySpec(name, narrowest, None, record, order or ("rows" if numbers else ""), numbers, size=size)
    if numbers and ("stream" in order or len(spec.shape(3, 3)) == 1):
        raise table.fault("row_numbers", "row numbers need an array whose rows or columns each start a new card")
    return replace(spec, parameter_card=_parameters(table, usual_parameters, spec))


def _size(table: Table, name: str) -> str:
    if not table.get("skip", bool):
        if "size" in table:
            raise table.fault("size", f"the size of {name} is known; size goes with skip = true")
        return ""
    size = str(table.get("size", str, int, default={"DELX": "DIMW", "DELY": "DIML"}.get(name, "grid"))).upper()
    if size not in ("GRID", "DIML", "DIMW") and not (size.isdecimal() and 0 < int(size) < 10**6):
        raise table.fault("size", 'size should be "grid", "DIML", "DIMW" or a number of values')
    return size


def _parameters(table: Table, usual: Table | None, spec: ArraySpec) -> ControlCard | None:
    given = table.get("parameter_card", bool, dict, default=usual is not None)
    if given is False:
        return None
    described = usual if given is True else table.table("parameter_card")
    if described is None:
        raise table.fault("parameter_card", "no [parameter_card] table gives this card's format and names")
    return parameter_card(described, spec.name, is_used=not spec.size)


def _split_row_numbers(table: Table, whole: CardFormat) -> tuple[CardFormat, CardFormat | None]:
    """The format's fields for values, and those for the row's number."""
    asked = table.get("row_numbers", bool, str, default=False)
    fields = whole.first.fields
    has_reals = any(not field.format.is_integer for field in fields)
    if asked is False:
        if has_reals and fields[0].format.is_integer and not table.get("skip", bool):
            hint = "if it holds the row's number, add row_numbers = true; if it is not used, pass over it with X"
            raise table.fault("format", f"{whole.text} starts with an integer field among real ones", hint)
        return whole, None
    on_every_card = asked is not True and table.choice("row_numbers", "every card")
    if not fields or not fields[0].format.is_integer:
        raise table.fault("format", f"{whole.text} should start with an I field for the row's number")

    def numbers_in(sweep: Sweep, is_first: bool) -> list[Field]:
        leading = list({field.card: field for field in reversed(sweep.fields)}.values())
        if on_every_card or has_reals:
            return [field for field in reversed(leading) if field.format.is_integer]
        return list(sweep.fields[:1]) if is_first else []

    values, numbers = [], []
    for sweep, is_first in ((whole.first, True), (whole.again, False)):
        chosen = numbers_in(sweep, is_first)
        numbers.append(replace(sweep, fields=tuple(chosen)))
        values.append(replace(sweep, fields=tuple(field for field in sweep.fields if field not in chosen)))
    return CardFormat(whole.text, *values), CardFormat(whole.text, *numbers)


def _node_list(table: Table, name: str) -> NodeList:
    if name in ("DELX", "DELY"):
        raise table.fault("name", f"{name} cannot be a list of nodes")
    card_format = format_of(table, "a list")
    names = table.words("names") or ["ROW", "COLUMN", "RATE"]
    places = [_LIST_NAMES.get(each, 2 if each == name else None) for each in names]
    if any(place is None and each not in IGNORED for place, each in zip(places, names, strict=True)) or sorted(
        place for place in places if place is not None
    ) != [0, 1, 2]:
        raise table.fault("names", 'a list has the names ROW, COLUMN and RATE, once each, and "-" for any other field')
    fields = card_format.first.fields
    if not fields or len(fields) % len(names):
        raise mismatch(table, names, card_format)
    if len(card_format.first.extents) > 1:
        raise table.fault("format", "an entry of a list is on one card, so its format has no slash")
    entries = []
    for start in range(0, len(fields), len(names)):
        row, column, value = (fields[start + places.index(place)] for place in range(3))
        if row.format.letter not in "IG" or column.format.letter not in "IG" or value.format.letter in "AL":
            raise table.fault("format", "ROW and COLUMN take I fields, and RATE a number", "are the names in order?")
        row, column = (
            each._replace(format=replace(each.format, letter="I", decimals=0, scale=0)) for each in (row, column)
        )
        entries.append((row, column, value))
    if ("count" in table) == ("end" in table):
        raise table.fault("", 'a list needs either count = "NAME", from a card before it, or end = "blank"')
    end = table.get("end", str, int, default=0)
    if isinstance(end, str):
        if end.strip().lower() not in ("blank", "zero"):
            raise table.fault("end", 'end should be "blank", or the number in the ROW field of the closing card')
        end = 0
    if len(str(end)) > entries[0][0].format.width:
        raise table.fault("end", f"{end} does not fit the ROW field")
    count = table.get("count", str, default="").strip().upper()
    return NodeList(tuple(entries), card_format.first.extents[0], count or None, end)
