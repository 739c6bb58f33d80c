"""A MOC deck from a printout's echo of its input."""

import math
from dataclasses import dataclass, field

import numpy as np

from pinder.cards.diagnostics import Diagnostic, refusal
from pinder.messages import Message, joined, msg, msg_in, plural
from pinder.moc import records
from pinder.moc.checks import count_faults
from pinder.moc.deck import Code, MocDeck, PumpingPeriod, Well, in_period
from pinder.moc.punch import punch
from pinder.validate.moc_control import EchoedControl
from pinder.validate.printout.moc_tables import subgrid_shape
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.scan import Entry

_MOST_UNKNOWN_PERIODS = 100
_LIST_NAMES = {
    "observations": msg_in("a list in a MOC printout", "observations"),
    "wells": msg_in("a list in a MOC printout", "wells"),
    "codes": msg_in("a list in a MOC printout", "codes"),
}


@dataclass
class MocRecovery:
    """`deck` holds NaN where a value must still be typed, and `gaps` says so in words."""

    deck: MocDeck
    gaps: list[Message] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def cards(self) -> str:
        """In free format, with ? for what is unknown."""
        title, rest = punch(self.deck).split("\n", 1)
        return f"{title}\n{rest.replace('NAN', '?')}"


def recover_moc(printout: Printout, given: dict[str, float]) -> MocRecovery:
    """`given` holds control values that the user supplies. Raises DeckError if not even the grid is known."""
    echo = EchoedControl(printout, given)
    size = {name: echo.value(name) for name in ("NX", "NY")}
    if echo.gaps:
        message = msg("the echo lacks the grid's size: {gaps}", gaps=joined("; ", echo.gaps))
        raise refusal(message, printout.file, msg("give it with --card"))
    for name, fault in count_faults(size):
        raise refusal(joined(" ", [name, fault]), printout.file)
    shape = int(size["NY"]), int(size["NX"])
    printout.place(shape)
    control = echo.period(1, [name for name in records.CONTROL if name != "NREACT"])
    reaction = tuple(echo.value(name) for name in records.REACTION) if echo.has("DK") else ()
    has_reaction = any(reaction) or bool(reaction and printout.scan.dialect)
    subgrid = None
    if echo.has("MX"):
        subgrid = tuple(int(np.nan_to_num(echo.value(name))) for name in records.SUBGRID)
    deck = MocDeck(
        title=(printout.scan.title[0],),
        control=control | {"NREACT": int(has_reaction)},
        observations=tuple(row[1:] for row in _rows(echo, "observations", 1, control["NUMOBS"], 3)),
        wells=_wells(echo, 1, control["NREC"]),
        codes=_codes(echo, control["NCODES"]),
        arrays={name: _array(echo, name, shape) for name in records.ARRAYS},
        later_periods=_later_periods(echo, control),
        subgrid=subgrid,
        reaction=reaction if has_reaction else None,
        origin=printout.file,
    )
    notes = [Diagnostic("warning", text, printout.file) for text in echo.cautions]
    return MocRecovery(deck, echo.gaps, [*printout.notes, *notes])


def _rows(echo: EchoedControl, kind: str, period: int, count: float, width: int) -> list[tuple]:
    """As many rows as the list should have."""
    entries = echo.scan.lists.get((kind, period), [])
    is_count_credible = 0 <= count <= len(echo.scan.lines)
    expected = int(count) if is_count_credible else len(entries)
    name = in_period(_LIST_NAMES[kind], period)
    if len(entries) != expected:
        gap = plural(
            "{name}: {count:,} line printed of {expected}; a page may be lost",
            "{name}: {count:,} lines printed of {expected}; a page may be lost",
            len(entries),
            name=name,
            expected=expected,
        )
        echo.gaps.append(gap)
        return [(math.nan,) * width] * expected
    for entry in entries:
        _note_if_unknown(echo, name, entry)
    return [tuple(cell.value for cell in entry.cells) for entry in entries]


def _note_if_unknown(echo: EchoedControl, name: str, entry: Entry) -> None:
    if any(math.isnan(cell.value) for cell in entry.cells):
        line = echo.printout.cite_line(entry.line)
        echo.gaps.append(msg("{name}: illegible or stars, on line {line}", name=name, line=line))


def _wells(echo: EchoedControl, period: int, count: float) -> tuple[Well, ...]:
    return tuple(Well(*row) for row in _rows(echo, "wells", period, count, len(Well._fields)))


def _codes(echo: EchoedControl, count: float) -> tuple[Code, ...]:
    codes = []
    for index, row in enumerate(_rows(echo, "codes", 1, count, len(Code._fields))):
        code = Code(*row)
        for flux in echo.scan.lists.get(("code_fluxes", index), ()):
            code = code._replace(flux=flux.cells[0].value, override=1)
            _note_if_unknown(echo, _LIST_NAMES["codes"], flux)
        if len(row) == len(Code._fields) - 1:  # a flux is printed only if it overrides
            code = code._replace(override=1)
        codes.append(code)
    return tuple(codes)


def _array(echo: EchoedControl, name: str, shape: tuple[int, int]) -> np.ndarray:
    """The heads of step 0 are the water table again, with more digits."""
    printout = echo.printout
    tables = [table for table in printout.tables if table.kind == name]
    if name == "WT":
        tables += [table for table in printout.tables if table.kind == "head" and table.step == 0]
    values = np.full(subgrid_shape(echo.scan, shape) if name == "CONC" else shape, np.nan)
    for table in tables:
        values = np.where(np.isnan(table.value), values, table.value)
    if name == "T":
        values = _agreeing_with_permeability(printout, values)
    unknown = int(np.isnan(values).sum())
    if not unknown:
        return values
    spans = [table.span for table in tables if table.span[0]]
    if spans:
        gap = msg(
            "{name}: {unknown:,} of {size:,} values are illegible or stars (lines {lines})",
            name=name,
            unknown=unknown,
            size=values.size,
            lines=printout.cite_lines(*spans[0]),
        )
    elif tables:
        gap = msg("{name}: not whole; a page may be lost", name=name)
    else:
        gap = msg("{name}: missing; a page may be lost", name=name)
    if name == "CONC":
        echo.punch_zero_for(gap)
        return np.nan_to_num(values)
    echo.gaps.append(gap)
    return values


def _agreeing_with_permeability(printout: Printout, transmissivity: np.ndarray) -> np.ndarray:
    """T over the thickness is printed too, and may show a digit that T has lost."""
    tables = {table.kind: table for table in printout.tables}
    if not {"T", "THCK", "PERM"} <= tables.keys():
        return transmissivity
    thickness = tables["THCK"].value
    product = np.round(tables["PERM"].value * thickness, 14)
    gap = np.abs(product - transmissivity)
    shows_more = (gap > 1.001 * tables["PERM"].half * thickness) & (gap <= tables["T"].half) & (thickness > 0)
    return np.where(shows_more, product, transmissivity)


def _later_periods(echo: EchoedControl, first: dict[str, float]) -> tuple[PumpingPeriod, ...]:
    begun = max((value.period or 1 for value in echo.scan.values), default=1)
    count = 1 if math.isnan(first["NPMP"]) else int(min(first["NPMP"], begun + _MOST_UNKNOWN_PERIODS))
    periods = []
    for number in range(2, count + 1):
        flag = _flag(echo, number, is_steady=first["S"] == 0)
        if flag is None:
            echo.gaps.append(
                msg("period {number}: not in the printout; the run stopped before it, or a page is lost", number=number)
            )
            periods.append(PumpingPeriod(1, dict.fromkeys(records.LATER_PERIOD, math.nan), ()))
        elif flag > 0:
            control = echo.period(number, records.LATER_PERIOD)
            periods.append(PumpingPeriod(flag, control, _wells(echo, number, control["NREC"])))
        else:
            periods.append(PumpingPeriod(flag, {}, ()))
            echo.keep_period()
    return tuple(periods)


def _flag(echo: EchoedControl, period: int, is_steady: bool) -> int | None:
    """ICHK. The program does not print it, but a steady period that keeps its data iterates only if it is negative."""
    own = [value for value in echo.scan.values if value.period == period]
    if flags := [int(value.cell.value) for value in own if value.name == "ICHK" and value.cell.is_whole]:
        return flags[0]
    if f"kept {period}" in echo.scan.options:
        iterates = any(value.name == "iterations" and value.cell.value > 0 for value in own)
        return -1 if is_steady and iterates else 0
    return 1 if any(value.name in records.LATER_PERIOD for value in own) else None
