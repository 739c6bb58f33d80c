"""The variable of an external drift: from a table's EXTERNAL column, or else from an ESRI ASCII grid."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.kriging.degrees import are_degrees
from pinder.messages import cause_of, msg
from pinder.printing.esri import read_esri_grid


@dataclass(frozen=True, eq=False)
class Surface:
    """Values at the centres of cells, with row 0 at the south. `corner` is the south-west one."""

    values: np.ndarray
    corner: np.ndarray
    cell: np.ndarray

    def at(self, xy: np.ndarray) -> np.ndarray:
        """Bilinear between the centres; NaN outside the grid, and beside a cell with no value."""
        from scipy.ndimage import map_coordinates

        cells = ((xy - self.corner) / self.cell)[:, ::-1]  # row, column
        from_centres = (cells - 0.5).T
        is_void = np.isnan(self.values)
        values = map_coordinates(np.where(is_void, 0, self.values), from_centres, order=1, mode="nearest")
        void_share = map_coordinates(is_void.astype(float), from_centres, order=1, mode="nearest")
        is_inside = ((cells >= 0) & (cells <= self.values.shape)).all(axis=1)
        return np.where(is_inside & (void_share < 1e-9), values, np.nan)


def _has_external_drift(script: Script) -> bool:
    return script["DRIFT"]["TYPE"] in ("EXTERNAL", "BOTH")


def read_surface(script: Script) -> Surface | None:
    """The grid that DRIFT FILE= names."""
    card = script["DRIFT"]
    if "FILE" not in card:
        return None
    if not _has_external_drift(script):
        raise script.refusal(card, msg("FILE= serves only an external drift"), "FILE")
    data, file, _ = script.open(card)
    try:
        values, corner, cell = read_esri_grid(data.decode("utf-8-sig", "replace"))
    except ValueError as fault:
        message = msg("{file} is no ESRI ASCII grid: {fault}", file=file, fault=cause_of(fault))
        raise script.refusal(card, message, "FILE") from None
    return Surface(values[::-1], corner, cell)


def external_at(script: Script, card: Statement, xy: np.ndarray, surface: Surface | None) -> np.ndarray | None:
    """At the places of a card's points or nodes; None without an external drift. A place with no value is an error."""
    table = card.table
    if not _has_external_drift(script):
        if len(table) and not np.isnan(table["EXTERNAL"]).all():
            message = msg("without DRIFT EXTERNAL, the EXTERNAL column is not used")
            script.findings.append(script.at("warning", card, message))
        return None
    values = table["EXTERNAL"].copy() if len(table) else np.full(len(xy), np.nan)
    if surface is None and np.isnan(values).all():
        message = msg("the external drift needs its variable at every place of {keyword}", keyword=card.keyword.name)
        hint = msg("give it in a column named with EXTERNAL=, or as a grid with DRIFT EXTERNAL FILE=")
        script.error(card, message, hint=hint)
        return values
    if surface is None:
        script.reject_rows(table, np.isnan(values), msg("the drift needs EXTERNAL here"))
        return values
    if script.projection and are_degrees(script, surface.corner):
        xy = np.column_stack(script.projection.inverse(*xy.T))
    values = np.where(np.isnan(values), surface.at(xy), values)
    if len(table):
        script.reject_rows(table, np.isnan(values), msg("the drift's grid has no value at this X and Y"))
    elif np.isnan(values).all():
        script.error(card, msg("the drift's grid has no value at any of these nodes"))
    return values
