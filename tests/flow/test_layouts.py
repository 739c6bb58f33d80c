"""Decks of other offices, read under layout files, in every command."""

import hashlib
import json
import re
import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import pinder
from tests.flow import offices
from tests.flow.offices import FOOT, OFFICES, cards_of, layout_of, text_of
from tests.support import DECKS, ROOT, assert_same_deck, errors_of, lines_of, punched, read_lines, run_text

each_office = pytest.mark.parametrize("office", OFFICES)


@cache
def result_of(office):
    return run_text(text_of(cards_of(office)), dialect=None if office == "jegat" else layout_of(office))


def in_metres(result):
    return result.head[-1] * (FOOT if result.length_unit == "ft" else 1)


@pytest.fixture
def given(office, cli):
    """The arguments that name an office's deck, once it and its layout are in the working folder."""
    Path("old.deck").write_text(text_of(cards_of(office)))
    shutil.copy(layout_of(office), "office.toml")
    return "old.deck", "--dialect", "office.toml"


@each_office
def test_the_heads_are_those_of_the_jegat_deck(office):
    result, expected = result_of(office), result_of("jegat")
    assert (result.status, result.warnings) == ("completed", [])
    assert np.nanmax(expected.drawdown) > 0.5
    np.testing.assert_allclose(result.time, expected.time, rtol=1e-12)
    np.testing.assert_allclose(in_metres(result), in_metres(expected), rtol=0, atol=2e-6 if office == "feet" else 1e-10)


def test_the_listing_names_the_units():
    listing = result_of("feet").listing("en")
    for words in ("HEAD (FT)", "ALLOWED (DAYS)", "STEP (HOURS)", "(GAL/MIN, POSITIVE IN)", "(GPD/FT2)", "(IN/YR)"):
        assert words in listing
    assert not re.search(r"METRES|\(M[/3)]", listing)


@each_office
def test_the_punched_deck_carries_on(office, given, cli):
    halfway = 10 if office == "feet" else 240
    assert cli("run", *given, "--card", f"TMAX={halfway}").exit_code == 0
    assert json.loads(Path("old.json").read_text())["layout_sha256"] == (
        hashlib.sha256(Path("office.toml").read_text().encode()).hexdigest()
    )
    rest = pinder.run("old.pch", dialect=Path("office.toml"), cards={"TMAX": 2 * halfway})
    assert rest.time[-1] == pytest.approx(result_of(office).time[-1], rel=1e-6)
    np.testing.assert_allclose(rest.head[-1], result_of(office).head[-1], atol=1e-5)


@each_office
def test_a_folder_converts_back_by_itself(office, given, cli):
    assert cli("convert", *given, "-o", "folder").exit_code == 0
    Path("office.toml").unlink()
    assert cli("convert", "folder", "-o", "again.deck").exit_code == 0
    again = pinder.read("again.deck", dialect=layout_of(office))
    assert_same_deck(again, result_of(office).deck)
    assert (again.title, again.unused) == (result_of(office).deck.title, result_of(office).deck.unused)
    assert office != "widths" or "ZONE 12" in Path("again.deck").read_text()


@each_office
def test_converting_to_and_from_jegat(office, given, cli):
    Path("jegat.deck").write_text(text_of(cards_of("jegat")))
    assert cli("convert", *given, "-o", "ours.deck", "--to", "jegat-1977").exit_code == 0
    there = cli("convert", "jegat.deck", "-o", "theirs.deck", "--to", "office.toml")
    assert there.exit_code == 0
    assert ("--set first-step=grown" in there.output) == (office == "feet")
    theirs = pinder.run("theirs.deck", dialect="office.toml", conventions={"first-step": "grown"})
    ours = pinder.run("ours.deck", conventions={"first-step": "given" if office == "feet" else "grown"})
    np.testing.assert_allclose(in_metres(theirs), in_metres(result_of("jegat")), atol=1e-5)
    np.testing.assert_allclose(in_metres(ours), in_metres(result_of("jegat")), atol=5e-3)  # four columns


@each_office
def test_compare_and_recover_on_its_own_listing(office, given, cli):
    assert cli("run", *given).exit_code == 0
    compared = cli("compare", "old.deck", "old.lst", *given[1:], "-o", "compared")
    assert compared.exit_code == 0, compared.output
    assert "--dialect" in cli("recover", "old.lst", "-o", "new.deck").output
    assert cli("recover", "old.lst", "-o", "new.deck", *given[1:]).exit_code == 0
    recovered = pinder.read("new.deck", dialect="office.toml")
    assert_same_deck(recovered, result_of(office).deck)
    assert recovered.title == result_of(office).deck.title


@pytest.mark.parametrize("office", ["feet"])
def test_check_verify_and_export(office, given, cli):
    shown = cli("check", *given, "--cards")
    assert shown.exit_code == 0
    assert all(words in shown.output for words in ("DIML", "NWEL", "PUMP entry 3", "gal/min"))
    assert "one value for the array" in cli("layout", layout_of("columns")).output
    assert cli("verify", *given, "-o", "verified").exit_code == 0
    assert cli("export", *given, "-o", "exported").exit_code == 0
    assert any("feet" in path.read_text(errors="ignore").lower() for path in Path("exported").rglob("*.dis"))


@each_office
def test_several_decks_in_a_file_and_sequence_numbers(office, given):
    numbered = [f"{card:80}{number:04}0" for number, card in enumerate(cards_of(office) * 3, 1)]
    Path("tape").write_text(text_of(numbered))
    decks = pinder.read_all("tape", dialect="office.toml")
    assert len(decks) == 3
    assert_same_deck(decks[2], result_of(office).deck)


def test_sequence_numbers_in_the_last_columns():
    numbered = [f"{card:72}ZON{number:04}0" for number, card in enumerate(cards_of("widths"), 1)]
    assert_same_deck(read_lines(numbered, dialect=layout_of("widths")), result_of("widths").deck)


@each_office
def test_a_lost_card_is_located(office):
    cards, placement = cards_of(office), result_of(office).deck.placement
    near = []
    # Neither a blank last card nor a well of a list with no count can be missed.
    for index in range(1, len(cards) - 8, 12):
        with pytest.raises(pinder.DeckError) as refused:
            read_lines(cards[:index] + cards[index + 1 :], dialect=layout_of(office))
        first = next(each for each in refused.value.diagnostics if each.severity == "error")
        reach = placement.block_at(index).card_count if index >= placement.layout.header_cards else 2
        near.append(abs(first.card - 1 - index) <= reach and "pinder layout" not in str(refused.value))
    assert np.mean(near) >= 0.9
    lost = placement.blocks["PERM"].start + 7
    assert "a card is missing in or near PERM" in errors_of(cards[:lost] + cards[lost + 1 :], dialect=layout_of(office))


def test_row_numbers_and_lists_are_checked():
    cards = list(cards_of("widths"))
    cards[9] = punched(cards[9], 1, "  4")
    assert ':10:1-3: error: this card of PERM row 3 is numbered "4"' in errors_of(cards, dialect=layout_of("widths"))
    cards = [*cards_of("feet")[:-1], "WELL    10   2          -100."]
    assert "row 10, column 2, outside the grid" in errors_of(cards, dialect=layout_of("feet"))
    cards[-1] = "WELL     1   2          -100."
    [warning] = read_lines(cards, dialect=layout_of("feet")).diagnostics
    assert (warning.card, warning.columns) == (len(cards), (15, 29))


@each_office
def test_a_deck_of_no_known_layout_ends_with_one_hint(office):
    message = errors_of(cards_of(office))
    assert message.count("pinder layout") == 1
    assert message.endswith("(docs/layouts.md)")


def test_other_arrays_under_a_known_header_get_the_hint_and_a_slip_does_not():
    cards = list(cards_of("jegat"))
    assert "pinder layout" in errors_of(cards[:15] + offices.rows("(7F11.3)", offices.STRT) * 5)
    fan = lines_of("fan")
    for slipped in (
        fan[:5] + fan[6:],
        fan[:300] + fan[301:],
        [*fan[:2], punched(fan[2], 19, "O"), *fan[3:]],
        fan[:300],
    ):
        assert "pinder layout" not in errors_of(slipped)


def test_anisotropy_is_a_stretched_grid(tmp_path):
    """Ty = 4 Tx on a grid gives the drawdown of an isotropic one with half the row heights, under half the rates."""
    layout = tmp_path / "anisotropic.toml"
    layout.write_text(shipped("pinder-1970").replace("# ANISO = 0.5", "ANISO = 4.0"))
    common = {"DELX": 100, "STRT": 0, "T": 0.01 * offices.INSIDE, "S": 0.001, "TMAX": 5, "DELT": 600}
    anisotropic = pinder.build(dialect=layout, DELY=100, PUMP=offices.PUMP, **common)
    stretched = pinder.build(dialect="pinder-1970", DELY=50, PUMP=offices.PUMP / 2, **common)
    heads = [pinder.run(deck, solver="direct").head for deck in (anisotropic, stretched)]
    np.testing.assert_allclose(*heads, atol=1e-8)
    with pytest.raises(pinder.DeckError, match="no cards for this deck's anisotropy"):
        pinder.punch(anisotropic, tmp_path / "lost.deck", dialect="pinder-1970")


def shipped(name):
    return (ROOT / "pinder" / "flow" / "layout" / f"{name}.toml").read_text()


@pytest.mark.parametrize(("dialect", "deck"), [("jegat-1977", "fan"), ("pinder-1970", "original-watertable")])
def test_a_printed_layout_reads_its_dialect(dialect, deck, cli):
    assert dialect in cli("layout").output
    Path("copy.toml").write_text(cli("layout", dialect).output, encoding="utf-16")
    copy, original = pinder.read(DECKS / f"{deck}.deck", dialect="copy.toml"), pinder.read(DECKS / f"{deck}.deck")
    assert (copy.control, copy.options, copy.convergence) == (original.control, original.options, original.convergence)
    np.testing.assert_equal(copy.arrays, original.arrays)


@pytest.mark.parametrize("office", ["widths"])
def test_a_batch_records_the_layout_and_notices_a_change(office, given, cli):
    Path("in").mkdir()
    Path("in/two.dat").write_text(text_of(cards_of(office) * 2))
    command = "batch", "in", "-o", "out", "-j", "1", *given[1:]
    assert "2 run now" in cli(*command).output
    hashes = {json.loads(line)["layout_sha256"] for line in Path("out/batch.jsonl").read_text().splitlines()}
    assert hashes == {json.loads(Path("out/two-1.json").read_text())["layout_sha256"]}
    Path("office.toml").write_text(Path("office.toml").read_text().replace("LENGTH = 5", "LENGTH = 6"))
    assert "2 run now" in cli(*command).output


@pytest.mark.parametrize("office", ["feet"])
def test_a_worker_needs_no_disk(office, given):
    from pinder.batch.execute import execute_group
    from pinder.batch.tasks import Settings, Task
    from pinder.cards.options import Options
    from pinder.printing.environment import load_templates

    settings = Settings(Options("elsewhere/office.toml", layout_data=Path("office.toml").read_bytes()))
    [outcome] = execute_group([Task("old", "old.dat", Path("old.deck").read_bytes())], settings, load_templates())
    assert outcome.row["status"] == "completed"


@pytest.mark.parametrize("office", ["feet"])
def test_kriging_fills_an_array_in_the_layouts_units(office, given, cli):
    Path("points.csv").write_text("X,Y,VALUE\n0,0,9\n9000,0,9\n0,7000,9\n9000,7000,9\n")
    model = "MODEL EXPONENTIAL SILL=1 RANGE=3000"
    target = "DECK FILE=old.deck DIALECT=office.toml UNITS=M/D"
    Path("k.deck").write_text(text_of(["*KRIGE", "POINTS FILE=points.csv", model, target]))
    ran = cli("run", "k.deck", "-o", "out")
    assert ran.exit_code == 0, ran.output
    [filled] = (path for path in Path("out").iterdir() if path.suffix in (".deck", ".pch"))
    conductivity = pinder.run(filled, dialect="office.toml").model.conductivity
    np.testing.assert_allclose(conductivity, 9 / 86400 / FOOT * offices.INSIDE, rtol=1e-8)


@pytest.mark.parametrize("office", ["feet"])
def test_a_study_names_the_layout_of_its_deck(office, given):
    Path("s.deck").write_text(text_of(["*STUDY", "DECK FILE=old.deck DIALECT=office.toml", "PERIOD DRY DAYS=2"]))
    assert pinder.run("s.deck").status == "completed"


def test_the_manual_goes_from_the_program_to_a_run(cli):
    page = (ROOT / "docs" / "layouts.md").read_text("utf-8")
    program, layout, commands = (re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("fortran", "toml", "sh"))
    assert layout == (DECKS / "valley.toml").read_text()
    assert all(each in layout.replace(" ", "") for each in re.findall(r"FORMAT (\(.*\))", program)[1:])
    cli("examples", ".")
    assert [cli(*line.split()[1:]).exit_code for line in commands.splitlines()] == [0, 0, 0]
    run = json.loads(Path("out/valley.json").read_text())
    seconds = run["steps"][-1]["time"]
    assert (run["steps"][0]["dt"], run["steps"][1]["dt"], run["warnings"]) == (6 * 3600, 9 * 3600, [])
    assert run["balance"]["pumping"] == pytest.approx(-800 / 448.831 * seconds, rel=1e-6)  # 448.831 gpm is 1 cfs
    assert run["balance"]["recharge"] == pytest.approx(2 / 12 * 63 * 1000**2 * seconds / (365.25 * 86400))
