"""Units as people write them: `ft`, `days`, `m3/d`, `gpd/ft`, `in/yr`."""

import re
from typing import NamedTuple

from pinder.cards.units import DAY, FOOT, HOUR, IMPERIAL_GALLON, US_GALLON, YEAR


class Unit(NamedTuple):
    """`size` is in metres and seconds; `length` and `time` are the powers of those."""

    size: float
    length: int
    time: int


_SPELLINGS = {
    "m metre meter metro": Unit(1.0, 1, 0),
    "cm": Unit(0.01, 1, 0),
    "mm": Unit(0.001, 1, 0),
    "km": Unit(1000.0, 1, 0),
    "ft foot feet pie": Unit(FOOT, 1, 0),
    "in inch inche": Unit(FOOT / 12, 1, 0),
    "s sec second segundo": Unit(1.0, 0, 1),
    "min minute minuto": Unit(60.0, 0, 1),
    "h hr hour hora": Unit(HOUR, 0, 1),
    "d day dia": Unit(DAY, 0, 1),
    "y yr year": Unit(YEAR, 0, 1),
    "l litre liter litro": Unit(1e-3, 3, 0),
    "gal gallon usgal": Unit(US_GALLON, 3, 0),
    "igal impgal": Unit(IMPERIAL_GALLON, 3, 0),
    "acre-ft acre-feet af": Unit(43560 * FOOT**3, 3, 0),
    "gpm": Unit(US_GALLON / 60, 3, -1),
    "gpd": Unit(US_GALLON / DAY, 3, -1),
    "mgd": Unit(1e6 * US_GALLON / DAY, 3, -1),
    "igpm": Unit(IMPERIAL_GALLON / 60, 3, -1),
    "igpd": Unit(IMPERIAL_GALLON / DAY, 3, -1),
    "cfs": Unit(FOOT**3, 3, -1),
    "lps": Unit(1e-3, 3, -1),
}
_UNITS = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}


def plain_unit(text: str) -> str:
    """In small ASCII letters, with a slash for `per`."""
    text = text.lower().replace("²", "2").replace("³", "3").replace(" per ", "/")
    return re.sub(r"[\s^*]", "", text)


def parse_unit(text: str) -> Unit | None:
    """One unit, divided by any others. None if a part is unknown."""
    size = 1.0
    length = 0
    time = 0
    for position, part in enumerate(plain_unit(text).split("/", 3)):
        name = part.rstrip("23")
        unit = _UNITS.get(name) or _UNITS.get(name.removesuffix("s"))
        exponent = part.removeprefix(name)
        if unit is None or len(exponent) > 1:
            return None
        power = int(exponent or 1)
        if position > 0:  # after a slash
            power = -power
        size *= unit.size**power
        length += unit.length * power
        time += unit.time * power
    return Unit(size, length, time)
