"""Judging the echo of a Pinder deck: its options, control values and arrays."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinder.flow.deck import FlowDeck
from pinder.validate.compare.case import Case
from pinder.validate.compare.lost_pages import as_two
from pinder.validate.compare.verdicts import DIFFERENT, Judged, judge_statement, judge_table, judge_value
from pinder.validate.printout.labels import SAME_LABEL
from pinder.validate.printout.numbers import Cell, style_of
from pinder.validate.printout.tables import Table


def judge_pinder_echo(case: Case, deck: FlowDeck) -> Iterator[Judged]:
    """What the deck's layout does not have gets a remark, and is not compared."""
    for word, line in case.scan.options.items():
        is_on = deck.layout.water_table_card if word == "WATERTABLE" else word in deck.options
        yield judge_statement("input", word, line, bool(is_on))
    for value in case.values:
        if not value.name.isupper():
            continue
        name = value.name if value.name in deck.control else SAME_LABEL.get(value.name, value.name)
        if name in deck.control:
            printed = value._replace(name=name, cell=_with_exact_zero(value.cell))
            yield judge_value("input", printed, deck.control[name])
        else:
            case.remark("not_in_deck", name=name)
    for table in case.tables:
        if table.kind.isupper():
            yield from judge_pinder_array(case, deck, table)


def judge_pinder_array(case: Case, deck: FlowDeck, table: Table) -> list[Judged]:
    """Nothing if the deck has no such array, and two tables if a lost page has joined them."""
    if _name_in(deck, table.kind) not in deck.arrays:
        case.remark("not_in_deck", name=_name_in(deck, table.kind))
        return []
    whole = _against(deck, table)
    if not (whole.differs and table.has_heading and table.value.ndim == 2):
        return [whole]
    present = {_name_in(deck, other.kind) for other in case.printout.tables}
    absent = [name for name, values in deck.arrays.items() if values.ndim == 2 and name not in present]
    parted = as_two(
        case,
        table,
        [whole],
        lambda front: _against(deck, front),
        lambda back: (_against(deck, replace(back, kind=name)) for name in absent),
    )
    return parted or [whole]


def _with_exact_zero(cell: Cell) -> Cell:
    """Among control values `0.0` is how an E format prints zero, and not a small number rounded."""
    is_zero = cell.value == 0 and cell.style == style_of(1, has_exponent=False)
    return cell._replace(half=0.0) if is_zero else cell


def _name_in(deck: FlowDeck, kind: str) -> str:
    return kind if kind in deck.arrays else SAME_LABEL.get(kind, kind)


def _against(deck: FlowDeck, table: Table) -> Judged:
    """Another program may print an array after its multiplier, and that is no difference."""
    name = _name_in(deck, table.kind)
    punched = deck.arrays[name]
    readings = [punched]
    if not table.as_punched:
        readings.append(deck.scaled(name))
        if name == "RATE":  # its marks of constant head may be left as they are
            readings.append(np.where(punched < 0, punched, deck.scaled(name)))
    choices = (judge_table("input", table, ours) for ours in readings)
    return min(choices, key=lambda judged: judged.count(DIFFERENT))
