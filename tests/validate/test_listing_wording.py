import pytest

import pinder
from pinder.flow.conventions import CONVENTION_FIELDS
from pinder.printing.environment import load_templates
from tests.release.observing import STORED, command

DECK = STORED / "jegat.deck"


@pytest.mark.parametrize("lang", ["es", "en"])
def test_every_convention_has_a_label(lang):
    assert load_templates().words("flow", lang)["conventions"].keys() == CONVENTION_FIELDS.keys()


def test_arrays_are_in_the_order_of_table_c7():
    listing = pinder.run(DECK).listing()
    assert listing.index("(WTABLE:") < listing.index("(RATE:") < listing.index("(TOPE:")


def test_conventions_are_read_back_even_when_wrapped(tmp_path):
    parameters = "iteration-parameters=" + ",".join(f"0.{digit}234567" for digit in range(1, 10))
    command("run", DECK, "--set", "last-step=clip", "--set", parameters, "-o", tmp_path)
    output = command("recover", tmp_path / "jegat.lst", "-o", tmp_path / "back.deck").output
    assert "last-step=clip" in output
    assert parameters in output


def test_a_control_value_printed_as_zero_is_exactly_zero(tmp_path):
    command("run", DECK, "--card", "QRE=0", "-o", tmp_path)
    listing = tmp_path / "jegat.lst"
    assert "CONFINANTE (M/S) = 0.0 (" in " ".join(listing.read_text().split())
    assert command("compare", DECK, listing, "--card", "QRE=0", "-o", tmp_path).exit_code == 0
    output = command("compare", DECK, listing, "--card", "QRE=1e-15", "-o", tmp_path).output
    assert "the input differs at QRE" in output
