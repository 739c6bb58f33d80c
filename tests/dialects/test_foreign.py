"""Files that are given as decks and are something else."""

from pathlib import Path

import pytest

import pinder
from tests.support import DATA, DECKS, PUBLIC, needs_public

FORTRAN_IV = """\
C     FLOW IN A CONFINED AQUIFER
      DIMENSION H(50,50),T(50,50)
      READ (5,10) NR,NC,DELT
   10 FORMAT (2I10,F10.2)
      DO 20 I=1,NR
   20 READ (5,30) (T(I,J),J=1,NC)
   30 FORMAT (20F4.0)
      STOP
      END
"""
FORTRAN_90 = "program flow\n  implicit none\n  real :: h(9)\n  read(5,*) h\n  call solve(h)\nend program\n"
WELLS = "         2         0\n         2\n         1         9         8       -5.\n         1         9        10       -5.\n"
RECHARGE = "         1         0\n         1\n         0     3.E-8\n"
MADE_UP = {
    "Fortran source": [FORTRAN_IV, "*DECK MAIN\n" + FORTRAN_IV, FORTRAN_90],
    "MODFLOW input file": [
        "BEGIN options\n  SAVE_FLOWS\nEND options\n",
        "# made by hand\nLIST 2 model.lst\nBAS6 13 model.bas\n",
        "1 10 10 1 4 2\n0\nCONSTANT 100.0\nINTERNAL 1.0 (FREE) -1\n",
        WELLS,
        RECHARGE,
    ],
}


def only_message(cli, path):
    refused = cli("run", path)
    assert (refused.exit_code, refused.stderr.count("error:"), len(refused.stderr.splitlines())) == (2, 1, 2), (
        refused.stderr
    )
    return refused.stderr


@pytest.mark.parametrize(("what", "text"), [(what, text) for what, texts in MADE_UP.items() for text in texts])
def test_source_and_input_of_other_programs(cli, what, text):
    Path("x.deck").write_text(text)
    assert what in only_message(cli, "x.deck")


@pytest.mark.parametrize("name", ["original-artesian", "moc-wellfield", "dalem"])
def test_our_own_outputs(cli, name):
    pinder.run(DECKS / f"{name}.deck").save(".")
    assert "is a printout" in only_message(cli, f"{name}.lst")
    assert "JSON record" in only_message(cli, f"{name}.json")


def test_the_1980_printout_points_to_recover(cli):
    assert "pinder recover" in only_message(cli, DATA / "acarigua-sarare-1980-ocr.txt")


@needs_public
@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("modflow-1984/twri.bas", "MODFLOW input file"),
        ("modflow-1984/twri.bcf", "MODFLOW input file"),
        ("modflow-1984/twri.lst", "MODFLOW listing"),
        ("moc/ex01.out", "is a printout"),
        ("moc/orphan-ex01.out", "is a printout"),
    ],
)
def test_real_files(cli, name, what):
    assert what in only_message(cli, PUBLIC / name)


def test_a_damaged_deck_is_not_taken_for_something_else(cli):
    lines = (DECKS / "fan.deck").read_text().splitlines()
    Path("x.deck").write_text("\n".join(["CONSTANT 5 M HEADS, LATER RUN IN MODFLOW", *lines[1:40], *lines[41:]]))
    assert "a card is missing" in cli("check", "x.deck").stderr
