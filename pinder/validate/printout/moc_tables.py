"""Placing MOC's tables, whose fields have fixed widths and may touch."""

from collections.abc import Callable

from pinder.validate.printout.fields import read_fields
from pinder.validate.printout.numbers import READ, Cell, read_cell, read_cells
from pinder.validate.printout.scan import Block, Line, Scan
from pinder.validate.printout.tables import LEGIBLE, Table, place_grid

_WIDTHS = {"THCK": 5, "NODEID": 3, "WT": 5, "CONC": 5, "drawdown": 5}
_SCIENTIFIC_WIDTH = 10
_HEAD_WIDTH = 12
_WHOLE_HEAD_WIDTH = 4


def place_moc_grid(block: Block, shape: tuple[int, int], scan: Scan) -> tuple[Table, list[Line]]:
    """As the blanks part the fields or, if that leaves values unread, as the program's widths do."""
    if block.kind == "CONC":
        shape = subgrid_shape(scan, shape)
    if scan.dialect:
        return place_grid(block, shape, may_lack_ring=False)
    table, rest = _placed_best(block, shape)
    if table.has_heading and _is_spliced(table, block, rest):
        return Table.of(block, shape), block.lines
    return table, rest


def _is_spliced(table: Table, block: Block, rest: list[Line]) -> bool:
    """After a lost page, the rows go on too long, or the last is in another format than the first."""
    if rest and not rest[0].after_break:
        return True
    texts = [line.text for line in block.lines if line.number in table.span]
    formats = [{cell.style for cell in read_cells(text) if cell.state == READ} for text in texts]
    return len(formats) == 2 and all(formats) and formats[0].isdisjoint(formats[1])


def _placed_best(block: Block, shape: tuple[int, int]) -> tuple[Table, list[Line]]:
    by_blanks = place_grid(block, shape, may_lack_ring=False)
    if (by_blanks[0].state == LEGIBLE).all():
        return by_blanks
    fields = read_fields(block.lines, _parting(_width(block)))
    by_widths = place_grid(block, shape, fields, may_lack_ring=False)
    return by_widths if _legible_count(by_widths[0]) > _legible_count(by_blanks[0]) else by_blanks


def _legible_count(table: Table) -> int:
    return int((table.state == LEGIBLE).sum())


def subgrid_shape(scan: Scan, shape: tuple[int, int]) -> tuple[int, int]:
    """The rows and columns of the transport grid, which is the whole grid unless its corners are echoed."""
    corners = {value.name: int(value.cell.value) for value in scan.values if value.cell.is_whole}
    if not {"MX", "MY", "MMX", "MMY"} <= corners.keys():
        return shape
    rows = corners["MMY"] - corners["MY"] + 1
    columns = corners["MMX"] - corners["MX"] + 1
    return (rows, columns) if 0 < rows <= shape[0] and 0 < columns <= shape[1] else shape


def _width(block: Block) -> int:
    if block.kind == "head":
        return _HEAD_WIDTH if any("." in line.text for line in block.lines[:3]) else _WHOLE_HEAD_WIDTH
    return _WIDTHS.get(block.kind, _SCIENTIFIC_WIDTH)


def _parting(width: int) -> Callable[[str], list[Cell]]:
    """Fields are set to the right, so a run of them is cut from its end."""

    def cells(text: str) -> list[Cell]:
        parts = []
        for word in text.split():
            ends = reversed(range(len(word), 0, -width))
            parts += [word[max(end - width, 0) : end] for end in ends]
        return [read_cell(part) for part in parts]

    return cells
