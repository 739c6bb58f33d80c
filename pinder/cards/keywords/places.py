"""Putting a deck's tables of longitude and latitude on one plane."""

import numpy as np

from pinder.cards.keywords.grammar import Unfit
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tables import deck_unit
from pinder.cards.tables.headings import unit_of
from pinder.cards.tables.projection import Projection, fitting_crs
from pinder.messages import msg

_NEARBY_DEGREES = 2.0
_WIDEST_LOOKALIKE = 3.0  # degrees


def project_places(script: Script) -> None:
    """Projects the tables that are in degrees, and warns of those that only look so."""
    cards = [card for card in script.statements if _has_points(card)]
    crs_card = next((card for card in script.statements if "CRS" in card), None)
    if crs_card is not None:
        try:
            _take_crs(script, crs_card)
        except Unfit as unfit:
            script.error(crs_card, unfit.about("CRS"), "CRS", unfit.hint)
            return

    in_degrees = [card for card in cards if card.table.degrees is not None]
    if not in_degrees:
        _warn_of_lookalikes(script, cards)
        return

    degrees = np.vstack([_points(card) for card in in_degrees])
    script.projection = _common_plane(script, in_degrees[0], degrees)
    for card in cards:
        if card.table.degrees is not None or _lies_near(_points(card), degrees):
            _project(script, card, script.projection)


def _has_points(card: Statement) -> bool:
    has_axes = any(item.axis for item in card.keyword.columns)
    return has_axes and len(card.table) > 0 and len(_points(card)) > 0


def _points(card: Statement) -> np.ndarray:
    """X and Y of the rows that have both."""
    points = card.table.xy
    return points[~np.isnan(points).any(axis=1)]


def _take_crs(script: Script, card: Statement) -> None:
    """CRS= names the deck's plane, or else says that this card's table is in degrees."""
    system = Projection(card["CRS"])
    if system.is_plane:
        script.projection = Projection(system.crs, system.own_unit)
    elif _has_points(card):
        card.table.degrees = card.table.xy


def _common_plane(script: Script, card: Statement, degrees: np.ndarray) -> Projection:
    """The plane that CRS= named, or one that fits the points, in the unit of this card's X and Y."""
    longitude, latitude = degrees.T
    plane = script.projection or Projection(fitting_crs(longitude, latitude))
    east = next(item for item in card.keyword.columns if item.axis)
    unit = unit_of(deck_unit(script, card, east))
    return Projection(plane.crs, unit.size if unit else plane.unit)


def _lies_near(points: np.ndarray, degrees: np.ndarray) -> bool:
    margin = max(_NEARBY_DEGREES, np.ptp(degrees, axis=0).max())
    south_west = degrees.min(axis=0) - margin
    north_east = degrees.max(axis=0) + margin
    return bool(((points >= south_west) & (points <= north_east)).all())


def _project(script: Script, card: Statement, projection: Projection) -> None:
    table = card.table
    table.degrees = table.xy
    table.projection = projection
    longitude, latitude = table.degrees.T
    table.columns["X"], table.columns["Y"] = projection.forward(longitude, latitude)

    is_given = ~np.isnan(table.degrees).any(axis=1)
    is_on_plane = np.isfinite(table.xy).all(axis=1)
    outside = msg("the point lies outside {plane}", plane=projection.description)
    script.reject_rows(table, is_given & ~is_on_plane, outside, columns=("X", "Y"))
    message = msg(
        "{keyword} is read as longitude and latitude, and projected to {plane}",
        keyword=card.keyword.name,
        plane=projection.description,
    )
    script.findings.append(script.at("note", card, message))


def _warn_of_lookalikes(script: Script, cards: list[Statement]) -> None:
    """A small patch of fractions far from the origin, and within the range of degrees."""
    if not cards:
        return
    points = np.vstack([_points(card) for card in cards])
    reach = np.abs(points).max(axis=0)
    span = np.ptp(points, axis=0).max()
    is_in_range = reach.max() <= 180 and reach.min() <= 90
    is_small_patch = 0 < span < _WIDEST_LOOKALIKE and reach.max() > 8 * span
    has_fractions = (points % 1).any(axis=0).all()
    if is_in_range and is_small_patch and has_fractions:
        first = cards[0]
        message = msg("X and Y look like degrees, but are taken as lengths")
        hint = msg("if they are longitude and latitude, add DEGREES to {keyword}", keyword=first.keyword.name)
        script.findings.append(script.at_row("warning", first.table, 0, message, hint, ("X", "Y")))
