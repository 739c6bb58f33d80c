"""One aquifer as four offices would have punched it, written with fortranformat and no code of pinder's."""

from functools import cache

import numpy as np
from fortranformat import FortranRecordWriter

from tests.support import DATA

FOOT, GALLON, DAY = 0.3048, 0.003785411784, 86400
ROWS, COLUMNS = 9, 13
ROW, COLUMN = np.indices((ROWS, COLUMNS))
INSIDE = np.pad(np.ones((ROWS - 2, COLUMNS - 2)), 1) * (ROW + COLUMN > 3) * (COLUMN - ROW < 9)
DELX = 200.0 + 10 * np.arange(COLUMNS)
DELY = np.full(ROWS, 250.0)
STRT = (60 - 0.25 * COLUMN + 0.125 * ROW) * INSIDE
PERM = (20 + 2 * ROW + COLUMN) * INSIDE  # times 1e-5
BOTTOM = (10 + COLUMN // 3) * INSIDE
TOPE = 50 * (COLUMN > 6) * INSIDE
SC = 5 * INSIDE  # times 1e-4
SL = 12 * INSIDE  # times 0.01
IS_HELD = (COLUMN == 1) * INSIDE > 0
BED = 8 * (COLUMN > 8) * INSIDE
RATE = BED - IS_HELD
WTABLE = 58 * INSIDE
WELLS = {(4, 5): 0.03, (6, 9): 0.02, (7, 11): -0.01}
PUMP = sum(rate * (row == ROW + 1) * (column == COLUMN + 1) for (row, column), rate in WELLS.items())
HOURS, DELT, QRE, HYCOND, ERR = 480.0, 7200.0, 4e-9, 2e-8, 1e-7


def write(statement, values):
    return FortranRecordWriter(statement).write(list(values)).split("\n")


def rows(statement, array):
    return [card for row in np.asarray(array).tolist() for card in write(statement, row)]


def jegat():
    cards = ["THE SAME AQUIFER", "FOUR TIMES"]
    cards += write("(F10.2,4I10,E10.3,I10,F10.2)", [HOURS, ROWS, COLUMNS, 200, 500, QRE, 5, 1.0])
    cards += write("(I10,7E10.3)", [5, ERR, 1e-4, 1.0, 1e-5, 1.0, 0.01, 1.0])
    cards += [*write("(3E10.3)", [1.0, HYCOND, 0.0]), "", *write("(40X,E20.10)", [DELT])]
    cards += ["PUNCH", "", "CONTOUR", "NUMERIC", "CHECK"]
    cards += rows("(8F10.0)", [DELX]) + rows("(8F10.0)", [DELY]) + rows("(8F10.4)", STRT)
    for array in (RATE, PERM, BOTTOM, TOPE, WTABLE, SC, SL):
        cards += rows("(20F4.0)", array)
    return cards + rows("(20F4.2)", PUMP)


def widths():
    cards = ["*STUDY OF THE SAME AQUIFER", "NUME MAPA CHEC SI"]
    cards += [f"{COLUMNS:4}{ROWS:4}  77{5:4} ZONE 12{500:4}", f"{DELT:12.1f}{HOURS:12.1f}{QRE:12.3E}{ERR * 1000:8.4f}"]
    cards += write("(6E12.3)", [HYCOND, 1e-5, 1e-4, 0.01, 0.0, 1e-3])
    for number, row in enumerate(PERM.tolist(), 1):
        cards += write("(I3,8F8.1/(3X,8F8.1))", [number, *row])
    cards += rows("(12F6.0)", [DELY]) + rows("(12F6.0)", [DELX])
    cards += rows("(10(1X,I5))", BOTTOM.astype(int)) + rows("(F9.1,9F7.1)", TOPE) + rows("(14F5.2)", 0.25 * INSIDE)
    cards += rows("(6D12.6)", [STRT.ravel()])
    for array in (SL, SC, 2 * WTABLE, RATE):
        cards += rows("(14F5.0)", array)
    return cards + rows("(7F10.2)", PUMP * 1000 / 100)


def feet():
    gallons_a_day = DAY / GALLON * FOOT**2
    cards = write("(5I5,2E15.7)", [ROWS, COLUMNS, 500, 5, 1, ERR / FOOT, 0.0])
    cards += write("(E15.7)", [HYCOND * gallons_a_day])
    for array in ([DELX / FOOT], [DELY / FOOT], STRT / FOOT, PERM * 1e-5 * gallons_a_day, BOTTOM / FOOT, TOPE / FOOT):
        cards += rows("(5E15.8)", array)
    cards += rows("(8F9.5)", SC * 1e-4) + rows("(8F9.5)", SL * 0.01)
    for array in (BED / FOOT - IS_HELD, WTABLE / FOOT, QRE / 0.0254 * 365.25 * DAY * INSIDE):
        cards += rows("(5E15.8)", array)
    cards.append(f"{len(WELLS):5}{5:5}{HOURS / 24:15.1f}{1.25 * DELT / 3600:15.4f}{1.25:15.2f}")
    return cards + [f"WELL  {row:4}{column:4}{-rate * 60 / GALLON:15.7f}" for (row, column), rate in WELLS.items()]


def columns():
    def parameters(multiplier, varies=1):
        return [f"{multiplier:10.2E}{varies:10}{0:10}"]

    cards = ["THE SAME AQUIFER", "BY COLUMNS", "A THIRD TITLE", "PUNCH"]
    cards += [
        f"{ROWS:10}{COLUMNS:10}{500:10}{5:10}{5:10}{250:10.1f}",
        *write("(5E15.5)", [HOURS, DELT, ERR, HYCOND, 0.0]),
    ]
    cards += parameters(1) + rows("(8F10.4)", STRT.T)
    cards += parameters(1e-4) + rows("(20F4.0)", np.where(IS_HELD, -1, SC).T) + parameters(0.12, varies=0)
    cards += parameters(1e-5)
    for number, column in enumerate(PERM.T.tolist(), 1):
        cards += write("(I4,6F6.0)", [number, *column[:6]]) + write("(I4,6F6.0)", [number, *column[6:]])
    cards += parameters(1) + rows("(20F4.0)", [BOTTOM.T.ravel()])
    cards += parameters(10) + rows("(20F4.0)", TOPE.T / 10) + parameters(1) + rows("(20F4.0)", BED.T)
    cards += parameters(58, varies=0) + parameters(QRE, varies=0)
    cards += [f"{column:5}{row:5}{rate:10.3f}" for (row, column), rate in WELLS.items()] + [f"{-1:10}"]
    return cards + parameters(1) + rows("(8F10.0)", [DELX])


OFFICES = ("widths", "feet", "columns")


@cache
def cards_of(office):
    return tuple({"jegat": jegat, "widths": widths, "feet": feet, "columns": columns}[office]())


def layout_of(office):
    return str(DATA / "layouts" / f"{office}.toml")


def text_of(cards):
    return "\n".join(cards) + "\n"
