"""The keyword cards, through a pumping test."""

import json
import tomllib
from pathlib import Path

import openpyxl
import pytest

import pinder
from tests.support import DECKS, ROOT, run_text

HEAD = "*PUMPTEST\nUNITS LENGTH=M TIME=MIN RATE=M3/D\nRATE 788\n"
READINGS = [(1, 0.23), (4, 0.45), (10, 0.6), (27, 0.742), (95, 0.873)]
INLINE = HEAD + "WELL H30 R=30\n" + "".join(f"{t} {s}\n" for t, s in READINGS) + "METHOD THEIS\n"


def transmissivity(text):
    return run_text(text).analyses[0].values["transmissivity"]


@pytest.mark.parametrize(
    "text",
    [
        INLINE.lower().replace(" ", "\t").replace("\n", "  # note\r\n"),
        "# about this test\n\n"
        + INLINE.replace("R=30", "R = 3.0E&01 STEADY=-").replace("H30", '"Pozo nº 1"')
        + "*END\n",
        "".join(f"{line:72}{10 * number:08d}\n" for number, line in enumerate(INLINE.splitlines(), 1)),
        INLINE.replace("METHOD", "50 -\n0 0\nMETHØD"),
    ],
)
def test_spellings(text):
    assert transmissivity(text) == transmissivity(INLINE)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("METHOD", "METODO", ":10:1-6: error: unknown keyword.*did you mean METHOD"),
        ("THEIS", "THEISS", "did you mean THEIS"),
        ("R=30", "R=30 STEDY=1", ":4:15-21: .*did you mean STEADY"),
        ("R=30", "", "WELL needs R="),
        ("R=30", "R=-30", "must be positive"),
        ("0.45", "0,45", ":6:3-6: .*decimal point"),
        ("0.45", "0.45 7", "this has 3 values"),
        ("RATE 788", "RATE 788\nAQUIFER\n5 6", "opens no table"),
        ("RATE 788", "RATE 788\nRATE 0", "later than"),
        ("RATE 788\n", "", "needs a RATE card"),
        ("THEIS", "THEIS WELLS=H3", "did you mean H30"),
        ("THEIS", "THEIS AT=3", "THEIS takes no AT="),
        ("*PUMPTEST", "*PUMPTST", r"did you mean \*PUMPTEST"),
        ("*PUMPTEST", "MY TEST\n*PUMPTEST", "extra line"),
        ("*PUMPTEST", "TITLE MY TEST", "no first card names the kind"),
        ("METHOD", "*END\nMETHOD", r"follows \*END"),
    ],
)
def test_faults_are_named(old, new, words):
    with pytest.raises(pinder.DeckError, match=f"(?s){words}"):
        run_text(INLINE.replace(old, new))


def from_file(options):
    Path("x.deck").write_text(f"{HEAD}WELL H30 R=30 {options}\nMETHOD THEIS\n", "utf-8")
    return pinder.run("x.deck").analyses[0].values["transmissivity"]


PLAIN = "".join(f"{t},{s}\n" for t, s in READINGS)
SPANISH = "Prueba nº 3;;\n;;\nHora;Descenso (m);Tiempo\n;m;min\n" + "".join(f"8h;{s};{t}\n;;\n" for t, s in READINGS)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (PLAIN.encode(), ""),
        (("minutes,drawdown\n" + PLAIN + "120,\n").replace(",", "\t").encode("utf-16"), ""),
        ((SPANISH.replace(".", ",") + "Medido en 1993;;\n").encode("cp1252"), 'TIME=tiempo LEVEL="descenso (m)"'),
    ],
)
def test_tables_as_field_crews_save_them(cli, data, options):
    Path("h30.csv").write_bytes(data)
    assert from_file(f"FILE=H30.CSV {options}") == transmissivity(INLINE)


def test_a_table_from_excel(cli):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Campo")
    for row in [("Oude Korendijk",), (), (None, "t", "s"), *((None, *each) for each in READINGS)]:
        sheet.append(row)
    book.save("test.xlsx")
    assert from_file("FILE=test.xlsx SHEET=campo") == transmissivity(INLINE)
    with pytest.raises(pinder.DeckError, match="did you mean Campo"):
        from_file("FILE=test.xlsx SHEET=campos")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("t,s\n" + PLAIN.replace("0.6", "O.6"), "", 'h.csv:4: error: column 2, LEVEL, reads "O.6"'),
        ("t,s\n" + PLAIN.replace(".", ","), "", "both separators and decimal marks"),
        ("time,drawdown\n" + PLAIN, "LEVEL=drawdwn", "did you mean drawdown"),
        ("t,s\n", "", "no rows of numbers"),
    ],
)
def test_faulty_tables(cli, text, options, words):
    Path("h.csv").write_text(text)
    with pytest.raises(pinder.DeckError, match=words):
        from_file(f"FILE=h.csv {options}")


def test_a_table_is_not_overwritten_by_the_output(cli):
    Path("x.csv").write_text(PLAIN)
    from_file("FILE=x.csv")
    assert (cli("run", "x.deck").exit_code, Path("x.csv").read_text()) == (2, PLAIN)


def test_decks_of_several_kinds_in_one_file(cli):
    flow = (DECKS / "leaky.deck").read_text()
    Path("all.deck").write_text(INLINE + INLINE + "*END\n" + flow + "# again\n" + INLINE)
    assert cli("run", "all.deck").exit_code == 0
    kinds = [json.loads(Path(f"all-{number}.json").read_text("utf-8"))["kind"] for number in range(1, 5)]
    assert kinds == ["pumptest", "pumptest", "flow", "pumptest"]


def test_users_text_stays_text(cli):
    Path("x.deck").write_text(INLINE.replace("H30", '"=1+$a_{$<b>"') + "TITLE <script>alert(1)</script>\n")
    assert cli("run", "x.deck", "--report").exit_code == 0
    page = Path("x.html").read_text("utf-8")
    assert ("<script" in page, "<b>" in page, page.count('src="data:image/png')) == (False, False, 3)
    assert "THEIS,'=1+" in Path("x.csv").read_text()


@pytest.mark.parametrize("english", sorted((ROOT / "templates").glob("*/en.toml")), ids=lambda path: path.parent.name)
def test_both_languages_have_the_same_keys(english):
    def keys(path):
        words = tomllib.loads(path.read_text("utf-8"))
        return {key: sorted(value) if isinstance(value, dict) else None for key, value in words.items()}

    assert keys(english) == keys(english.with_name("es.toml"))
