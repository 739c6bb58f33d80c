"""The cards of a MOC deck. The formats are those of the fixed variant; the free one has the same values in order."""

from pinder.cards.fields import Format

Record = dict[str, Format]


def _record(*groups: tuple[str, str]) -> Record:
    """Each group is a format, and the names of the values that have it."""
    record: Record = {}
    for descriptor, names in groups:
        record |= dict.fromkeys(names.split(), Format.parse(descriptor))
    return record


COUNTS = _record(
    ("I4", "NTIM NPMP NX NY NPMAX NPNT NITP NUMOBS ITMAX NREC NPTPND NCODES NPNTMV NPNTVL NPNTD NPDELC NPNCHV NREACT")
)
REALS = _record(("F5.0", "PINT TOL POROS BETA S TIMX TINIT XDEL YDEL DLTRAT CELDIS ANFCTR"))
LATER_PERIOD = _record(
    ("I4", "NTIM NPNT NITP ITMAX NREC NPNTMV NPNTVL NPNTD NPDELC NPNCHV"), ("F5.0", "PINT TIMX TINIT")
)
PERIOD_FLAG = _record(("I1", "ICHK"))
OBSERVATION = _record(("I2", "X Y"))
WELL = _record(("I2", "X Y"), ("F8.2", "RATE CONC"))
PARAMETER = _record(("I1", "FLAG"), ("F10.0", "FACTOR"))
CODE = _record(("I2", "CODE"), ("F10.2", "LEAKANCE CONC FLUX"), ("I2", "OVERRIDE"))
# These two are in free format in both variants.
SUBGRID = _record(("I4", "MX MY MMX MMY"))
REACTION = _record(("F10.0", "DK RHOB THALF"))

CONTROL = COUNTS | REALS
ARRAYS = _record(("F4.1", "T"), ("F3.0", "THCK"), ("F4.1", "RECH"), ("I1", "NODEID"), ("F4.0", "WT CONC"))
VALUES_PER_CARD = 20
# The values that say which cards follow, and so cannot be given from outside the deck.
STRUCTURAL = ("NPMP", "NX", "NY", "NUMOBS", "NREC", "NCODES", "NREACT")
