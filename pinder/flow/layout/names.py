"""The control values, options and arrays that a layout may name. Units are those of the Pinder dialects."""

from typing import NamedTuple

from pinder.flow.limits import MOST_STEPS
from pinder.messages import Message, msg

POSITIVE_IN = msg("positive in")
POSITIVE_OUT = msg("positive out")


class Meaning(NamedTuple):
    """What a value is. `wording` may leave room for its `{unit}` and `{sign}`, which a layout can change."""

    wording: Message
    unit: str = ""
    sign: str = ""

    @property
    def text(self) -> Message:
        return self.wording.filled(unit=self.unit, sign=self.sign)


ARRAYS = {
    "DELX": Meaning(msg("width of each column, {unit}"), "m"),
    "DELY": Meaning(msg("height of each row, {unit}"), "m"),
    "STRT": Meaning(msg("initial head, {unit}"), "m"),
    "RATE": Meaning(msg("thickness of the confining bed, {unit}; negative marks a constant head"), "m"),
    "PERM": Meaning(msg("conductivity, {unit}; zero outside the aquifer"), "m/s"),
    "T": Meaning(msg("transmissivity, {unit}; zero outside the aquifer"), "m²/s"),
    "BOTTOM": Meaning(msg("base of the aquifer, {unit}"), "m"),
    "TOPE": Meaning(msg("top of the aquifer, {unit}; zero where it has none"), "m"),
    "WTABLE": Meaning(msg("head above the confining bed, {unit}"), "m"),
    "SC": Meaning(msg("storage coefficient while the head is above the top")),
    "SL": Meaning(msg("specific yield")),
    "S": Meaning(msg("storage coefficient or specific yield")),
    "PUMP": Meaning(msg("pumping, {unit}, {sign}"), "m³/s", POSITIVE_OUT),
    "RECH": Meaning(msg("recharge at each node, {unit}, {sign}"), "m/s", POSITIVE_IN),
}
# What pinder calls each array's multiplier, in a layout that gives it one.
MULTIPLIER_OF = {
    "DELX": "FACX",
    "DELY": "FACY",
    "STRT": "FACH",
    "RATE": "FACTOR",
    "PERM": "FACP",
    "T": "FACT",
    "BOTTOM": "FACB",
    "TOPE": "FTOPE",
    "WTABLE": "FACW",
    "SC": "FACSC",
    "SL": "FSL",
    "S": "FACS",
    "PUMP": "FACQ",
    "RECH": "FACR",
}
MULTIPLIERS = {name: Meaning(msg("multiplier of {array}", array=array)) for array, name in MULTIPLIER_OF.items()}
CONTROL_VALUES = {
    "TMAX": Meaning(msg("time at which the run ends, {unit}"), msg("hours")),
    "DIML": Meaning(msg("number of rows")),
    "DIMW": Meaning(msg("number of columns")),
    "NUMT": Meaning(msg("most time steps")),
    "ITMAX": Meaning(msg("most iterations in a step")),
    "QRE": Meaning(msg("recharge on every aquifer node, {unit}, {sign}"), "m/s", POSITIVE_IN),
    "KTH": Meaning(msg("steps between printouts")),
    "LENGTH": Meaning(msg("number of iteration parameters")),
    "ERR": Meaning(msg("largest head change in a converged step, {unit}"), "m"),
    "SPACNG": Meaning(msg("drawdown interval of the map, {unit}"), "m"),
    "HYCOND": Meaning(msg("conductivity of the confining bed, {unit}"), "m/s"),
    "SS": Meaning(msg("specific storage of the confining bed, {unit}"), "1/m"),
    "SUM": Meaning(msg("clock at the start, {unit}"), "s"),
    "CONET": Meaning(msg("volume released from storage so far, {unit}"), "m³"),
    "PUMPT": Meaning(msg("volume pumped so far, {unit}"), "m³"),
    "DELQT": Meaning(msg("leakage so far, {unit}"), "m³"),
    "FLUXT": Meaning(msg("recharge and constant-head inflow so far, {unit}"), "m³"),
    "DIFFT": Meaning(msg("residual of the balance so far, {unit}"), "m³"),
    "DELT": Meaning(msg("time step before the first growth, {unit}"), "s"),
    "CDLT": Meaning(msg("factor on DELT at each step")),
    "ANISO": Meaning(msg("transmissivity along a column over that along a row")),
    "FACTX": Meaning(msg("factor on the transmissivity along a row")),
    "FACTY": Meaning(msg("factor on the transmissivity along a column")),
    **MULTIPLIERS,
}
SPACINGS = ("DELX", "DELY")
WHOLE_VALUES = ("DIML", "DIMW", "NUMT", "ITMAX", "KTH", "LENGTH")
RUNNING_VOLUMES = ("CONET", "PUMPT", "DELQT", "FLUXT", "DIFFT")
RUNNING_VALUES = ("SUM", *RUNNING_VOLUMES)
NEEDED_VALUES = ("TMAX", "DIML", "DIMW", "DELT", "ERR")
# For a program that had no such value or array.
USUAL_VALUES: dict[str, float] = {"NUMT": MOST_STEPS, "ITMAX": 200, "KTH": 1, "LENGTH": 5, "SPACNG": 1.0}
USUAL_VALUES |= dict.fromkeys(("QRE", "HYCOND", "SS", *RUNNING_VALUES), 0.0)
USUAL_ARRAYS = {"RATE": 0.0, "PUMP": 0.0}

WATER_TABLE = "WATERTABLE"
OPTION_WORDS = ("PUNCH", WATER_TABLE, "CONTOUR", "NUMERIC", "CHECK")
SWITCHES = tuple(word for word in OPTION_WORDS if word != WATER_TABLE)
USUAL_SWITCHES = ("NUMERIC", "CHECK")
# What relatives of the program call things, for hints.
KNOWN_AS = {
    "SY": "SL",
    "TOP": "TOPE",
    "WELL": "PUMP",
    "Q": "PUMP",
    "M": "RATE",
    "RIVER": "WTABLE",
    "K": "PERM",
    "PHI": "STRT",
    "H": "STRT",
    "HEAD": "STRT",
    "NROW": "DIML",
    "NR": "DIML",
    "NCOL": "DIMW",
    "NC": "DIMW",
    "TSMULT": "CDLT",
    "TIMX": "CDLT",
    "ANFCTR": "ANISO",
    "DELTA": "DELT",
    "NSTEPS": "NUMT",
    "TOL": "ERR",
}


def array_shape(name: str, rows: int, columns: int) -> tuple[int, ...]:
    """DELX has a value for each column, DELY for each row, and any other array for each node."""
    if name == "DELX":
        return (columns,)
    if name == "DELY":
        return (rows,)
    return (rows, columns)
