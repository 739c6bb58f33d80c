"""Field sheets and logger files as they are saved. Unless it is said otherwise, T is 250 m²/d and S is 2e-4."""

import shutil

import pytest

import pinder
from tests.support import DATA, PUBLIC, needs_public

AWKWARD = DATA / "awkward" / "pumptest"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Run a deck, perhaps with more options on its WELL card, more cards, or other words."""
    folder = shutil.copytree(AWKWARD, tmp_path_factory.mktemp("awkward") / "decks")

    def run_deck(name, well="", cards="", swap=("", "")):
        text = (AWKWARD / f"{name}.deck").read_text().replace(*swap)
        (folder / "trial.deck").write_text(text.replace("WELL P ", f"WELL P {well} ") + f"\n{cards}\n")
        return pinder.run(folder / "trial.deck")

    return run_deck


def warnings_of(result):
    return " ".join(finding.message for finding in result.diagnostics if finding.severity == "warning")


def assert_true_aquifer(result):
    values = result.analyses[0].values
    assert (values["transmissivity"], values["storativity"]) == pytest.approx((250, 2e-4), rel=0.01)


@pytest.mark.parametrize(
    "name",
    [
        *("heading-feet", "heading-seconds", "swapped", "spaced-shift2", "hash-heading", "spaced-heading"),
        *("field-footer", "field-elapsed-hms", "field-clock", "negative-times", "injection", "unit-cm", "unit-lmin"),
        "solinst",
    ],
)
def test_read_as_saved(run, name):
    result = run(name)
    assert_true_aquifer(result)
    assert not warnings_of(result)
    assert result.listing()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("xl_datetime", {"cards": 'START "2024-03-05 09:00"'}),
        ("solinst", {"well": "READS=HEIGHT"}),
        ("head-change", {"well": "READS=CHANGE"}),
        ("field-side-by-side", {"swap": ('TIME=Minutes LEVEL="Depth (m)"', "TIME=1 LEVEL=2")}),
        ("logger-started-early", {"cards": "START 600"}),
        ("logger-started-early", {"cards": "START 0:10:00", "swap": ("STATIC=5", "")}),
        ("depth-no-static", {"well": "STATIC=0.9"}),
        ("logger-height-recovery", {"well": "READS=HEIGHT STATIC=10"}),
    ],
)
def test_read_with_the_option_that_says_how(run, name, changes):
    result = run(name, **changes)
    assert_true_aquifer(result)
    assert not warnings_of(result)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("recovery-own-clock-long", "CLOCK=STOP"),
        ("logger-started-early", "started at about 600"),
        ("depth-no-static", "STATIC="),
        ("xl_datetime", "give START"),
        ("logger-height", "READS=HEIGHT"),
        ("logger-height-recovery", "READS=HEIGHT"),
        ("one-well-sign-reversed", "B: the drawdown grows the wrong way"),
        ("steady-with-static", "looks like a depth"),
        ("step-test-well-loss", "well loss,"),
        ("jacob-casing-storage3", "casing storage"),
    ],
)
def test_the_warning_names_the_cause(run, name, cause):
    assert cause in warnings_of(run(name))


def test_a_step_test_gives_its_well_loss(run):
    [fit] = run("step-test-well-loss", swap=("THEIS", "STEP")).analyses
    assert (fit.values["transmissivity"], fit.values["well_loss"]) == pytest.approx((250, 1e-6), rel=0.02)


def test_a_code_for_no_value_is_left_out(run):
    result = run("sentinel")
    assert_true_aquifer(result)
    assert "9999" in warnings_of(result)


def test_clock_times_without_a_colon(run):
    assert_true_aquifer(run("field-hhmm"))


def test_a_faulty_first_row_is_no_heading(run):
    with pytest.raises(pinder.DeckError, match="1 min"):
        run("first-row-typo")


@pytest.mark.parametrize(
    ("name", "well", "transmissivity", "tolerance"),
    [
        ("recovery-own-clock-long", "CLOCK=STOP", 250, 0.02),
        ("jacob-casing-storage3", "", 250, 0.03),
        ("hiddensheet", "", 400, 0.01),
        ("pt_note", "", 400, 0.01),
    ],
)
def test_transmissivity(run, name, well, transmissivity, tolerance):
    assert run(name, well).analyses[0].values["transmissivity"] == pytest.approx(transmissivity, rel=tolerance)


def test_auto_finds_an_undeclared_barrier(run):
    result = run("barrier-unmodelled")
    assert_true_aquifer(result)
    [analysis] = result.as_json()["analyses"]
    assert (analysis["boundary"], analysis["image_distance P"]) == ("BARRIER", pytest.approx(400, rel=0.01))


def public_deck(folder, file, cards):
    shutil.copy(PUBLIC / file, folder / file.split("/")[1])
    (folder / "public.deck").write_text(f"*PUMPTEST\nUNITS LENGTH=M TIME=S RATE=M3/S\n{cards}\n")
    return folder / "public.deck"


@needs_public
@pytest.mark.parametrize(
    ("file", "rate", "boundary", "transmissivity"),
    [("thn_ds1.dat", 0.0132, "BARRIER", 9.8e-4), ("thc_ds1.dat", 0.030, "RECHARGE", 8.7e-3)],
)
def test_auto_finds_hytools_boundaries(tmp_path, file, rate, boundary, transmissivity):
    deck = public_deck(tmp_path, f"well-tests/{file}", f"RATE {rate}\nWELL P R=20 FILE={file}\nMETHOD AUTO")
    [analysis] = pinder.run(deck).as_json()["analyses"]
    assert analysis["boundary"] == boundary
    assert analysis["transmissivity"] == pytest.approx(transmissivity * 86400, rel=0.05)
    assert "boundary_or_delay" in analysis["findings"]


@needs_public
@pytest.mark.parametrize(
    ("file", "options", "start", "seconds", "drawdown"),
    [
        ("solinst.csv", "", "2012-07-30 09:00", 900, 0.866 - 0.868),
        ("solinst.lev", "", "2010-08-05 10:10:40", 300, (0.2732 - 0.2882) * 0.3048),
        ("diver.mon", "", "2008-10-03 16:00", 900, 13.481 - 13.554),
        ("insitu.csv", "TIME=1 LEVEL=3 READS=CHANGE", "2014-03-19 16:05:22", 900, -594.037),
    ],
)
def test_logger_files_are_read_unchanged(tmp_path, file, options, start, seconds, drawdown):
    """They are no pumping tests, and the last holds conductivity: the second reading shows that each was understood."""
    cards = f"RATE 0.01\nWELL P R=20 FILE={file} {options}\nMETHOD THEIS"
    deck = pinder.read(public_deck(tmp_path, f"field-files/{file}", cards))
    [well] = deck.test.wells
    assert deck.date_at(0) == start
    assert (well.time[0] * 86400, well.drawdown[0]) == pytest.approx((seconds, drawdown))
