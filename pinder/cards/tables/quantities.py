"""From the chosen columns' cells to a table in the deck's units."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import compress

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, counted
from pinder.cards.keywords.grammar import MISSING, NUMBER, WHOLE_KINDS, Item, Unfit
from pinder.cards.spreadsheet import Sheet, looks_numeric
from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.conversion import conversion, in_celsius
from pinder.cards.tables.degrees import angle, is_angle
from pinder.cards.tables.headings import unit_of
from pinder.cards.tables.numbers import Faults, no_data_codes, notation, read_each, read_numbers
from pinder.cards.tables.table import Source, Table
from pinder.cards.tables.timeline import EPOCH, Timeline
from pinder.cards.tables.times import Times, read_times, stamped_times

_LONG_RECORD = 10_000  # rows; beyond it, listing their line numbers takes a tenth of the reading time
_FAULTS_SHOWN = 20


@dataclass
class Reading:
    """One table being read. `units` has the deck's for each item, and `options` is what its card gives.

    `time_places` are the columns that together give the time. `locate` makes the error for a cell.
    """

    body: Body
    items: Sequence[Item]
    units: Mapping[str, str]
    options: Mapping[str, str]
    places: dict[str, int]
    time_places: list[int]
    locate: Callable[[int, Item, Unfit], Diagnostic]
    is_inline: bool = False
    _errors: list[Diagnostic] = field(default_factory=list)
    _sources: dict[str, Source] = field(default_factory=dict)
    _times: Times | None = None

    def table(self) -> Table:
        """Raises DeckError with the first faulty cells. Notes and warnings go to the body's findings."""
        self._codes = {code.lower() for code in (*self.options.get("MISSING", ()), *self.body.missing)}
        self._codes |= {"", MISSING, "<null>"} if self.is_inline else words.NO_VALUE
        timed = [item for item in self.items if item.name in self.places and (item.dated or item.name == "MONTH")]
        if timed and self.time_places:
            self._times = read_times(self.body, self.time_places, self.options.get("DATES", ""), self._is_missing)
        self._timed = timed[0].name if timed and self._times else ""
        self._in_degrees = self._says_degrees()
        numeric = [item.name for item in self.items if item.is_numeric and item.name != self._timed]
        places = [self.places[name] for name in numeric if name in self.places]
        sheet = notation(self.body, places, "POINT" if self.is_inline else self.options.get("DECIMAL", ""))
        columns = {item.name: self._column(item, sheet) for item in self.items}
        if self._errors:
            raise DeckError(sorted(self._errors, key=lambda error: error.card or 0)[:_FAULTS_SHOWN])
        return self._whole_rows(columns)

    def _is_missing(self, cell: str) -> bool:
        return cell.lower() in self._codes

    def _fail(self, item: Item, faults: Faults) -> None:
        self._errors += [self.locate(row, item, unfit) for row, unfit in faults.items()]

    def _says_degrees(self) -> bool:
        axes = {item.axis: self.places[item.name] for item in self.items if item.axis and item.name in self.places}
        if len(axes) < 2:
            return False
        samples = [cell for place in axes.values() for cell in self.body.sample(place)]
        if "DEGREES" in self.options or any(map(is_angle, samples)):
            return True
        headings = {axis: self.body.heading(place) for axis, place in axes.items()}
        every_word = {*words.DEGREE_WORDS["east"], *words.DEGREE_WORDS["north"]}
        is_headed = all(every_word & {*heading.names, *heading.words} for heading in headings.values())
        sizes = [abs(float(cell)) for cell in samples if cell.lstrip("-").replace(".", "", 1).isdecimal()]
        return is_headed and (not sizes or float(np.median(sizes)) <= 360)  # UTM is often headed so too

    def _column(self, item: Item, sheet: Sheet) -> np.ndarray:
        if item.name not in self.places:
            count = len(self.body.lines)
            return np.full(count, np.nan) if item.is_numeric else np.full(count, "", object)
        place = self.places[item.name]
        cells = self.body.cells(place)
        self._sources[item.name] = Source(place + 1, self.body.heading(place).text)
        if not item.is_numeric:
            return np.array(["" if cell == MISSING else str(cell) for cell in cells], object)
        if self._times and item.name == self._timed:
            self._fail(item, self._times.faults)
            values = self._counted_time(item, self._times)
        else:
            values = self._numbers(item, cells, sheet)
            if not (item.axis and self._in_degrees):
                factor, unit = conversion(self.body, place, item.name, self.units[item.name])
                self._sources[item.name] = replace(self._sources[item.name], unit=unit)
                values *= factor
            if self.units[item.name] == "°C":
                values = in_celsius(self.body, place, values)
        self._check(item, values, cells)
        return values

    def _counted_time(self, item: Item, times: Times) -> np.ndarray:
        if item.dated:
            origin = 0.0 if times.form == "duration" else np.nanmin(times.seconds, initial=np.inf)
            return (times.seconds - origin) / self._time_unit(item)
        months = np.nan_to_num(times.seconds).astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1
        return np.where(np.isnan(times.seconds), np.nan, months)

    def _time_unit(self, item: Item) -> float:
        unit = unit_of(self.units[item.name])
        return unit.size if unit else 1.0

    def _numbers(self, item: Item, cells: Sequence[str], sheet: Sheet) -> np.ndarray:
        if item.name == "MONTH":
            cells = [str(words.MONTH_NUMBERS.get(words.plain(cell), cell)) for cell in cells]
        if item.axis and self._in_degrees:
            values, faults = read_each(cells, lambda cell: _degrees(cell, item.axis), self._is_missing)
        elif self.is_inline:
            values, faults = read_each(cells, item.number, self._is_missing)
        else:
            values, faults = read_numbers(cells, sheet, self._is_missing)
        self._fail(item, faults)
        declared = [float(code) for code in self._codes if looks_numeric(code) and not set(code) & set(",' d")]
        values[np.isin(values, declared)] = np.nan
        is_measured = item.kind not in WHOLE_KINDS and not item.dated
        if is_measured and (rows := np.flatnonzero(no_data_codes(values, item))).size:
            code = cells[rows[0]]
            if item.gaps:
                message = f"{item.name} reads {code} in {counted(rows.size, 'row')}, which is taken for no value"
                self.body.report("warning", message, self.body.lines[rows[0]], f"MISSING={code} declares it so")
            values[rows] = np.nan
        return values

    def _check(self, item: Item, values: np.ndarray, cells: Sequence[str]) -> None:
        faults = {}
        for row in np.flatnonzero(item.unfit(values))[:_FAULTS_SHOWN].tolist():
            try:
                item.admit(float(values[row]))
            except Unfit as unfit:
                faults[row] = unfit
        if not item.gaps and not self._errors:
            for row in np.flatnonzero(np.isnan(values))[:_FAULTS_SHOWN].tolist():
                reads = f'reads "{cells[row]}", a code for no value' if cells[row] else "is missing"
                faults[row] = Unfit(f"{reads}, but this table can have no gap")
        self._fail(item, faults)

    def _whole_rows(self, columns: dict[str, np.ndarray]) -> Table:
        body = self.body
        lacking = {}
        for item in self.items:
            values = columns[item.name]
            is_empty = np.isnan(values) if item.is_numeric else values == ""
            if item.default is not None:
                values[is_empty] = item.default
            elif item.required:
                lacking[item.name] = is_empty
        is_lacking = np.any([np.zeros(len(body.lines), bool), *lacking.values()], axis=0)
        left_out = [body.lines[row] for row in np.flatnonzero(is_lacking).tolist()]
        if left_out:
            name = next(name for name, is_empty in lacking.items() if is_empty[np.argmax(is_lacking)])
            message = f"{counted(len(left_out), 'row')} left out for a missing value, the first for {name}"
            body.report("warning", message, left_out[0])
        is_long_and_whole = len(body.lines) > _LONG_RECORD and not left_out
        lines = body.lines if is_long_and_whole else list(compress(body.lines, (~is_lacking).tolist()))
        table = Table({name: values[~is_lacking] for name, values in columns.items()}, body.file, lines, self._sources)
        table.left_out = left_out
        table.reads = next(filter(None, (body.heading(place).reads for place in self.places.values())), "")
        table.degrees = table.xy if self._in_degrees else None
        dated = [item for item in self.items if item.dated]
        table.timeline = Timeline(self._time_unit(dated[0]) if dated else 1.0)
        times = self._times or (stamped_times(body, columns[dated[0].name] * table.timeline.unit) if dated else None)
        if times and times.form != "duration" and not np.isnan(times.seconds).all():
            counted_from = times.seconds - (columns[dated[0].name] * table.timeline.unit if dated else 0)
            origin = EPOCH + timedelta(seconds=round(float(np.nanmin(counted_from)), 3))
            table.timeline = Timeline(table.timeline.unit, origin, times.form == "date", times.order)
            table.dates = np.round(times.seconds[~is_lacking] * 1000).astype("datetime64[ms]")
        return table


def _degrees(cell: str, axis: str) -> float:
    value = angle(cell, axis)
    if value is None and looks_numeric(cell):
        value = Item(axis, NUMBER, "").number(cell)
    low, high = (-180, 360) if axis == "east" else (-90, 90)
    if value is None or not (low <= value <= high or value <= -999):
        name = "longitude" if axis == "east" else "latitude"
        raise Unfit(f'reads "{cell[:40]}", which is no {name}', "X is the longitude and Y the latitude")
    return value
