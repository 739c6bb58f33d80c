"""Paths and deck builders that the tests share."""

import os
from pathlib import Path

import numpy as np
import pytest

from pinder import DeckError, jobs
from pinder.cards.cards import Cards
from pinder.cards.options import Options
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import LAYOUTS
from pinder.flow.reading.reader import read_deck

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
FLOW = DATA / "flow"
DECKS = ROOT / "decks"
PUBLIC_SETTING = os.environ.get("PINDER_PUBLIC_DATA", "")
PUBLIC = Path(PUBLIC_SETTING).resolve()
FLOW_CASES = sorted(path.stem for path in FLOW.glob("*.deck"))

needs_public = pytest.mark.skipif(
    not (PUBLIC_SETTING and PUBLIC.is_dir()), reason="PINDER_PUBLIC_DATA does not name a folder of public data"
)

CONTROL = {
    **dict.fromkeys(("FACTOR", "FACSC", "FACS", "FACB", "FACP", "FACT", "FACW", "FSL", "FTOPE", "SPACNG"), 1.0),
    **dict.fromkeys(("QRE", "HYCOND", "SS", "SUM", "CONET", "PUMPT", "DELQT", "FLUXT", "DIFFT"), 0.0),
    **{"TMAX": 100.0, "NUMT": 1000, "ITMAX": 5000, "KTH": 5, "LENGTH": 6, "ERR": 1e-9, "DELT": 3600.0},
}


def interior(shape, value=1.0):
    """`value` inside a dead outer ring."""
    array = np.zeros(shape)
    array[1:-1, 1:-1] = value
    return array


def one_node(shape, row, column, value):
    array = np.zeros(shape)
    array[row, column] = value
    return array


def make_deck(shape, layout=LAYOUTS[0], **given):
    """A deck from control values and arrays by card name. Spacings default to 100 and other arrays to zero."""
    control = CONTROL | {"DIML": shape[0], "DIMW": shape[1]} | given
    arrays = {
        spec.name: np.broadcast_to(given.get(spec.name, 100.0 * spec.name.startswith("DEL")), spec.shape(*shape)) * 1.0
        for spec in layout.arrays
    }
    options = frozenset({"PUNCH", "CONTOUR", "NUMERIC", "CHECK"})
    return FlowDeck(layout, ("TEST", "DECK"), {name: control[name] for name in layout.fields}, options, arrays)


def lines_of(name):
    return (FLOW / f"{name}.deck").read_text().split("\n")[:-1]


def punched(line, column, text):
    """The card with `text` punched over it from `column`, counted from 1."""
    line = line.ljust(column - 1)
    return line[: column - 1] + text + line[column - 1 + len(text) :]


def read_lines(lines, **options):
    return read_deck(Cards(list(lines), "test.deck"), Options(**options))


def run_text(text, **options):
    [cards] = jobs.decks_in(text.encode(), "test.deck")
    return jobs.run_deck(jobs.read_deck(cards, Options(**options)), Options(**options))


def four_figures(*values):
    return [float(f"{value:.4g}") for value in values]


def errors_of(lines, **options):
    with pytest.raises(DeckError) as refused:
        read_lines(lines, **options)
    return str(refused.value)


def assert_same_deck(deck, expected):
    assert (deck.layout, dict(deck.control), deck.options) == (expected.layout, expected.control, expected.options)
    for name, values in expected.arrays.items():
        np.testing.assert_array_equal(deck.arrays[name], values, err_msg=name)
