"""Formats, faulty layout files, and punching and reading under random layouts."""

import random
import tomllib
from pathlib import Path

import numpy as np
import pytest
from fortranformat import FortranRecordReader

import pinder
from pinder.cards.formats import parse_format, parsed_items
from pinder.flow.blocks import Block
from pinder.flow.editing.fitting import fitted
from pinder.flow.layout import SHIPPED, load_dialect
from pinder.flow.layout.describing import described
from pinder.flow.punch import punch
from tests.flow.offices import cards_of, layout_of, text_of
from tests.support import make_deck, read_lines

REAL_FORMATS = [
    "(8F10.4)",
    "(20F4.0)",
    "(10F7.2)",
    "(5E15.7)",
    "(1P6D12.4)",
    "(4(2X,G12.5))",
    "(-2P,9F8.1)",
    "(26F3.1)",
]
REAL_FORMATS += ["(F9.2,3F6.0/(4X,5F8.3))", "(2(F8.2,1X,E11.3))", "(T11,6F9.1)", "(3F8.0//2F12.2)"]


@pytest.mark.parametrize("statement", REAL_FORMATS)
def test_fields_are_where_fortranformat_reads_them(statement):
    card_format = parse_format(statement)
    cards = [""] * (card_format.field(29).card + 1)
    for position in range(30):
        field = card_format.field(position)
        cards[field.card] = cards[field.card].ljust(field.start) + f"{position + 10}.".rjust(field.format.width)
    values = FortranRecordReader(statement).read("\n".join(cards[: len(card_format.first.extents)]))
    scale = 10.0 ** card_format.field(0).format.scale
    assert [value * scale for value in values] == pytest.approx(range(10, 10 + len(card_format.first.fields)))


def test_plain_formats_are_read_as_fortranformat_reads_them():
    assert parse_format("10 format (F10.2, 4I10, 2A4, E9.1)").first == parse_format("(F10.2,4(I10),2A4,E9.1)").first
    assert len(parsed_items("(I5,2(F4.0),F3.0)")[1]) == 3


def random_layout(chance):
    values = ["TMAX", "DIML", "DIMW", "DELT", "ERR", "QRE", "KTH", "FACP", "NWEL", "PUNCH", "-", "ANISO", "DELY"]
    chance.shuffle(values)
    whole = {"DIML": "I4", "DIMW": "I6", "KTH": "G8.0", "NWEL": "I3", "PUNCH": chance.choice(["A5", "A4", "I2"])}
    is_counted = chance.random() < 0.5
    values = [name for name in values if is_counted or name != "NWEL"]
    text = f"title_cards = {chance.randrange(4)}\n"
    while values:
        names = [values.pop() for _ in range(min(len(values), chance.randint(1, 5)))]
        fields = [whole.get(name, chance.choice(["F10.2", "E12.4", "D14.6", "2X,G10.3"])) for name in names]
        text += f'[[card]]\nformat = "({chance.choice([",", "/"]).join(fields)})"\nnames = {names}\n'
    arrays = ["DELX", "STRT", "PERM", "BOTTOM", "S", "RATE", "RECH", "PUMP"]
    chance.shuffle(arrays)
    for name in arrays:
        if name == "PUMP":
            ending = 'count = "NWEL"' if is_counted else f"end = {chance.choice([0, -1, 99])}"
            text += f'[wells]\nformat = "({chance.randint(1, 4)}(2I4,F10.0))"\n{ending}\n'
            continue
        statement, order = chance.choice([*REAL_FORMATS, "(16I5)"]), chance.choice(["rows", "columns", "stream"])
        is_numbered = name != "DELX" and order != "stream" and chance.random() < 0.3
        statement = chance.choice(["(I3,7F9.2)", "(I4/(6E12.4))", "(I2,9I5)"]) if is_numbered else statement
        text += f'[[array]]\nname = "{name}"\nformat = "{statement}"\norder = "{order}"\n'
        text += "row_numbers = true\n" * is_numbered
        if name != "PERM" and chance.random() < 0.4:
            names = chance.choice([["MULTIPLIER", "VARIES"], ["VALUE", "UNIFORM"], ["VALUE", "-"], ["MULTIPLIER", "-"]])
            text += f'parameter_card = {{ format = "(E10.3,I5)", names = {names} }}\n'
    return text


@pytest.mark.parametrize("seed", range(40))
def test_punching_then_reading_under_a_random_layout(seed, tmp_path):
    chance, numbers = random.Random(seed), np.random.default_rng(seed)
    path = tmp_path / "random.toml"
    path.write_text(random_layout(chance))
    [layout] = load_dialect(path).layouts
    shape = (chance.randint(3, 12), chance.randint(3, 23))
    given = {
        "DELX": numbers.uniform(50, 90, shape[1]),
        "STRT": numbers.uniform(60, 90, shape),
        "PERM": np.pad(numbers.uniform(1, 9, shape)[1:-1, 1:-1], 1),
        "BOTTOM": chance.choice([-5, numbers.uniform(-9, 9, shape)]),
        "S": chance.choice([2, numbers.uniform(1, 3, shape)]),
        "PUMP": numbers.normal(size=shape) * (numbers.random(shape) < 0.1),
        "RECH": chance.choice([0, 3]),
        **dict.fromkeys(("FACX", "FACH", "FACR", "ANISO"), 1.0),
        "ERR": 1e-3,
    }
    deck = fitted(make_deck(shape, layout, **given))
    for name in ("DELX", "STRT", "PERM"):
        np.testing.assert_allclose(deck.scaled(name), given[name], atol=0.51)
    cards = punch(deck).splitlines()
    read = read_lines(cards, dialect=str(path))
    assert (read.control, read.options & {"PUNCH"}) == (deck.control, {"PUNCH"})
    np.testing.assert_equal(dict(read.arrays), dict(deck.arrays))
    assert len(cards) == read.placement.card_count
    for block in (each for each in read.placement.sections if isinstance(each, Block)):
        assert sorted(index for card in range(block.start, block.stop) for index in block.indices_on(card)) == list(
            range(np.prod(block.shape))
        )


FAULTS = [
    ("title_cards = 0", "title_cards = ", "this is not TOML"),
    ("title_cards = 0", "title_card = 0", "did you mean title_cards?"),
    ("title_cards = 0", 'title_cards = "two"', "should be a whole number"),
    ('length = "feet"', 'length = "yards"', 'length should be "m" or "ft"'),
    ('pumping = "gal/min"', 'pumping = "ft/d"', "no unit of pumping"),
    ('pumping = "in"', 'pumping = "up"', "known: out, in"),
    ('first-step = "given"', 'frist-step = "given"', "did you mean first-step?"),
    ("PUNCH = true", "DIML = 9", "DIML is fixed here, and also read"),
    ("PUNCH = true", "SPACING = 2.0", "did you mean SPACNG?"),
    ('"(5I5, 2E15.7)"', '"(5I5, 2E15)"', "E15 needs its decimals"),
    ('"(5I5, 2E15.7)"', '"(5I5, 2Q15.7)"', "character q not recognised"),
    ('"(5I5, 2E15.7)"', '"(5I5, 2(E15.7)"', "brackets do not match"),
    ('"(5I5, 2E15.7)"', '"(5I5, 2E35.7)"', "a card has 80"),
    ('"(5I5, 2E15.7)"', '"(9999(9999(9999I1/)))"', "too many fields"),
    ('"ERR", "SUM"]', '"ERR"]', "6 names for the 7 fields"),
    ('"LEAKY", "ERR"', '"ERR", "LEAKY"', "ERR is a real number, but its field in columns 21-25 is I5"),
    ('"KTH", "TMAX"', '"KTH", "NUMT"', "NUMT is a whole number"),
    ('"DELT", "CDLT"', '"DELT", "TIMX"', "did you mean CDLT?"),
    ('"DELT", "CDLT"', '"DELT", "ERR"', "ERR is read twice"),
    ('names = ["HYCOND"]', 'nmaes = ["HYCOND"]', "did you mean names?"),
    ('name = "TOPE"', 'name = "TOP"', "did you mean TOPE?"),
    ('name = "TOPE"', 'multiplier = "FTOPE"\nname = "TOPE"', "no card holds the multiplier of TOPE"),
    ('name = "TOPE"', 'when = "CONFINED"\nname = "TOPE"', "no card before this has the option CONFINED"),
    ('name = "TOPE"', 'order = "colums"\nname = "TOPE"', "did you mean columns?"),
    ('"(8F9.5)"', '"(I3, 8F9.5)"', "add row_numbers = true"),
    ('"ROW", "COLUMN"', '"ROW", "ROW"', "ROW, COLUMN and RATE, once each"),
]


def fault_in(text):
    with pytest.raises(pinder.DeckError) as refused:
        load_dialect("faulty.toml", text.encode())
    return refused.value.diagnostics[0]


@pytest.mark.parametrize(("sound", "faulty", "words"), FAULTS, ids=[fault[2] for fault in FAULTS])
def test_a_fault_in_a_layout_file_is_located(sound, faulty, words):
    text = Path(layout_of("feet")).read_text()
    fault = fault_in(text.replace(sound, faulty, 1))
    assert words in str(fault)
    assert (fault.file, fault.card) == ("faulty.toml", text[: text.index(sound)].count("\n") + 1)


@pytest.mark.parametrize(("name", "instead"), [("TMAX", '"-"'), ("BOTTOM", '"BASE"\nskip = true')])
def test_a_needed_value_is_missed(name, instead):
    fault = fault_in(Path(layout_of("feet")).read_text().replace(f'"{name}"', instead))
    assert f"the layout has no {name}" in fault.message
    assert fault.text in ("[[card]]", "[[array]]")


def test_a_mangled_layout_never_gives_a_traceback():
    chance = random.Random(11)
    junk = ["0", "-1", "true", '""', "[]", "{}", '["DIML"]', '"(I5)"', '"T"', "1e999", '"(5X)"', "[1]", '"(A4)"', '"S"']
    outcomes = set()
    for _ in range(150):
        office = chance.choice(["widths", "feet", "columns"])
        lines = Path(layout_of(office)).read_text().splitlines()
        index = chance.choice([index for index, line in enumerate(lines) if "=" in line or "[" in line])
        lines[index] = chance.choice(["", lines[index].partition("=")[0] + "= " + chance.choice(junk)])
        try:
            read_lines(
                cards_of(office)[: chance.choice([3, 3, 3, None])],
                dialect="m.toml",
                layout_data=text_of(lines).encode(),
            )
            outcomes.add("read")
        except pinder.DeckError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_the_shipped_dialects_share_the_conventions_that_apply_before_one_is_chosen():
    assert len({load_dialect(name).layouts[0].usual_conventions for name in SHIPPED}) == 1


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_layout_is_described_as_in_its_file(name):
    dialect = load_dialect(name)
    assert dialect.description == tomllib.loads(dialect.program.source.text)["description"]


def test_a_value_with_its_sign_reversed_is_described_so():
    text = load_dialect("jegat-1977").program.source.text
    text = text.replace('recharge = "in"\n', 'recharge = "out"\n').replace('"FLUXT", "DIFFT"', '"FLUXT", "RECH"')
    lines = "\n".join(described(load_dialect("reversed.toml", text.encode())))
    assert "QRE      recharge on every aquifer node, m/s, positive out" in lines
    assert "RECH     one value for the array" in lines
