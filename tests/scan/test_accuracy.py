"""The reader itself, on worn pages of our own and on a real scan."""

import math
import re

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import pinder
from pinder.scan import posing, skipping
from pinder.scan.document import Page
from pinder.scan.job import read_scan
from pinder.scan.reader import read_pages
from tests.support import DATA, PUBLIC, needs_public
from tools.reading_score import score
from tools.worn_pages import FACES, paginate, worn_pages


def test_worn_pages_in_any_quarter_turn_are_read_column_for_column():
    printed = paginate(pinder.run(DATA / "archive" / "clean.deck").listing("en"), 45)[1:3]
    text = "\f".join("\n".join(page) for page in printed)
    upright, sideways = (page.convert("L") for page in worn_pages(text, FACES[0], 11, 150, green_bars=True))
    scribbled = ImageDraw.Draw(upright)
    scribbled.line([(upright.width - 300, 20), (upright.width - 40, 200), (upright.width - 200, 260)], 40, 3)
    pictures = [np.array(upright), np.rot90(sideways), np.full((600, 800), 250, np.uint8)]
    first, second, blank = read_pages([Page(number, picture.copy) for number, picture in enumerate(pictures, 1)])

    assert (second.quarter_turns, blank.skipped, bool(first.marks)) == (3, skipping.BLANK, True)
    marked = score(printed, [first.lines, second.lines])
    assert (marked.wrong, marked.misplaced, marked.missing) == (0, 0, 0)
    assert marked.right >= 0.99 * marked.values > 500
    assert [bool(line) for line in second.lines] == [
        bool(line) for line in "\n".join(printed[1]).strip("\n").split("\n")
    ]
    for page in (first, second):
        assert sum(line.count("?") for line in page.lines) == len(page.doubts)


def test_a_page_of_proportional_type_is_skipped():
    page = Image.new("L", (1100, 500), 255)
    font = ImageFont.truetype(str(FACES[0].with_name("DejaVuSerif.ttf")), 26)
    sentence = "the water table in the valley fell while the wells along the river were pumped through the dry season"
    words = sentence.split()
    for line in range(10):
        ImageDraw.Draw(page).text((30, 25 + 45 * line), " ".join(np.roll(words, 3 * line)[:14]), 0, font)
    assert posing.Cutter(np.array(page)).best_sheet() in (skipping.PROSE, skipping.NOT_FIXED_PITCH)


def obeys_the_gas_laws(u, v, pressure, density, speed, mach, fahrenheit):
    """Each row of the nozzle's table holds three identities, to the digits printed."""
    rankine = fahrenheit + 460
    speed_of_sound = math.sqrt(1.4 * 53.35 * 32.174 * rankine)
    gaps = math.hypot(u, v) - speed, density * 53.35 * rankine / 144 - pressure, speed / speed_of_sound - mach
    return all(abs(gap) < allowed for gap, allowed in zip(gaps, (1.3e-4, 2.2e-4, 7e-5), strict=True))


@needs_public
def test_a_real_line_printer_of_1977():
    scan = read_scan(PUBLIC / "scans" / "nap-output.pdf", "nap.pdf", "1,5-8")
    assert [page.skipped for page in scan.pages] == [skipping.PROSE, "", "", "", ""]
    rows = [line.split()[-7:] for line in scan.text.splitlines() if len(re.findall(r"\.[\d?]{3}", line)) >= 8]
    sure = [row for row in rows if "?" not in "".join(row)]
    right = sum(obeys_the_gas_laws(*map(float, row)) for row in sure)
    assert (len(rows), right >= 0.95 * 168, len(sure) - right <= 0.01 * 168) == (168, True, True), (right, len(sure))
