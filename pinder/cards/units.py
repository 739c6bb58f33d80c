"""Units that decks may name, as their size in metres and seconds."""

FOOT = 0.3048
US_GALLON = 231 * (FOOT / 12) ** 3
IMPERIAL_GALLON = 4.54609e-3
HOUR = 3600.0
DAY = 86400.0
YEAR = 365.25 * DAY

_MAP_LENGTHS = {"M": 1.0, "FT": FOOT}
LENGTHS = {**_MAP_LENGTHS, "CM": 0.01, "MM": 0.001}
LENGTH_NAMES = {"m": "metres", "ft": "feet"}
TIMES = {"S": 1.0, "MIN": 60.0, "H": HOUR, "D": DAY}
RATES = {"M3/S": 1.0, "M3/H": 1 / 3600, "M3/D": 1 / DAY, "L/S": 1e-3, "GPM": US_GALLON / 60, "CFS": FOOT**3}
RATES |= {"L/MIN": 1e-3 / 60, "M3/MIN": 1 / 60, "FT3/D": FOOT**3 / DAY, "IGPM": IMPERIAL_GALLON / 60}
TRANSMISSIVITIES = {
    **{f"{length}2/{time}": size**2 / span for length, size in _MAP_LENGTHS.items() for time, span in TIMES.items()},
    "GPD/FT": US_GALLON / DAY / FOOT,
}
CONDUCTIVITIES = {
    **{f"{length}/{time}": size / span for length, size in _MAP_LENGTHS.items() for time, span in TIMES.items()},
    "CM/S": 0.01,
}
