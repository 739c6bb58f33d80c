import math
import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pinder.cards.faults import explain_field
from pinder.cards.fields import Format, read_field, read_fields
from pinder.cards.intake import take_in
from tests.support import DATA

GFORTRAN = [line.split("\t") for line in (DATA / "gfortran-read.tsv").read_text("utf-8").splitlines()[1:]]
# A card is padded to 80 columns, where gfortran stops at the end of a short line.
PADDED = {("BZ,F10.2", "15"): "15000000", ("BZ,I10", "12"): "1200000000"}
MANY = 101  # fields that are read by the state machine, however plain


@pytest.mark.parametrize(("descriptor", "card", "gfortran"), GFORTRAN)
def test_agrees_with_gfortran(descriptor, card, gfortran):
    gfortran = PADDED.get((descriptor, card), gfortran)
    text = card.replace("·", " ").replace("(empty)", "").encode().decode("unicode_escape")
    [cards] = take_in(f"TITLE\n{text}\nEND\n".encode(), "x")
    blanks, repeat, single = re.fullmatch(r"(B[ZN],)?(\d(?=[FI]))?(.*)", descriptor).groups()
    field_format = Format.parse(single)
    fields = cards.image[1, : int(repeat or 1) * field_format.width].reshape(-1, field_format.width)
    values = read_fields(fields, field_format)[blanks == "BZ,"]
    among_many = read_fields(np.tile(fields, (MANY, 1)), field_format)[blanks == "BZ,"]
    np.testing.assert_array_equal(among_many[: len(values)], values)

    has_no_digit = bool(text.strip()) and not re.search(r"^[^E]*\d", text)
    if gfortran in ("error", "inf", "nan") or has_no_digit or "," in text:
        assert np.isnan(values[0])
    else:
        assert values.tolist() == [float(number) for number in gfortran.split(",")]


@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(0, 12))
def test_rounds_as_python_does(value, digits):
    text = f"{value:.{digits}E}".rjust(20)
    if "." in text and math.isfinite(float(text)):
        assert read_field(text, Format("E", 20, 10)) == (float(text), float(text))


@pytest.mark.parametrize("descriptor", ["I22", "F22.0", "F22.3", "E22.4", "1PE22.0", "2PF22.1"])
def test_a_field_reads_the_same_alone_and_among_many(descriptor):
    parts = ["", "-", "+"], ["", "0", "37", "2147483648", "12345678901"], ["", ".", ".05"], ["", "E-07", "E+99", " "]
    texts = ["".join(spelling).rjust(22) for spelling in product(*parts)]
    fields = np.frombuffer("".join(texts).encode(), np.uint8).reshape(-1, 22)
    assert len(fields) > MANY
    together = np.column_stack(read_fields(fields, Format.parse(descriptor))).tolist()
    alone = [list(read_field(text, Format.parse(descriptor))) for text in texts]
    assert repr(alone) == repr(together)  # which tells -0.0 from 0.0, and takes NaN as equal


def test_twenty_digits_are_rounded_once():
    assert read_field("12345678901234567891", Format("E", 20, 10))[0] == 1234567890.1234567891


@pytest.mark.parametrize(
    ("text", "words"),
    [("1O5 ", "letter O for zero"), ("****", "overflowed"), ("1,5 ", "comma"), ("\t1. ", "tab"), ("1..5", "two")],
)
def test_faults_are_explained(text, words):
    assert words in " ".join(explain_field(text, Format("F", 4)))
