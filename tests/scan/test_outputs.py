import io
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from pinder.cards.diagnostics import LimitExceeded
from pinder.printing.files import write_files
from pinder.scan import outputs, skipping
from pinder.scan.document import Box, DoubtfulCharacter, PageText, Placing
from pinder.scan.pages import open_pages
from pinder.scan.result import Scan
from pinder.scan.sources import MOST_PAGES, chosen_pages
from tests.scan.typed_pdf import placed, typed_pdf
from tests.support import DECKS, ROOT
from tools.reading_score import Score, score

BOX = Box(20, 20, 30, 40)
PLACING = Placing(np.eye(2, 3), left=5, pitch=10, heights=np.array([10, 30, 50]), spacing=20)


@pytest.fixture
def scan():
    paper = np.full((60, 100), 230, np.uint8)
    paper[25:35, 22:28] = 0
    pages = [
        PageText(4, ["<b>", "", "1?"], [DoubtfulCharacter(3, 2, BOX, ("<", " "))], placing=PLACING),
        PageText(5, skipped=skipping.PROSE),
        PageText(6, ["A", "1.?5"], [DoubtfulCharacter(2, 3, BOX, ("3", "8"))], marks=[BOX], placing=PLACING),
    ]
    return Scan("<i>.pdf", pages, {4: lambda: paper, 6: lambda: paper})


def test_lines_count_as_in_an_editor(scan):
    assert scan.text == "<b>\n\n1?\n\fA\n1.?5\n"
    assert scan.places[5] == (6, 2)
    assert [note.message[:20] for note in scan.diagnostics] == [
        "page 5 skipped: it i",
        "1 mark left out, suc",
        "2 doubtful character",
    ]


def test_a_picture_holds_its_columns(scan):
    picture = np.asarray(Image.open(io.BytesIO(scan.picture_of(5, 2, 4))).convert("L"))
    assert [cell.min() < 128 for cell in np.split(picture, 3, axis=1)] == [False, True, False]


@pytest.mark.parametrize(("lang", "words"), [("en", "Line 5"), ("es", "es prosa")])
def test_record_and_page(scan, tmp_path, lang, words):
    _, record, page = (path.read_text("utf-8") for path in write_files(scan.writers(tmp_path, "a", lang)))
    doubt = {"page": 6, "line": 2, "column": 3, "text_line": 5, "box": [20, 20, 30, 40], "readings": ["3", "8"]}
    assert json.loads(record)["doubts"][1] == doubt
    assert words in page
    assert "<pre>1.<mark>?</mark>5</pre>" in page
    assert "&lt;i&gt;.pdf" in page
    assert page.count("data:image/png") == 3


def test_a_long_page_says_what_it_leaves_out(scan, tmp_path, monkeypatch):
    monkeypatch.setattr(outputs, "MOST_LINES_SHOWN", 1)
    page = write_files(scan.writers(tmp_path, "a", "en"))[-1].read_text("utf-8")
    assert page.count("<section") == 1
    assert "Doubtful lines not shown: 1." in page


def test_a_user_can_reword_a_reason_for_skipping(scan, tmp_path):
    (tmp_path / "scan").mkdir()
    (tmp_path / "scan" / "en.toml").write_text(f'[reasons]\n"{skipping.PROSE}" = "a letter"\n')
    page = write_files(scan.writers(tmp_path, "a", "en", tmp_path))[-1].read_text("utf-8")
    assert "Page 5 was skipped: a letter." in page


def test_too_many_pages_are_a_limit():
    with pytest.raises(LimitExceeded):
        chosen_pages(None, MOST_PAGES + 1, "a.pdf")


def test_corrections_are_kept_unless_forced(cli):
    Path("a.pdf").write_bytes(typed_pdf(placed("HEAD 1.5"), placed("HEAD 2.5")))
    text = Path("out/a.txt")
    assert cli("scan", "a.pdf", "-o", "out").exit_code == 0
    assert cli("scan", "a.pdf", "-o", "out", "--pages", "2").exit_code == 0
    assert text.read_text() == "HEAD 2.5\n"
    text.write_text("HEAD 2.6\n")
    assert "may hold corrections" in cli("scan", "a.pdf", "-o", "out").stderr
    assert text.read_text() == "HEAD 2.6\n"
    assert cli("scan", "a.pdf", "-o", "out", "--force").exit_code == 0
    assert text.read_text() == "HEAD 1.5\n\fHEAD 2.5\n"


def test_a_bad_file_does_not_stop_the_rest(cli):
    Image.new("L", (300, 300), 240).save("blank.png")
    Path("a.pdf").write_bytes(typed_pdf(placed("HEAD 1.5")))
    result = cli("scan", "blank.png", "absent.pdf", "a.pdf", "a.pdf", "-o", "out")
    assert result.exit_code == 2
    assert re.search("blank.png: error: .*it is blank.*absent.pdf: error: cannot read", result.stderr, re.S)
    assert sorted(path.name for path in Path("out").glob("*.txt")) == ["a.txt", "a~2.txt"]


def test_without_the_extra_the_command_to_install_it_is_given(tmp_path):
    script = "import sys; sys.modules.update(cv2=None, pypdfium2=None, PIL=None); import pinder.cli; pinder.cli.start()"
    arguments = ["scan", DECKS / "artesian-printout.pdf", "-o", tmp_path]
    result = subprocess.run([sys.executable, "-c", script, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 2
    assert 'pip install ".[scan]"' in result.stderr


def test_the_example_is_copied_whole(cli):
    cli("examples", "mine")
    copy = Path("mine/artesian-printout.pdf")
    assert copy.read_bytes() == (DECKS / copy.name).read_bytes()
    assert len(open_pages(copy, copy.name)) == 3


def test_a_reading_is_scored_value_by_value():
    printed = [["HEAD", "1 10.5 20.5 30.5", "2 41.7 52.7 63.7", "3 88.8 99.9"]]
    read = [["1 10.5 2?.5 30.5", "2 41.1 52.7  63.7 4"]]
    assert score(printed, read) == Score(6, 1, 3, 1, misplaced=1, invented=1, mistakes=[("41.7", "41.1")])
