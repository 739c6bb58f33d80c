"""Judging the echo in a MOC printout against a deck of another layout, by what it means in the Problem."""

from collections.abc import Iterator

import numpy as np

from pinder.cards.units import YEAR
from pinder.flow.deck import FlowDeck
from pinder.validate.compare.case import Case
from pinder.validate.compare.moc_echo import grid_figures, judge_echoed_table, judge_entry, judge_step_lengths
from pinder.validate.compare.pinder_echo import judge_pinder_array
from pinder.validate.compare.verdicts import Judged, judge_single_precision
from pinder.validate.printout.moc_wording import MOC_ARRAYS
from pinder.validate.printout.scan import Entry


def judge_twin_echo(case: Case, deck: FlowDeck) -> Iterator[Judged]:
    """Thickness, node codes and the like have no counterpart in the deck, and are left among the lines not compared."""
    control = _control(case)
    for value in case.values:
        if value.name in control:
            ours = np.unique(control[value.name])
            farthest = ours[np.argmax(np.abs(ours - value.cell.value))] if ours.size else np.nan
            yield judge_single_precision("input", value, farthest)
    arrays = _arrays(case)
    schedule = case.problem.schedule
    for table in case.tables:
        if table.kind in arrays:
            ours, has_meaning = arrays[table.kind]
            yield judge_echoed_table(table.keeping(has_meaning), ours)
        elif table.kind == "step_lengths" and not case.is_steady:
            lengths = schedule.first_dt * schedule.growth ** np.arange(table.value.size)
            yield judge_step_lengths(table, list(lengths))
        elif table.kind.isupper() and table.kind not in MOC_ARRAYS:
            yield from judge_pinder_array(case, deck, table)
    yield from _judge_wells(case)


def _control(case: Case) -> dict[str, float | np.ndarray]:
    """MOC has one value where a deck may have an array, all of which must then match."""
    model = case.model
    stopping = case.problem.periods[0].stopping
    schedule = case.problem.schedule
    control: dict[str, float | np.ndarray] = {
        **grid_figures(case),
        "NX": model.shape[1],
        "NY": model.shape[0],
        "XDEL": model.column_widths[model.aquifer.any(axis=0)],
        "YDEL": model.row_heights[model.aquifer.any(axis=1)],
        "S": model.storage_at(model.initial_head)[model.free],
        "ANFCTR": np.broadcast_to(model.anisotropy, model.shape)[model.aquifer],
        "TOL": stopping.tolerance,
        "ITMAX": stopping.most_iterations,
        "NITP": len(stopping.parameters or ()) or stopping.parameter_count,
    }
    if not case.is_steady:
        control |= {"PINT": (schedule.end - schedule.start) / YEAR, "TIMX": schedule.growth, "TINIT": schedule.first_dt}
    well_cards = _well_cards_expected(case)
    if well_cards is not None:
        control["NREC"] = well_cards
    return control


def _arrays(case: Case) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each array, and where it has a meaning."""
    model = case.model
    leakance = np.divide(model.bed.conductivity, model.bed.thickness, out=np.zeros(model.shape), where=model.leaky)
    flux = -np.broadcast_to(case.problem.periods[0].recharge, model.shape)
    arrays = {
        "WT": (model.initial_head, model.aquifer),
        "VPRM": (leakance, model.free),
        "RECH": (flux, model.free & ~_overridden(case)),
        "spacing": (np.array([model.column_widths[1], model.row_heights[1]]), np.ones(2, bool)),
    }
    if model.base is None:
        arrays["T"] = (np.where(model.aquifer, model.conductivity, 0.0), np.ones(model.shape, bool))
    return arrays


def _overridden(case: Case) -> np.ndarray:
    """Cells whose printed flux a code card replaces, or may replace."""
    cards = enumerate(case.scan.lists.get(("codes", 1), ()))
    codes = [card.cells[0].value for index, card in cards if _overrides(case, index, card)]
    printed_codes = (table.value for table in case.tables if table.kind == "NODEID")
    nodes = next(printed_codes, np.full(case.model.shape, np.nan))
    return np.isin(nodes, codes) | (np.isnan(nodes) & bool(codes))


def _overrides(case: Case, index: int, card: Entry) -> bool:
    return ("code_fluxes", index) in case.scan.lists or (len(card.cells) > 3 and card.cells[-1].value != 0)


def _cards_in_force(case: Case) -> dict[tuple[float, float], Entry]:
    """By x and y. A later card for a cell replaces an earlier one."""
    wells = case.scan.lists.get(("wells", 1), ())
    return {(entry.cells[0].value, entry.cells[1].value): entry for entry in wells}


def _well_cards_expected(case: Case) -> int | None:
    """The deck's wells, and those printed cards that do nothing. None if the list is not all there."""
    printed = case.scan.lists.get(("wells", 1), [])
    if any(np.isnan(cell.value) for entry in printed for cell in entry.cells[:3]):
        return None
    acting = sum(entry.cells[2].value != 0 for entry in _cards_in_force(case).values())
    return int(np.count_nonzero(case.problem.periods[0].pumping)) + len(printed) - acting


def _judge_wells(case: Case) -> Iterator[Judged]:
    pumping = case.problem.periods[0].pumping
    rows, columns = pumping.shape
    for (x, y), entry in _cards_in_force(case).items():
        if entry.cells[0].is_whole and entry.cells[1].is_whole:
            rate = pumping[int(y) - 1, int(x) - 1] if 1 <= x <= columns and 1 <= y <= rows else np.nan
            yield from judge_entry("wells", entry, (None, None, rate))
