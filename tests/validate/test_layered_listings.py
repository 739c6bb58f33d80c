"""Heads as MODFLOW prints them."""

import re

import numpy as np
import pytest

import pinder
from pinder.printing.environment import load_templates
from pinder.validate.compare.page import pictures
from pinder.validate.printout.reader import read_printout
from tests.support import DATA, PUBLIC, needs_public
from tests.validate.support import compared, own_listing

SMALL = DATA / "archive" / "clean.deck"
ALL_EQUAL = {"equal": 82, "within": 0, "different": 0, "illegible": 0}


@pytest.fixture(scope="module")
def heads():
    return pinder.run(SMALL).head[-1]


def wrapped(fields, lead, per_line):
    lines = ["".join(fields[start : start + per_line]) for start in range(0, len(fields), per_line)]
    return lead + f"\n{'':5}".join(lines) + "\n"


def table(heads, layer=1, step=44, period=1, label="HEAD IN LAYER", per_line=7):
    text = f"1     {label} {layer:2} AT END OF TIME STEP {step:2} IN STRESS PERIOD {period:2}\n  {'-' * 60}\n\n"
    text += wrapped([f"{column + 1:12}" for column in range(heads.shape[1])], " " * 5, per_line) + f" {'.' * 90}\n"
    for number, row in enumerate(np.nan_to_num(heads, nan=999.99), 1):
        text += wrapped([f"{head:#12.5g}" for head in row], f"0{number:3} ", per_line)
    return text


@pytest.mark.parametrize("per_line", [4, 9, 20])
@pytest.mark.parametrize("ring", [np.s_[:, :], np.s_[1:-1, 1:-1]])
def test_with_or_without_the_dead_ring(heads, ring, per_line):
    assert compared(SMALL, table(heads[ring], per_line=per_line)).counts["head"] == ALL_EQUAL
    changed = heads.copy()
    changed[4, 5] += 1
    [difference] = compared(SMALL, table(changed[ring], per_line=per_line)).differences
    assert (difference.row, difference.column) == (5, 6)


def test_by_an_added_label_and_by_its_lines(heads, tmp_path):
    text = table(heads[1:-1, 1:-1], label="WATER LEVELS OF LAYER")
    with pytest.raises(pinder.DeckError, match="nothing legible"):
        compared(SMALL, text)
    (tmp_path / "printout").mkdir()
    (tmp_path / "printout" / "labels.toml").write_text('[heading]\nhead = ["WATER LEVELS OF LAYER"]\n')
    assert compared(SMALL, text, templates=tmp_path).counts["head"] == ALL_EQUAL
    assert compared(SMALL, text + table(heads + 5, label="X"), f"1-{text.count(chr(10))}=head").totals == ALL_EQUAL


def test_other_layers_and_later_periods_are_left_out_and_said_to_be(heads):
    comparison = compared(SMALL, table(heads + 3) + table(heads, layer=2) + table(heads - 1, layer=2, step=1, period=2))
    assert comparison.totals == ALL_EQUAL
    assert "only layer 2" in " ".join(comparison.warnings)
    assert "later periods are not compared" in " ".join(comparison.warnings)
    assert len(comparison.uncompared.other) >= 2 * 24


@needs_public
def test_the_sample_listing_gives_every_head_of_each_layer():
    printout = read_printout((PUBLIC / "modflow-1984/twri.lst").read_bytes(), "twri.lst", load_templates())
    printout.place((17, 17))
    assert [(table.layer, np.isfinite(table.value).sum()) for table in printout.tables] == [
        (1, 225),
        (2, 225),
        (3, 225),
    ]
    assert printout.tables[0].value[1, [1, 2, 8, 15]].tolist() == [0, 24.94, 100.0, 127.4]


@needs_public
@pytest.mark.parametrize("columns", ["1 2 3 4 5 6 7 8 9 10", "1 2 3 4 5 E5T?MATE OF 8 9 1??", "1 2 3 4 5 ? ? 8 9 1?"])
def test_a_scanned_table_with_handwriting_and_a_page_break_inside_a_row(columns):
    first = "0.0000 0.4052 0.7351 0.9909 1.173 1.282 1.318 1.282 1.173 0.9909"
    rows = [f"{row:4}  {first}\n      0.7351 0.4052 0.0000\n\n" for row in range(1, 12)]
    rows[7] = (
        f"   ?  {first.replace('0.0000', '0.0??0')}\n\fOutput from MO? ?W_FOPT  , Jul 7, 19\n\n 0.7351 0.4052 0.0000\n"
    )
    text = f"  HEAD IN LAYER  1 AT END OF TIME STEP  1 IN STRESS PERIOD  1\n  -----\n  {columns}\n  11 12 13\n ......\n"
    text += "".join(rows) + "  VOLUMETRIC BUDGET FOR ENTIRE MODEL AT END OF TIME STEP  1 IN STRESS PERIOD  1\n"
    text += "  NUMBER OF TIME STEPS = 1\n  INITIAL TIME STEP SIZE = 30.00000\n"
    totals = compared(PUBLIC / "scans/modflow-period1.deck", text).totals
    assert totals == {"equal": 142, "within": 0, "different": 0, "illegible": 1}


def test_labels_are_matched_in_any_units():
    text = own_listing(SMALL)
    in_feet = text.replace("(M/S)", "(GALLONS PER DAY PER FT2)").replace("(M)", "(FT)").replace("(M3", "(FT3")
    reworded = compared(SMALL, in_feet.replace("ALLOWED (HOURS)", "ALLOWED (DAYS)"))
    assert (reworded.totals, reworded.printout.scan.repairs) == (compared(SMALL, text).totals, {})


def test_the_report_opens_with_the_differences_and_shows_one_at_a_well(heads):
    well = tuple(np.argwhere(pinder.read(SMALL).arrays["PUMP"] > 0)[0])
    changed = heads.copy()
    changed[well] += 1
    comparison = compared(SMALL, table(changed))
    assert re.search(r'(?s)class="verdict differs">DIFFERS.*<table>.*</table>.*<img', comparison.report("en"))
    words = (load_templates().words(kind, "en") for kind in ("flow", "compare"))
    picture = pictures(comparison.rerun, comparison.mapped, *words)[0]
    assert np.argwhere(np.nan_to_num(picture.values)).tolist() == [list(well)]
    assert picture.marks[0].x.size == np.count_nonzero(comparison.rerun.problem.peak_pumping) - 1
