"""A Spanish run shows no English but card names and option values."""

import gzip
import html
import re
import tomllib
import unicodedata
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

from pinder.flow.conventions import CONVENTION_FIELDS
from pinder.flow.layout import LAYOUTS
from pinder.jobs import KINDS
from tests.support import DECKS, ROOT
from tools import messages as tool

# What a user types or a file holds: commands, options, paths, and cards or cells that a message quotes.
TYPED = re.compile(
    r"""pinder\ (run|check|compare|convert|export|layout|recover|scan|verify)\b | --(set|solver|dialect)\ \S+ | --\S+
    | [\w/\\-]+\.[a-z]{2,}\b | "[^"\n]*" | ^\ +\d+\ \|.* | ^[\w-]+(?=:) | \{.*?\} | \$\w+
    | \w+_\w+ | \[\[?\w+\]\]? | [a-z-]+(=\S*|\ =\ \w*)""",
    re.VERBOSE | re.MULTILINE,
)
# Spanish too, though no translation uses them.
SPANISH_AS_WELL = {"may"}  # mayo


def words_of(text):
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", TYPED.sub(" ", text)))
    return set(re.findall(r"[A-Za-z]{3,}", unaccented))


def texts_in(wording):
    if isinstance(wording, str):
        return [wording]
    parts = wording.values() if isinstance(wording, dict) else wording
    return [text for part in parts for text in texts_in(part)]


def wording_of(lang):
    return texts_in([tomllib.loads(path.read_text("utf-8")) for path in ROOT.glob(f"templates/*/{lang}.toml")])


def vocabulary(texts):
    """In small letters. Within a sentence, a word in capitals is a card name, and is left out."""
    words = set()
    for text in texts:
        is_sentence = re.search("[a-z]", TYPED.sub("", text))
        words |= {word.lower() for word in words_of(text) if not (is_sentence and word.isupper())}
    return words


@cache
def english_words():
    """Those of the English messages and wording that the Spanish ones do not use."""
    entries = [entry for entry in tool.read_translations() if entry.id]
    english = vocabulary(texts_in([entry.id for entry in entries]) + wording_of("en"))
    spanish = vocabulary(texts_in([entry.string for entry in entries]) + wording_of("es"))
    return english - spanish - SPANISH_AS_WELL


@cache
def card_names():
    """With the values that options and conventions take, all in capitals."""
    names = [*KINDS, *CONVENTION_FIELDS]
    for convention in CONVENTION_FIELDS.values():
        names += convention.metadata.get("choices", ["computed"])
    for layout in LAYOUTS:
        names += [spec.name for spec in layout.arrays]
        names += [field.name for card in layout.placed_header.values() for field in card.fields]
    for kind in KINDS.keys() - {"flow"}:
        for keyword in import_module(KINDS[kind]).GRAMMAR.keywords.values():
            items = (*keyword.values, *keyword.options, *keyword.columns)
            names += [keyword.name, *(item.name for item in items)]
            names += [word for item in items if isinstance(item.kind, tuple) for word in item.kind]
    return set(re.findall("[A-Z]+", " ".join(names).upper()))


def english_in(text):
    return {word for word in words_of(text) - card_names() if word.lower() in english_words()}


def text_of_page(path):
    page = re.sub(r"<style>.*?</style>|<[^>]*>", " ", path.read_text("utf-8"), flags=re.DOTALL)
    return html.unescape(page)


@pytest.fixture
def plot_labels(monkeypatch):
    """Gains the text of each plot, which is then not drawn."""
    labels = []

    def keep_labels(picture):
        series = picture.series if hasattr(picture, "series") else picture.marks
        labels.extend([picture.title, picture.x_label, picture.y_label, *(one.label for one in series)])
        return ""

    monkeypatch.setattr("pinder.printing.plots.picture_uri", keep_labels)
    return labels


def test_english_is_noticed():
    assert len(english_words()) > 1000
    assert english_in("el pozo de la row 3 se secó tras 2 hours") == {"row", "hours"}
    assert english_in("POZOS: NOT FIELD DATA") >= {"NOT", "FIELD"}
    assert english_in('WELL dice "dry"; use --set dry-well=shut con wells.deck') == set()


def test_every_example_runs_in_spanish(cli, plot_labels):
    cli("examples", "ejemplos")
    decks = sorted(Path("ejemplos").glob("*.deck"))
    asked = ("-o", "salida", "--lang", "es", "--report")
    ran = cli("run", *decks, *asked)
    with_layout = cli("run", "ejemplos/valley.cards", "--dialect", "ejemplos/valley.toml", *asked)
    assert (ran.exit_code, with_layout.exit_code) == (0, 0), ran.stderr + with_layout.stderr

    listings = {path.name: path.read_text("utf-8") for path in Path("salida").glob("*.lst")}
    pages = {path.name: text_of_page(path) for path in Path("salida").glob("*.html")}
    assert len(listings) == len(pages) == len(list(DECKS.glob("*.deck"))) + 1
    assert max(len(line) for listing in listings.values() for line in listing.splitlines()) <= 132
    assert "abatimiento (m)" in plot_labels

    shown = {"terminal": ran.output + with_layout.output, "plots": "\n".join(plot_labels), **listings, **pages}
    leaks = {name: english_in(text) for name, text in shown.items()}
    assert {name: words for name, words in leaks.items() if words} == {}


def replacing(old, new):
    return lambda data: data.replace(old, new, 1)


def without_card(number):
    return lambda data: b"".join(card for index, card in enumerate(data.splitlines(True), 1) if index != number)


FAULTS = [
    ("leaky", without_card(200), "falta una tarjeta"),
    ("leaky", lambda data: data[:9000].rpartition(b"\n")[0], "tarjetas"),
    ("original-artesian", replacing(b"2000.", b"2OOO."), "letra O en vez de cero"),
    ("original-watertable", lambda data: gzip.compress(data)[:-9], "gzip está dañado"),
    ("wellfield", lambda data: b"%PS\0\0\0" + bytes(range(256)), "datos binarios"),
    ("moc-wellfield", without_card(3), "tarjeta"),
    ("dalem", replacing(b"METHOD    WALTON", b"METHOD    WALTEN"), "¿quiso decir WALTON?"),
    ("synthetic-kriging", replacing(b"synthetic-points", b"puntos"), "no existe el archivo"),
    ("synthetic-mesh", replacing(b"\nOUTLINE", b"\nCONTORNO"), "palabra clave desconocida"),
    ("sipanau", replacing(b"AREA=", b"AREA=-"), "debe ser positivo"),
    ("ihuagil-permeameter", replacing(b"WATER=0.05", b"WATER=5"), "debe ser menor que DEPTH"),
    ("synthetic-airlift", replacing(b"LINE=340", b"LINE=34"), "no llega más abajo del nivel dinámico"),
    ("ihuagil-flood", replacing(b"THICKNESS=90", b"THICKNESS=9"), "bajo la base del acuífero"),
    ("queretaro-regress", replacing(b"OMIT=977-A", b"OMIT=977-Z"), "ningún pozo llamado 977-Z"),
]


@pytest.mark.parametrize(("name", "damage", "spanish"), FAULTS)
def test_a_faulty_deck_is_refused_in_spanish(cli, name, damage, spanish):
    Path("juego.deck").write_bytes(damage((DECKS / f"{name}.deck").read_bytes()))
    ran = cli("run", "juego.deck", "--lang", "es")
    assert ran.exit_code == 2
    assert spanish in ran.stderr
    assert english_in(ran.output) == set()


@pytest.mark.parametrize(
    ("arguments", "english", "spanish"),
    [
        (["run"], "Missing argument", "falta indicar el archivo"),
        (["run", "a.deck", "--rapido"], "No such option", "no existe la opción --rapido"),
        (["run", "a.deck", "--solver", "x"], "Invalid value", "--solver admite uno de estos valores"),
        (["run", "a.deck", "--card", "TMAX"], "should be NAME=VALUE", "debe ser NOMBRE=VALOR"),
        (["recover", "a.lst"], "Missing option", "falta --output"),
    ],
)
def test_usage_errors_follow_an_explicit_language(cli, arguments, english, spanish):
    unasked = cli(*arguments)
    asked = cli(*arguments, "--lang", "es")
    assert unasked.exit_code == asked.exit_code == 2
    assert english in unasked.stderr
    assert spanish in asked.stderr
    assert english not in asked.stderr


def test_without_lang_only_the_listing_is_spanish(cli):
    command = ("run", DECKS / "original-artesian.deck", "--card", "NUMT=2")
    unasked = cli(*command, "-o", "unasked")
    asked = cli(*command, "-o", "asked", "--lang", "es")
    assert "warning: NUMT ends the run after 2 steps" in unasked.stderr
    assert "largest drawdown" in unasked.stdout
    assert "aviso: NUMT termina la corrida tras 2 intervalos" in asked.stderr

    listing = Path("unasked/original-artesian.lst").read_text("utf-8")
    assert "aviso: NUMT termina la corrida tras 2 intervalos" in " ".join(listing.split())
    record = Path("unasked/original-artesian.json").read_text("utf-8")
    assert "NUMT ends the run" in record
    assert record == Path("asked/original-artesian.json").read_text("utf-8")


def test_map_systems_and_agencies_headings_are_spanish(cli):
    Path("puntos.deck").write_text("*KRIGE\nPOINTS DEGREES\n-100.1 20.1 5\n-100.2 20.3 6\n-100.4 20.2 8\nVARIOGRAM\n")
    ran = cli("run", "puntos.deck", "--lang", "es")
    assert "UTM zona 14N" in ran.stderr
    assert "UTM ZONA 14N" in Path("puntos.lst").read_text("utf-8")
    assert "UTM zone 14N" in Path("puntos.json").read_text("utf-8")

    rows = "".join(f"USGS\t1\t2020-01-0{day}\t{10 - day}\n" for day in range(1, 6))
    Path("aforos.rdb").write_text("agency_cd\tsite_no\tdatetime\t1_00060_00003\n5s\t15s\t20d\t14n\n" + rows)
    Path("cuenca.deck").write_text("*RECESSION\nBASIN AREA=900 WET=90\nFLOWS FILE=aforos.rdb UNIT=M3/S\nFIT\n")
    assert '"1_00060_00003 (caudal)"' in cli("check", "cuenca.deck", "--lang", "es").stderr
    assert '"1_00060_00003 (discharge)"' in cli("check", "cuenca.deck").stderr
