"""A deck from a printout's echo of its input."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, counted, refusal
from pinder.flow.blocks import value_name
from pinder.flow.checks.validity import grid_faults
from pinder.flow.conventions import RESULT_CONVENTIONS
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.building import punchable
from pinder.flow.editing.folder_writing import SETTINGS_FILE, array_text, layout_texts, settings_text
from pinder.flow.layout import ARRAYS, JEGAT, PINDER, SHIPPED, Layout, is_layout_file, load_dialect
from pinder.flow.layout.names import SWITCHES
from pinder.flow.listing import echo_order
from pinder.validate.printout.labels import SAME_LABEL
from pinder.validate.printout.numbers import OVERFLOW, READ
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.tables import LEGIBLE, Table

TO_TYPE_FILE = "to-type.txt"


@dataclass
class Recovery:
    """What the echo gives. Arrays hold NaN where a value must still be typed, and `gaps` says so in words."""

    layout: Layout
    title: tuple[str, ...]
    options: frozenset[str]
    control: dict[str, float] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    gaps: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    unknown_values: list[str] = field(default_factory=list)  # where each stands on a scan

    def deck(self, origin: str) -> FlowDeck:
        conventions = self.layout.usual_conventions
        return punchable(
            FlowDeck(self.layout, self.title, self.control, self.options, self.arrays, conventions, origin=origin)
        )

    def folder_texts(self) -> dict[str, str]:
        texts = {f"{name}.csv": array_text(values) for name, values in self.arrays.items()}
        notes = [
            "Type each ? in these files, then run: pinder convert FOLDER -o NAME.deck",
            "",
            *self.gaps,
            *self.unknown_values,
            "",
        ]
        texts[TO_TYPE_FILE] = "\n".join([*notes, *(found.headline for found in self.diagnostics)]) + "\n"
        return (
            texts
            | layout_texts(self.layout)
            | {SETTINGS_FILE: settings_text(self.layout, self.title, self.control, self.options)}
        )


def recover(printout: Printout, dialect: str | None = None, given: dict[str, float] | None = None) -> Recovery:
    """`given` holds control values that the user supplies."""
    scan, given = printout.scan, given or {}
    shape = printout.grid_size(given)
    if shape and (faults := [Diagnostic("error", message, printout.file) for _, message in grid_faults(*shape)]):
        raise DeckError(faults)
    if shape:
        printout.place(shape)
    if not any(value.name.isupper() for value in scan.values) and not any(
        table.kind in ARRAYS for table in printout.tables
    ):
        raise refusal(
            "the printout has no legible echo of its input",
            printout.file,
            "--card DIML= and DIMW= with --table can point at arrays",
        )
    switches = frozenset(word for word in SWITCHES if given.get(word, word in scan.options))
    layout = _layout(printout, dialect)
    # Our own listing opens with every card of the title.
    lines = [line.rstrip() for line in scan.lines[: layout.title_cards]] if is_layout_file(scan.dialect) else scan.title
    title = (*lines, *[""] * layout.title_cards)[: layout.title_cards]
    recovery = Recovery(layout, title, layout.options_held(switches), diagnostics=list(printout.notes))
    _recover_control(recovery, printout, given | (dict(zip(("DIML", "DIMW"), shape, strict=True)) if shape else {}))
    for spec in recovery.layout.arrays:
        if shape is None:
            recovery.gaps.append(f"{spec.name}: cannot be placed until DIML and DIMW are known; give them with --card")
            continue
        tables = [table for table in printout.tables if spec.name in (table.kind, SAME_LABEL.get(table.kind))]
        recovery.arrays[spec.name] = _merged(tables, spec.shape(*shape))
        if np.isnan(recovery.arrays[spec.name]).any():
            recovery.gaps.append(_gap(spec.name, recovery.arrays[spec.name], tables))
            recovery.unknown_values += _unknown_values(spec.name, recovery.arrays[spec.name], tables, printout)
    recovery.gaps = list(map(printout.with_pages, recovery.gaps))
    recovery.diagnostics += [Diagnostic("warning", text, printout.file) for text in _cautions(recovery, printout)]
    return recovery


def _layout(printout: Printout, dialect: str | None) -> Layout:
    scan = printout.scan
    seen = {value.name for value in scan.values} | {block.kind for block in scan.blocks} | scan.options.keys()
    original = seen & {"FACT", "T", "WATERTABLE"} and not seen & {"FSL", "FTOPE", "TOPE", "SL"}
    if dialect is None and is_layout_file(scan.dialect):
        raise refusal(
            f"the listing was made under the layout file {scan.dialect}", printout.file, "give it with --dialect"
        )
    chosen = load_dialect(dialect or (scan.dialect if scan.dialect in SHIPPED else PINDER if original else JEGAT))
    headed = {SAME_LABEL.get(name, name) for name in seen & ARRAYS.keys()}
    nonzero = {value.name for value in scan.values if value.cell.value}

    def unlikeness(layout: Layout) -> tuple[int, ...]:
        arrays = {SAME_LABEL.get(name, name) for name in (*layout.specs, *layout.fixed_arrays)}
        is_water_table = "T" not in seen and bool(seen & {"WATERTABLE", "PERM", "BOTTOM"})
        unheld = nonzero.intersection(layout.fixed_values)
        return is_water_table == (layout.outline == "T"), len(headed - arrays), len(unheld), len(layout.arrays)

    return min(chosen.layouts, key=unlikeness)


def _recover_control(recovery: Recovery, printout: Printout, given: dict[str, float]) -> None:
    for name, declared in recovery.layout.fields.items():
        echoes = [value for value in printout.scan.values if name in (value.name, SAME_LABEL.get(value.name))]
        whole = declared.format.is_integer
        legible = {
            value.cell.value for value in echoes if value.cell.state == READ and (value.cell.is_whole or not whole)
        }
        if name in given or len(legible) == 1:
            value = given[name] if name in given else legible.pop()
            recovery.control[name] = int(value) if whole else value
        elif not echoes:
            recovery.gaps.append(f"{name}: not in the printout ({declared.meaning})")
        else:
            state = "overflowed its field, and is printed as stars" if echoes[0].cell.state == OVERFLOW else "illegible"
            recovery.gaps.append(
                f"{name}: {'printed with different values' if legible else state}, on line {echoes[0].line}"
            )


def _merged(tables: list[Table], shape: tuple[int, ...]) -> np.ndarray:
    """A value printed twice, differently, is unknown."""
    readings = np.array([np.full(shape, np.nan), *(table.value for table in tables)])
    lowest, highest = np.fmin.reduce(readings), np.fmax.reduce(readings)
    return np.where(lowest == highest, lowest, np.nan)


def _gap(name: str, values: np.ndarray, tables: list[Table]) -> str:
    if not any(table.line.any() for table in tables):
        return f"{name}: missing" + (", though its heading is there" if tables else "")
    first, last = min(table.span[0] for table in tables if table.span[0]), max(table.span[1] for table in tables)
    text = f"{name}: partial, {int(np.isnan(values).sum()):,} of {values.size:,} values unknown (lines {first}-{last})"
    if fragments := [length for table in tables for length in table.fragments]:
        lengths = f"{min(fragments)}" + (f" to {max(fragments)}" if max(fragments) > min(fragments) else "")
        rows = f"{counted(len(fragments), 'row')} with" if values.ndim == 2 else "there are"
        text += f"; {rows} {lengths} values of {values.shape[-1]}, which cannot be placed"
    return text


def _unknown_values(name: str, values: np.ndarray, tables: list[Table], printout: Printout) -> list[str]:
    if not (printout.paper and tables):
        return []
    lines = np.max([table.line for table in tables], axis=0)
    unknown = np.flatnonzero(np.isnan(values) & (lines > 0)).tolist()
    return [
        printout.with_pages(f"{value_name(name, values.shape, index)}: line {lines.flat[index]}") for index in unknown
    ]


def _neighbours(layout: Layout, printout: Printout) -> list[tuple[str, str]]:
    """Each array and the next: in the cards' order or Table C7's, or in both if the headings do not tell which."""
    orders = [layout.array_names, echo_order(layout)]
    headed = list(dict.fromkeys(table.kind for table in printout.tables if table.kind in layout.array_names))
    fitting = [order for order in orders if sorted(headed, key=order.index) == headed] or orders
    grids = [[name for name in order if name not in ("DELX", "DELY")] for order in fitting]
    return list(dict.fromkeys(pair for names in grids for pair in pairwise(names)))


def _cautions(recovery: Recovery, printout: Printout) -> list[str]:
    scan, cautions = printout.scan, []
    foreign = [
        table.kind
        for table in printout.tables
        if table.kind in ARRAYS and not table.as_punched and (table.state == LEGIBLE).any()
        if recovery.control.get(
            recovery.layout.multiplier_of(SAME_LABEL.get(table.kind, ""))
            or recovery.layout.multiplier_of(table.kind)
            or "",
            1,
        )
        != 1
    ]
    if foreign:
        cautions.append(
            f"{', '.join(foreign)}: taken as punched; if the program printed after multiplying, set the multiplier to 1"
        )
    headed = {SAME_LABEL.get(table.kind, table.kind) for table in printout.tables}
    cautions += [
        f"check {name}: if a page is lost inside it, its last rows may be those of {following}, which has no heading"
        for name, following in _neighbours(recovery.layout, printout)
        if SAME_LABEL.get(following, following) not in headed and not np.isnan(recovery.arrays.get(name, np.nan)).all()
    ]
    if printout.paper:
        cautions.append("a scan can misread a digit with no doubt; pinder compare checks the deck against the results")
    if not scan.dialect:
        cautions.append("values are only as exact as they were printed, and the cards may have held more digits")
    if absent := [word for word in SWITCHES if word not in recovery.options and (printout.paper or not scan.dialect)]:
        cautions.append(f"no line announces {', '.join(absent)}, so off is assumed")
    defaults = recovery.layout.usual_conventions.as_json() | {"convergence": recovery.layout.usual_convergence}
    defaults["step-growth"] = recovery.control.get(
        "CDLT", recovery.layout.fixed_values.get("CDLT", defaults["step-growth"])
    )
    changed = [
        f"--set {name}={value}"
        for name, value in scan.conventions.items()
        if name in (*RESULT_CONVENTIONS, "convergence", "iteration-parameters") and value != str(defaults[name])
    ]
    if changed:
        cautions.append(f"the listing was made with {' '.join(changed)}, which cards cannot hold")
    if printout.unplaced and recovery.gaps:
        spans = ", ".join("{}-{}".format(*span) for span in printout.unplaced[:12])
        cautions.append(
            f"tables with no legible heading stand on lines {spans}; --table FIRST-LAST=NAME says what one is"
        )
    return cautions
