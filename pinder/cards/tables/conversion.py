"""From the unit in a column's heading to the deck's."""

import math
import re

import numpy as np

from pinder.cards.tables.body import Body
from pinder.cards.tables.headings import PRESSURES, unit_of
from pinder.messages import Message, msg


def conversion(body: Body, place: int, name: str, deck_unit: str) -> tuple[float, str]:
    """The factor for a column that is read as `name`, and the unit that its heading gives. Reports what it does."""
    heading = body.heading(place)
    wanted = unit_of(deck_unit)
    if wanted is None:
        return 1.0, heading.unit
    spelling = heading.unit or heading.likely_unit
    is_yearly_total = wanted.time == 0 and spelling.endswith(("/yr", "/year", "/año"))
    given = unit_of(spelling.rpartition("/")[0] if is_yearly_total else spelling)
    if deck_unit == "mm/d" and given and (given.length, given.time) == (1, 0):
        return conversion(body, place, name, "mm")  # a day's rain is as often headed as a depth
    if given is None or (given.length, given.time) != (wanted.length, wanted.time):
        _report_unconverted(body, place, name, deck_unit)
        return 1.0, heading.unit
    if math.isclose(given.size, wanted.size):
        return 1.0, spelling
    if spelling.lower() in PRESSURES:
        message = msg("{column} is converted from {given} to {unit} of fresh water")
    else:
        message = msg("{column} is converted from {given} to {unit}")
    body.report("note", message.filled(column=_column(body, place), given=spelling, unit=deck_unit.lower()))
    return given.size / wanted.size, spelling


def _report_unconverted(body: Body, place: int, name: str, deck_unit: str) -> None:
    heading = body.heading(place)
    column = _column(body, place)
    unit = deck_unit.lower()
    if heading.unit:
        message = msg("{column} is in {given}, which cannot be converted; it is read as {name} in {unit}")
        message = message.filled(column=column, given=heading.unit, name=name, unit=unit)
        body.report("warning", message, hint=msg("is it the right column?"))
    elif heading.remark:
        message = msg('{column} is read in {unit}, since "{remark}" is not a known unit')
        body.report("note", message.filled(column=column, unit=unit, remark=heading.remark))


def _column(body: Body, place: int) -> Message:
    return msg('column {number}, "{heading}",', number=place + 1, heading=body.heading(place).text)


def in_celsius(body: Body, place: int, degrees: np.ndarray) -> np.ndarray:
    """A column of temperatures, converted if its heading says °F."""
    heading = body.heading(place)
    if not re.search(r"(?:[\W_º]|deg)f\b|fahrenheit", f"{heading.text} {heading.stated_unit}".lower()):
        return degrees
    body.report("note", msg("{column} is converted from °F to °C", column=_column(body, place)))
    return (degrees - 32) / 1.8
