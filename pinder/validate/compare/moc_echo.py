"""Judging the echo in a MOC printout against a MOC deck."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from pinder.moc import records
from pinder.moc.deck import MocDeck
from pinder.moc.physical import leakance
from pinder.moc.timing import nominal_lengths
from pinder.validate.compare.case import Case
from pinder.validate.compare.verdicts import (
    SINGLE_PRECISION,
    Judged,
    judge_single_precision,
    judge_statement,
    judge_table,
    judge_value,
)
from pinder.validate.printout.moc_lists import LIST_FIELDS
from pinder.validate.printout.scan import MOC, Entry, Value
from pinder.validate.printout.tables import Table


def judge_moc_echo(case: Case, deck: MocDeck) -> Iterator[Judged]:
    """Of another program's printout, only the arrays that the user points at are taken for MOC's."""
    arrays = _arrays(case, deck)
    is_moc = case.scan.program == MOC
    for table in case.tables:
        if table.kind in arrays and (is_moc or not table.has_heading):
            yield judge_echoed_table(table, arrays[table.kind])
        elif table.kind == "step_lengths":
            lengths = nominal_lengths(deck.periods[(table.period or 1) - 1].control)
            yield judge_step_lengths(table, list(islice(lengths, table.value.size)))
    if is_moc:
        yield from _judge_control(case, deck)
        yield from _judge_lists(case, deck)


def judge_echoed_table(table: Table, ours: np.ndarray, part: str = "input") -> Judged:
    """The program may have held its values to seven digits before it rounded them for printing."""
    half = table.half + SINGLE_PRECISION * np.abs(table.value)
    return judge_table(part, replace(table, half=half), ours)


def judge_step_lengths(table: Table, lengths: Sequence[float]) -> Judged:
    """A printed step past the last of `lengths` matches nothing."""
    ours = np.append(lengths, np.full(table.value.size - len(lengths), np.nan))
    return judge_echoed_table(table, ours, "times")


def judge_entry(kind: str, entry: Entry, ours: Sequence[float | None], part: str = "input") -> Iterator[Judged]:
    """The fields of a list's line, leaving out those that `ours` has as None."""
    fields = zip(LIST_FIELDS[kind], entry.cells, ours, strict=False)
    for position, (name, cell, expected) in enumerate(fields):
        if expected is not None:
            value = Value(f"{kind} {name}", None, cell, entry.line, position - len(entry.cells))
            yield judge_single_precision(part, value, expected)


def grid_figures(case: Case) -> dict[str, float]:
    """What MOC derives from the grid, and prints with the echo."""
    model = case.model
    area = float(model.area[model.aquifer].sum())
    return {"cell_area": float(model.area[1, 1]), "cell_count": int(model.aquifer.sum()), "aquifer_area": area}


def _arrays(case: Case, deck: MocDeck) -> dict[str, np.ndarray]:
    """The program clears the outer ring of T before it prints; our listing shows it as read.

    Where there is no thickness to divide by, its permeability is T itself.
    """
    transmissivity = deck.arrays["T"] if case.scan.dialect else case.model.conductivity
    thickness = deck.arrays["THCK"]
    return {
        **deck.arrays,
        "T": transmissivity,
        "PERM": np.divide(transmissivity, thickness, out=transmissivity.astype(float), where=thickness != 0),
        "VPRM": leakance(deck),
        "spacing": np.array([deck.control["XDEL"], deck.control["YDEL"]]),
    }


def _judge_control(case: Case, deck: MocDeck) -> Iterator[Judged]:
    periods = deck.periods
    rows, columns = deck.shape
    shared = grid_figures(case)
    shared |= dict(zip(records.SUBGRID, deck.subgrid or (1, 1, columns, rows), strict=True))
    shared |= dict(zip(records.REACTION, deck.reaction or (0, 0, 0), strict=True))
    for value in case.values:
        if not value.name.isupper() and value.name not in shared:
            continue
        period = periods[(value.period or 1) - 1]
        ours = {**period.control, **shared, "ICHK": period.flag}.get(value.name, np.nan)
        if value.name == "ANFCTR" and value.cell.value == 1:
            ours = ours or 1
        yield judge_value("input", value, ours)
    for number, period in enumerate(periods, 1):
        if line := case.scan.options.get(f"kept {number}"):
            yield judge_statement("input", "kept", line, period.flag <= 0)


def _judge_lists(case: Case, deck: MocDeck) -> Iterator[Judged]:
    for (kind, number), entries in case.scan.lists.items():
        cards: Sequence[Sequence[float]]
        if kind == "code_fluxes":
            overrides = number < len(deck.codes) and deck.codes[number].override
            flux = deck.codes[number].flux if overrides else np.nan
            yield judge_single_precision("input", Value("codes flux", None, entries[0].cells[0], entries[0].line), flux)
            continue
        if kind == "observations":
            cards = [(count, *point) for count, point in enumerate(deck.observations, 1)]
        elif kind == "codes":
            cards = deck.codes
        elif case.covers(number):
            cards = deck.periods[number - 1].wells
        else:
            continue
        for index, entry in enumerate(entries):
            ours = cards[index] if index < len(cards) else [np.nan] * len(entry.cells)
            yield from judge_entry(kind, entry, ours)
    yield from _judge_missing_overrides(case, deck)


def _judge_missing_overrides(case: Case, deck: MocDeck) -> Iterator[Judged]:
    """A code card that overrides the flux is printed with it."""
    entries = case.scan.lists.get(("codes", 1), ())
    for index, (entry, card) in enumerate(zip(entries, deck.codes, strict=False)):
        if card.override and len(entry.cells) == 3 and ("code_fluxes", index) not in case.scan.lists:
            yield judge_statement("input", "no_override", entry.line, holds=False)
