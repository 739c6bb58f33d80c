import io
import struct
import zlib

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image

from pinder.cards.diagnostics import DeckError
from pinder.scan.pages import open_pages
from pinder.scan.pdf import TypedPage
from pinder.scan.sources import chosen_pages, is_scan
from tests.scan.typed_pdf import placed, typed_pdf

PAPER = np.full((40, 64), 255, np.uint8)
PAPER[8:16, 8:32] = 0
PICTURE = Image.fromarray(PAPER)


def saved(image, kind, **settings):
    stream = io.BytesIO()
    image.save(stream, kind, **settings)
    return stream.getvalue()


def drawn(data):
    [page] = open_pages(data, "scan")
    return page.picture()


def turned_by_exif(kind):
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(PICTURE.rotate(90, expand=True), kind, exif=exif)


FORMS = {
    "one bit": saved(PICTURE.convert("1"), "TIFF", compression="group4"),
    "palette": saved(PICTURE.convert("P"), "PNG"),
    "sixteen bits": saved(Image.fromarray(PAPER.astype(np.uint16) * 200 + 3000), "PNG"),
    "clear paper": saved(Image.fromarray(np.dstack([0 * PAPER] * 3 + [255 - PAPER])), "PNG"),
    "cmyk": saved(PICTURE.convert("CMYK"), "JPEG"),
    "turned jpeg": turned_by_exif("JPEG"),
    "turned tiff": turned_by_exif("TIFF"),
    "fax": saved(Image.fromarray(PAPER[::2]), "TIFF", dpi=(200, 100)),
    "pdf": saved(PICTURE, "PDF", resolution=288),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_page(form):
    assert is_scan(FORMS[form])
    np.testing.assert_array_equal(drawn(FORMS[form]) > 128, PAPER > 128)


def test_a_deck_is_no_scan():
    assert not any(map(is_scan, [b"", b"II CUENCA\n", b"MM OF RAIN\n", b"TYPED FROM A %PDF-1.4 FILE\n"]))


def test_green_bars_fade_and_coloured_ink_stays():
    colours = np.array([[(170, 240, 180), (30, 40, 200), (210, 30, 30)]], np.uint8)
    bar, blue, red = drawn(saved(Image.fromarray(colours), "PNG"))[0]
    assert bar >= 240
    assert max(blue, red) < 100


@pytest.mark.parametrize(("scanned", "expected"), [(100, 200), (300, 300), (600, 400)])
def test_a_pdf_is_drawn_at_the_resolution_of_its_picture(scanned, expected):
    pdf = saved(Image.new("1", (scanned, scanned)), "PDF", resolution=scanned)
    assert drawn(pdf).shape == pytest.approx((expected, expected), abs=1)


def test_a_page_with_a_point_for_each_pixel_is_not_enlarged():
    assert drawn(saved(Image.new("1", (4400, 200)), "PDF")).shape == (200, 4400)


def test_a_text_layer_is_ignored():
    document = pdfium.PdfDocument(typed_pdf(placed("1.0 2.0"), "3 Tr " + placed("1.0 2.0"), placed("1.0 2.0")))
    picture = pdfium.PdfImage.new(document)
    picture.set_bitmap(pdfium.PdfBitmap.from_pil(PICTURE))
    picture.set_matrix(pdfium.PdfMatrix().scale(792, 612))
    page = document[0]
    page.insert_obj(picture)
    page.gen_content()
    stream = io.BytesIO()
    document.save(stream)
    assert [isinstance(page, TypedPage) for page in open_pages(stream.getvalue(), "a.pdf")] == [False, False, True]


def test_a_folder_is_read_in_natural_order(tmp_path):
    first, *others = (Image.new("L", (width, 5)) for width in (2, 3))
    first.save(tmp_path / "p2.TIF", save_all=True, append_images=others)
    Image.new("L", (4, 5)).save(tmp_path / "P10.jpg")
    Image.new("L", (1, 5)).save(tmp_path / "p1.png")
    (tmp_path / "._p1.png").write_bytes(b"a Mac's notes")
    (tmp_path / "notes.txt").write_text("notes")
    pages = open_pages(tmp_path, "folder", "4,1,3")
    assert [(page.number, page.picture().shape[1]) for page in pages] == [(1, 1), (3, 3), (4, 4)]


def test_page_selections():
    assert chosen_pages("10, 5-8,6", 12, "a") == [5, 6, 7, 8, 10]
    assert chosen_pages("999-", 1000, "a") == [999, 1000]


@pytest.mark.parametrize("selection", ["", "0", "8-5", "a", "1,,2", "13", "1-999999999"])
def test_faulty_selections(selection):
    with pytest.raises(DeckError, match=r"--pages cannot take|the scan has 12 pages"):
        chosen_pages(selection, 12, "a")


def png_claiming(side):
    png = saved(PICTURE, "PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


LOCK = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'1' * 64}> /U <{'2' * 64}> >> /ID [<00> <00>]"
FAULTS = {
    "is empty": b"",
    "not a PDF, TIFF": b"HEADS\n",
    "PDF is damaged": FORMS["pdf"][:200],
    "picture is damaged": FORMS["palette"][:-40],
    "cut short": FORMS["one bit"][:30],
    "encrypted": typed_pdf("", trailer=LOCK),
    "limit of 300": typed_pdf(*[""] * 301),
    "10,000 by 10,000 pixels": png_claiming(10_000),
    "limit of 80 million": png_claiming(100_000),
    "60,000 by 60,000 pixels": typed_pdf("", page="/MediaBox [0 0 14400 14400]"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_faulty_files_are_named(message):
    with pytest.raises(DeckError, match=f"scan: error: .*{message}"):
        drawn(FAULTS[message])
