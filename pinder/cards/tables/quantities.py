"""From the chosen columns' cells to a table in the deck's units."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.keywords.grammar import MISSING, WHOLE_KINDS, Item, Unfit
from pinder.cards.spreadsheet import Sheet, looks_numeric
from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.conversion import conversion, in_celsius
from pinder.cards.tables.coordinates import hold_degrees, read_degrees
from pinder.cards.tables.headings import unit_of
from pinder.cards.tables.naming import time_item
from pinder.cards.tables.numbers import Faults, no_data_codes, notation, read_each, read_numbers
from pinder.cards.tables.rows import dated_timeline, fill_gaps, lines_where
from pinder.cards.tables.table import Source, Table
from pinder.cards.tables.timeline import Timeline
from pinder.cards.tables.times import Times, read_times, stamped_times
from pinder.messages import msg, plural

_FAULTS_SHOWN = 20


@dataclass
class Reading:
    """One table being read.

    units         the deck's, for each item
    options       what the table's card gives, such as MISSING= and DATES=
    places        the column of each item that the table has
    time_places   the columns that together give the time
    error_at      makes the error for a row's cell
    is_inline     whether the rows are cards, and not a file's
    """

    body: Body
    items: Sequence[Item]
    units: Mapping[str, str]
    options: Mapping[str, str]
    places: dict[str, int]
    time_places: list[int]
    error_at: Callable[[int, Item, Unfit], Diagnostic]
    is_inline: bool = False
    _errors: list[Diagnostic] = field(default_factory=list)
    _sources: dict[str, Source] = field(default_factory=dict)
    _times: Times | None = None
    _timed_name: str = ""  # of the item that `_times` fill

    def table(self) -> Table:
        """Raises DeckError with the first faulty cells. Notes and warnings go to the body's findings."""
        timed = time_item(self._present)
        if timed and self.time_places:
            self._times = read_times(self.body, self.time_places, self.options.get("DATES", ""), self._is_missing)
            self._timed_name = timed.name if self._times else ""
        numeric = [item for item in self._present if item.is_numeric and item.name != self._timed_name]
        decimal_mark = "POINT" if self.is_inline else self.options.get("DECIMAL", "")
        sheet = notation(self.body, [self.places[item.name] for item in numeric], decimal_mark)
        columns = {item.name: self._column(item, sheet) for item in self.items}
        if self._errors:
            self._errors.sort(key=lambda error: error.card or 0)
            raise DeckError(self._errors[:_FAULTS_SHOWN])
        return self._whole_rows(columns)

    @property
    def _present(self) -> list[Item]:
        return [item for item in self.items if item.name in self.places]

    @cached_property
    def _missing_codes(self) -> set[str]:
        declared = {code.lower() for code in (*self.options.get("MISSING", ()), *self.body.missing)}
        usual = {"", MISSING, "<null>"} if self.is_inline else words.NO_VALUE
        return declared | usual

    def _is_missing(self, cell: str) -> bool:
        return cell.lower() in self._missing_codes

    def _fail(self, item: Item, faults: Faults) -> None:
        self._errors += [self.error_at(row, item, unfit) for row, unfit in faults.items()]

    @cached_property
    def _is_in_degrees(self) -> bool:
        places = [self.places[item.name] for item in self._present if item.axis]
        return len(places) > 1 and ("DEGREES" in self.options or hold_degrees(self.body, places))

    def _column(self, item: Item, sheet: Sheet) -> np.ndarray:
        if item.name not in self.places:
            count = len(self.body.lines)
            return np.full(count, np.nan) if item.is_numeric else np.full(count, "", object)
        place = self.places[item.name]
        cells = self.body.cells(place)
        self._sources[item.name] = Source(place + 1, self.body.heading(place).text)
        if not item.is_numeric:
            return np.array(["" if cell == MISSING else str(cell) for cell in cells], object)
        if self._times and item.name == self._timed_name:
            self._fail(item, self._times.faults)
            values = self._elapsed(item, self._times) if item.dated else _months(self._times)
        else:
            values = self._numbers(item, cells, sheet)
            self._blank_codes(item, values, cells)
            values = self._in_deck_unit(item, values)
        self._check(item, values, cells)
        return values

    def _elapsed(self, item: Item, times: Times) -> np.ndarray:
        origin = 0.0 if times.form == "duration" else np.nanmin(times.seconds, initial=np.inf)
        return (times.seconds - origin) / self._seconds_per_unit(item)

    def _seconds_per_unit(self, item: Item) -> float:
        unit = unit_of(self.units[item.name])
        return unit.size if unit else 1.0

    def _numbers(self, item: Item, cells: Sequence[str], sheet: Sheet) -> np.ndarray:
        if item.name == "MONTH":
            cells = [str(words.MONTH_NUMBERS.get(words.plain(cell), cell)) for cell in cells]
        if item.axis and self._is_in_degrees:
            values, faults = read_each(cells, lambda cell: read_degrees(cell, item), self._is_missing)
        elif self.is_inline:
            values, faults = read_each(cells, item.number, self._is_missing)
        else:
            values, faults = read_numbers(cells, sheet, self._is_missing)
        self._fail(item, faults)
        return values

    def _blank_codes(self, item: Item, values: np.ndarray, cells: Sequence[str]) -> None:
        """Puts NaN for the numbers that stand for no value: those declared, then those that plainly do."""
        declared = [float(code) for code in self._missing_codes if _is_python_float(code)]
        values[np.isin(values, declared)] = np.nan
        if item.kind in WHOLE_KINDS or item.dated:
            return
        rows = np.flatnonzero(no_data_codes(values, item))
        values[rows] = np.nan
        if rows.size and item.gaps:
            code = cells[rows[0]]
            message = plural(
                "{name} reads {code} in {count:,} row, which is taken for no value",
                "{name} reads {code} in {count:,} rows, which is taken for no value",
                rows.size,
                name=item.name,
                code=code,
            )
            hint = msg("MISSING={code} declares it so", code=code)
            self.body.report("warning", message, self.body.lines[rows[0]], hint)

    def _in_deck_unit(self, item: Item, values: np.ndarray) -> np.ndarray:
        if item.axis and self._is_in_degrees:
            return values  # projected once every table has been read
        place = self.places[item.name]
        deck_unit = self.units[item.name]
        factor, file_unit = conversion(self.body, place, item.name, deck_unit)
        self._sources[item.name] = replace(self._sources[item.name], unit=file_unit)
        values *= factor
        return in_celsius(self.body, place, values) if deck_unit == "°C" else values

    def _check(self, item: Item, values: np.ndarray, cells: Sequence[str]) -> None:
        faults = {}
        for row in _first_rows(item.unfit(values)):
            try:
                item.admit(float(values[row]))
            except Unfit as unfit:
                faults[row] = unfit
        if not item.gaps and not self._errors:
            for row in _first_rows(np.isnan(values)):
                faults[row] = _gap(cells[row])
        self._fail(item, faults)

    def _whole_rows(self, columns: dict[str, np.ndarray]) -> Table:
        body = self.body
        is_whole = fill_gaps(body, self.items, columns)
        whole_columns = {name: values[is_whole] for name, values in columns.items()}
        table = Table(whole_columns, body.file, lines_where(body, is_whole), self._sources)
        table.left_out = list(lines_where(body, ~is_whole))
        headings = [body.heading(place) for place in self.places.values()]
        table.reads = next((heading.reads for heading in headings if heading.reads), "")
        table.degrees = table.xy if self._is_in_degrees else None
        self._add_dates(table, columns, is_whole)
        return table

    def _add_dates(self, table: Table, columns: dict[str, np.ndarray], is_whole: np.ndarray) -> None:
        """`columns` still have every row, since one that is left out may yet be the first reading."""
        times = self._times
        elapsed: np.ndarray | float = 0.0
        dated = next((item for item in self.items if item.dated), None)
        if dated is not None:
            table.timeline = Timeline(self._seconds_per_unit(dated))
            elapsed = columns[dated.name] * table.timeline.unit
            times = times or stamped_times(self.body, elapsed)
        if times and times.form != "duration" and not np.isnan(times.seconds).all():
            table.timeline = dated_timeline(times, elapsed, table.timeline.unit)
            table.dates = np.round(times.seconds[is_whole] * 1000).astype("datetime64[ms]")


def _first_rows(where: np.ndarray) -> list[int]:
    return np.flatnonzero(where)[:_FAULTS_SHOWN].tolist()


def _gap(cell: str) -> Unfit:
    if cell:
        return Unfit(msg('reads "{text}", a code for no value, but this table can have no gap', text=cell))
    return Unfit(msg("is missing, but this table can have no gap"))


def _months(times: Times) -> np.ndarray:
    """From 1 to 12."""
    moments = np.nan_to_num(times.seconds).astype("datetime64[s]")
    months_since_1970 = moments.astype("datetime64[M]").astype(int)
    return np.where(np.isnan(times.seconds), np.nan, months_since_1970 % 12 + 1)


def _is_python_float(code: str) -> bool:
    return looks_numeric(code) and set(code).isdisjoint(",' d")
