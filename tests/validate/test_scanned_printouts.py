"""Printouts as a scan's reader leaves them: in their columns, cut into pages, with doubts and specks."""

import json
import random
import re

import numpy as np
import pytest
from click.testing import CliRunner

from pinder.cards.options import Options
from pinder.cli import main
from pinder.printing.environment import load_templates
from pinder.scan.document import PageText
from pinder.scan.result import Scan
from pinder.validate.compare.running import compare
from pinder.validate.printout.reader import read_scanned_printout
from pinder.validate.recover import recover
from tests.support import DECKS, FLOW, PUBLIC, assert_same_deck, needs_public, punched
from tests.validate.support import compared, deck_at, own_listing

DECK = FLOW / "original-watertable.deck"


def scan_of(lines, length=57, in_report=True):
    """Pages lose the blank lines at their edges. In a report each has a head and a number, and lies a little aside."""
    pages = []
    for number, start in enumerate(range(0, len(lines), length), 1):
        body = [
            (" " * (number % 3 * in_report * (number > 1)) + line).rstrip() for line in lines[start : start + length]
        ]
        if in_report:
            body = ["Table 12.  Output of the model (continued)", "", *body, "", f"{number + 40:>60}"]
        pages.append(PageText(number, "\n".join(body).strip("\n").split("\n")))
    return Scan("old.pdf", pages)


def printout_of(lines, **paging):
    return read_scanned_printout(scan_of(lines, **paging), load_templates())


def judged(lines, deck=DECK, **paging):
    return compare(deck_at(deck), printout_of(lines, **paging), Options(), load_templates())


def listing(deck=DECK, lang="en"):
    return own_listing(deck, lang).splitlines()


def line_of(lines, heading, row):
    start = next(index for index, line in enumerate(lines) if line.startswith(heading))
    return next(index for index in range(start, len(lines)) if re.match(rf" *{row} .*\d\.\d", lines[index]))


@pytest.mark.parametrize("deck", [DECK, DECKS / "moc-wellfield.deck"], ids=["pinder", "moc"])
@pytest.mark.parametrize("length", [23, 57])
def test_page_breaks_captions_and_page_numbers_cost_nothing(deck, length):
    assert judged(listing(deck), deck, length=length).totals == compared(deck, own_listing(deck)).totals


def lost(line, span):
    return punched(line, span[0] + 1, " " * (span[1] - span[0]))


FLAWS = {
    "doubt": (lambda line, spans: punched(line, spans[5][1], "?"), 1),
    "speck": (lambda line, spans: punched(line, spans[0][1] + 2, "?"), 0),
    "margin": (lambda line, spans: line + "     ?? ? ???", 0),
    "lost": (lambda line, spans: lost(line, spans[5]), 1),
    "lost last": (lambda line, spans: lost(line, spans[-1]), 1),
    "lost and speck": (lambda line, spans: lost(line, spans[4]) + "   .", 1),
    "parted": (lambda line, spans: punched(line, spans[5][1] - 2, " "), 1),
    "joined": (lambda line, spans: punched(line, spans[5][1] + 1, "?" * (spans[6][0] - spans[5][1])), 1),
    "row number": (lambda line, spans: punched(line, spans[0][1], "?"), 0),
    "lost row number": (lambda line, spans: lost(line, spans[0]), 0),
    "misread row number": (lambda line, spans: punched(line, spans[0][1], "7"), 0),
}


@pytest.mark.parametrize("heading", ["HYDRAULIC HEAD", "INITIAL HEAD"])
@pytest.mark.parametrize("flaw", FLAWS)
def test_a_flaw_costs_only_the_value_that_it_touches(flaw, heading):
    lines = listing()
    index = line_of(lines, heading, 12)
    spoil, cost = FLAWS[flaw]
    lines[index] = spoil(lines[index], [match.span() for match in re.finditer(r"\S+", lines[index])])
    clean = compared(DECK, own_listing(DECK)).totals
    assert judged(lines).totals == clean | {"equal": clean["equal"] - cost, "illegible": cost}


def with_doubts(lines, seed, share):
    dice = random.Random(seed)
    marks = ([("?" if dice.random() < share / (10 if mark == " " else 1) else mark) for mark in line] for line in lines)
    return list(map("".join, marks))


@pytest.mark.parametrize("seed", range(2, 6))
def test_doubts_anywhere_make_no_difference_and_cost_little(seed):
    lang = ("es", "en")[seed % 2]
    totals = judged(with_doubts(listing(lang=lang), seed, 0.004)).totals
    assert totals["different"] == 0
    assert totals["equal"] > 0.95 * compared(DECK, own_listing(DECK)).totals["equal"]


def test_a_changed_digit_is_found_beside_a_doubt_and_named_by_its_page():
    lines = listing()
    index = line_of(lines, "HYDRAULIC HEAD", 12)
    spans = [match.span() for match in re.finditer(r"\S+", lines[index])]
    lines[index] = punched(lost(lines[index], spans[4]), spans[7][0] + 1, "9")
    comparison = judged(lines)
    assert [(one.part, one.row, one.column) for one in comparison.differences] == [("head", 12, 7)]
    assert f"[page {index // 57 + 1}, line {index % 57 + 3}]" in comparison.summary()[1]


def test_handwriting_over_column_headings_and_lost_rules_cost_nothing():
    lines = [line for line in listing() if not re.fullmatch(r" *[-=+]{9,}", line)]
    lines = [
        punched(line, 20, "??????? ????????????") if re.fullmatch(r"( {6,}\d+){5,}", line) else line for line in lines
    ]
    assert judged(lines).totals == compared(DECK, own_listing(DECK)).totals


def test_specks_read_as_punctuation_cost_nothing():
    dice = random.Random(1)
    lines = [re.sub(r"(?<=  ) (?=  )", lambda _: dice.choice(",;:/" + " " * 60), f"{line:140}") for line in listing()]
    totals = judged(lines, in_report=False).totals
    assert totals["different"] == 0
    assert totals["equal"] > 0.99 * compared(DECK, own_listing(DECK)).totals["equal"]


def test_a_look_alike_in_a_map_is_illegible_and_another_symbol_differs():
    lines = listing()
    index = next(index for index, line in enumerate(lines) if re.fullmatch(r" +12 +\w*0\w+", line))
    for symbol, verdicts in (("G", (0, 1)), (" ", (0, 1)), ("7", (1, 0))):
        changed = [*lines[:index], lines[index].replace("0", symbol, 1), *lines[index + 1 :]]
        counts = judged(changed).counts["map"]
        assert (counts["different"], counts["illegible"]) == verdicts


def test_recover_gives_the_deck_back_or_says_where_each_unknown_value_is():
    lines = listing()
    assert_same_deck(recover(printout_of(lines)).deck("old"), deck_at(DECK))
    index = line_of(lines, "INITIAL HEAD", 12)
    lines[index] = lines[index][:-1] + "?"
    recovery = recover(printout_of(lines))
    assert np.argwhere(np.isnan(recovery.arrays["STRT"])).tolist() == [[11, 9]]
    place = rf"STRT row 12, column 10: line \d+ \[page {index // 57 + 1}, line {index % 57 + 3}\]"
    assert re.search(place, recovery.folder_texts()["to-type.txt"])


@needs_public
def test_a_real_modflow_scan_agrees_and_its_text_can_be_given_instead(tmp_path):
    pytest.importorskip("rapidocr")
    deck = str(PUBLIC / "scans" / "modflow-period1.deck")
    pictures = [str(PUBLIC / "scans" / f"modflow-p{number}.png") for number in (5, 6)]
    for printouts in (pictures, [str(tmp_path / "modflow-p5.txt")]):
        outcome = CliRunner().invoke(main, ["compare", deck, *printouts, "-o", str(tmp_path)])
        heads = json.loads((tmp_path / "modflow-period1.compare.json").read_text())["counts"]["head"]
        assert (outcome.exit_code, heads["different"]) == (0, 0)
        assert heads["equal"] + heads["within"] >= 135
