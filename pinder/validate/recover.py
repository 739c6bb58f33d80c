"""A deck from a printout's echo of its input."""

from dataclasses import dataclass, field

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.flow.blocks import value_name
from pinder.flow.checks.validity import grid_faults
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.building import punchable
from pinder.flow.editing.folder_writing import SETTINGS_FILE, array_text, layout_texts, settings_text
from pinder.flow.layout import ARRAYS, JEGAT, PINDER, SHIPPED, Layout, is_layout_file, load_dialect
from pinder.flow.layout.names import SWITCHES
from pinder.messages import Message, joined, msg, plural, translate
from pinder.validate.printout.labels import SAME_LABEL
from pinder.validate.printout.numbers import READ
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.tables import Table
from pinder.validate.recovery_cautions import cautions

TO_TYPE_FILE = "to-type.txt"


@dataclass
class Recovery:
    """What the echo gives. Arrays hold NaN where a value must still be typed, and `gaps` says so in words."""

    layout: Layout
    title: tuple[str, ...]
    options: frozenset[str]
    control: dict[str, float] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    gaps: list[Message] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    unknown_values: list[str] = field(default_factory=list)  # where each stands on a scan

    def deck(self, origin: str) -> FlowDeck:
        """For a recovery with no gaps. Raises DeckError if the values make no valid deck."""
        conventions = self.layout.usual_conventions
        deck = FlowDeck(self.layout, self.title, self.control, self.options, self.arrays, conventions, origin=origin)
        return punchable(deck)

    def folder_texts(self, lang: str = "en") -> dict[str, str]:
        """By file name, a folder for `pinder convert`, with ? for what is unknown. `lang` is that of the notes."""
        notes = [
            msg("Type each ? in these files, then run: pinder convert FOLDER -o NAME.deck"),
            "",
            *self.gaps,
            *self.unknown_values,
            "",
            *(finding.headline for finding in self.diagnostics),
        ]
        texts = {f"{name}.csv": array_text(values) for name, values in self.arrays.items()}
        texts[TO_TYPE_FILE] = "".join(translate(note, lang) + "\n" for note in notes)
        texts |= layout_texts(self.layout)
        texts[SETTINGS_FILE] = settings_text(self.layout, self.title, self.control, self.options)
        return texts


def recover(printout: Printout, dialect: str | None = None, given: dict[str, float] | None = None) -> Recovery:
    """`given` holds control values that the user supplies."""
    given = given or {}
    scan = printout.scan
    shape = printout.grid_size(given)
    if shape:
        faults = [Diagnostic("error", message, printout.file) for _, message in grid_faults(*shape)]
        if faults:
            raise DeckError(faults)
        printout.place(shape)
        given = given | {"DIML": shape[0], "DIMW": shape[1]}
    _refuse_without_echo(printout)
    layout = _layout(printout, dialect)
    switches = frozenset(word for word in SWITCHES if given.get(word, word in scan.options))
    options = layout.options_held(switches)
    recovery = Recovery(layout, _title(printout, layout), options, diagnostics=list(printout.notes))
    _recover_control(recovery, printout, given)
    _recover_arrays(recovery, printout, shape)
    recovery.diagnostics += [Diagnostic("warning", text, printout.file) for text in cautions(recovery, printout)]
    return recovery


def _refuse_without_echo(printout: Printout) -> None:
    has_control = any(value.name.isupper() for value in printout.scan.values)
    has_arrays = any(table.kind in ARRAYS for table in printout.tables)
    if not (has_control or has_arrays):
        hint = msg("--card DIML= and DIMW= with --table can point at arrays")
        raise refusal(msg("the printout has no legible echo of its input"), printout.file, hint)


def _title(printout: Printout, layout: Layout) -> tuple[str, ...]:
    scan = printout.scan
    lines = list(scan.title)
    if is_layout_file(scan.dialect):  # our own listing opens with every card of the title
        lines = [line.rstrip() for line in scan.lines[: layout.title_cards]]
    padded = lines + [""] * layout.title_cards
    return tuple(padded[: layout.title_cards])


def _layout(printout: Printout, dialect: str | None) -> Layout:
    """Of the dialect's layouts, the one most like what is echoed."""
    scan = printout.scan
    seen = {value.name for value in scan.values} | {block.kind for block in scan.blocks} | scan.options.keys()
    headed = {SAME_LABEL.get(name, name) for name in seen & ARRAYS.keys()}
    nonzero = {value.name for value in scan.values if value.cell.value}
    is_water_table = "T" not in seen and bool(seen & {"WATERTABLE", "PERM", "BOTTOM"})

    def unlikeness(layout: Layout) -> tuple[int, ...]:
        holds_water_table = layout.outline != "T"
        arrays = {SAME_LABEL.get(name, name) for name in (*layout.specs, *layout.fixed_arrays)}
        unheld_values = nonzero.intersection(layout.fixed_values)
        return holds_water_table != is_water_table, len(headed - arrays), len(unheld_values), len(layout.arrays)

    layouts = load_dialect(dialect or _dialect_of(printout, seen)).layouts
    return min(layouts, key=unlikeness)


def _dialect_of(printout: Printout, seen: set[str]) -> str:
    """As a listing of ours names it, or else by the labels that only one dialect has."""
    named = printout.scan.dialect
    if is_layout_file(named):
        message = msg("the listing was made under the layout file {name}", name=named)
        raise refusal(message, printout.file, msg("give it with --dialect"))
    if named in SHIPPED:
        return named
    is_original = seen & {"FACT", "T", "WATERTABLE"} and not seen & {"FSL", "FTOPE", "TOPE", "SL"}
    return PINDER if is_original else JEGAT


def _recover_control(recovery: Recovery, printout: Printout, given: dict[str, float]) -> None:
    for name, declared in recovery.layout.fields.items():
        echoes = [value for value in printout.scan.values if name in (value.name, SAME_LABEL.get(value.name))]
        is_integer = declared.format.is_integer
        cells = [echo.cell for echo in echoes if echo.cell.state == READ]
        legible = {cell.value for cell in cells if cell.is_whole or not is_integer}
        if name in given or len(legible) == 1:
            value = given[name] if name in given else legible.pop()
            recovery.control[name] = int(value) if is_integer else value
        elif not echoes:
            recovery.gaps.append(msg("{name}: not in the printout ({meaning})", name=name, meaning=declared.meaning))
        elif legible:
            line = printout.cite_line(echoes[0].line)
            recovery.gaps.append(msg("{name}: printed with different values, on line {line}", name=name, line=line))
        else:
            recovery.gaps.append(joined(": ", [name, printout.why_unread(echoes[0])]))


def _recover_arrays(recovery: Recovery, printout: Printout, shape: tuple[int, int] | None) -> None:
    for spec in recovery.layout.arrays:
        name = spec.name
        if shape is None:
            gap = msg("{name}: cannot be placed until DIML and DIMW are known; give them with --card", name=name)
            recovery.gaps.append(gap)
            continue
        tables = [table for table in printout.tables if name in (table.kind, SAME_LABEL.get(table.kind))]
        values = _merged(tables, spec.shape(*shape))
        recovery.arrays[name] = values
        if np.isnan(values).any():
            recovery.gaps.append(_gap(name, values, tables, printout))
            recovery.unknown_values += _unknown_values(name, values, tables, printout)


def _merged(tables: list[Table], shape: tuple[int, ...]) -> np.ndarray:
    """A value printed twice, differently, is unknown."""
    readings = np.array([np.full(shape, np.nan), *(table.value for table in tables)])
    lowest = np.fmin.reduce(readings)
    highest = np.fmax.reduce(readings)
    return np.where(lowest == highest, lowest, np.nan)


def _gap(name: str, values: np.ndarray, tables: list[Table], printout: Printout) -> Message:
    if not tables:
        return msg("{name}: missing", name=name)
    spans = [table.span for table in tables if table.line.any()]
    if not spans:
        return msg("{name}: missing, though its heading is there", name=name)
    firsts, lasts = zip(*spans, strict=True)
    gap = msg(
        "{name}: partial, {unknown:,} of {size:,} values unknown (lines {lines})",
        name=name,
        unknown=int(np.isnan(values).sum()),
        size=values.size,
        lines=printout.cite_lines(min(firsts), max(lasts)),
    )
    fragments = [length for table in tables for length in table.fragments]
    return joined("; ", [gap, _unplaced_rows(fragments, values)]) if fragments else gap


def _unplaced_rows(fragments: list[int], values: np.ndarray) -> Message:
    """`fragments` has the length of each."""
    lengths = str(min(fragments))
    if max(fragments) > min(fragments):
        lengths = msg("{least} to {most}", least=min(fragments), most=max(fragments))
    width = values.shape[-1]
    if values.ndim == 1:
        return msg("there are {lengths} values of {width}, which cannot be placed", lengths=lengths, width=width)
    return plural(
        "{count:,} row with {lengths} values of {width}, which cannot be placed",
        "{count:,} rows with {lengths} values of {width}, which cannot be placed",
        len(fragments),
        lengths=lengths,
        width=width,
    )


def _unknown_values(name: str, values: np.ndarray, tables: list[Table], printout: Printout) -> list[str]:
    if not (printout.paper and tables):
        return []
    lines = np.max([table.line for table in tables], axis=0)
    unknown = np.flatnonzero(np.isnan(values) & (lines > 0)).tolist()
    return [
        f"{value_name(name, values.shape, index)}: line {printout.cite_line(int(lines.flat[index]))}"
        for index in unknown
    ]
