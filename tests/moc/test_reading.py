import random
from dataclasses import replace

import numpy as np
import pytest

import pinder
from pinder import DeckError, jobs
from pinder.cards.options import Options
from pinder.moc.punch import punch
from tests.support import DATA, punched
from tools.fuzz_reader import damaged, outcome

MOC = DATA / "moc"
FIXED = (MOC / "t2-periods.dat").read_text().splitlines()
FREE = (MOC / "t2-periods.inp").read_text().splitlines()


def read(lines, ending="\n", **options):
    [cards] = jobs.decks_in(ending.join([*lines, ""]).encode(), "x.dat")
    return jobs.read_deck(cards, Options(**options))


def complaints(lines, **options):
    """Those that the clean deck does not draw."""
    try:
        findings = read(lines, **options).diagnostics
    except DeckError as error:
        findings = error.diagnostics
    return [
        finding for finding in findings if finding.severity != "note" and "replaces the rate" not in finding.message
    ]


def changed(lines, index, card):
    return [*lines[:index], card, *lines[index + 1 :]]


def is_same(deck, clean):
    same_arrays = all(np.allclose(deck.arrays[name], clean.arrays[name], rtol=1e-14, atol=0) for name in clean.arrays)
    return same_arrays and (deck.periods, deck.codes, deck.observations) == (
        clean.periods,
        clean.codes,
        clean.observations,
    )


@pytest.mark.parametrize("path", sorted(MOC.glob("*.dat")), ids=lambda path: path.stem)
def test_both_formats_and_a_punched_copy_hold_the_same_values(path):
    fixed = pinder.read(path)
    assert is_same(pinder.read(path.with_suffix(".inp")), fixed)
    assert is_same(read(punch(fixed).splitlines()), fixed)


@pytest.mark.parametrize(
    "retyped",
    [
        lambda lines: [line.replace(",", " ") for line in lines],
        lambda lines: [line.replace(",", "\t") for line in lines],
        lambda lines: [line.replace(",", " , ") for line in lines],
        lambda lines: [line + "    remark, ft/s" for line in lines],
        lambda lines: [line.replace("0.0 " * 10 + "0.0", "11*0.0") for line in lines],
        lambda lines: [card for line in lines for card in (line, "")],
        lambda lines: [lines[0], lines[1][:21], lines[1][21:], *lines[2:]],
        lambda lines: ["*EXAMPLE 1", *lines[1:]],
        lambda lines: ["", *lines[1:]],
        lambda lines: [*lines, "", "2.65,0,0  left over", "\x1a"],
    ],
)
def test_free_format_as_people_type_it(retyped):
    assert is_same(read(retyped(FREE), "\r\n"), read(FREE))
    assert complaints(retyped(FREE)) == []


def test_fixed_format_with_sequence_numbers():
    numbered = [f"{line:72}MOC{number:05}" for number, line in enumerate(FIXED, 1)]
    assert is_same(read(numbered), read(FIXED))


@pytest.mark.parametrize("lines", [FIXED, FREE], ids=["fixed", "free"])
def test_a_lost_or_doubled_card_gives_the_same_problem_or_a_complaint(lines):
    clean = read(lines)
    for index in range(len(lines)):
        for damaged_lines in (lines[:index] + lines[index + 1 :], lines[: index + 1] + lines[index:]):
            assert complaints(damaged_lines) or is_same(read(damaged_lines), clean), index + 1


@pytest.mark.parametrize(
    ("lines", "place", "words"),
    [
        (changed(FREE, 1, FREE[1].replace("20,", "20.0,", 1)), "2:1-4", "must be a whole number"),
        (changed(FREE, 1, FREE[1].replace(",4,7,", ",0,7,")), "2:17-17", "NPNT is 0"),
        (changed(FREE, 1, FREE[1].replace("11,12", "9999,9999")), "2:6-9", "the limit is 5,000,000"),
        (changed(FREE, 2, FREE[2].replace(",50.0,", ",,")), "3:17-17", "BETA on the second control card is missing"),
        (changed(FREE, 5, "5,55,0.75,0.0"), "6:1-13", "outside the 11 columns and 12 rows"),
        (changed(FREE, 9, FREE[9].replace("1.3", "l.3")), "10:13-15", "T row 2, column 4 reads"),
        (changed(FREE, 9, FREE[9].replace(" 1.3", "")), "10:37-39", "T row 2 has 10 of its 11 values here"),
        (changed(FREE, 9, FREE[9] + " 0.0"), "10:45-47", "the numbers after them are skipped"),
        (FREE[:30], "30", "the deck ends where THCK row 10 should be"),
        (FREE[1:], "1", "one title card"),
        (changed(FIXED, 9, punched(FIXED[9], 15, "1O")), "10:13-16", "T row 2, column 4 reads"),
        (changed(FIXED, 21, punched(FIXED[21], 4, " 40")), "22:4-6", "the outer ring must have no thickness"),
        (changed(FIXED, 2, punched(FIXED[2], 56, "     ")), "3:56-60", "ANFCTR is zero or blank"),
    ],
)
def test_faults_are_located(lines, place, words):
    first = complaints(lines)[0]
    assert (first.place, words in first.message) == (f"x.dat:{place}", True), first


def test_trailing_blanks_are_never_guessed():
    lines = changed(FIXED, 2, punched(FIXED[2], 36, " 500 "))
    with pytest.raises(DeckError, match=r"(?s)XDEL .* is 500 if blanks are ignored, and 5000 .*--set blanks=zero"):
        read(lines)
    assert read(lines, conventions={"blanks": "zero"}).control["XDEL"] == 5000
    assert read(lines, conventions={"blanks": "ignore"}).control["XDEL"] == 500


def test_a_deck_that_reads_in_both_formats_is_refused():
    counts = "".join(f"{count:4}" for count in (1, 1, 3, 3, 100, 1, 3, 0, 50, 0, 4, 1, 0, 0, 0, 0, 0, 0))
    reals = "   1.  .01   .3   0.   0.   0.   0. 100. 100.   0.   0.   1."
    rows = ["   0   0   0", "   0  13   0", "   0   0   0"]
    uniform = "0        1."
    lines = [
        "BOTH",
        counts,
        reals,
        "1        1.",
        *rows,
        *[uniform] * 3,
        " 1" + "        1." * 3 + " 0",
        uniform,
        uniform,
    ]
    with pytest.raises(DeckError, match="moc-fixed or --dialect moc-free"):
        read(lines)
    assert [read(lines, dialect=name).arrays["T"][1, 1] for name in ("moc-fixed", "moc-free")] == [1.3, 13]


def test_a_period_that_ntim_ends_early_lengthens_the_next():
    """The clock does not jump: the second period runs from the end of two steps to the sum of both PINT."""
    result = pinder.run(read(changed(FREE, 1, FREE[1].replace("20,", "2,", 1))))
    second = [record.step for record in result.records if record.period == 2]
    assert second[0].time - second[0].dt == pytest.approx(86400 * 2.4)
    assert second[-1].time == pytest.approx(0.35 * 365.25 * 86400)
    assert any("NTIM ends period 1 after 2 steps" in warning for warning in result.warnings)


def test_steady_flow_is_solved_again_unless_the_flag_is_zero():
    deck = read(FREE, cards={"S": 0, "NTIM": 2})
    assert [record.iterations > 0 for record in pinder.run(deck).records] == [1, 0, 1, 0, 0, 0, 1, 0]
    later = [period._replace(flag=period.flag or -1) for period in deck.later_periods]
    assert pinder.run(replace(deck, later_periods=tuple(later))).records[4].iterations > 0


@pytest.mark.parametrize("name", ["t2-periods.dat", "t2-periods.inp", "t4-wide.dat"])
def test_random_damage_never_gives_a_traceback(name):
    chance = random.Random(name)
    assert {outcome(damaged((MOC / name).read_bytes(), chance)) for _ in range(30)} == {"ran", "refused"}
