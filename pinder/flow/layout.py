"""The cards of a flow deck, declared once for reading, punching, printing and the manual."""

from dataclasses import dataclass
from functools import cached_property

from pinder.cards.cards import CARD_WIDTH
from pinder.cards.fields import Format
from pinder.cards.options import DIALECTS

JEGAT, PINDER = DIALECTS
TITLE_CARDS = 2
HEADER_CARDS = 12
OPTION_CARDS = {8: "PUNCH", 9: "WATERTABLE", 10: "CONTOUR", 11: "NUMERIC", 12: "CHECK"}

_CONTROL_VALUES = {
    "TMAX": ("F10.2", "time at which the run ends, hours"),
    "DIML": ("I10", "number of rows"),
    "DIMW": ("I10", "number of columns"),
    "NUMT": ("I10", "most time steps"),
    "ITMAX": ("I10", "most iterations in a step"),
    "QRE": ("F10.2", "recharge on every aquifer node, m/s, positive in"),
    "KTH": ("I10", "steps between printouts"),
    "FACTOR": ("F10.2", "multiplier of RATE"),
    "LENGTH": ("I10", "number of iteration parameters"),
    "ERR": ("F10.2", "largest head change in a converged step, m"),
    "FACSC": ("F10.2", "multiplier of SC"),
    "FACS": ("F10.2", "multiplier of S"),
    "FACB": ("F10.2", "multiplier of BOTTOM"),
    "FACP": ("F10.2", "multiplier of PERM"),
    "FACT": ("F10.2", "multiplier of T"),
    "FACW": ("F10.2", "multiplier of WTABLE"),
    "FSL": ("F10.2", "multiplier of SL"),
    "FTOPE": ("F10.2", "multiplier of TOPE"),
    "SPACNG": ("F10.2", "drawdown interval of the map, m"),
    "HYCOND": ("E10.2", "conductivity of the confining bed, m/s"),
    "SS": ("E10.2", "specific storage of the confining bed, 1/m"),
    "SUM": ("E20.10", "clock at the start, s"),
    "CONET": ("E20.10", "volume released from storage so far, m³"),
    "PUMPT": ("E20.10", "volume pumped so far, m³"),
    "DELQT": ("E20.10", "leakage so far, m³"),
    "FLUXT": ("E20.10", "recharge and constant-head inflow so far, m³"),
    "DIFFT": ("E20.10", "residual of the balance so far, m³"),
    "DELT": ("E20.10", "time step before the first growth, s"),
}
_COMMON_CARDS = {
    3: "TMAX DIML DIMW NUMT ITMAX QRE KTH FACTOR",
    6: "SUM CONET PUMPT DELQT",
    7: "FLUXT DIFFT DELT",
}
_CONTROL_CARDS = {
    JEGAT: {**_COMMON_CARDS, 4: "LENGTH ERR FACSC FACB FACP FACW FSL FTOPE", 5: "SPACNG HYCOND SS"},
    PINDER: {**_COMMON_CARDS, 4: "LENGTH ERR FACS FACB FACP FACT FACW SPACNG", 5: "HYCOND SS"},
}


@dataclass(frozen=True)
class ControlField:
    """A value on cards 3 to 7."""

    name: str
    card: int
    columns: tuple[int, int]
    format: Format
    meaning: str


@dataclass(frozen=True)
class ArraySpec:
    """An array that follows the twelve header cards."""

    name: str
    format: Format
    multiplier: str | None
    meaning: str

    @property
    def per_card(self) -> int:
        return CARD_WIDTH // self.format.width

    def shape(self, rows: int, columns: int) -> tuple[int, ...]:
        return {"DELX": (columns,), "DELY": (rows,)}.get(self.name, (rows, columns))


ARRAYS = {
    name: ArraySpec(name, Format.parse(descriptor), multiplier, meaning)
    for name, descriptor, multiplier, meaning in (
        ("DELX", "F10.0", None, "width of each column, m"),
        ("DELY", "F10.0", None, "height of each row, m"),
        ("STRT", "F10.4", None, "initial head, m"),
        ("RATE", "F4.0", "FACTOR", "thickness of the confining bed, m; negative marks a constant head"),
        ("PERM", "F4.0", "FACP", "conductivity, m/s; zero outside the aquifer"),
        ("T", "F4.0", "FACT", "transmissivity, m²/s; zero outside the aquifer"),
        ("BOTTOM", "F4.0", "FACB", "base of the aquifer, m"),
        ("TOPE", "F4.0", "FTOPE", "top of the aquifer, m; zero where it has none"),
        ("WTABLE", "F4.0", "FACW", "head above the confining bed, m"),
        ("SC", "F4.0", "FACSC", "storage coefficient while the head is above the top"),
        ("SL", "F4.0", "FSL", "specific yield"),
        ("S", "F4.0", "FACS", "storage coefficient or specific yield"),
        ("PUMP", "F4.0", None, "pumping, m³/s, positive out"),
    )
}


def _control_fields(dialect: str) -> dict[str, ControlField]:
    fields = {}
    for card, names in sorted(_CONTROL_CARDS[dialect].items()):
        used = 0
        for name in names.split():
            descriptor, meaning = _CONTROL_VALUES[name]
            field_format = Format.parse(descriptor)
            fields[name] = ControlField(name, card, (used + 1, used + field_format.width), field_format, meaning)
            used += field_format.width
    return fields


CONTROL_FIELDS = {dialect: _control_fields(dialect) for dialect in DIALECTS}


@dataclass(frozen=True)
class Layout:
    """A dialect and the arrays that one kind of its decks holds."""

    dialect: str
    description: str
    water_table_card: bool
    array_names: tuple[str, ...]

    @property
    def fields(self) -> dict[str, ControlField]:
        return CONTROL_FIELDS[self.dialect]

    @cached_property
    def arrays(self) -> tuple[ArraySpec, ...]:
        return tuple(ARRAYS[name] for name in self.array_names)

    @property
    def usual_convergence(self) -> str:
        """What `convergence=auto` means in this dialect."""
        return "cycle" if self.dialect == JEGAT else "iteration"

    @property
    def outline(self) -> str:
        """The array whose zeros mark the outside."""
        return "T" if "T" in self.array_names else "PERM"


LAYOUTS = tuple(
    Layout(dialect, description, water_table_card, ("DELX", "DELY", "STRT", "RATE", *names.split(), "PUMP"))
    for dialect, description, water_table_card, names in (
        (JEGAT, JEGAT, False, "PERM BOTTOM TOPE WTABLE SC SL"),
        (PINDER, f"{PINDER}, artesian", False, "T WTABLE S"),
        (PINDER, f"{PINDER}, water table", True, "PERM BOTTOM S"),
        (PINDER, f"{PINDER}, water table with WTABLE", True, "PERM BOTTOM WTABLE S"),
    )
)
