"""Looking at pinder as a user's program does. The names and numbers in data/ were taken from 903b9f8 in this way."""

import csv
import inspect
import json
import re
from functools import cache
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import pinder
from pinder.cli import main

STORED = Path(__file__).resolve().parent / "data"
SHIPPED_DECKS = STORED / "decks"
SMALL_DECKS = ("jegat", "pinder")
FLOW_PARTS = {"deck": ("layout", "conventions", "placement"), "result": ("model", "records", "events", "printed")}


def command(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def load(path):
    return json.loads(Path(path).read_text("utf-8"))


@cache
def example(name):
    """A released example deck, and its result."""
    deck = pinder.read(SHIPPED_DECKS / f"{name}.deck")
    return deck, pinder.run(deck)


def key_paths(document, prefix=""):
    """Every key of a JSON document, as `outer/inner`."""
    if isinstance(document, list):
        return {path for entry in document for path in key_paths(entry, prefix)}
    if not isinstance(document, dict) or prefix == "repairs/":  # those keys are wording
        return set()
    nested = {path for key, value in document.items() for path in key_paths(value, f"{prefix}{key}/")}
    return nested | {prefix + key for key in document}


def names_in_files(folder):
    """The JSON keys, array names and CSV headings of each file in a folder."""
    names = {}
    for path in sorted(Path(folder).iterdir()):
        names[path.name] = []
        if path.suffix == ".json":
            names[path.name] = sorted(key_paths(load(path)))
        elif path.suffix == ".npz":
            with np.load(path) as arrays:
                names[path.name] = sorted(arrays)
        elif path.suffix == ".csv":
            names[path.name] = next(csv.reader(path.read_text("utf-8-sig").splitlines()))
    return names


def example_objects(name):
    deck, result = example(name)
    return {"deck": deck, "result": result}


def flow_objects():
    """What `build` and `punch` return, an error, and the parts of a flow deck and its result."""
    deck = pinder.read(STORED / "jegat.deck")
    objects = {"deck": deck, "result": pinder.run(deck), "punched": pinder.punch(deck, "punched.deck")}
    for owner, parts in FLOW_PARTS.items():
        for part in parts:
            value = getattr(objects[owner], part)
            objects[part] = value[0] if part in ("records", "printed") else value
    objects["event"] = pinder.run(deck, cards={"ITMAX": 1}).events[0]
    conductivity = np.pad(np.full((4, 5), 1e-4), 1)
    objects["built"] = pinder.build(DELX=250, DELY=250, STRT=40, PERM=conductivity, SL=0.15, TMAX=720, DELT=600)
    try:
        pinder.read("absent.deck")
    except pinder.DeckError as error:
        objects["error"] = error
        objects["diagnostic"] = error.diagnostics[0]
    return objects


def parameters(function):
    """The names that may be given by position, in order, and those given only by name."""
    declared = inspect.signature(function).parameters.values()
    return {
        "positional": [entry.name for entry in declared if entry.kind == entry.POSITIONAL_OR_KEYWORD],
        "named": [entry.name for entry in declared if entry.kind == entry.KEYWORD_ONLY],
    }


def flow_numbers(result):
    last = result.head[-1]
    sampled = last.ravel()[:: last.size // 11]
    return {
        "iterations": [step["iterations"] for step in result.as_json()["steps"]],
        "mean_heads": np.nanmean(result.head, axis=(1, 2)).tolist(),
        "last_heads": np.nan_to_num([np.nanmin(last), np.nanmax(last), *sampled]).tolist(),
    }


def numbers_in(text):
    return re.findall(r"\d*\.\d+(?:E[-+]\d+)?", text)


def run_other_commands():
    """Run what writes results besides `run`, each into a folder of the current one."""
    deck = STORED / "jegat.deck"
    listing = STORED / "listings" / "jegat-en.lst"
    assert command("compare", deck, listing, "-o", "agrees").exit_code == 0
    assert command("compare", deck, listing, "--set", "step-growth=1.5", "--search", "-o", "differs").exit_code == 1
    assert command("verify", deck, "-o", "verify").exit_code == 0
    assert command("run", deck, "--card", "ITMAX=1", "-o", "stopped").exit_code == 3
    assert command("export", deck, "--format", "csv", "-o", "export").exit_code == 0
    Path("bad.deck").write_text(deck.read_text().replace("2000.", "2X00.", 1))
    checked = command("check", "--json", deck, "bad.deck")
    assert checked.exit_code == 2
    Path("check").mkdir()
    Path("check/check.json").write_text(checked.stdout, "utf-8")
    return {folder: names_in_files(folder) for folder in ("agrees", "differs", "verify", "stopped", "export", "check")}
