"""Non-iterative ADI against a closed form, the exact decay, and the converged solver."""

from pathlib import Path

import numpy as np
import pytest

import pinder
from tests.support import DECKS, interior

SHAPE = (11, 11)
WAVE = np.outer(*[np.sin(np.pi * np.arange(11) / 10)] * 2)


def wave_deck(steps, storage=1e-3):
    """Its outer nodes are held at 0, and it runs for 10,000 s."""
    deck = pinder.read(DECKS / "original-artesian.deck")
    values = {"DELX": np.full(11, 100.0), "DELY": np.full(11, 100.0), "T": 0.01, "S": storage, "STRT": 1}
    deck = pinder.build(dialect=deck.dialect, TMAX=2.7777, DELT=10_000 / steps, **values)
    deck.arrays["STRT"] = WAVE * interior(SHAPE)
    return deck


def middle_head(steps, solver):
    result = pinder.run(wave_deck(steps), solver=solver, conventions={"step-growth": 1})
    assert result.time[-1] == pytest.approx(10_000)
    return result.head[-1, 5, 5]


def test_one_step_multiplies_a_wave_by_the_known_factor():
    result = pinder.run(wave_deck(1), solver="adi", conventions={"step-growth": 1})
    np.testing.assert_allclose(result.head[-1], 0.1175058 * WAVE, atol=5e-8)
    assert middle_head(1, "direct") == pytest.approx(0.3380961, abs=5e-8)
    assert abs(result.balance["percent_error"]) < 1e-9


def test_it_is_second_order_in_time():
    rate = 2 * 0.01 / (1e-3 * 100**2) * 4 * np.sin(np.pi / 20) ** 2
    errors = np.array([abs(middle_head(steps, "adi") - np.exp(-rate * 10_000)) for steps in (8, 16, 32)])
    np.testing.assert_allclose(np.log2(errors[:-1] / errors[1:]), 2, atol=0.02)


def test_only_long_steps_are_warned_of_and_only_once():
    def warnings(steps):
        result = pinder.run(wave_deck(steps), solver="adi", conventions={"step-growth": 1})
        return [warning for warning in result.warnings if "oscillate" in warning], result.listing("es")

    [warning], listing = warnings(4)
    assert "longer than 1e+03 s" in warning
    assert "PUEDEN OSCILAR" in listing
    assert warnings(16)[0] == []


def test_zero_storage_is_refused():
    with pytest.raises(pinder.DeckError, match="needs storage, and there is none at 81 nodes, first at row 2"):
        pinder.run(wave_deck(1, storage=0), solver="adi")


@pytest.mark.parametrize("name", ["leaky", "original-artesian", "original-watertable"])
def test_short_steps_give_the_converged_heads_and_a_closed_balance(name):
    options = {"conventions": {"step-growth": 1, "last-step": "clip"}, "cards": {"TMAX": 1, "DELT": 18, "NUMT": 200}}
    adi = pinder.run(DECKS / f"{name}.deck", solver="adi", **options)
    converged = pinder.run(
        DECKS / f"{name}.deck", conventions=options["conventions"], cards=options["cards"] | {"ERR": 1e-8, "ITMAX": 900}
    )
    largest = np.nanmax(np.abs(converged.drawdown[-1]))
    np.testing.assert_allclose(adi.head[-1], converged.head[-1], rtol=0, atol=0.01 * largest)
    assert abs(adi.balance["percent_error"]) < 1e-5


def test_a_moc_deck_and_a_study_take_it(cli):
    Path("study.deck").write_text(f"*STUDY\nDECK FILE={DECKS / 'fan.deck'}\nPERIOD DAYS=100 STEPS=4\n")
    for deck in (DECKS / "moc-wellfield.deck", "study.deck"):
        assert "oscillate" in cli("run", deck, "-o", "out", "--solver", "adi").output
