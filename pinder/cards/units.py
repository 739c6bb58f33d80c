"""Units that decks may name, as their size in metres and seconds."""

from pinder.messages import msg

FOOT = 0.3048
US_GALLON = 231 * (FOOT / 12) ** 3
IMPERIAL_GALLON = 4.54609e-3
HOUR = 3600.0
DAY = 86400.0
YEAR = 365.25 * DAY

LENGTHS = {"M": 1.0, "FT": FOOT, "CM": 0.01, "MM": 0.001}
LENGTH_NAMES = {"m": msg("metres"), "ft": msg("feet")}
TIMES = {"S": 1.0, "MIN": 60.0, "H": HOUR, "D": DAY}
RATES = {
    "M3/S": 1.0,
    "M3/H": 1 / HOUR,
    "M3/D": 1 / DAY,
    "L/S": 1e-3,
    "GPM": US_GALLON / 60,
    "CFS": FOOT**3,
    "L/MIN": 1e-3 / 60,
    "M3/MIN": 1 / 60,
    "FT3/D": FOOT**3 / DAY,
    "IGPM": IMPERIAL_GALLON / 60,
}


def _per_time(sizes: dict[str, float]) -> dict[str, float]:
    """Each unit over each of `TIMES`: `M/S`, `M/MIN` and so on."""
    quotients = {}
    for name, size in sizes.items():
        for time, seconds in TIMES.items():
            quotients[f"{name}/{time}"] = size / seconds
    return quotients


TRANSMISSIVITIES = _per_time({"M2": 1.0, "FT2": FOOT**2}) | {"GPD/FT": US_GALLON / DAY / FOOT}
CONDUCTIVITIES = _per_time({"M": 1.0, "FT": FOOT}) | {"CM/S": 0.01}
