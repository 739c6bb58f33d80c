"""Tapes, counted records and listings give the clean deck, with a note."""

import csv
import shutil
import zipfile
from pathlib import Path

import ebcdic
import numpy as np
import pytest

import pinder
from pinder import jobs
from pinder.cards.options import Options
from tests.cards import media
from tests.support import DATA, DECKS, assert_same_deck, lines_of, read_lines

AWKWARD = DATA / "awkward"
GOOD = AWKWARD / "flow" / "hand-good.deck"
NARROW = GOOD.read_text().splitlines()
PROGRAM = ["      READ(5,10) TMAX", "   10 FORMAT(F10.2)", "      END"]
MOC_DECKS = [DATA / "moc" / "t2-periods.dat", DATA / "moc" / "t2-periods.inp"]
COMPANION = ["*KRIGE", "TITLE Wells", "DATA", "0 0 1.5", "10  0 2.5", "1 10 3.5", "END"]


def read(data, **options):
    return [jobs.read_deck(cards, Options(**options)) for cards in jobs.decks_in(data, "t", None, Options(**options))]


def messages(deck, severity):
    return [finding.message for finding in deck.diagnostics if finding.severity == severity]


@pytest.mark.parametrize("path", sorted((AWKWARD / "forms").iterdir()), ids=lambda path: path.stem)
def test_rescued_forms(path):
    [deck] = read(path.read_bytes())
    assert_same_deck(deck, read_lines(NARROW))
    assert messages(deck, "note")
    assert not messages(deck, "warning")
    assert deck.title[0] == ("ACUIFERO DEL RIO, AÑO 1980" if path.stem == "cp284" else "MY FIRST MODEL")


@pytest.mark.parametrize("form", media.FORMS)
def test_every_form_of_every_kind_of_flow_deck(form):
    for lines in (NARROW, lines_of("leaky"), *(path.read_text().splitlines() for path in MOC_DECKS)):
        [clean] = read(media.text(lines))
        [deck] = read(media.FORMS[form](lines))
        assert (deck.control, deck.title[0].strip()) == (clean.control, clean.title[0].strip())
        np.testing.assert_equal(dict(deck.arrays), dict(clean.arrays))
        assert messages(deck, "warning") == messages(clean, "warning")


@pytest.mark.parametrize("form", media.FORMS)
def test_every_form_of_a_companion_deck(form):
    [cards] = jobs.decks_in(media.FORMS[form](COMPANION), "t")
    assert [line.split() for line in cards.lines if line.strip()] == [line.split() for line in COMPANION]
    assert cards.notes


@pytest.mark.parametrize("form", ["aws-labelled", "asa", "indent", "editor"])
def test_forms_under_a_layout_file(form):
    layout = DECKS / "valley.toml"
    lines = layout.with_suffix(".cards").read_text().splitlines()
    [deck] = read(media.FORMS[form](lines), dialect=str(layout))
    assert_same_deck(deck, read_lines(lines, dialect=str(layout)))


@pytest.mark.parametrize("image", [media.simh, media.aws])
def test_a_tape_of_several_files(image):
    files = [media.blocked(media.records(lines)) for lines in (PROGRAM, NARROW, ["NOTES ON THE TAPE"], lines_of("fan"))]
    files.insert(1, [bytes(range(256))])
    for data in (image(*files), image(*media.labelled(*files))):
        first, second = read(data)
        assert_same_deck(first, read_lines(NARROW))
        assert_same_deck(second, read_lines(lines_of("fan")))
        assert sum(note.startswith("skipped") for note in messages(first, "note")) == 3


@pytest.mark.parametrize("form", ["simh", "simh-blocked-ascii", "aws-labelled", "vb", "rdw", "ftp", "vms"])
def test_an_image_cut_anywhere_is_never_misread(form):
    data = media.FORMS[form](NARROW)
    for length in range(1, len(data), len(data) // 23):
        try:
            [deck] = read(data[:length])
        except pinder.DeckError:
            continue
        if not messages(deck, "warning"):
            assert_same_deck(deck, read_lines(NARROW))
    with pytest.raises(pinder.DeckError, match=r"cut short|ends inside"):
        read(data[: len(data) * 2 // 3])


@pytest.mark.parametrize(
    ("page", "title"), [("cp500", "ZONA [NORTE]!"), ("cp037", "WELL #4 [OLD]"), ("cp284", "Cañada #2")]
)
def test_titles_in_each_ebcdic_page(page, title):
    [deck] = read(b"".join(media.records([title, *NARROW[1:]], ebcdic.lookup(page).name)))
    assert deck.title[0] == title


def test_a_deck_with_nothing_in_column_1_keeps_its_columns():
    lines = [" TITLE", " MORE", *("" if line[:1].isalpha() else line for line in NARROW[2:])]
    [deck] = read(media.text(lines))
    assert_same_deck(deck, read_lines(lines))
    assert not deck.diagnostics
    [indented] = read(media.FORMS["indent"](lines))
    assert_same_deck(indented, deck)


def test_a_gap_in_line_numbers_is_a_warning():
    lines = media.FORMS["editor"]([*NARROW, ""]).splitlines(keepends=True)
    [deck] = read(b"".join(lines[:54] + lines[55:]))
    assert "line number 5600 follows 5400" in messages(deck, "warning")[0]


def batch_statuses(cli, source):
    assert cli("batch", source, "-o", "out", "--jobs", "1").exit_code == 0
    with Path("out/summary.csv").open(encoding="utf-8-sig") as summary:
        return [row["status"] for row in csv.DictReader(summary)]


def test_a_batch_reads_every_form_whatever_its_suffix(cli):
    Path("in").mkdir()
    for path in (AWKWARD / "forms").iterdir():
        shutil.copy(path, f"in/{path.stem}.dat")
    assert batch_statuses(cli, "in") == ["completed"] * 12


@pytest.mark.parametrize(("name", "count"), [("mac.zip", 2), ("mac2.zip", 1)])
def test_zips_from_a_mac(cli, name, count):
    assert batch_statuses(cli, AWKWARD / "flow" / name) == ["completed"] * count
    assert list(Path("out").rglob("ACUÍFERO.lst"))


def test_a_zip_with_dos_names(cli):
    with zipfile.ZipFile("dos.zip", "w") as archive:
        archive.write(GOOD, "ACU_FERO.deck")
    Path("dos.zip").write_bytes(Path("dos.zip").read_bytes().replace(b"ACU_F", "ACUÍF".encode("cp850")))
    assert batch_statuses(cli, "dos.zip") == ["completed"]
    assert list(Path("out").rglob("ACUÍFERO.lst"))
