import pytest

import pinder
from pinder.printing.environment import load_templates
from pinder.validate.printout.reader import read_printout
from pinder.validate.recover import recover
from pinder.validate.recover_moc import recover_moc
from tests.support import DATA, assert_same_deck
from tests.validate.support import MOC_CASES, compared, own_listing

PINDER_DECK = DATA / "archive" / "clean.deck"
MOC_DECK = DATA / "moc" / f"{MOC_CASES[0]}.inp"
HEADINGS = ["AVISOS SOBRE LOS DATOS", "AVISOS SOBRE LOS DATOS (EN INGLES)", "WARNINGS ABOUT THE DATA"]
# Each wrapped line would pass for a label, a heading or a row of a table.
WARNINGS = """
     a.deck:3:1-10: aviso: la transmisividad está fuera de los límites físicos; ¿se perforó mal en el
          intervalo numero 7
     a.deck: nota: el período acaba antes de que se imprima el
          abatimiento
     a.deck:4: aviso: en la capa 1 del período 2 el número de iteraciones = 5 es pequeño frente a
          1.5 2.5 3.5
     a.deck: warning: the run ends before it prints the
          drawdown
     a.deck: note: the card gives
          TOL = 0.5
"""


def with_warnings(text, heading):
    rule = text.index("\n=====", text.index("METODO DE"))
    return f"{text[:rule]}\n\n{heading}\n{WARNINGS}{text[rule:]}"


def printout(text):
    return read_printout(text.encode(), "old.lst", load_templates())


@pytest.mark.parametrize("heading", HEADINGS)
@pytest.mark.parametrize("deck", [PINDER_DECK, MOC_DECK], ids=["pinder", "moc"])
def test_warnings_in_either_language_are_skipped(deck, heading):
    text = own_listing(deck, "es")
    plain = compared(deck, text)
    warned = compared(deck, with_warnings(text, heading))
    assert (warned.status, warned.totals, warned.printout.unplaced) == ("agrees", plain.totals, [])
    assert [finding.message for finding in warned.diagnostics] == [finding.message for finding in plain.diagnostics]
    assert not warned.printout.scan.repairs
    if deck == MOC_DECK:
        assert recover_moc(warned.printout, {}).cards == recover_moc(printout(text), {}).cards
    else:
        assert_same_deck(recover(printout(with_warnings(text, heading))).deck("x"), pinder.read(deck))
