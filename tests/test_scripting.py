"""Decks edited and run from Python."""

import copy
import hashlib
import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pinder
from tests.support import DECKS

SHORT = {"NUMT": 3}


def leaky():
    return pinder.read(DECKS / "leaky.deck", cards=SHORT | {"PUNCH": "yes"})


def saved(result, folder):
    files = {path.suffix: path for path in result.save(folder)}
    with np.load(files.pop(".npz")) as arrays:
        heads = arrays["head"].tobytes()
    return {suffix: path.read_bytes() for suffix, path in files.items()} | {"heads": heads}


@pytest.mark.parametrize(
    ("name", "array", "value"),
    [("fan", "PUMP", "TMAX"), ("original-artesian", "T", "TMAX"), ("moc-wellfield", "T", "S")],
)
def test_a_loop_of_scenarios_gives_what_separate_runs_give(tmp_path, name, array, value):
    path = DECKS / f"{name}.deck"
    cards = {} if name.startswith("moc") else SHORT
    deck = pinder.read(path, cards=cards)
    original = deck.arrays[array].copy()
    scenarios = {factor: deck.control[value] * factor for factor in (3, 1 / 3)}
    kept = {}
    for factor, number in scenarios.items():
        deck.arrays[array][:] = original * factor
        deck.control[value] = number
        kept[factor] = pinder.run(deck)
        kept[factor].head[:] = 0
    deck.arrays[array] *= 0
    for factor, number in scenarios.items():
        fresh = pinder.read(path, cards=cards)
        fresh.arrays[array] *= factor
        fresh.control[value] = number
        assert saved(kept[factor], tmp_path / "loop") == saved(pinder.run(fresh), tmp_path / "alone")


def test_values_that_no_longer_fit_are_saved_with_a_warning(tmp_path):
    deck = leaky()
    deck.arrays["PUMP"] /= 7
    files = saved(pinder.run(deck), tmp_path)
    record = json.loads(files[".json"])
    assert any("in the punched deck" in text and "PUMP rounded" in text for text in record["warnings"])
    assert record["edited"] == ["PUMP"]
    assert record["source_sha256"] == hashlib.sha256((DECKS / "leaky.deck").read_bytes()).hexdigest()
    assert record["input_sha256"] != record["source_sha256"]
    np.testing.assert_allclose(pinder.read(tmp_path / "leaky.pch").arrays["PUMP"], deck.arrays["PUMP"], rtol=0.05)


def test_a_built_deck_shares_nothing_and_saves_after_an_edit(tmp_path):
    conductivity = np.ma.masked_equal(np.pad(np.full((4, 5), 1e-4), 1, constant_values=-9), -9)
    deck = pinder.build(DELX=250, DELY=250, STRT=40, PERM=conductivity, SL=0.15, TMAX=1, DELT=600)
    conductivity[:] = 1
    assert deck.scaled("PERM").sum() == pytest.approx(20e-4)
    deck.arrays["PUMP"][2, 2] = 0.0123456
    assert ".pch" in saved(pinder.run(deck), tmp_path)


def test_a_result_is_read_only_but_its_copies_are_not():
    result = pinder.run(leaky())
    for array in (result.problem.model.initial_head, result.problem.periods[0].pumping):
        assert not array.flags.writeable
    listing = result.listing()
    for deck in (result.restart_deck(), copy.deepcopy(result.deck), result.deck, pickle.loads(pickle.dumps(leaky()))):
        deck.arrays["PUMP"] *= 2
        assert pinder.run(deck).as_json()["edited"] == ["PUMP"]
    assert result.listing() == listing


@pytest.mark.parametrize("form", [np.ndarray.tolist, pd.DataFrame, lambda array: array.astype(int), lambda _: 77])
def test_whatever_holds_numbers_can_be_assigned(form):
    deck = leaky()
    deck.arrays["strt"] = form(np.full(deck.shape, 77.0))
    deck.arrays["STRT"][1, 1] += 0.5
    heads = pinder.run(deck).problem.model.initial_head
    assert (heads[1, 1], heads[2, 2]) == (77.5, 77)


@pytest.mark.parametrize(
    ("part", "name", "value", "words"),
    [
        ("arrays", "PUMPS", 0, "did you mean PUMP"),
        ("arrays", "PUMP", "much", "takes numbers"),
        ("arrays", "PUMP", [1, 2], "shape"),
        ("arrays", "PUMP", [[1, 2]], "shape"),
        ("arrays", "STRT", np.ma.masked_all((3, 3)), "masked"),
        ("control", "TMAXX", 1, "did you mean TMAX"),
        ("control", "TMAX", None, "takes a number"),
        ("control", "NUMT", 2.5, "whole number"),
    ],
)
def test_edits_that_cannot_be_used_are_refused(part, name, value, words):
    deck = leaky()
    with pytest.raises(pinder.DeckError, match=words):
        getattr(deck, part).update({name: value})
        pinder.run(deck)
    with pytest.raises(pinder.DeckError):
        pinder.run(replace(leaky(), **{part: {**getattr(leaky(), part), name: value}}))


@pytest.mark.parametrize("name", ["original-artesian", "moc-wellfield"])
def test_an_edited_value_is_not_blamed_on_its_card(name):
    deck = pinder.read(DECKS / f"{name}.deck")
    deck.arrays["T"][3, 3] = -1
    with pytest.raises(pinder.DeckError, match="negative") as refused:
        pinder.run(deck)
    assert refused.value.diagnostics[-1].text is None


def test_a_study_that_is_already_read_takes_options_and_edits(tmp_path):
    (tmp_path / "leaky.deck").write_bytes((DECKS / "leaky.deck").read_bytes())
    path = tmp_path / "study.deck"
    path.write_text("*STUDY\nDECK FILE=leaky.deck\nPERIOD DAYS=1 STEPS=2\n")
    study = pinder.read(path)
    plain = pinder.run(study).frame
    recharged = pinder.run(study, cards={"QRE": 1e-7}).frame
    assert recharged.equals(pinder.run(path, cards={"QRE": 1e-7}).frame)
    assert not recharged.equals(plain)
    study.flow.control["QRE"] = 1e-7
    edited = pinder.run(study)
    assert edited.frame.equals(recharged)
    assert edited.as_json()["edited"] == ["QRE"]


def test_options_that_cannot_apply_are_not_passed_over():
    test = pinder.read(DECKS / "dalem.deck")
    assert sum("no effect" in text for text in pinder.run(test, cards=SHORT, solver="direct").warnings) == 2
    assert not any("no effect" in text for text in pinder.run(test).warnings)
    assert any("already read" in text for text in pinder.run(leaky(), conventions={"blanks": "zero"}).warnings)
    with pytest.raises(pinder.DeckError, match="no such solver"):
        pinder.run(test, solver="drect")


def test_a_results_records_can_be_listed_but_not_changed():
    result = pinder.run(DECKS / "leaky.deck")
    for record, name in ((result.records[0], "iterations"), (result.printed[0], "head"), (result.carried, "volumes")):
        assert name in vars(record)
        with pytest.raises(AttributeError):
            setattr(record, name, 0)
