import math

import numpy as np
import pytest
from fortranformat import FortranRecordWriter
from hypothesis import given
from hypothesis import strategies as st

from pinder.cards.fields import Format, read_field
from pinder.printing import blocks
from pinder.printing.charmap import character_map
from pinder.printing.numbers import exact_scientific, fortran, punch_field
from tests.support import DATA

GFORTRAN = [line.split("\t") for line in (DATA / "gfortran-write.tsv").read_text("utf-8").splitlines()[1:]]


def texts(fields):
    return [row.tobytes().decode() for row in fields]


@pytest.mark.parametrize(
    ("descriptor", "value", "gfortran"), [row for row in GFORTRAN if row[1] not in ("inf", "-0.0")]
)
def test_scalars_print_as_in_gfortran(descriptor, value, gfortran):
    number, expected = int(value) if descriptor[0] == "I" else float(value), gfortran.replace("·", " ")
    assert fortran(number, descriptor).replace("-0.00", " 0.00") == expected.replace("-0.00", " 0.00")
    if descriptor[0] == "F" and math.isfinite(number):
        parsed = Format.parse(descriptor)
        assert texts(blocks.fixed(np.array([number]), parsed.width, parsed.decimals)) == [
            expected.replace("-0.00", " 0.00")
        ]


@given(st.lists(st.floats(-1e7, 1e7) | st.integers(-9999, 9999).map(lambda n: n / 2000), min_size=1), st.integers(0, 6))
def test_blocks_print_as_python_does(values, decimals):
    expected = [f"{value:z#16.{decimals}f}" for value in values]
    assert texts(blocks.fixed(np.array(values), 16, decimals)) == expected


@given(st.lists(st.floats(-1e30, 1e30), min_size=1, max_size=5))
def test_echoed_values_lose_no_digit(values):
    assert [float(text) for text in texts(blocks.exact_fields(np.array(values), 8, 2))] == values
    assert float(exact_scientific(values[0])) == values[0]


def test_any_value_read_from_four_columns_can_be_punched_there():
    field = Format("F", 4)
    for text in ("9999", "-999", ".001", "1-99", "12-9", "-1-9", "99+9", "1+30", ".1-9", "-.05", "12.5", "10+9"):
        value = read_field(text, field)[0]
        assert read_field(punch_field(value, field), field) == (value, value)
    assert punch_field(12345.0, field) is None


def test_wide_map_prints_in_strips_and_cycles():
    drawn = character_map(np.arange(300.0).reshape(1, 300), "012", [("W", np.arange(300).reshape(1, 300) == 1)])
    assert [(strip["first"], strip["last"]) for strip in drawn["strips"]] == [(1, 126), (127, 252), (253, 300)]
    assert drawn["strips"][0]["rows"].startswith("   1  0W2012")
    assert drawn["repeats"]


@pytest.mark.parametrize("descriptor", ["E18.7", "E10.3", "E9.3", "E13.6", "E8.1", "F18.4", "F6.3", "F10.1"])
def test_numbers_are_written_as_fortranformat_writes_them(descriptor):
    chance = np.random.default_rng(0)
    values = chance.normal(size=300) * 10.0 ** chance.integers(-12, 17, 300)
    values = [*values, *np.arange(-20, 20) / 16, 0.99999999, -9.9999999e-5, 1234.5, 1e-120, 12345675.0]
    writer = FortranRecordWriter(f"({descriptor})")
    for value in map(float, values):
        rounded = round(value, int(descriptor[-1])) if descriptor[0] == "F" else value
        assert fortran(value, descriptor) == writer.write([rounded])
