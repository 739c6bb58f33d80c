"""A deck in any form that an archive holds gives the clean deck, or a message that names the cause."""

import gzip
import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import pinder
from pinder import jobs
from pinder.cards import sources
from pinder.cards.diagnostics import LimitExceeded
from pinder.cards.options import Options
from tests.support import DATA, FLOW, assert_same_deck, lines_of, punched, read_lines

ARCHIVE = DATA / "archive"
OUTCOMES = dict(line.split("\t")[:2] for line in (ARCHIVE / "forms.tsv").read_text().splitlines()[1:])
WIDE = lines_of("leaky")
CLEAN = read_lines(WIDE)
BLOCKS = CLEAN.placement.blocks
MESSAGES = {
    "letter-o.deck": [":59:17-20: error: PERM"],
    "stars.deck": [":59:", "overflowed"],
    "truncated.deck": ["ends inside PERM"],
    "lost-card.deck": ["a card is missing in or near STRT"],
    "huge-grid.deck": ["DIML 900000000 and DIMW 900000000"],
    "empty.deck": ["the file is empty"],
}


@pytest.mark.parametrize("name", OUTCOMES)
def test_archived_forms(name, cli):
    ran = cli("run", ARCHIVE / name)
    if OUTCOMES[name] == "same":
        assert ran.exit_code == 0
        with np.load(Path(name).with_suffix(".npz")) as arrays:
            np.testing.assert_array_equal(arrays["head"], pinder.run(ARCHIVE / "clean.deck").head)
    else:
        assert (ran.exit_code, [words for words in MESSAGES[name] if words not in ran.stderr]) == (2, [])


def implied(lines):
    strt = BLOCKS["STRT"]
    return [
        "".join(str(round(float(line[n : n + 10]) * 1e4)).rjust(10) for n in range(0, len(line), 10))
        if strt.start <= index < strt.stop
        else line
        for index, line in enumerate(lines)
    ]


def stream(lines):
    cards = lines[: BLOCKS["STRT"].start]
    for block in list(BLOCKS.values())[2:]:
        own = zip(lines[block.start : block.stop], block.used_columns(), strict=True)
        text = "".join(line.ljust(used) for line, used in own)
        cards += [text[start : start + 80].rstrip() for start in range(0, len(text), 80)]
    return cards


def flush_left(lines):
    return [*lines[:2], "".join(word.ljust(10) for word in lines[2].split()), *lines[3:]]


# In the order they would be applied: to the cards, then to how cards are joined, then to the bytes.
CARD_FORMS = {
    "implied": implied,
    "stream": stream,
    "left": flush_left,
    "accents": lambda lines: ["ACUÍFERO DEL RÍO, AÑO 1980", *lines[1:]],
    "slashed-o": lambda lines: [line.replace("CONTOUR", "CØNTØUR") for line in lines],
    "bcd-plus": lambda lines: [line.replace("+", "&") for line in lines],
    "lower": lambda lines: [line.lower() for line in lines],
    "trimmed": lambda lines: lines[:-1],
    "extra-blanks": lambda lines: [*lines, "", "", ""],
    "sequenced-73": lambda lines: [
        f"{line:72}FAN{n:05d}" if len(line) <= 60 and index_is_free(index, lines) else line
        for index, (n, line) in enumerate(zip(itertools.count(10, 10), lines, strict=False))
    ],
    "padded": lambda lines: [line.ljust(80) for line in lines],
    "sequenced": lambda lines: [f"{line:80}{10 * n:08d}" for n, line in enumerate(lines, 1)],
    "jcl": lambda lines: ["//AGUA JOB (1),'MODELO'", "// EXEC FORTGCLG", "//GO.SYSIN DD *", *lines, "/*", "//"],
}
JOINS = {
    "dos": lambda lines: "\r\n".join(lines) + "\r\n\x1a",
    "old-mac": lambda lines: "\r".join(lines) + "\r",
    "unblocked": lambda lines: "".join(line.ljust(max(80, *map(len, lines))) for line in lines),
}
ENCODINGS = ["utf-16", "utf-16-le", "utf-8-sig", "cp850", "cp1252", "cp037"]
FORMS = [*CARD_FORMS, *JOINS, *ENCODINGS, "gzip"]


def index_is_free(index, lines):
    """Whether the format leaves columns 73 to 80 of this card free."""
    if len(lines) < len(WIDE) - 1:  # a stream fills its cards
        return index in (0, 1, 4, *range(6, 12))
    block = CLEAN.placement.block_at(index)
    return index not in (2, 3, 5) and (
        index < 12 or index >= block.stop or block.used_columns()[index - block.start] <= 72
    )


def in_forms(*forms):
    lines = WIDE
    for form in forms:
        lines = CARD_FORMS.get(form, list)(lines)
    text = next((JOINS[form](lines) for form in forms if form in JOINS), "\n".join(lines) + "\n")
    data = text.encode(next((form for form in forms if form in ENCODINGS), "utf-8"))
    return gzip.compress(data) if "gzip" in forms else data


def read(data):
    return [jobs.read_deck(cards, Options()) for cards in jobs.decks_in(data, "test.deck")]


@pytest.mark.parametrize("first", FORMS)
def test_each_form_and_each_pair_on_a_wide_deck(first):
    for second in [None, *FORMS[FORMS.index(first) + 1 :]]:
        [deck] = read(in_forms(first, second))
        assert_same_deck(deck, CLEAN)
        assert len({found.message for found in deck.diagnostics}) == len(deck.diagnostics) <= 4, second
        assert first != "accents" or deck.title[0].upper().startswith("ACUÍFERO DEL RÍO, AÑO 1980"), second


@pytest.mark.parametrize("form", [None, *JOINS, *ENCODINGS, "jcl", "sequenced", "lower"])
def test_damage_is_named_in_any_form(form, monkeypatch):
    perm = BLOCKS["PERM"].start + 12
    for lines, words in [
        ([*WIDE[:perm], punched(WIDE[perm], 37, "1O5."), *WIDE[perm + 1 :]], ":37-40: error: PERM row 7, column 10"),
        ([*WIDE[:perm], punched(WIDE[perm], 37, "****"), *WIDE[perm + 1 :]], "overflowed"),
        (WIDE[:perm], "ends inside PERM"),
        (WIDE[:50] + WIDE[51:], "a card is missing in or near STRT"),
        ([*WIDE[:2], punched(WIDE[2], 11, " 900000000" * 2), *WIDE[3:]], "the limit is"),
    ]:
        with monkeypatch.context() as patch:
            patch.setitem(globals(), "WIDE", lines)
            with pytest.raises(pinder.DeckError, match=words):
                read(in_forms(form))


def joined(lines):
    return ("\n".join(lines) + "\n").encode()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (joined(line.replace("        ", "\t") for line in WIDE), "tabs stand among the numbers"),
        (joined(line.replace(".", ",") for line in WIDE), "decimal mark is a point"),
        (joined(",".join(line.split()) for line in WIDE), "free format"),
        (joined(" ".join(line.split()) for line in WIDE), "not in their ten-column fields"),
        (joined(["RECOVERED FROM TAPE 7", *WIDE]), "1 extra line above the title"),
        (joined(["", "", *WIDE]), "2 extra lines above the title"),
        (joined([WIDE[0], *(" " + line for line in WIDE[1:])]), "indented by 1 column"),
        (joined(line + "\n" for line in WIDE), "a blank line follows every card"),
        (joined(filter(None, WIDE)), "were blank lines removed?"),
        (joined(WIDE[1:]), r"missing from the header.*the title"),
        (joined([*WIDE[:5], WIDE[6], WIDE[5], *WIDE[7:]]), "swapped"),
        (joined([*WIDE[:4], *WIDE[3:]]), "doubled in the header"),
        (joined(f"{line[:72]:72}{10 * n:08d}" for n, line in enumerate(WIDE, 1)), "columns that the format reads"),
        (joined([*WIDE[:12], WIDE[12] + WIDE[13], *WIDE[14:]]), "past column 80"),
        (gzip.compress(joined(WIDE))[:500], "cut short"),
        (b"PK\x03\x04" + bytes(50), "zip archive"),
        (bytes(range(256)) * 9, "binary data"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(data, cause):
    with pytest.raises(pinder.DeckError, match=cause):
        read(data)


def test_several_decks_in_one_job_each_get_their_outputs(cli):
    program = ["//A JOB", "//FORT.SYSIN DD *", "      READ(5,10) TMAX", "      END", "/*", "//GO.SYSIN DD *"]
    broken = WIDE[:50] + WIDE[51:]
    Path("tape.deck").write_bytes(joined([*program, *lines_of("fan"), *broken, *lines_of("original-artesian"), "/*"]))
    ran = cli("run", "tape.deck")
    assert (ran.exit_code, ran.stderr.count("a Fortran program")) == (2, 1)
    assert f"tape.deck:{6 + 884 + 51}: error: a card is missing" in ran.stderr
    assert json.loads(Path("tape-3.json").read_text())["dialect"] == "pinder-1970"
    with np.load("tape-1.npz") as arrays:
        np.testing.assert_array_equal(arrays["head"], pinder.run(FLOW / "fan.deck").head)


def test_sequence_numbers_reveal_cards_that_nothing_else_would():
    lines = CARD_FORMS["sequenced"](WIDE)
    lines[60], lines[64] = lines[64], lines[60]
    assert "out of order" in read(joined(lines))[0].diagnostics[1].message


def test_the_size_limit_holds_for_files_and_for_what_they_expand_to(cli, monkeypatch):
    monkeypatch.setattr(sources, "MOST_BYTES", 2**20)
    with pytest.raises(LimitExceeded):
        sources.gunzip(gzip.compress(bytes(2**21)), "a.gz")
    Path("big.deck").write_bytes(b" " * (2**20 + 1))
    Path("big.gz").write_bytes(gzip.compress(b" " * (2**20 + 1)))
    ran = cli("check", "big.deck", "big.gz", "-", input=b" " * 2**21)
    assert (ran.exit_code, ran.stderr.count("larger than the limit of 1 MiB")) == (2, 3)
