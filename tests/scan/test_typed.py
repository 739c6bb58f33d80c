import io

import numpy as np
import pytest
from PIL import Image

from pinder.cards.diagnostics import DeckError
from pinder.scan.job import read_scan
from tests.scan.typed_pdf import placed, typed_pdf

LISTING = """\
HEAD (M) AT STEP 3, AÑO 1977 -

   1   100.25   -99.50  1.0E-03
   2   100.25   100.25  1111.00


   3     7.00                                                                                      8.00   0010
"""


@pytest.mark.parametrize(
    "content",
    [
        placed(LISTING),
        placed(LISTING, r"\S+"),
        placed(LISTING, r"\S", pitch=6.545, spacing=9.13),
        "\n".join(reversed(placed(LISTING, r"\S").splitlines())),
        "0 1 -1 0 612 0 cm\n" + placed(LISTING),
        "-1 0 0 -1 792 612 cm\n" + placed(LISTING),
        placed(LISTING) + "\n" + placed("HEAD\n\n   _"),
    ],
    ids=["lines", "words", "characters", "backwards", "on its side", "upside down", "overprinted"],
)
def test_text_keeps_its_lines_and_columns(content):
    scan = read_scan(typed_pdf(content, page="/MediaBox [0 0 792 792]"), "a.pdf")
    assert scan.text == LISTING
    assert not scan.diagnostics


def test_pages_share_their_first_column_and_spacing():
    second = "      12\n\n\n      34\n"
    scan = read_scan(typed_pdf(placed(LISTING, r"\S+"), placed(second, r"\S+")), "a.pdf")
    assert scan.text == f"{LISTING}\f{second}"
    assert scan.places[11] == (2, 4)


def test_typed_blanks_show_where_column_one_is():
    cards = "        10        20\n       1.5\n"
    assert read_scan(typed_pdf(placed(cards)), "a.pdf").text == cards


def test_other_type_is_skipped_left_out_or_doubted():
    prose = "BT /F2 11 Tf 50 {} Td (Appendix with little) Tj ET\n"
    pdf = typed_pdf(prose.format(500), prose.format(590) + placed(LISTING), prose.format(548) + placed(LISTING))
    first, second, third = read_scan(pdf, "a.pdf").pages
    assert "not of fixed pitch" in first.skipped
    assert second.lines == LISTING.splitlines()
    assert len(second.marks) == 1
    assert set(third.lines[1]) == {" ", "?"}


def test_two_characters_in_one_place_are_a_doubt():
    scan = read_scan(typed_pdf(placed(LISTING) + "\n" + placed("\n\n   7")), "a.pdf")
    assert scan.text == LISTING.replace("   1 ", "   ? ")
    assert set(scan.doubts[3][0].readings) == {"1", "7"}


def test_a_document_with_no_fixed_pitch_is_refused():
    with pytest.raises(DeckError, match="page 1: its type is not of fixed pitch"):
        read_scan(typed_pdf(placed(LISTING), font="Helvetica"), "a.pdf")


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_picture_is_upright_and_holds_the_columns_asked_for(turn):
    pdf = typed_pdf(placed("HEADS\n\n  M _\n\nHEADS"), page=f"/MediaBox [10 400 200 612] /Rotate {turn}")
    picture = Image.open(io.BytesIO(read_scan(pdf, "a.pdf").picture_of(3, 2, 6))).convert("L")
    cells = np.split(np.asarray(picture) < 160, 5, axis=1)
    assert [cell[:, 3:-3].any() for cell in cells] == [False, True, False, True, False]
    assert cells[3].nonzero()[0].mean() > cells[1].nonzero()[0].mean() + 5
