import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pinder
from pinder.moc.punch import punch
from tests.support import DATA, PUBLIC, needs_public
from tests.validate.support import MOC_CASES, compared, deck_at, moc_printout, own_listing

MOC = DATA / "moc"
EX01 = PUBLIC / "moc" / "ex01.inp"
PRINTED = [(PUBLIC / "moc" / f"{name}.inp", name) for name in ("ex01", "ex01d", "ex03a", "ex08", "nkmolerat")]
PRINTED += [(MOC / f"{name}{suffix}", f"made/{name}") for name in MOC_CASES for suffix in (".inp", ".dat")]


def assert_reproduced(comparison):
    assert (comparison.differences, comparison.totals["illegible"], comparison.largest_within) == ([], 0, None)
    assert (comparison.printout.unplaced, comparison.printout.scan.repairs) == ([], {})
    assert set(comparison.compared) >= {"input", "times", "iterations", "head", "drawdown", "balance", "hydrograph"}


@needs_public
@pytest.mark.parametrize(("deck", "name"), PRINTED)
def test_the_programs_printouts_agree_and_leave_only_transport(deck, name):
    text = moc_printout(name)
    comparison = compared(deck, text)
    assert comparison.differences == []
    heads = text.count("HEAD DISTRIBUTION") * int(comparison.rerun.model.aquifer.sum())
    assert comparison.counts["head"] == {"equal": heads, "within": 0, "different": 0, "illegible": 0}
    assert comparison.compared["balance"] == 15 * text.count("RATE MASS BALANCE")
    assert len(comparison.uncompared.other) == text.count("*** WARNING ***")
    assert comparison.largest_within is None


@pytest.mark.parametrize(("name", "lang"), list(zip(MOC_CASES, ["es", "en"] * 3, strict=False)))
def test_our_listing_agrees_and_gives_its_deck_back(cli, name, lang):
    deck = MOC / f"{name}.inp"
    assert_reproduced(compared(deck, own_listing(deck, lang)))
    Path("old.lst").write_text(own_listing(deck, lang), "utf-8")
    assert cli("recover", "old.lst", "-o", "back.inp").exit_code == 0
    back = pinder.read("back.inp")
    assert (back.periods, back.codes, back.subgrid) == (
        deck_at(deck).periods,
        deck_at(deck).codes,
        deck_at(deck).subgrid,
    )
    for array, values in deck_at(deck).arrays.items():
        np.testing.assert_allclose(back.arrays[array], values, rtol=1e-12)


@needs_public
def test_a_pinder_twin_has_each_iteration_count_at_its_own_step():
    twin = pinder.read(PUBLIC / "moc/made/t9-simple.deck", conventions={"step-growth": 1.5, "last-step": "clip"})
    text = moc_printout("made/t9-simple")
    comparison = compared(twin, text)
    assert_reproduced(comparison)
    assert comparison.counts["iterations"]["equal"] == 7 + text.count("NUMBER OF ITERATIONS")


@needs_public
def test_a_table_pointed_at_ends_with_its_lines():
    text = moc_printout("ex01")
    for deck in (EX01, EX01.with_suffix(".deck")):
        assert compared(deck, text, "83-91=T").totals == compared(deck, text).totals


@needs_public
def test_numbers_that_touch_and_lack_their_zero():
    deck = deck_at(EX01)
    thick = replace(deck, arrays=deck.arrays | {"THCK": 10 * deck.arrays["THCK"]})
    text = moc_printout("ex01").replace(" 20.0", "200.0").replace("5.00E-03", "5.00E-04")
    comparison = compared(thick, re.sub(r"(?<=[ -])0\.(?=\d)", ".", text))
    assert_reproduced(comparison)
    assert comparison.totals == compared(deck, moc_printout("ex01")).totals


@needs_public
def test_whole_numbers_that_touch():
    deck = deck_at(EX01)
    raised = replace(deck, arrays=deck.arrays | {"WT": deck.arrays["WT"] + 1000 * (deck.arrays["THCK"] > 0)})
    rows = np.nan_to_num(pinder.run(raised).head[-1]).round().astype(int)
    table = "".join("0" + "".join(f"{head:4d}" for head in row) + "\n" for row in rows)
    text = (
        moc_printout("ex01").partition("\n0  ")[0] + "\n1HEAD DISTRIBUTION - ROW\n NUMBER OF TIME STEPS = 1\n" + table
    )
    assert compared(raised, text).counts["head"] == {"equal": 49, "within": 0, "different": 0, "illegible": 0}


@needs_public
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("91.2600937", "91.26?0937"),
        ("=   21", "=   2?"),
        ("0.89077E+08", "0.89077E+0?"),
        (" 20.0", " ?0.0"),
        ("  91  92  93", "  91   ?  93"),
    ],
)
def test_a_doubt_is_illegible_and_never_different(old, new):
    comparison = compared(EX01, moc_printout("ex01").replace(old, new, 1))
    assert (comparison.status, comparison.totals["illegible"]) == ("agrees", 1)


@needs_public
@pytest.mark.parametrize("first", [100, 120, 640, 970, 1440])
def test_a_lost_page_makes_no_difference(first):
    lines = moc_printout("made/t2-periods").split("\n")
    comparison = compared(MOC / "t2-periods.inp", "\n".join(lines[:first] + lines[first + 60 :]))
    assert (comparison.differences, comparison.compared["head"] > 1500) == ([], True)


@needs_public
def test_recover_checks_its_deck_or_names_what_is_lacking(cli):
    text = moc_printout("orphan-ex01")
    Path("whole.out").write_text(text)
    whole = cli("recover", "whole.out", "-o", "whole.inp")
    assert (whole.exit_code, "it AGREES" in whole.stdout) == (0, True)
    assert compared(Path("whole.inp").resolve(), text).counts["head"]["equal"] == 3 * 49

    Path("coarse.out").write_text(moc_printout("ex01").replace("1.00E-01", "1.01E-01", 1))
    coarse = cli("recover", "coarse.out", "-o", "coarse.inp")
    assert (coarse.exit_code, "too few digits" in coarse.stdout) == (1, True)

    torn = text[: text.index("1AQUIFER THICK")] + text[text.index("1DIFFUSE") :]
    Path("torn.out").write_text(re.sub(r"(PINT .*=).*", r"\1 ******", torn))
    lacking = cli("recover", "torn.out", "-o", "torn.inp")
    assert (lacking.exit_code, Path("torn.inp").exists()) == (2, False)
    assert "THCK: missing" in lacking.stdout
    assert "PINT: overflowed" in lacking.stdout
    assert "? ? ?" in Path("torn.inp.draft").read_text()


def test_the_verdict_says_what_it_covers(cli):
    shutil.copy(MOC / "t1-one.inp", "a.inp")
    Path("a.out").write_text(own_listing(MOC / "t1-one.inp") + "WATER BILL 12.50\n", "utf-8")
    outcome = cli("compare", "a.inp", "a.out", "--uncompared", "--search", "--lang", "en")
    left = json.loads(Path("a.compare.json").read_text("utf-8"))["not_compared"]
    assert (outcome.exit_code, "nothing to try" in outcome.stderr) == (0, True)
    assert re.search(r"compared: input .*iterations .*head .*balance", outcome.stdout)
    for text in (outcome.stdout, Path("a.compare.lst").read_text("utf-8")):
        assert f"not compared: {left['lines']}" in text
        assert "WATER BILL 12.50" in text


def test_a_batch_compares_a_moc_deck_with_the_printout_beside_it(cli):
    Path("in").mkdir()
    deck = deck_at(MOC / "t1-one.inp")
    for name, storage in (("same", deck.control["S"]), ("other", 0.3)):
        Path(f"in/{name}.inp").write_text(punch(replace(deck, control=deck.control | {"S": storage})))
        Path(f"in/{name}.out").write_text(own_listing(MOC / "t1-one.inp"), "utf-8")
    cli("batch", "in", "-o", "out")
    verdicts = {
        path.name: json.loads(path.read_text("utf-8"))["status"] for path in Path("out").rglob("*.compare.json")
    }
    assert verdicts == {"same.compare.json": "agrees", "other.compare.json": "differs"}
