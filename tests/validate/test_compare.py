import json
import random
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import pinder
from pinder.cards.options import Options
from pinder.printing.environment import load_templates
from pinder.validate.compare.running import compare
from pinder.validate.printout.numbers import read_cells
from pinder.validate.printout.reader import read_printout
from pinder.validate.recover import recover
from tests.support import DATA, FLOW, FLOW_CASES, PUBLIC, assert_same_deck, needs_public
from tools.fuzz_reader import damaged

SMALL = DATA / "archive" / "clean.deck"
LOOK_ALIKES = {"0": "O", "1": "l", "5": "S", ".": ":,"}


@cache
def listing_of(path, lang="es", **conventions):
    return pinder.run(path, conventions=conventions).listing(lang)


def scanned(text, seed=0):
    chance = random.Random(seed)
    swapped = (
        chance.choice(LOOK_ALIKES[mark]) if mark in LOOK_ALIKES and chance.random() < 0.01 else mark for mark in text
    )
    return re.sub(r" {2,}", "\t", "".join(swapped))


def printout(text, *pointers, name="old.lst"):
    return read_printout(text.encode(), name, load_templates(), pointers)


def compared(path, text, *pointers, searching=False, name="old.lst"):
    return compare(pinder.read(path), printout(text, *pointers, name=name), Options(), load_templates(), searching)


@pytest.mark.parametrize("lang", ["es", "en"])
@pytest.mark.parametrize("name", FLOW_CASES)
def test_a_case_agrees_with_its_own_listing_clean_or_scanned(name, lang):
    path = FLOW / f"{name}.deck"
    clean, rough = compared(path, listing_of(path, lang)), compared(path, scanned(listing_of(path, lang)))
    assert (clean.status, clean.totals["within"], clean.totals["illegible"]) == ("agrees", 0, 0)
    assert (clean.printout.unplaced, clean.printout.scan.repairs) == ([], {})
    assert clean.counts["head"]["equal"] == clean.counts["map"]["equal"] == np.isfinite(clean.rerun.head).sum()
    assert clean.counts["balance"]["equal"] == 14 * len(clean.rerun.step)
    assert (rough.status, rough.totals["equal"]) == ("agrees", pytest.approx(clean.totals["equal"], rel=0.002))
    assert rough.printout.scan.repairs["O for 0"] > 50
    assert_same_deck(recover(printout(scanned(listing_of(path, lang)))).deck("x"), pinder.read(path))


@pytest.mark.parametrize("with_echo", [True, False])
def test_a_changed_well_is_located(with_echo):
    deck = pinder.read(FLOW / "fan.deck")
    pumping = deck.arrays["PUMP"].copy()
    pumping[26, 7] += 0.05
    text = pinder.run(replace(deck, arrays=deck.arrays | {"PUMP": pumping})).listing()
    found = compared(FLOW / "fan.deck", text if with_echo else text[text.index("=====") :])
    assert (found.status, found.suspect_well, found.parting.step) == ("differs", (27, 8), 10)


def test_each_verdict():
    text = listing_of(SMALL, "en")
    start = text.rindex("HYDRAULIC HEAD")
    heads = re.findall(r"1\d\d\.\d{3}", text[start:])
    for old, new in (
        (heads[0], f"{float(heads[0]) + 0.5:.3f}"),
        (heads[1], "1#7.123"),
        (heads[3], heads[3].replace(".", "")),
    ):
        text = text[:start] + text[start:].replace(old, new, 1)
    found = compared(SMALL, text)
    assert (found.totals["different"], found.totals["illegible"], found.parting[2:5]) == (1, 2, (44, 2, 3))
    assert "   2    +?.?" in found.listing()
    loose = compare(
        pinder.read(SMALL, cards={"ERR": 0.6}),
        printout(text[start : text.rindex("MASS BAL")]),
        Options(),
        load_templates(),
    )
    assert (loose.status, loose.totals["within"] > 0) == ("agrees", True)


def test_numbers_as_old_printers_left_them():
    cells = read_cells("l2 0.8OOE 02 1:50-2,5O 100.0000100.0000***** 1#3")
    assert [cell.value for cell in cells[:6]] == [12, 80, 1.5, -2.5, 100, 100]
    assert [cell.state for cell in cells[6:]] == ["overflow", "illegible"]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("name", "page"), [("original-watertable", 60), ("leaky", 66)])
def test_missing_pages_make_no_difference(name, page, seed):
    """The pages are about as long as the tables, so that row numbers run on across a gap."""
    chance, lines = random.Random(seed), listing_of(FLOW / f"{name}.deck").split("\n")
    pages = [lines[start : start + page] for start in range(0, len(lines), page)]
    kept = [line for each in pages if chance.random() < 0.7 for line in each]
    assert compared(FLOW / f"{name}.deck", "\n".join(kept)).differences == []


def test_carriage_control_running_heads_and_single_blanks():
    lines = listing_of(SMALL).split("\n")
    clean = compared(SMALL, "\n".join(lines)).totals
    controlled = "\n".join(
        ("1" if line.startswith("=") else "0" if line[:1].isalpha() else " ") + line for line in lines
    )
    assert compared(SMALL, controlled).totals == clean
    assert compared(SMALL, re.sub(" +", " ", "\n".join(lines))).totals == clean
    row = next(number for number, line in enumerate(lines) if line.startswith("   5  "))
    assert compared(SMALL, "\n".join([*lines[:row], "\fCENTRO DE COMPUTACION   PAG. 2", *lines[row:]])).totals == clean


@needs_public
@pytest.mark.parametrize(("name", "nodes"), [("ex01", 49), ("nkmolerat", 96)])
def test_another_programs_head_tables(name, nodes):
    found = compared(PUBLIC / "moc" / f"{name}.deck", (PUBLIC / "moc" / f"{name}.out").read_text())
    assert found.status == "agrees"
    assert found.counts["head"] == {"equal": 3 * nodes, "within": 0, "different": 0, "illegible": 0}
    assert found.counts["iterations"]["equal"] > 1


def test_a_table_pointed_at_by_its_lines():
    heads = np.nan_to_num(pinder.run(SMALL).head[1])
    text = "SIN TITULO\n" + "\n".join(" ".join(f"{value:.2f}" for value in row) for row in heads)
    with pytest.raises(pinder.DeckError, match=r"(?s)nothing legible.*lines 2-13"):
        compared(SMALL, text)
    assert compared(SMALL, text, "2-13=head@20").totals == {"equal": 82, "within": 0, "different": 0, "illegible": 0}
    assert compared(SMALL, text, "2-13=head").status == "differs"


def test_typed_values_at_any_step():
    head = pinder.run(SMALL, cards={"KTH": 1}).head
    text = f"fila;columna;paso;valor\n5;6;33;{head[32, 4, 5]:.2f}\n7;3;;{head[-1, 6, 2]:.4f}\n8;3;;?\n".replace(
        ".", ","
    )
    assert compared(SMALL, text, name="typed.csv").totals == {"equal": 2, "within": 0, "different": 0, "illegible": 1}
    assert compared(SMALL, "5,6,44,100.0\n", name="typed.csv").status == "differs"
    with pytest.raises(pinder.DeckError, match=r"typed.csv:2: .* from 1 to 12"):
        compared(SMALL, "row,column,step,value\n50,6,44,1\n", name="typed.csv")


def without_conventions(text):
    return re.sub(r".*CONVENCION.*\n", "", text)


@pytest.mark.parametrize("growth", [1.5, 1.37])
def test_search_finds_the_growth_and_the_last_step(growth):
    text = without_conventions(listing_of(FLOW / "fan.deck", **{"step-growth": growth, "last-step": "clip"}))
    found = compared(FLOW / "fan.deck", text, searching=True)
    outcome = found.search.as_json()
    assert (found.status, outcome["reproduces"], outcome["no_effect"]) == ("agrees", True, ["leakage-divisor"])
    assert outcome["determined"].items() >= {"step-growth": growth, "last-step": "clip", "first-step": "grown"}.items()
    assert outcome["undetermined"]["dry-well"] == ["stop", "shut"]


def test_search_says_what_a_part_of_a_printout_cannot_tell():
    text = without_conventions(listing_of(SMALL, **{"first-step": "given"}))
    outcome = compared(SMALL, text[: text.index("NUMERO 30")], searching=True).search.as_json()
    assert outcome["determined"]["first-step"] == "given"
    assert outcome["undetermined"]["last-step"] == ["overshoot", "clip", "before"]


@pytest.fixture
def each_plot_drawn_once(monkeypatch):
    """Drawing is nearly all of a report's time, and every report repeats the plots of the run."""
    from pinder.printing import plots

    draw = plots.picture_uri
    drawn = {}

    def draw_once(picture):
        if picture.title not in drawn:
            drawn[picture.title] = draw(picture)
        return drawn[picture.title]

    monkeypatch.setattr(plots, "picture_uri", draw_once)


def test_exit_codes_and_reports(cli, each_plot_drawn_once):
    Path("x.deck").write_text(SMALL.read_text().replace("PIEDMONT FAN", "<script>alert(1)</script>"))
    assert cli("run", "x.deck", "--report").exit_code == cli("compare", "x.deck", "x.lst").exit_code == 0
    assert cli("compare", "x.deck", "x.lst", "--card", "QRE=0", "--report").exit_code == 1
    assert json.loads(Path("x.compare.json").read_text("utf-8"))["first_input_difference"]["name"] == "QRE"
    assert cli("verify", "x.deck", "--card", "TMAX=0.2", "--report").exit_code == 0
    pages = [Path(f"x{kind}.html").read_text("utf-8") for kind in ("", ".compare", ".verify")]
    assert all("&lt;script&gt;" in page and "<script" not in page and "data:image/png" in page for page in pages)
    assert pages[1].count('<span class="different">0.400E-08</span>') == 1
    Path("blank.lst").write_text("[illegible]\n")
    assert cli("compare", "x.deck", "blank.lst").exit_code == 2


def test_random_damage_to_a_printout_never_gives_a_traceback():
    chance, deck, outcomes = random.Random(1), pinder.read(SMALL), set()
    for _ in range(40):
        data = damaged(listing_of(SMALL).encode(), chance)
        try:
            recover(read_printout(data, "x", load_templates())).folder_texts()
            found = compare(deck, read_printout(data, "x", load_templates()), Options(), load_templates())
            outcomes.add(bool(found.listing() and found.as_json()))
        except pinder.DeckError:
            outcomes.add(False)
    assert True in outcomes
