import numpy as np
import pytest

import pinder
from tests.support import FLOW, interior, make_deck, one_node


@pytest.fixture(scope="module")
def fan():
    return pinder.run(FLOW / "fan.deck")


@pytest.mark.parametrize("lang", ["es", "en"])
def test_listing_fits_a_line_printer(fan, lang):
    listing = fan.listing(lang)
    assert listing.isascii()
    assert max(map(len, listing.splitlines())) <= 132


def test_labels_follow_table_c7(fan):
    lines = [" ".join(line.split()) for line in fan.listing().splitlines() if line]
    assert lines[2:5] == [
        "PARAMETROS DE ENTRADA",
        "INTERVALO INICIAL DE TIEMPO (SEGUNDOS) = 0.800E+02",
        "PERIODO MAXIMO PERMITIDO DE BOMBEO (HORAS) = 0.200E+04",
    ]
    assert "NUMERO DE NODOS POR COLUMNA = 41" in lines


def test_map_has_one_character_for_each_nodes_band(fan):
    rows = fan.listing("en").rpartition("CHARACTER MAP OF")[2].splitlines()[4:45]
    for (row, column), drawdown in np.ndenumerate(fan.drawdown[-1]):
        if np.isnan(drawdown):
            expected = " "
        elif fan.deck.arrays["RATE"][row, column] < 0:
            expected = "R"
        else:
            expected = "W" if fan.deck.arrays["PUMP"][row, column] else "G" if drawdown < 0 else str(int(drawdown))
        assert rows[row].ljust(50)[6 + column] == expected


def test_input_gets_the_digits_it_needs():
    shape = (3, 140)
    deck = make_deck(shape, STRT=10.123456, PERM=interior(shape, 1.5e-12), SL=0.1, TMAX=1.2345, DELX=1234.5)
    listing = pinder.run(deck).listing()
    assert all(text in listing for text in ("10.123456", "0.150E-11", "0.12345E+01", "0.12345E+04", "127 A 140"))
    assert max(map(len, listing.splitlines())) <= 132


def test_options_switch_the_output():
    shape = (4, 4)
    deck = make_deck(shape, STRT=9, PERM=interior(shape, 1e-4), SL=0.1, PUMP=one_node(shape, 1, 1, 1e-4))
    for option, heading in [("CONTOUR", "LEYENDA"), ("NUMERIC", "CARGA HIDRAULICA"), ("CHECK", "ACUMULADO")]:
        assert heading in pinder.run(deck).listing()
        assert heading not in pinder.run(deck, cards={option: "no"}).listing()


def test_a_folder_overrides_templates_wording_and_symbols(fan, tmp_path):
    (tmp_path / "flow").mkdir()
    (tmp_path / "flow" / "balance.txt").write_text("PUMPED {{ step.total.pumping | fortran('E10.3') }}\n")
    (tmp_path / "flow" / "es.toml").write_text('[map]\nwell = "PERFORACION"\n')
    (tmp_path / "flow" / "symbols.toml").write_text('well = "*"\n')
    listing = fan.listing(templates=tmp_path)
    assert all(text in listing for text in ("PUMPED -0.595E+08", "* = PERFORACION", "R = CARGA CONSTANTE"))


@pytest.mark.parametrize("source", ["{{ step.head.tofile('x') }}", "{{ words.__class__.__mro__ }}", "{% if %}"])
def test_a_faulty_template_is_named_and_nothing_is_written(fan, tmp_path, source):
    (tmp_path / "flow").mkdir()
    (tmp_path / "flow" / "map.txt").write_text("\n" + source)
    with pytest.raises(pinder.DeckError, match=r"map\.txt:2: error"):
        fan.save(tmp_path / "out", templates=tmp_path)
    assert not list((tmp_path / "out").iterdir())
