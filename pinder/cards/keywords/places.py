"""Putting a deck's tables of longitude and latitude on one plane."""

import numpy as np

from pinder.cards.keywords.grammar import Unfit
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tables import deck_unit
from pinder.cards.tables.headings import unit_of
from pinder.cards.tables.projection import Projection, fitting_crs

_NEARBY_DEGREES = 2.0
_WIDEST_LOOKALIKE = 3.0


def project_places(script: Script) -> None:
    """Projects the tables that are in degrees, and warns of those that only look so."""
    placed = [card for card in script.statements if any(item.axis for item in card.keyword.columns)]
    placed = [card for card in placed if len(card.table) and len(_points(card))]
    naming = next((card for card in script.statements if "CRS" in card), None)
    try:
        named = Projection(naming["CRS"]) if naming else None
        if named and named.is_plane:
            script.projection = Projection(named.crs, named.own_unit)
        elif naming in placed and naming:
            naming.table.degrees = naming.table.xy
    except Unfit as unfit:
        script.error(naming or script[""], f"CRS {unfit.message}", "CRS", unfit.hint)
        return
    declared = [card for card in placed if card.table.degrees is not None]
    if not declared:
        _warn_of_lookalikes(script, placed)
        return
    points = np.vstack([_points(card) for card in declared])
    plane = script.projection or Projection(fitting_crs(*points.T))
    east = next(item for item in declared[0].keyword.columns if item.axis)
    unit = unit_of(deck_unit(script, declared[0], east))
    script.projection = Projection(plane.crs, unit.size if unit else plane.unit)
    for card in placed:
        if card.table.degrees is not None or _lies_near(_points(card), points):
            _project(script, card, script.projection)


def _points(card: Statement) -> np.ndarray:
    return card.table.xy[~np.isnan(card.table.xy).any(axis=1)]


def _lies_near(points: np.ndarray, degrees: np.ndarray) -> bool:
    margin = max(_NEARBY_DEGREES, np.ptp(degrees, axis=0).max())
    return bool(((points >= degrees.min(axis=0) - margin) & (points <= degrees.max(axis=0) + margin)).all())


def _project(script: Script, card: Statement, projection: Projection) -> None:
    table = card.table
    table.degrees = table.xy
    table.projection = projection
    table.columns["X"], table.columns["Y"] = projection.forward(*table.degrees.T)
    is_lost = ~np.isfinite(table.xy).all(axis=1) & ~np.isnan(table.degrees).any(axis=1)
    script.reject_rows(table, is_lost, f"the point lies outside {projection.description}", columns=("X", "Y"))
    message = f"{card.keyword.name} is read as longitude and latitude, and projected to {projection.description}"
    script.findings.append(script.at("note", card, message))


def _warn_of_lookalikes(script: Script, placed: list[Statement]) -> None:
    """A small patch of fractions far from the origin, and within the range of degrees."""
    if not placed:
        return
    points = np.vstack([_points(card) for card in placed])
    reach = np.abs(points).max(axis=0)
    span = np.ptp(points, axis=0).max()
    is_in_range = reach.max() <= 180 and reach.min() <= 90
    is_small_patch = 0 < span < _WIDEST_LOOKALIKE and reach.max() > 8 * span
    if is_in_range and is_small_patch and (points % 1).any(axis=0).all():
        message = "X and Y look like degrees, but are taken as lengths"
        hint = f"if they are longitude and latitude, add DEGREES to {placed[0].keyword.name}"
        script.findings.append(script.at_row("warning", placed[0].table, 0, message, hint, ("X", "Y")))
