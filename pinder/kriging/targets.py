"""Where a *KRIGE deck asks for estimates."""

from dataclasses import dataclass, field, replace

import numpy as np

from pinder.cards.keywords.script import Script
from pinder.flow.limits import MOST_NODES
from pinder.kriging.degrees import are_degrees
from pinder.kriging.flow_cells import FlowCells, read_flow_cells
from pinder.kriging.numerics.places import Targets
from pinder.kriging.surface import Surface, external_at


@dataclass(frozen=True, eq=False)
class Layout:
    """Targets, with `labels` for the table. Gridded ones fill the True cells of `raster`, whose row 0 is on top.

    `corners` holds the x and y of the raster's cell corners, which for a grid `in_degrees` are longitude and latitude.
    """

    targets: Targets
    labels: dict[str, np.ndarray] = field(default_factory=dict)
    raster: np.ndarray | None = None
    corners: tuple[np.ndarray, np.ndarray] | None = None
    cells: FlowCells | None = None
    in_degrees: bool = False

    def gridded(self, values: np.ndarray) -> np.ndarray:
        assert self.raster is not None
        grid = np.full(self.raster.shape, np.nan)
        grid[self.raster] = values
        return grid if self.cells else grid[::-1]


def read_targets(script: Script, surface: Surface | None) -> Layout | None:
    """None if the deck has no targets."""
    cards = script.all("NODES", "GRID", "DECK")
    if len(cards) > 1:
        script.error(cards[1], "a deck has one kind of target: NODES, GRID or DECK")
    if len(cards) != 1:
        return None
    layout = {"NODES": _nodes, "GRID": _grid, "DECK": _cells}[cards[0].keyword.name](script)
    block = script["BLOCK"]
    targets = replace(layout.targets, external=external_at(script, cards[0], layout.targets.xy, surface))
    if "DX" in block:
        sizes = np.broadcast_to([block["DX"], block.get("DY", block["DX"])], targets.xy.shape)
        return replace(layout, targets=replace(targets, sizes=sizes))
    if "BLOCK" in script and (targets.sizes is None or "DY" in block):
        script.error(block, "BLOCK needs DX=")
    return replace(layout, targets=targets if "BLOCK" in script else replace(targets, sizes=None))


def _nodes(script: Script) -> Layout:
    table = script["NODES"].table
    if not len(table):
        raise script.refusal(script["NODES"], "NODES has no rows")
    labels = {"name": table["NAME"]} if any(table["NAME"]) else {}
    return Layout(Targets(table.xy), labels)


def _grid(script: Script) -> Layout:
    card = script["GRID"]
    if card["NX"] * card["NY"] > MOST_NODES:
        raise script.refusal(card, f"the grid has more than the limit of {MOST_NODES:,} nodes", "NX")
    dx, dy = card["DX"], card.get("DY", card["DX"])
    x, y = card["X0"] + dx * np.arange(card["NX"]), card["Y0"] + dy * np.arange(card["NY"])
    xy = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    corners = np.append(x, x[-1] + dx) - dx / 2, (np.append(y, y[-1] + dy) - dy / 2)[::-1]
    raster = np.ones((len(y), len(x)), bool)
    if "DEGREES" in card or are_degrees(script, xy[0]):
        script.findings.append(script.at("note", card, "the grid is read as longitude and latitude"))
        return Layout(_projected(script, xy, np.array([dx, dy])), {}, raster, corners, in_degrees=True)
    return Layout(Targets(xy, np.broadcast_to([dx, dy], xy.shape)), {}, raster, corners)


def _projected(script: Script, degrees: np.ndarray, cell: np.ndarray) -> Targets:
    """The nodes of a grid in degrees. A block is the rectangle of its cell's width and height."""
    card, projection = script["GRID"], script.projection
    if projection is None:
        raise script.refusal(card, "a grid in DEGREES needs POINTS in degrees, or with a CRS=", "DEGREES")
    xy = np.column_stack(projection.forward(*degrees.T))
    if cell.max() > 10 or not np.isfinite(xy).all():
        raise script.refusal(
            card, "the grid's corner is in degrees, so DX and DY must be too, and stay on the map", "DX"
        )
    if "BLOCK" not in script:
        return Targets(xy)
    sizes = [
        np.hypot(*np.subtract(projection.forward(*(degrees + half).T), projection.forward(*(degrees - half).T)))
        for half in np.diag(cell / 2)
    ]
    return Targets(xy, np.column_stack(sizes))


def _cells(script: Script) -> Layout:
    cells = read_flow_cells(script)
    rows, columns = np.nonzero(cells.used)
    return Layout(cells.targets(), {"row": rows + 1, "column": columns + 1}, cells.used, cells.corners(), cells)
