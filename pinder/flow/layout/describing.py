"""A layout file in words, for its author to hold against the program."""

from collections.abc import Iterator

from pinder.cards.diagnostics import printable
from pinder.flow.layout.dialect import Dialect
from pinder.flow.layout.parts import ArraySpec, ControlCard, Layout

_LAYOUTS_SHOWN = 4


def described(dialect: Dialect) -> Iterator[str]:
    for layout in dialect.layouts[:_LAYOUTS_SHOWN]:
        yield from map(printable, _layout_lines(layout))
        yield ""
    if len(dialect.layouts) > _LAYOUTS_SHOWN:
        yield f"and {len(dialect.layouts) - _LAYOUTS_SHOWN} more combinations of options"
    yield f"sha256 {dialect.program.source.sha256}"


def _layout_lines(layout: Layout) -> Iterator[str]:
    yield f"{layout.description}: lengths in {layout.program.units.length}, title cards: {layout.title_cards}"
    for index, card in layout.placed_header.items():
        yield from _card_lines(layout, f"card {index + 1}", card)
    for part in layout.body:
        if isinstance(part, ControlCard):
            yield from _card_lines(layout, "card", part)
        else:
            if part.parameter_card:
                yield from _card_lines(layout, "card", part.parameter_card)
            yield f"  {'array':9}{part.name}: {layout.program.units.reworded(part.name, part.meaning)}; {_form(part)}"
    supplied = {**layout.fixed_values, **layout.fixed_arrays}
    if supplied:
        yield "  on no card: " + " ".join(f"{name}={value}".removesuffix(".0") for name, value in supplied.items())


def _card_lines(layout: Layout, label: str, card: ControlCard) -> Iterator[str]:
    if not card.fields:
        yield f"  {label:9}{card.label}"
    for field in card.fields:
        meaning = layout.program.units.reworded(field.name, field.meaning)
        meaning = {"ignored": "not used", "option": "option", "whole": "one value for the array"}.get(
            field.role, meaning
        )
        yield f"  {label:9}{'{}-{}'.format(*field.columns):7}{field.format!s:9}{field.name:8} {meaning}".rstrip()
        label = ""


def _form(spec: ArraySpec) -> str:
    if spec.record is None:
        form = f"a list of {spec.nodes.count} nodes" if spec.nodes and spec.nodes.count else "a list with an end card"
    else:
        form = " ".join(filter(None, (spec.record.text, spec.order, "with row numbers" if spec.row_numbers else "")))
    return form + (f", times {spec.multiplier}" if spec.multiplier else "")
