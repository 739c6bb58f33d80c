"""What the `[[card]]` and `[[array]]` entries of a layout file have in common."""

import difflib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pinder.cards.diagnostics import DeckError, suggestion
from pinder.cards.formats import CardFormat, parse_format
from pinder.flow.layout.names import KNOWN_AS
from pinder.flow.layout.parts import ArraySpec, ControlCard
from pinder.flow.layout.source import Table
from pinder.messages import Message, cause_of, joined, msg, plural

IGNORED = ("-", "", "_", "*")
TOP_KEYS = ("description", "title_cards", "constant_head", "outer_ring")


@dataclass(frozen=True)
class Entry:
    """A card or an array, read only `when` all of some options are on, and `unless` any of others is."""

    part: ControlCard | ArraySpec
    table: Table
    when: frozenset[str]
    unless: frozenset[str]
    is_optional: bool = False

    def is_read_under(self, switched: frozenset[str]) -> bool:
        return self.when <= switched and self.unless.isdisjoint(switched)


class OwnNames(NamedTuple):
    """The names that a layout file brings in."""

    multipliers: Mapping[str, str]  # pinder's name for each of the file's own
    counts: Collection[str]  # the values that give the length of a list
    options: Collection[str]  # those named by `when` and `unless`
    words: Mapping[str, str]  # what is punched for an option, if not its name


def format_of(table: Table, owner: str) -> CardFormat:
    """An entry's FORMAT. `owner` is what a message calls the entry."""
    text = table.need("format", owner, str)
    try:
        return parse_format(text)
    except ValueError as error:
        message = msg('the format "{text}" cannot be read: {cause}', text=text[:80], cause=cause_of(error))
        raise table.fault("format", message) from None


def name_hint(name: str, known: Collection[str], otherwise: Message) -> Message:
    """The name that may be meant, or else all that are known, with what to do if it is none of them."""
    likely = difflib.get_close_matches(name[:40], known, n=1)
    if KNOWN_AS.get(name) in known:
        likely = [KNOWN_AS[name]]
    if likely:
        return msg("did you mean {name}? Or {otherwise}", name=likely[0], otherwise=otherwise)
    return joined("; ", [otherwise, suggestion(name, known)])


def mismatch(table: Table, names: list[str], card_format: CardFormat) -> DeckError:
    """The error for too many names or too few."""
    message = plural(
        "{names} for the {count:,} field of {format}",
        "{names} for the {count:,} fields of {format}",
        len(card_format.first.fields),
        names=plural("{count:,} name", "{count:,} names", len(names)),
        format=card_format.text,
    )
    hint = msg('give one name for each field, and "-" for a field that is not used; X takes none')
    return table.fault("names", message, hint)
