import random

import numpy as np
import pytest

from pinder.validate.printout.clean import is_clean
from pinder.validate.printout.fields import read_fields
from pinder.validate.printout.numbers import read_cells
from pinder.validate.printout.scan import Line


def random_number(chance):
    def digits(least):
        return "".join(chance.choices("00123456789", k=chance.choice([least, 1, 2, 3, 4, 8, 15, 20])))

    whole = chance.choice(["", "-"]) + digits(1)
    decimal = f"{whole}.{digits(0)}"
    exponent = chance.choice([0, 1, 7, 21, 22, 23, 30, 99])
    return chance.choice([".", whole, decimal, f"{decimal}E{chance.choice('+-')}{exponent:02}"])


def test_whole_arrays_read_as_the_careful_reader_does():
    chance = random.Random(0)
    texts = [" " * chance.randrange(3) + "  ".join(random_number(chance) for _ in range(9)) for _ in range(500)]
    assert all(map(is_clean, texts))
    texts[7] = "l2.5O ***** 1#3 4.0"
    lines = [Line(number, text) for number, text in enumerate(texts, 1)]
    quick = read_fields(lines)
    careful = read_fields(lines, read_cells)
    assert (quick.starts, quick.repairs) == (careful.starts, careful.repairs)
    for name in ("value", "style", "state", "line", "position"):
        np.testing.assert_array_equal(getattr(quick, name), getattr(careful, name))
    is_number = ~np.isnan(careful.value)
    np.testing.assert_allclose(quick.half[is_number], careful.half[is_number], rtol=1e-15)


@pytest.mark.parametrize("line", ["", " ", "1.5-2.5", "1.52.5", ".5", "1E+05", "1.0E+5", "1\t2", "1 ２", "1,5", "- 1"])
def test_anything_else_is_left_to_the_careful_reader(line):
    assert not is_clean(line)
