"""What users stored with release 0.1.0 (903b9f8) still opens whole. These tests are never edited to pass."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

import pinder
from tests.release.observing import (
    SMALL_DECKS,
    STORED,
    command,
    example,
    flow_numbers,
    load,
    names_in_files,
    numbers_in,
)

SMALL = load(STORED / "small.json")
HEADS = load(STORED / "heads.json")
TEMPLATES = STORED / "templates"
BATCHES = {
    "batch": "jegat.deck pinder.deck decks/sipanau.deck",
    "batch-dialect": "jegat.deck --dialect jegat-1977 --card TMAX=100 --set last-step=clip",
}

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def assert_same_run(result, released):
    numbers = flow_numbers(result)
    assert numbers["iterations"] == released["iterations"]
    for name in ("mean_heads", "last_heads"):
        np.testing.assert_allclose(numbers[name], released[name], rtol=0, atol=1e-9)


def assert_agrees(name, listing, lang):
    assert command("compare", STORED / f"{name}.deck", listing, "-o", "compared").exit_code == 0
    [report] = Path("compared").glob("*.json")
    assert load(report)["status"] == "agrees"
    assert load(report)["totals"]["equal"] >= SMALL[name][lang]


def assert_same_model(path, name):
    deck = pinder.read(path)
    original = pinder.read(STORED / f"{name}.deck")
    assert deck.dialect == SMALL[name]["dialect"]
    assert dict(deck.control) == dict(original.control)
    for array, values in original.arrays.items():
        np.testing.assert_array_equal(deck.arrays[array], values, err_msg=array)
    assert_same_run(pinder.run(deck), SMALL[name]["run"])


@pytest.mark.parametrize("name", HEADS)
def test_flow_decks_give_the_released_heads_and_iteration_counts(name):
    assert_same_run(example(name)[1], HEADS[name])


@pytest.mark.parametrize("name", SMALL_DECKS)
def test_punched_deck_restarts(name):
    assert_same_run(pinder.run(STORED / "punched" / f"{name}.pch", cards={"TMAX": 4000}), SMALL[name]["restart"])


@pytest.mark.parametrize("name", SMALL_DECKS)
def test_converted_folder_gives_the_model_back(name):
    assert command("convert", STORED / "converted" / name, "-o", "back.deck").exit_code == 0
    assert_same_model("back.deck", name)


@pytest.mark.parametrize("lang", ["es", "en"])
@pytest.mark.parametrize("name", SMALL_DECKS)
def test_listing_is_compared_and_recovered(name, lang):
    listing = STORED / "listings" / f"{name}-{lang}.lst"
    assert_agrees(name, listing, lang)
    assert command("recover", listing, "-o", "back.deck").exit_code == 0
    assert_same_model("back.deck", name)


@pytest.mark.parametrize("folder", BATCHES)
def test_batch_resumes(folder):
    Path("decks").mkdir()
    for deck in ("jegat.deck", "pinder.deck", "decks/sipanau.deck"):
        shutil.copy(STORED / deck, deck)
    shutil.copytree(STORED / folder, "out")
    outputs = [
        path for path in Path("out").rglob("*") if path.is_file() and path.stem not in ("batch", "summary", "index")
    ]
    for path in outputs:
        os.utime(path, (1e9, 1e9))
    assert command("batch", *BATCHES[folder].split(), "-o", "out").exit_code == 0
    assert outputs
    assert all(path.is_file() for path in outputs)
    if pinder.__version__ == "0.1.0":  # as released, another version runs every deck again
        assert {path.stat().st_mtime for path in outputs} == {1e9}
    assert set(names_in_files("out")["summary.csv"]) >= set(names_in_files(STORED / folder)["summary.csv"])


@pytest.mark.parametrize("lang", ["es", "en"])
@pytest.mark.parametrize("name", SMALL_DECKS)
def test_released_templates_print_the_released_flow_numbers(name, lang):
    assert command("run", STORED / f"{name}.deck", "--templates", TEMPLATES, "--lang", lang).exit_code == 0
    assert_agrees(name, f"{name}.lst", lang)


@pytest.mark.parametrize("name", load(STORED / "members.json"))
def test_released_templates_render_every_kind(name):
    result = example(name)[1]
    overridden = numbers_in(result.listing("en", TEMPLATES))
    assert overridden
    assert numbers_in(result.listing("es", TEMPLATES)) == overridden
    # Today's listing may round a number differently or leave it out.
    current = set(numbers_in(result.listing("en")))
    assert sum(number in current for number in overridden) > len(overridden) / 2


@pytest.mark.parametrize("name", ["run", "compare", "verify", "batch"])
def test_released_templates_serve_every_command(name):
    shutil.copytree(TEMPLATES, "mine")
    for page in (*Path("mine").glob("*/listing.txt"), *Path("mine").glob("*/*.html")):
        page.write_bytes(b"MY OFFICE\n" + page.read_bytes())
    printout = [STORED / "listings" / "jegat-es.lst"] if name == "compare" else []
    report = ["--report"] if name in ("run", "compare") else []
    assert command(name, STORED / "jegat.deck", *printout, *report, "--templates", "mine", "-o", "out").exit_code == 0
    [listing] = Path("out").glob("*.lst")
    assert numbers_in(listing.read_text("utf-8"))
    for page in (listing, *Path("out").glob("*.html")):
        assert "MY OFFICE" in page.read_text("utf-8"), page


def test_partial_override_of_wording():
    Path("mine/flow").mkdir(parents=True)
    Path("mine/flow/en.toml").write_text('step = "OUR OWN STEP"\n')
    result = pinder.run(STORED / "jegat.deck")
    listing = result.listing("en", "mine")
    assert "OUR OWN STEP" in listing
    assert numbers_in(listing) == numbers_in(result.listing("en"))
