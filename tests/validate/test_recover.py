import tomllib
from pathlib import Path

import numpy as np
import pytest

import pinder
from tests.support import DATA, FLOW, FLOW_CASES


@pytest.mark.parametrize("name", FLOW_CASES)
def test_a_listing_gives_its_deck_back(name, cli):
    original = pinder.run(FLOW / f"{name}.deck")
    original.save(".")
    recovered = cli("recover", f"{name}.lst", "-o", "again.deck")
    assert (recovered.exit_code, recovered.stderr) == (0, "")
    again = pinder.run("again.deck")
    np.testing.assert_array_equal(again.head, original.head)
    assert again.title == original.title


def test_the_1980_scan(cli):
    recovered = cli("recover", DATA / "acarigua-sarare-1980-ocr.txt", "-o", "zona.deck")
    assert (recovered.exit_code, Path("zona.deck").exists()) == (2, False)
    settings = tomllib.loads(Path("zona/deck.toml").read_text("utf-8"))
    assert {name: value for name, value in settings["control"].items() if value != "?"} == {
        **{"DELT": 80, "TMAX": 2000, "QRE": 4e-9, "DIML": 41, "DIMW": 37, "LENGTH": 5, "ERR": 0.1, "FACTOR": 1},
        **{"FACSC": 0.041, "FACB": 1, "FACP": 1.2e-5, "FSL": 0.01, "KTH": 10, "ITMAX": 10, "HYCOND": 0, "SS": 0},
    }
    assert list(settings["options"].values()) == [True] * 4
    expected = ["NUMT: overflowed", *(f"{name}: partial" for name in ("DELX", "DELY", "RATE", "WTABLE"))]
    expected += [f"{name}: missing" for name in ("STRT", "PERM", "BOTTOM", "TOPE", "SC", "SL", "PUMP")]
    assert all(line in recovered.stdout and line in Path("zona/to-type.txt").read_text("utf-8") for line in expected)
    assert "NUMT must still be typed" in cli("convert", "zona", "-o", "zona.deck").stderr


def test_a_gap_is_typed_and_the_folder_converted(cli):
    original = pinder.run(FLOW / "original-watertable.deck", conventions={"step-growth": 1.5})
    text = original.listing("en")
    value = f"{original.deck.arrays['STRT'][1, 8]:.4f}"
    Path("old.lst").write_text(text.replace(value, "2#%.0000", 1))
    recovered = cli("recover", "old.lst", "-o", "old.deck")
    assert ("1 of 456 values unknown" in recovered.stdout, "--set step-growth=1.5" in recovered.stderr) == (True, True)
    Path("old/STRT.csv").write_text(Path("old/STRT.csv").read_text().replace("?", value))
    assert cli("convert", "old", "-o", "old.deck").exit_code == 0
    np.testing.assert_array_equal(pinder.run("old.deck", conventions={"step-growth": 1.5}).head, original.head)
