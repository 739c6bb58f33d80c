"""From the unit in a column's heading to the deck's."""

import math
import re

import numpy as np

from pinder.cards.tables.body import Body
from pinder.cards.tables.headings import PRESSURES, unit_of


def conversion(body: Body, place: int, name: str, deck_unit: str) -> tuple[float, str]:
    """The factor for a column that is read as `name`, and the unit that its heading gives. Reports what it does."""
    heading = body.heading(place)
    own = unit_of(deck_unit)
    if own is None:
        return 1.0, heading.unit
    spelling = heading.unit or heading.likely_unit
    is_yearly_total = own.time == 0 and spelling.endswith(("/yr", "/year", "/año"))
    given = unit_of(spelling.rpartition("/")[0] if is_yearly_total else spelling)
    if deck_unit == "mm/d" and given and (given.length, given.time) == (1, 0):
        return conversion(body, place, name, "mm")  # a day's rain is as often headed as a depth
    column = f'column {place + 1}, "{heading.text}",'
    if given is None or (given.length, given.time) != (own.length, own.time):
        if heading.unit:
            message = (
                f"{column} is in {spelling}, which cannot be converted; it is read as {name} in {deck_unit.lower()}"
            )
            body.report("warning", message, hint="is it the right column?")
        elif remark := heading.remark:
            body.report("note", f'{column} is read in {deck_unit.lower()}, since "{remark}" is not a known unit')
        return 1.0, heading.unit
    if math.isclose(given.size, own.size):
        return 1.0, spelling
    water = " of fresh water" if spelling.lower() in PRESSURES else ""
    body.report("note", f"{column} is converted from {spelling} to {deck_unit.lower()}{water}")
    return given.size / own.size, spelling


def in_celsius(body: Body, place: int, degrees: np.ndarray) -> np.ndarray:
    """A column of temperatures, converted if its heading says °F."""
    heading = body.heading(place)
    if not re.search(r"(?:[\W_º]|deg)f\b|fahrenheit", f"{heading.text} {heading.stated_unit}".lower()):
        return degrees
    body.report("note", f'column {place + 1}, "{heading.text}", is converted from °F to °C')
    return (degrees - 32) / 1.8
