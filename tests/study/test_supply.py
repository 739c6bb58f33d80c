"""Boundary flow from a gradient, and pumping against recharge and reserves, on cases worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

import pinder
from pinder import DeckError
from pinder.flow.layout import LAYOUTS
from pinder.study.reserves import decline_for
from tests.support import DECKS, interior, make_deck, one_node, run_text

SHAPE = (6, 7)


def study(folder, cards, **given):
    """20 nodes of 1000 by 500 m, with T = 0.01 m²/s."""
    deck = make_deck(SHAPE, LAYOUTS[1], T=interior(SHAPE), FACT=0.01, S=0.1, DELX=1000, DELY=500, ERR=1e-7, **given)
    pinder.punch(deck, folder / "flow.deck")
    return run_text(f'*STUDY\nDECK FILE="{folder / "flow.deck"}"\n{cards}\n', solver="direct")


def test_boundaries_of_one_gradient_give_darcys_slope_and_are_not_wells(tmp_path):
    cards = "BOUNDARY ROW=2 GRADIENT=0.002\nBOUNDARY ROW=5 GRADIENT=-0.002\nPERIOD DAYS=36500\nALTERNATIVES 3"
    result = study(tmp_path, cards)
    assert [boundary["pump"] for boundary in result.as_json()["boundaries"]] == pytest.approx([-0.1, 0.1])
    assert np.diff(result.heads[0, 0, 1:-1, 3]) == pytest.approx(-0.002 * 500, rel=1e-4)
    assert result.table["pumped"] == [0]


def test_part_of_a_column_replaces_its_pump(tmp_path):
    result = study(tmp_path, "BOUNDARY COLUMN=2 FROM=3 TO=4 GRADIENT=0.01", PUMP=one_node(SHAPE, 2, 1, 0.5))
    assert result.deck.problem.periods[0].pumping[:, 1] == pytest.approx([0, 0, -0.05, -0.05, 0, 0])
    assert any("takes the place" in finding.message for finding in result.diagnostics)


def test_cabreras_extraction_is_51_percent_of_recharge(tmp_path):
    year = 365 * 86400
    result = study(tmp_path, f"PERIOD DAYS=365 QRE={360e6 / 1e7 / year}\n3 3 {182.2e6 / year}")
    [alternative] = result.as_json()["alternatives"]
    assert alternative["recharged"] == pytest.approx(360e6)
    assert round(alternative["percent_of_recharge"]) == 51
    assert "50.611" in result.listing("es")


def test_the_decline_for_a_volume_passes_from_pressure_to_drainage():
    model = pinder.read(DECKS / "fan-boundaries.deck").problem.model
    level = np.ones(model.shape)
    model = replace(
        model,
        initial_head=30 * level,
        top=20 * level,
        base=0 * level,
        confined_storage=1e-3 * level,
        specific_yield=0.1 * level,
    )
    area = model.area[model.aquifer].sum()
    declines = [decline_for(model, depth * area) for depth in (0, 0.005, 0.51, 2.02)]
    assert declines == [0, pytest.approx(5), pytest.approx(15), None]


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ("BOUNDARY GRADIENT=0.01", "either ROW= or COLUMN="),
        ("BOUNDARY ROW=7 GRADIENT=0.01", "from 1 to 6"),
        ("BOUNDARY ROW=1 GRADIENT=0.01", "no node whose head"),
        ("BOUNDARY ROW=2 GRADIENT=2", "under 1"),
        ("BOUNDARY ROW=2 GRADIENT=0.01\nBOUNDARY ROW=2 TO=3 GRADIENT=0.01", "an earlier BOUNDARY"),
    ],
)
def test_refusals(tmp_path, cards, message):
    with pytest.raises(DeckError, match=message):
        study(tmp_path, cards)
