"""The control values, options and arrays that a layout may name. Units are those of the Pinder dialects."""

from typing import NamedTuple

from pinder.flow.limits import MOST_STEPS


class ArrayName(NamedTuple):
    """`multiplier` is what pinder calls this array's multiplier, in a layout that gives it one."""

    multiplier: str
    meaning: str


ARRAYS = {
    "DELX": ArrayName("FACX", "width of each column, m"),
    "DELY": ArrayName("FACY", "height of each row, m"),
    "STRT": ArrayName("FACH", "initial head, m"),
    "RATE": ArrayName("FACTOR", "thickness of the confining bed, m; negative marks a constant head"),
    "PERM": ArrayName("FACP", "conductivity, m/s; zero outside the aquifer"),
    "T": ArrayName("FACT", "transmissivity, m²/s; zero outside the aquifer"),
    "BOTTOM": ArrayName("FACB", "base of the aquifer, m"),
    "TOPE": ArrayName("FTOPE", "top of the aquifer, m; zero where it has none"),
    "WTABLE": ArrayName("FACW", "head above the confining bed, m"),
    "SC": ArrayName("FACSC", "storage coefficient while the head is above the top"),
    "SL": ArrayName("FSL", "specific yield"),
    "S": ArrayName("FACS", "storage coefficient or specific yield"),
    "PUMP": ArrayName("FACQ", "pumping, m³/s, positive out"),
    "RECH": ArrayName("FACR", "recharge at each node, m/s, positive in"),
}
MULTIPLIERS = {array.multiplier: f"multiplier of {name}" for name, array in ARRAYS.items()}
CONTROL_VALUES = {
    "TMAX": "time at which the run ends, hours",
    "DIML": "number of rows",
    "DIMW": "number of columns",
    "NUMT": "most time steps",
    "ITMAX": "most iterations in a step",
    "QRE": "recharge on every aquifer node, m/s, positive in",
    "KTH": "steps between printouts",
    "LENGTH": "number of iteration parameters",
    "ERR": "largest head change in a converged step, m",
    "SPACNG": "drawdown interval of the map, m",
    "HYCOND": "conductivity of the confining bed, m/s",
    "SS": "specific storage of the confining bed, 1/m",
    "SUM": "clock at the start, s",
    "CONET": "volume released from storage so far, m³",
    "PUMPT": "volume pumped so far, m³",
    "DELQT": "leakage so far, m³",
    "FLUXT": "recharge and constant-head inflow so far, m³",
    "DIFFT": "residual of the balance so far, m³",
    "DELT": "time step before the first growth, s",
    "CDLT": "factor on DELT at each step",
    "ANISO": "transmissivity along a column over that along a row",
    "FACTX": "factor on the transmissivity along a row",
    "FACTY": "factor on the transmissivity along a column",
    **MULTIPLIERS,
}
WHOLE_VALUES = ("DIML", "DIMW", "NUMT", "ITMAX", "KTH", "LENGTH")
RUNNING_VALUES = ("SUM", "CONET", "PUMPT", "DELQT", "FLUXT", "DIFFT")
NEEDED_VALUES = ("TMAX", "DIML", "DIMW", "DELT", "ERR")
# For a program that had no such value.
USUAL_VALUES: dict[str, float] = {"NUMT": MOST_STEPS, "ITMAX": 200, "KTH": 1, "LENGTH": 5, "SPACNG": 1.0}
USUAL_VALUES |= dict.fromkeys(("QRE", "HYCOND", "SS", *RUNNING_VALUES), 0.0)

WATER_TABLE = "WATERTABLE"
OPTION_WORDS = ("PUNCH", WATER_TABLE, "CONTOUR", "NUMERIC", "CHECK")
SWITCHES = tuple(word for word in OPTION_WORDS if word != WATER_TABLE)
USUAL_SWITCHES = ("NUMERIC", "CHECK")
# What relatives of the program call things, for hints.
KNOWN_AS = {
    **{"SY": "SL", "TOP": "TOPE", "WELL": "PUMP", "Q": "PUMP", "M": "RATE", "RIVER": "WTABLE", "K": "PERM"},
    **{"PHI": "STRT", "H": "STRT", "HEAD": "STRT", "NROW": "DIML", "NR": "DIML", "NCOL": "DIMW", "NC": "DIMW"},
    **{"TSMULT": "CDLT", "TIMX": "CDLT", "ANFCTR": "ANISO", "DELTA": "DELT", "NSTEPS": "NUMT", "TOL": "ERR"},
}


def array_shape(name: str, rows: int, columns: int) -> tuple[int, ...]:
    return {"DELX": (columns,), "DELY": (rows,)}.get(name, (rows, columns))
