"""Files that cannot be replaced, files left over, and a damaged cache of compiled code."""

import codecs
import errno
import importlib.util
import sys
from pathlib import Path

import pytest

import pinder
from pinder.printing.files import text_writer, write_files
from tests.support import DECKS


def write(folder, text, *names):
    write_files({folder / name: text_writer(text) for name in names})


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("has_links", [True, False])
def test_a_locked_file_leaves_the_old_set(tmp_path, monkeypatch, has_links):
    write(tmp_path, "old", "a.lst", "a.csv", "a.json")
    usual = Path.replace

    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", lambda old, new: refuse() if new.name == "a.csv" else usual(old, new))
    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    with pytest.raises(pinder.DeckError, match=r"(?s)a\.csv.*close it"):
        write(tmp_path, "new", "a.lst", "a.html", "a.csv", "a.json")
    assert contents(tmp_path) == dict.fromkeys(("a.lst", "a.csv", "a.json"), "old")


def test_a_folder_in_the_way_leaves_the_old_set(tmp_path):
    write(tmp_path, "old", "a.lst")
    (tmp_path / "a.csv").mkdir()
    with pytest.raises(pinder.DeckError, match=r"a\.csv.*folder"):
        write(tmp_path, "new", "a.lst", "a.csv")
    assert contents(tmp_path) == {"a.lst": "old"}


def test_only_csv_with_accents_has_a_byte_order_mark(tmp_path):
    write(tmp_path, "Caño", "a.csv", "a.lst")
    write(tmp_path, "Cano", "b.csv")
    assert (tmp_path / "a.csv").read_bytes() == codecs.BOM_UTF8 + (tmp_path / "a.lst").read_bytes()
    assert (tmp_path / "b.csv").read_bytes() == b"Cano"


def test_a_punched_deck_from_an_earlier_run_is_named(tmp_path):
    (tmp_path / "leaky.pch").touch()
    with pytest.warns(pinder.StaleFileWarning, match=r"leaky\.pch"):
        pinder.run(DECKS / "leaky.deck", cards={"PUNCH": "no", "NUMT": 1}).save(tmp_path)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_empty_cache_file_is_compiled_again(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    source = tmp_path / "doubling.py"
    source.write_text("from pinder.compiling import kernel\n@kernel\ndef double(x):\n    return 2 * x\n")

    def double():
        spec = importlib.util.spec_from_file_location("doubling", source)
        monkeypatch.setitem(sys.modules, "doubling", importlib.util.module_from_spec(spec))
        spec.loader.exec_module(sys.modules["doubling"])
        return sys.modules["doubling"].double(4)

    double()
    (cached,) = tmp_path.rglob(f"*.{suffix}")
    cached.write_bytes(b"")
    assert double() == 8
    assert cached.stat().st_size
