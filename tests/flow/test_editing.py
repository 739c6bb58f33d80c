"""Building, punching and converting decks."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pinder
from pinder.cards.fields import Format
from pinder.flow.editing.fitting import fitted, round_to_field
from pinder.flow.layout import LAYOUTS
from pinder.flow.punch import punch
from pinder.printing.numbers import nearest_punchable
from tests.support import FLOW, FLOW_CASES, assert_same_deck, interior, make_deck, read_lines


@given(st.sampled_from(LAYOUTS), st.integers(3, 9), st.integers(3, 45), st.integers(0, 2**32 - 1), st.integers(-8, 8))
def test_punching_then_reading_returns_the_deck(layout, rows, columns, seed, power):
    random, shape = np.random.default_rng(seed), (rows, columns)
    signed = {name: random.normal(0, 10.0**power, shape) for name in ("STRT", "RATE", "BOTTOM", "WTABLE", "PUMP")}
    positive = {name: interior(shape) * random.lognormal(power, 3, shape) for name in ("PERM", "T", "S", "SC", "SL")}
    signed["RATE"][1, 1] = 0
    control = {"TMAX": random.uniform(1, 1e4), "QRE": random.normal(0, 1e-9), "DELX": random.uniform(1, 1e4, columns)}
    deck = fitted(make_deck(shape, layout, **signed, **positive, **control))
    for blanks in ("auto", "zero"):
        assert_same_deck(read_lines(punch(deck).split("\n")[:-1], conventions={"blanks": blanks}), deck)


@given(st.floats(1e-9, 1e9), st.sampled_from([1, -1]), st.sampled_from([Format("F", 4), Format("F", 10, 4)]))
def test_rounding_keeps_as_many_digits_as_the_field_can(size, sign, field_format):
    [rounded] = round_to_field(np.array([sign * size]), field_format).tolist()
    assert nearest_punchable(rounded, field_format) == rounded
    assert abs(rounded / (sign * size) - 1) < (0.5 if field_format.width == 4 else 1e-5)
    if field_format.width == 4:
        assert rounded == pytest.approx(nearest_punchable(sign * size, field_format), rel=0.1)


def test_build_chooses_multipliers_and_reports_rounding(tmp_path):
    shape = (4, 5)
    given = {"DELX": 100, "DELY": 50, "STRT": 20, "SL": 0.1, "TMAX": 10, "DELT": 60}
    with warnings.catch_warnings(action="error"):
        deck = pinder.build(title="EXACT", PERM=interior(shape, [1.234e-5, 5.678e-5, 9e-5]), **given)
    np.testing.assert_allclose(deck.scaled("PERM")[1, 1:4], [1.234e-5, 5.678e-5, 9e-5], rtol=1e-14)
    deck.arrays["PUMP"][1, 2] = 0.01234
    with pytest.warns(pinder.RoundingWarning, match="PUMP row 2, column 3 goes from 0.01234 to 0.012"):
        punched = pinder.punch(deck, tmp_path / "built.deck")
    assert_same_deck(pinder.read(tmp_path / "built.deck"), punched)
    with pytest.raises(pinder.DeckError, match="one shape"):
        pinder.build(PERM=interior(shape), BOTTOM=np.ones((5, 4)), **given)


@pytest.mark.parametrize("name", FLOW_CASES)
def test_to_a_folder_and_back(name, cli):
    assert cli("convert", FLOW / f"{name}.deck", "-o", "folder").exit_code == 0
    back = cli("convert", "folder", "-o", "back.deck")
    assert (back.exit_code, back.stderr) == (0, "")
    assert_same_deck(pinder.read("back.deck"), pinder.read(FLOW / f"{name}.deck"))


@pytest.mark.parametrize(
    ("name", "dialect"),
    [("original-artesian", "jegat-1977"), ("original-watertable", "jegat-1977"), ("charada", "pinder-1970")],
)
def test_the_other_dialect_gives_the_same_heads(name, dialect, cli):
    cli("convert", FLOW / f"{name}.deck", "-o", "folder")
    assert cli("convert", "folder", "-o", "other.deck", "--dialect", dialect).exit_code == 0
    other, original = pinder.run("other.deck", solver="direct"), pinder.run(FLOW / f"{name}.deck", solver="direct")
    assert other.deck.dialect == dialect
    np.testing.assert_allclose(other.head, original.head, rtol=0, atol=1e-8)
    assert cli("convert", "other.deck", "-o", "again.deck", "--to", original.deck.dialect).exit_code == 0
    np.testing.assert_allclose(pinder.run("again.deck", solver="direct").head, original.head, rtol=0, atol=1e-8)


def test_a_mixed_aquifer_does_not_fit_the_1970_dialect(cli):
    refused = cli("convert", FLOW / "fan.deck", "-o", "old.deck", "--to", "pinder-1970")
    assert (refused.exit_code, "all artesian or all water table" in refused.stderr) == (2, True)


@pytest.fixture
def folder(cli):
    cli("convert", FLOW / "leaky.deck", "-o", "folder")
    return Path("folder")


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ",").encode(),
        lambda text: ("Año 1980\n\n" + text.replace("\n", "\n,,\n")).encode("cp1252"),
        lambda text: ('"' + text.strip().replace(",", '","').replace("\n", '"\n"').replace(".", ",") + '"').encode(),
    ],
)
def test_csv_as_spreadsheets_save_it(folder, cli, resave):
    for path in folder.glob("*.csv"):
        path.write_bytes(resave(path.read_text()))
    (folder / "deck.toml").write_bytes((folder / "deck.toml").read_text().replace("\n", "\r\n").encode("utf-16"))
    assert cli("convert", folder, "-o", "back.deck").exit_code == 0
    assert_same_deck(pinder.read("back.deck"), pinder.read(FLOW / "leaky.deck"))


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("deck.toml", "TMAX = 2000.0", "TMAX = 2000,5", "decimal mark is a point"),
        ("deck.toml", "TMAX", "TMAXX", "did you mean TMAX?"),
        ("deck.toml", "format = 1", "format = 2", "later pinder"),
        ("deck.toml", "DIML = 30", "DIML = 31", "has 30 rows of values, but DIML is 31"),
        ("DELX.csv", "1000", '"1,000"', "thousands"),
        ("PERM.csv", "0,", "O,", 'PERM.csv:1: error: column 1 reads "O"'),
        ("PUMP.csv", "0,", "0,5,", "both separators and decimal marks"),
    ],
)
def test_faults_in_a_folder_are_named(folder, cli, file, old, new, words):
    (folder / file).write_text((folder / file).read_text().replace(old, new, 1))
    refused = cli("convert", folder, "-o", "back.deck")
    assert (refused.exit_code, words in refused.stderr, Path("back.deck").exists()) == (2, True, False)


def test_an_edit_too_long_for_four_columns_is_scaled_and_reported(folder, cli):
    values = np.loadtxt(folder / "PERM.csv", delimiter=",") * 1234.567
    np.savetxt(folder / "PERM.csv", values, delimiter=",")
    punched = cli("convert", folder, "-o", "back.deck")
    assert "FACP is set to" in punched.stderr
    assert "of PERM rounded to fit F4.0, by at most" in punched.stderr
    np.testing.assert_allclose(pinder.read("back.deck").scaled("PERM"), values * 1.2e-5, rtol=1e-3)
    assert "may hold edits" in cli("convert", FLOW / "leaky.deck", "-o", folder).stderr


def test_the_original_deck_is_not_replaced_by_its_edited_copy(cli):
    Path("old.deck").write_bytes((FLOW / "leaky.deck").read_bytes())
    cli("convert", "old.deck", "-o", "folder")
    assert cli("convert", "folder", "-o", "old.deck").exit_code == 2
    assert Path("old.deck").read_bytes() == (FLOW / "leaky.deck").read_bytes()
