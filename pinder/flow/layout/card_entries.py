"""The `[[card]]` entries of a layout file, and the parameter cards of its arrays."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.diagnostics import DeckError, counted, suggestion
from pinder.cards.fields import Format
from pinder.cards.formats import CardFormat, Field, parse_format
from pinder.cards.sequence import LAST_DATA_COLUMN
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, KNOWN_AS, OPTION_WORDS, WHOLE_VALUES
from pinder.flow.layout.parts import ControlCard, ControlField, Role
from pinder.flow.layout.source import Table

IGNORED = ("-", "", "_", "*")
TOP_KEYS = ("description", "title_cards", "constant_head", "outer_ring")
_CARD_KEYS = ("format", "names", "option", "blank", "skip", "when", "unless")
_PARAMETER_ROLES: dict[str, Role] = {"MULTIPLIER": "value", "VARIES": "varies", "UNIFORM": "uniform", "VALUE": "whole"}


@dataclass(frozen=True)
class OwnNames:
    """The names that a layout file brings in. `multipliers` gives pinder's name for each of the file's own."""

    multipliers: Mapping[str, str]
    counts: Collection[str]
    options: Collection[str]
    words: Mapping[str, str]


def format_of(table: Table, place: str) -> CardFormat:
    text = table.need("format", place, str)
    try:
        return parse_format(text)
    except ValueError as error:
        raise table.fault("format", f'the format "{text[:80]}" cannot be read: {error}') from None


def name_hint(name: str, known: Collection[str], otherwise: str) -> str:
    near = f"did you mean {KNOWN_AS[name]}?" if KNOWN_AS.get(name) in known else suggestion(name, known)
    return f"{near} Or {otherwise}" if near.endswith("?") else f"{otherwise}; {near}"


def mismatch(table: Table, names: list[str], card_format: CardFormat) -> DeckError:
    fields = counted(len(card_format.first.fields), "field")
    hint = 'give one name for each field, and "-" for a field that is not used; X takes none'
    return table.fault("names", f"{counted(len(names), 'name')} for the {fields} of {card_format.text}", hint)


def control_cards(table: Table, own: OwnNames, number: int) -> list[ControlCard]:
    """The cards of one READ statement, which is the file's `number`-th."""
    table.allow(_CARD_KEYS, "in a [[card]]", TOP_KEYS)
    kinds = [key for key in ("option", "blank", "skip", "format") if table.values.get(key, False) is not False]
    if len(kinds) != 1 or ("names" in table and kinds != ["format"]):
        raise table.fault("", "a [[card]] takes format and names, or option, or blank = true, or skip = true")
    if table.get("blank", bool):
        return [ControlCard((), 0)]
    if count := table.get("skip", bool, int):
        if not 0 < count < 1000:
            raise table.fault("skip", "skip should be true, or a number of cards below 1000")
        return [ControlCard((), CARD_WIDTH, f"card {number}.{line}") for line in range(1, count + 1)]
    if "option" in table:
        name = table.get("option", str).strip().upper()
        if not name:
            raise table.fault("option", "the option needs a word", "a card that is always blank is blank = true")
        whole_card = Format("A", LAST_DATA_COLUMN)
        option = _option(ControlField(name, 0, (1, LAST_DATA_COLUMN), whole_card), own)
        return [ControlCard((option,), CARD_WIDTH)]
    card_format, names = _format_and_names(table, "a [[card]]")
    pairs = zip(names, card_format.first.fields, strict=True)
    fields = [(field.card, _control_field(table, name, field, own)) for name, field in pairs]
    return [
        _card([each for card, each in fields if card == line], extent, f"card {number}.{line + 1}")
        for line, extent in enumerate(card_format.first.extents)
    ]


def parameter_card(table: Table, array: str, is_used: bool) -> ControlCard:
    """Its multiplier goes by pinder's name for that of `array`."""
    table.allow(("format", "names"), "in a parameter card")
    card_format, names = _format_and_names(table, "a parameter card")
    if len(card_format.first.extents) > 1:
        raise table.fault("format", "a parameter card is one card, so its format has no slash")
    fields = []
    for name, field in zip(names, card_format.first.fields, strict=True):
        if name not in (*IGNORED, *_PARAMETER_ROLES):
            hint = f'it holds {", ".join(_PARAMETER_ROLES)}, and "-" for a field that is not used'
            raise table.fault("names", f"a parameter card has no {name}", hint, name)
        role = _PARAMETER_ROLES.get(name, "ignored")
        if role != "ignored":
            if names.count(name) > 1 or {"VARIES", "UNIFORM"} <= set(names):
                raise table.fault("names", "a parameter card says each thing once")
            is_flag = role in ("varies", "uniform")
            _check_kind(table, name, field, "IFEDG" if is_flag else "FEDG")
        if role == "ignored" or (not is_used and role == "value"):
            fields.append(ControlField("-", 0, field.columns, field.format, "ignored"))
        else:
            called = ARRAYS[array].multiplier if role == "value" else f"{name} of {array}"
            fields.append(ControlField(called, 0, field.columns, field.format, role))
    if {"VARIES", "UNIFORM"} & set(names) and not {"MULTIPLIER", "VALUE"} & set(names):
        raise table.fault("names", "this parameter card has no MULTIPLIER or VALUE to stand for the whole array")
    return _card(fields, card_format.first.extents[0], f"parameters of {array}")


def _card(fields: list[ControlField], extent: int, key: str) -> ControlCard:
    read = sum(each.format.width for each in fields if each.role != "ignored")
    if not extent:  # passed over by a slash
        return ControlCard((), CARD_WIDTH, key)
    return ControlCard(tuple(fields), extent, key if read < extent else "")


def _format_and_names(table: Table, place: str) -> tuple[CardFormat, list[str]]:
    card_format = format_of(table, place)
    table.need("names", place, list, str)
    names = table.words("names")
    if len(names) != len(card_format.first.fields):
        raise mismatch(table, names, card_format)
    return card_format, names


def _control_field(table: Table, name: str, field: Field, own: OwnNames) -> ControlField:
    placed = ControlField(name, 0, field.columns, field.format)
    if name in IGNORED:
        return replace(placed, name="-", role="ignored")
    is_word = field.format.letter in "AL"
    is_value = name in CONTROL_VALUES or name in own.multipliers or name in own.counts
    if not is_value and (is_word or name in own.options or name in OPTION_WORDS):
        _check_kind(table, name, field, "ALI")
        return _option(placed, own)
    if name in WHOLE_VALUES or name in own.counts:
        _check_kind(table, name, field, "IG")
        return replace(placed, format=Format("I", field.format.width), role="count" if name in own.counts else "value")
    if not is_value and name not in ARRAYS:
        hint = name_hint(name, [*CONTROL_VALUES, *ARRAYS], 'write "-" for a value that pinder does not use')
        raise table.fault("names", f"there is no control value called {name}", hint, name)
    _check_kind(table, name, field, "FEDG")
    return replace(placed, name=own.multipliers.get(name, name), role="value" if is_value else "whole")


def _option(field: ControlField, own: OwnNames) -> ControlField:
    word, _, off_word = own.words.get(field.name, field.name).partition("/")
    width = field.format.width
    return replace(field, role="option", word=word.strip()[:width], off_word=off_word.strip()[:width])


def _check_kind(table: Table, name: str, field: Field, letters: str) -> None:
    if field.format.letter not in letters:
        kind = {"IG": "a whole number", "ALI": "an option", "FEDG": "a real number"}.get(letters, "a number")
        message = "{} is {}, but its field in columns {}-{} is {}".format(name, kind, *field.columns, field.format)
        raise table.fault("names", message, f"are the names in the format's order? It takes {', '.join(letters)}", name)
