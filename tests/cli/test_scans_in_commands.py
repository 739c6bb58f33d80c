"""The commands that take a scan. The reader is replaced by pages made from text."""

import csv
import json
import shutil

import numpy as np
import pytest
from click.testing import CliRunner

import pinder
from pinder.batch.execute import execute_group
from pinder.batch.tasks import Settings, Task
from pinder.cards.attachments import Attachment
from pinder.cards.options import Options
from pinder.cli import main
from pinder.printing.environment import load_templates
from pinder.scan.result import Scan
from tests.test_scanned_decks import narrow_cards, numbered, pages_of
from tests.validate.test_scanned_printouts import DECK, line_of, listing, scan_of

PDF = b"%PDF-1.4 and no more"


def pinder_says(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture
def reading(monkeypatch, tmp_path):
    """Call it with what the reader is to give for old.pdf."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.pdf").write_bytes(PDF)
    return lambda scan: monkeypatch.setattr("pinder.scan.job.read_scan", lambda *_: scan)


def test_the_report_shows_the_differing_value_and_a_corrected_text_is_kept(reading, tmp_path):
    lines = listing()
    index = line_of(lines, "HYDRAULIC HEAD", 12)
    value = lines[index].split()[7]
    lines[index] = lines[index].replace(value, "9" + value[1:], 1)
    scan = scan_of(lines)
    shown = []
    scan.picture_of = lambda line, first, last: (
        shown.append(scan.text.split("\n")[line - 1][first - 1 : last]) or b"png"
    )
    reading(scan)
    assert pinder_says("compare", DECK, "old.pdf", "--report").exit_code == 1
    assert [text.strip() for text in shown] == ["9" + value[1:]]
    assert 'class="clipping" src="data:image/png' in (tmp_path / f"{DECK.stem}.compare.html").read_text()
    text = tmp_path / "old.txt"
    text.write_text(text.read_text().replace("9" + value[1:], value))
    assert "may hold corrections" in pinder_says("compare", DECK, "old.pdf").output
    assert pinder_says("compare", DECK, text).exit_code == 0


def test_a_run_from_a_scan_has_the_clean_heads_and_says_where_it_came_from(reading, tmp_path):
    (tmp_path / "clean.deck").write_text("\n".join(narrow_cards()) + "\n")
    reading(Scan("old.pdf", pages_of(numbered(narrow_cards()), 30)))
    assert pinder_says("run", "old.pdf").exit_code == 0
    clean = pinder.run("clean.deck").head
    np.testing.assert_array_equal(np.load("old.npz")["head"], clean)
    np.testing.assert_array_equal(pinder.run("old.scan.deck").head, clean)
    assert "read from a scan" in "".join(json.loads((tmp_path / "old.json").read_text())["warnings"])


def test_a_printout_is_no_deck_and_other_commands_point_to_scan(reading):
    reading(scan_of(listing()))
    assert "pinder recover" in pinder_says("check", "old.pdf").output
    assert "pinder scan" in pinder_says("verify", "old.pdf").output
    assert "this is no scan" in pinder_says("check", DECK, "--pages", "2").output


def test_a_batch_task_compares_with_its_scan(monkeypatch):
    monkeypatch.setattr("pinder.batch.printouts.read_scan", lambda *_: scan_of(listing()))
    task = Task("a/b.1", "b.deck", DECK.read_bytes(), printout=Attachment(PDF, "b.pdf"))
    [outcome] = execute_group([task], Settings(Options()), load_templates())
    assert outcome.row["comparison"] == "agrees"
    assert {".txt", ".scan.json", ".scan.html", ".compare.json"} <= outcome.sizes.keys()


def test_a_batch_says_once_why_scans_were_not_read_and_skips_a_lone_one(tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    for name in "ab":
        shutil.copy(DECK, folder / f"{name}.deck")
    for name in "abc":
        (folder / f"{name}.pdf").write_bytes(PDF)
    said = pinder_says("batch", folder, "-o", tmp_path / "out", "-j", "1", "--timeout", "300").output
    assert said.count("2 scans not read") == 1
    rows = list(csv.DictReader((tmp_path / "out" / "summary.csv").read_text().splitlines()))
    assert [row["comparison"] for row in rows if row["status"] == "completed"] == ["illegible"] * 2
    assert ["pinder recover" in row["message"] for row in rows if row["status"] == "skipped"] == [True] * 3
