"""The `[[card]]` entries of a layout file, and the parameter cards of its arrays."""

from dataclasses import replace
from typing import NamedTuple

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.fields import Format
from pinder.cards.formats import CardFormat, Field
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.layout.entries import IGNORED, TOP_KEYS, OwnNames, format_of, mismatch, name_hint
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, MULTIPLIER_OF, OPTION_WORDS, WHOLE_VALUES
from pinder.flow.layout.parts import ControlCard, ControlField, Role
from pinder.flow.layout.source import Table
from pinder.messages import Message, msg


class _FieldKind(NamedTuple):
    noun: Message
    letters: str  # the edit descriptors that can read it


_WHOLE = _FieldKind(msg("a whole number"), "IG")
_REAL = _FieldKind(msg("a real number"), "FEDG")
_FLAG = _FieldKind(msg("a number"), "IFEDG")
_OPTION = _FieldKind(msg("an option"), "ALI")
_CARD_KEYS = ("format", "names", "option", "blank", "skip", "when", "unless")
_PARAMETER_ROLES: dict[str, Role] = {"MULTIPLIER": "value", "VARIES": "varies", "UNIFORM": "uniform", "VALUE": "whole"}


def control_cards(table: Table, own: OwnNames, number: int) -> list[ControlCard]:
    """The cards of one READ statement, which is the file's `number`-th."""
    table.allow(_CARD_KEYS, msg("in a [[card]]"), TOP_KEYS)
    kinds = [key for key in ("option", "blank", "skip", "format") if key in table and table.values[key] is not False]
    if len(kinds) != 1 or ("names" in table and kinds != ["format"]):
        raise table.fault("", msg("a [[card]] takes format and names, or option, or blank = true, or skip = true"))
    if table.get("blank", bool):
        return [ControlCard((), 0)]
    if table.get("skip", bool, int):
        return _skipped_cards(table, number)
    if "option" in table:
        return [_option_card(table, own)]
    return _formatted_cards(table, own, number)


def parameter_card(table: Table, array: str, is_used: bool) -> ControlCard:
    """The card before an array. Its multiplier goes by pinder's name for that of `array`."""
    table.allow(("format", "names"), msg("in a parameter card"))
    card_format, names = _format_and_names(table, msg("a parameter card"))
    if len(card_format.first.extents) > 1:
        raise table.fault("format", msg("a parameter card is one card, so its format has no slash"))
    fields = []
    for name, field in zip(names, card_format.first.fields, strict=True):
        role = _parameter_role(table, names, name, field)
        if role == "ignored" or (role == "value" and not is_used):
            fields.append(_ignored(field))
        elif role == "value":
            fields.append(ControlField(MULTIPLIER_OF[array], 0, field.columns, field.format, role))
        else:
            called = msg("{name} of {array}", name=name, array=array)
            fields.append(ControlField(called, 0, field.columns, field.format, role))
    has_flag = "VARIES" in names or "UNIFORM" in names
    if has_flag and "MULTIPLIER" not in names and "VALUE" not in names:
        raise table.fault("names", msg("this parameter card has no MULTIPLIER or VALUE to stand for the whole array"))
    return _card(fields, card_format.first.extents[0], f"parameters of {array}")


def _skipped_cards(table: Table, number: int) -> list[ControlCard]:
    count = int(table.values["skip"])
    if not 0 < count < 1000:
        raise table.fault("skip", msg("skip should be true, or a number of cards below 1000"))
    return [ControlCard((), CARD_WIDTH, _card_key(number, line)) for line in range(count)]


def _option_card(table: Table, own: OwnNames) -> ControlCard:
    name = table.get("option", str).strip().upper()
    if not name:
        hint = msg("a card that is always blank is blank = true")
        raise table.fault("option", msg("the option needs a word"), hint)
    whole_card = ControlField(name, 0, (1, LAST_DATA_COLUMN), Format("A", LAST_DATA_COLUMN))
    return ControlCard((_option(whole_card, own),), CARD_WIDTH)


def _formatted_cards(table: Table, own: OwnNames, number: int) -> list[ControlCard]:
    """One card, and another for each slash in the format."""
    card_format, names = _format_and_names(table, msg("a [[card]]"))
    extents = card_format.first.extents
    fields_by_card: list[list[ControlField]] = [[] for _ in extents]
    for name, field in zip(names, card_format.first.fields, strict=True):
        fields_by_card[field.card].append(_control_field(table, name, field, own))
    return [_card(fields, extents[line], _card_key(number, line)) for line, fields in enumerate(fields_by_card)]


def _card_key(number: int, line: int) -> str:
    """Converted folders store what is passed over under this key, so it is never translated."""
    return f"card {number}.{line + 1}"


def _card(fields: list[ControlField], extent: int, key: str) -> ControlCard:
    if not extent:  # passed over by a slash
        return ControlCard((), CARD_WIDTH, key)
    columns_read = sum(field.format.width for field in fields if field.role != "ignored")
    return ControlCard(tuple(fields), extent, key if columns_read < extent else "")


def _format_and_names(table: Table, owner: Message) -> tuple[CardFormat, list[str]]:
    card_format = format_of(table, owner)
    table.need("names", owner, list, str)
    names = table.words("names")
    if len(names) != len(card_format.first.fields):
        raise mismatch(table, names, card_format)
    return card_format, names


def _parameter_role(table: Table, names: list[str], name: str, field: Field) -> Role:
    if name in IGNORED:
        return "ignored"
    if name not in _PARAMETER_ROLES:
        hint = msg('it holds {names}, and "-" for a field that is not used', names=", ".join(_PARAMETER_ROLES))
        raise table.fault("names", msg("a parameter card has no {name}", name=name), hint, name)
    if names.count(name) > 1 or ("VARIES" in names and "UNIFORM" in names):
        raise table.fault("names", msg("a parameter card says each thing once"))
    role = _PARAMETER_ROLES[name]
    _check_kind(table, name, field, _FLAG if role in ("varies", "uniform") else _REAL)
    return role


def _control_field(table: Table, name: str, field: Field, own: OwnNames) -> ControlField:
    if name in IGNORED:
        return _ignored(field)
    placed = ControlField(name, 0, field.columns, field.format)
    is_value = name in CONTROL_VALUES or name in own.multipliers or name in own.counts
    may_be_option = field.format.letter in "AL" or name in own.options or name in OPTION_WORDS
    if may_be_option and not is_value:
        _check_kind(table, name, field, _OPTION)
        return _option(placed, own)
    if name in WHOLE_VALUES or name in own.counts:
        _check_kind(table, name, field, _WHOLE)
        role: Role = "count" if name in own.counts else "value"
        return replace(placed, format=Format("I", field.format.width), role=role)
    if is_value:
        _check_kind(table, name, field, _REAL)
        return replace(placed, name=own.multipliers.get(name, name))
    if name in ARRAYS:
        _check_kind(table, name, field, _REAL)
        return replace(placed, role="whole")
    hint = name_hint(name, [*CONTROL_VALUES, *ARRAYS], msg('write "-" for a value that pinder does not use'))
    raise table.fault("names", msg("there is no control value called {name}", name=name), hint, name)


def _ignored(field: Field) -> ControlField:
    return ControlField("-", 0, field.columns, field.format, "ignored")


def _option(field: ControlField, own: OwnNames) -> ControlField:
    """Under `[words]`, "YES/NO" gives the word that switches an option on and the one that switches it off."""
    word, _, off_word = own.words.get(field.name, field.name).partition("/")
    width = field.format.width
    return replace(field, role="option", word=word.strip()[:width], off_word=off_word.strip()[:width])


def _check_kind(table: Table, name: str, field: Field, kind: _FieldKind) -> None:
    if field.format.letter in kind.letters:
        return
    first, last = field.columns
    message = msg(
        "{name} is {kind}, but its field in columns {first}-{last} is {format}",
        name=name,
        kind=kind.noun,
        first=first,
        last=last,
        format=field.format,
    )
    hint = msg("are the names in the format's order? It takes {letters}", letters=", ".join(kind.letters))
    raise table.fault("names", message, hint, name)
