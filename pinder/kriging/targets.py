"""Where a *KRIGE deck asks for estimates."""

from dataclasses import dataclass, field, replace

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.flow.limits import MOST_NODES
from pinder.kriging.degrees import are_degrees
from pinder.kriging.flow_cells import FlowCells, read_flow_cells
from pinder.kriging.grammar import TARGET_CARDS
from pinder.kriging.numerics.places import Targets
from pinder.kriging.surface import Surface, external_at
from pinder.messages import msg

_LARGEST_CELL_IN_DEGREES = 10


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
        """A value for each target, put on the raster with NaN elsewhere."""
        assert self.raster is not None
        grid = np.full(self.raster.shape, np.nan)
        grid[self.raster] = values
        return grid if self.cells else grid[::-1]  # a GRID's targets start at the south


def read_targets(script: Script, surface: Surface | None) -> Layout | None:
    """None if the deck has no targets."""
    cards = script.all(*TARGET_CARDS)
    if not cards:
        return None
    if len(cards) > 1:
        script.error(cards[1], msg("a deck has one kind of target: NODES, GRID or DECK"))
        return None
    card = cards[0]
    readers = {"NODES": _listed_nodes, "GRID": _grid, "DECK": _flow_cells}
    layout = readers[card.keyword.name](script)
    external = external_at(script, card, layout.targets.xy, surface)
    targets = replace(layout.targets, external=external, sizes=_block_sizes(script, layout.targets))
    return replace(layout, targets=targets)


def _block_sizes(script: Script, targets: Targets) -> np.ndarray | None:
    """Those on the BLOCK card, or else the targets' own cells. Without that card, targets are points."""
    if "BLOCK" not in script:
        return None
    card = script["BLOCK"]
    if "DX" in card:
        return np.broadcast_to(_width_and_height(card), targets.xy.shape)
    if targets.sizes is None or "DY" in card:
        script.error(card, msg("BLOCK needs DX="))
    return targets.sizes


def _width_and_height(card: Statement) -> np.ndarray:
    return np.array([card["DX"], card.get("DY", card["DX"])])


def _listed_nodes(script: Script) -> Layout:
    table = script["NODES"].table
    if not len(table):
        raise script.refusal(script["NODES"], msg("NODES has no rows"))
    labels = {"name": table["NAME"]} if any(table["NAME"]) else {}
    return Layout(Targets(table.xy), labels)


def _grid(script: Script) -> Layout:
    card = script["GRID"]
    if card["NX"] * card["NY"] > MOST_NODES:
        message = msg("the grid has more than the limit of {limit:,} nodes", limit=MOST_NODES)
        raise script.refusal(card, message, "NX")
    cell = _width_and_height(card)
    dx, dy = cell
    x = card["X0"] + dx * np.arange(card["NX"])
    y = card["Y0"] + dy * np.arange(card["NY"])
    xy = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    in_degrees = "DEGREES" in card or are_degrees(script, xy[0])
    if in_degrees:
        script.findings.append(script.at("note", card, msg("the grid is read as longitude and latitude")))
        targets = _projected(script, xy, cell)
    else:
        targets = Targets(xy, np.broadcast_to(cell, xy.shape))
    raster = np.ones((len(y), len(x)), bool)
    corners = (_cell_edges(x, dx), _cell_edges(y, dy)[::-1])
    return Layout(targets, raster=raster, corners=corners, in_degrees=in_degrees)


def _cell_edges(centres: np.ndarray, spacing: float) -> np.ndarray:
    return np.append(centres, centres[-1] + spacing) - spacing / 2


def _projected(script: Script, degrees: np.ndarray, cell: np.ndarray) -> Targets:
    """The nodes of a grid in degrees. A block is the rectangle of its cell's width and height."""
    card = script["GRID"]
    projection = script.projection
    if projection is None:
        raise script.refusal(card, msg("a grid in DEGREES needs POINTS in degrees, or with a CRS="), "DEGREES")
    xy = np.column_stack(projection.forward(*degrees.T))
    if cell.max() > _LARGEST_CELL_IN_DEGREES or not np.isfinite(xy).all():
        message = msg("the grid's corner is in degrees, so DX and DY must be too, and stay on the map")
        raise script.refusal(card, message, "DX")
    if "BLOCK" not in script:
        return Targets(xy)
    sizes = []
    for half_cell in np.diag(cell / 2):  # eastward, then northward
        start_x, start_y = projection.forward(*(degrees - half_cell).T)
        end_x, end_y = projection.forward(*(degrees + half_cell).T)
        sizes.append(np.hypot(end_x - start_x, end_y - start_y))
    return Targets(xy, np.column_stack(sizes))


def _flow_cells(script: Script) -> Layout:
    cells = read_flow_cells(script)
    rows, columns = np.nonzero(cells.used)
    labels = {"row": rows + 1, "column": columns + 1}
    return Layout(cells.targets(), labels, raster=cells.used, corners=cells.corners(), cells=cells)
