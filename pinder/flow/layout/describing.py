"""A layout file in words, for its author to hold against the program."""

from collections.abc import Iterator

from pinder.cards.diagnostics import printable
from pinder.flow.layout.dialect import Dialect
from pinder.flow.layout.parts import ArraySpec, ControlCard, ControlField
from pinder.flow.layout.program import Layout
from pinder.flow.layout.units import Units
from pinder.messages import EMPTY, Message, joined, msg, translate, verbatim

_LAYOUTS_SHOWN = 4
_ROLE_MEANINGS = {"ignored": msg("not used"), "option": msg("option"), "whole": msg("one value for the array")}


def described(dialect: Dialect, lang: str = "en") -> Iterator[str]:
    """Lines that show each field and array, in the order of the deck."""
    for layout in dialect.layouts[:_LAYOUTS_SHOWN]:
        yield from map(printable, _layout_lines(layout, lang))
        yield ""
    hidden = len(dialect.layouts) - _LAYOUTS_SHOWN
    if hidden > 0:
        yield msg("and {count} more combinations of options", count=hidden).translated(lang)
    yield f"sha256 {dialect.program.source.sha256}"


def _layout_lines(layout: Layout, lang: str) -> Iterator[str]:
    heading = msg(
        "{layout}: lengths in {unit}, title cards: {count}",
        layout=layout.description,
        unit=layout.program.units.length,
        count=layout.title_cards,
    )
    yield heading.translated(lang)
    margin = len(_card_label(99).translated(lang)) + 2
    for label, text in _rows(layout, lang):
        yield f"  {label.translated(lang):{margin}}{text}".rstrip()
    supplied = {**layout.fixed_values, **layout.fixed_arrays}
    if supplied:
        settings = " ".join(f"{name}={value}".removesuffix(".0") for name, value in supplied.items())
        yield "  " + msg("on no card: {values}", values=settings).translated(lang)


def _card_label(number: int) -> Message:
    return msg("card {number}", number=number)


def _rows(layout: Layout, lang: str) -> Iterator[tuple[Message, str]]:
    """Each line's label, and its text."""
    units = layout.program.units
    for index, card in layout.placed_header.items():
        yield from _card_rows(_card_label(index + 1), card, units, lang)
    for part in layout.body:
        if isinstance(part, ControlCard):
            yield from _card_rows(msg("card"), part, units, lang)
            continue
        if part.parameter_card:
            yield from _card_rows(msg("card"), part.parameter_card, units, lang)
        named = joined(": ", [part.name, units.reworded(part.name, part.meaning)])
        yield msg("array"), joined("; ", [named, _form(part)]).translated(lang)


def _card_rows(label: Message, card: ControlCard, units: Units, lang: str) -> Iterator[tuple[Message, str]]:
    if not card.fields:
        yield label, card.label.translated(lang)
    for field in card.fields:
        yield label, _field_text(field, units, lang)
        label = EMPTY


def _field_text(field: ControlField, units: Units, lang: str) -> str:
    columns = "{}-{}".format(*field.columns)
    meaning = _ROLE_MEANINGS.get(field.role) or units.reworded(field.name, field.meaning)
    return f"{columns:7}{field.format!s:9}{translate(field.name, lang):8} {meaning.translated(lang)}"


def _form(spec: ArraySpec) -> Message:
    """How an array is punched."""
    if spec.record:
        form = verbatim(f"{spec.record.text} {spec.order}".rstrip())
    elif spec.nodes and spec.nodes.count:
        form = msg("a list of {count} nodes", count=spec.nodes.count)
    else:
        form = msg("a list with an end card")
    if spec.row_numbers:
        form = msg("{form} with row numbers", form=form)
    if spec.multiplier:
        form = msg("{form}, times {multiplier}", form=form, multiplier=spec.multiplier)
    return form
