"""Telling columns of longitude and latitude from those of lengths, and reading them."""

import numpy as np

from pinder.cards.keywords.grammar import Item, Unfit
from pinder.cards.spreadsheet import looks_numeric
from pinder.cards.tables.body import Body
from pinder.cards.tables.degrees import angle, is_angle
from pinder.cards.tables.headings import Heading
from pinder.cards.tables.words import DEGREE_WORDS
from pinder.messages import msg

_RANGES = {"east": (-180, 360), "north": (-90, 90)}
_LARGEST_CODE = -999  # for no value; it is dealt with later, as in any column
_NO_ANGLE = {
    "east": msg('reads "{text}", which is no longitude'),
    "north": msg('reads "{text}", which is no latitude'),
}


def hold_degrees(body: Body, places: list[int]) -> bool:
    """Whether the cells or the headings of X and Y show them to be degrees."""
    samples = [cell for place in places for cell in body.sample(place)]
    if any(map(is_angle, samples)):
        return True
    if not all(_names_degrees(body.heading(place)) for place in places):
        return False
    # UTM coordinates are often headed longitude and latitude too.
    sizes = [abs(float(cell)) for cell in samples if _is_plain_decimal(cell)]
    return not sizes or float(np.median(sizes)) <= 360


def read_degrees(cell: str, item: Item) -> float:
    """Degrees east or north, by the item's axis. Raises Unfit for what is no such angle."""
    value = angle(cell, item.axis)
    if value is None and looks_numeric(cell):
        value = item.number(cell)
    least, greatest = _RANGES[item.axis]
    if value is not None and (least <= value <= greatest or value <= _LARGEST_CODE):
        return value
    raise Unfit(_NO_ANGLE[item.axis].filled(text=cell[:40]), msg("X is the longitude and Y the latitude"))


def _names_degrees(heading: Heading) -> bool:
    spellings = {*heading.names, *heading.words}
    return not spellings.isdisjoint(DEGREE_WORDS["east"] + DEGREE_WORDS["north"])


def _is_plain_decimal(cell: str) -> bool:
    digits = cell.removeprefix("-").replace(".", "", 1)
    return digits.isdecimal()
