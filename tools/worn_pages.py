"""Seeded pictures of a text as a worn line printer and a scanner would leave it.

python tools/worn_pages.py LISTING OUT.pdf|OUT.tif|FOLDER [--dpi 200] [--wear 1] [--seed 0] [--face FONT]
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
FACES = tuple(
    _FONTS / f"{name}.ttf" for name in ("DejaVuSansMono", "DejaVuSansMono-Bold", "cmtt10", "DejaVuSansMono-Oblique")
)
_COLUMNS_PER_INCH = 10
_MARGIN = 0.5  # inches
_CAPITAL_HEIGHT = 0.098  # inches
_FINE = 4  # glyphs are drawn this much finer, so that they can land between pixels
_PAPER = np.array([247, 245, 238], np.float32)
_GREEN_BAR = np.array([200, 230, 203], np.float32)


@dataclass(frozen=True)
class Printer:
    face: str
    dpi: int
    lines_per_inch: int
    slashed_zeros: bool
    dot_matrix: bool

    @property
    def pitch(self) -> float:
        return self.dpi / _COLUMNS_PER_INCH

    @property
    def spacing(self) -> float:
        return self.dpi / self.lines_per_inch


def paginate(text: str, lines_per_page: int = 60) -> list[list[str]]:
    """The lines of each page. Pages with nothing on them are left out."""
    pages = []
    for form in text.expandtabs().split("\f"):
        lines = [line.rstrip() for line in form.splitlines()]
        pages += [lines[first : first + lines_per_page] for first in range(0, len(lines), lines_per_page)]
    return [page for page in pages if any(page)]


def each_worn_page(
    text: str,
    face: Path | str = FACES[0],
    seed: int = 0,
    dpi: int = 200,
    wear: float = 1.0,
    lines_per_page: int = 60,
    *,
    lines_per_inch: int = 6,
    green_bars: bool = False,
    slashed_zeros: bool = False,
    dot_matrix: bool = False,
) -> Iterator[Image.Image]:
    """`wear` is 0 for clean print, 1 for an ordinary old printout and 2 for a poor photocopy. Green bars give colour."""
    printer = Printer(str(face), dpi, lines_per_inch, slashed_zeros, dot_matrix)
    pages = paginate(text, lines_per_page)
    columns = max((len(line) for page in pages for line in page), default=0)
    # Each hammer keeps its own timing and force from page to page.
    hammers = np.random.default_rng(seed).normal(size=(2, columns))
    for number, lines in enumerate(pages, 1):
        random = np.random.default_rng([seed, number])
        ink = _struck(lines, printer, hammers, wear, random)
        yield _scanned(_aged(ink, dpi, wear, random), printer, green_bars, wear, random)


def worn_pages(text: str, *choices: Any, **named_choices: Any) -> list[Image.Image]:
    """All the pages of `each_worn_page` at once."""
    return list(each_worn_page(text, *choices, **named_choices))


def save_pages(pages: Sequence[Image.Image], target: Path | str, one_bit: bool = False) -> Path:
    """As a PDF of pictures alone, a TIFF of many pages, or, for any other name, a folder of PNGs."""
    target = Path(target)
    dpi = pages[0].info.get("dpi", (200, 200))
    if one_bit:
        pages = [page.convert("L").point(lambda grey: 255 * (grey > 165), "1") for page in pages]
    others = {"save_all": True, "append_images": pages[1:], "dpi": dpi}
    if target.suffix.lower() == ".pdf":
        quality = {} if one_bit else {"quality": 85}
        pages[0].save(target, creationDate=None, modDate=None, **others, **quality)
    elif target.suffix.lower() in (".tif", ".tiff"):
        pages[0].save(target, compression="group4" if one_bit else "tiff_lzw", **others)
    else:
        target.mkdir(parents=True, exist_ok=True)
        for number, page in enumerate(pages, 1):
            page.save(target / f"page-{number}.png", dpi=dpi, compress_level=1)
    return target


@cache
def _type_slug(character: str, printer: Printer) -> np.ndarray:
    """Finely drawn, two cells wide and three high, with the middle of a capital at its centre."""
    cell = printer.pitch * _FINE
    sample = ImageFont.truetype(printer.face, 200)
    capital = _CAPITAL_HEIGHT * printer.dpi * _FINE
    font = ImageFont.truetype(printer.face, 200 * capital / -sample.getbbox("H", anchor="ls")[1])
    squeeze = min(1.0, cell / font.getlength("0"))
    width = 2 * round(printer.pitch) * _FINE
    height = 3 * width // 2
    canvas = Image.new("L", (round(width / squeeze), height))
    pen = ImageDraw.Draw(canvas)
    middle = canvas.width / 2
    pen.text((middle, (height + capital) / 2), character, 255, font, anchor="ms")
    if character == "0" and printer.slashed_zeros:
        reach = 0.33 * font.getlength("0")
        ends = [middle - reach, (height + capital) / 2, middle + reach, (height - capital) / 2]
        pen.line(ends, 255, round(0.09 * capital))
    slug = np.asarray(canvas.resize((width, height)), np.float32) / 255
    return _in_dots(slug, cell / 10, capital / 8.4) if printer.dot_matrix else slug


def _in_dots(slug: np.ndarray, across: float, down: float) -> np.ndarray:
    height, width = slug.shape
    cover = cv2.blur(slug, (round(across), round(down)))
    dots = np.zeros(slug.shape, np.uint8)
    for y in np.rint(height / 2 + down * np.arange(-8, 9)).astype(int):
        for x in np.rint(width / 2 + across * np.arange(-6, 7)).astype(int):
            if cover[y, x] > 0.42:
                cv2.circle(dots, (int(x), int(y)), round(0.45 * down), 1, -1)
    return dots.astype(np.float32)


@cache
def _glyph(character: str, printer: Printer, right: int, down: int) -> np.ndarray:
    slug = np.roll(_type_slug(character, printer), (down, right), (0, 1))
    return cv2.resize(slug, None, fx=1 / _FINE, fy=1 / _FINE, interpolation=cv2.INTER_AREA)


def _struck(
    lines: list[str], printer: Printer, hammers: np.ndarray, wear: float, random: np.random.Generator
) -> np.ndarray:
    """The ink of a page, from 0 to 1."""
    margin = _MARGIN * printer.dpi
    columns = hammers.shape[1]
    size = (round(2 * margin + len(lines) * printer.spacing), round(2 * margin + columns * printer.pitch))
    ink = np.zeros(size, np.float32)
    play = wear * printer.pitch * 0.02
    for row, line in enumerate(lines):
        chance = random.normal(size=(4, columns))
        xs = margin + (np.arange(columns) + 0.5) * printer.pitch + play * (chance[0] + random.normal())
        ys = margin + (row + 0.5) * printer.spacing + play * (chance[1] + 1.3 * hammers[0] + random.normal())
        forces = np.clip(0.92 + wear * 0.05 * (chance[2] + hammers[1]), 0.6, 1.1)
        for column, character in enumerate(line):
            if character == " ":
                continue
            x, right = divmod(round(xs[column] * _FINE), _FINE)
            y, down = divmod(round(ys[column] * _FINE), _FINE)
            glyph = _glyph(character, printer, right, down)
            height, width = glyph.shape
            # A hammer that strikes early or late prints the top or the foot more faintly.
            tilt = 1 + wear * 0.4 * np.clip(chance[3, column], -2, 2) * (np.arange(height) / height - 0.5)
            place = ink[y - height // 2 :, x - width // 2 :][:height, :width]
            place += glyph * (forces[column] * tilt[:, None]).clip(0)
    return ink


def _mottle(shape: tuple[int, ...], grain: float, random: np.random.Generator) -> np.ndarray:
    coarse = random.standard_normal((int(shape[0] / grain) + 2, int(shape[1] / grain) + 2), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC).clip(-2, 2)


def _aged(ink: np.ndarray, dpi: int, wear: float, random: np.random.Generator) -> np.ndarray:
    ink = cv2.GaussianBlur(ink, (0, 0), dpi * (0.0015 + 0.001 * wear))
    ribbon = 0.07 * _mottle(ink.shape, 2.5 * dpi, random) + 0.11 * _mottle(ink.shape, dpi / 60, random)
    ink *= 1.15 + wear * ribbon
    height, width = ink.shape
    for _ in range(random.poisson(1.2 * wear * ink.size / dpi**2)):
        centre = (int(random.integers(width)), int(random.integers(height)))
        radii = np.rint(dpi * random.uniform(0.002, 0.009, 2)).astype(int).tolist()
        cv2.ellipse(ink, centre, radii, random.uniform(0, 180), 0, 360, random.uniform(0.35, 0.9), -1)
    return ink.clip(0, 1)


def _scanned(
    ink: np.ndarray, printer: Printer, green_bars: bool, wear: float, random: np.random.Generator
) -> Image.Image:
    height, width = ink.shape
    dpi = printer.dpi
    x = np.arange(width, dtype=np.float32)[None, :]
    y = np.arange(height, dtype=np.float32)[:, None]
    skew = float(np.radians(random.uniform(-0.8, 0.8) * wear))
    source_x = x + skew * (y - height / 2) + wear * dpi * 0.004 * _mottle(ink.shape, 4 * dpi, random)
    source_y = y - skew * (x - width / 2) + wear * dpi * 0.008 * _mottle(ink.shape, 2.5 * dpi, random)
    ink = cv2.GaussianBlur(cv2.remap(ink, source_x, source_y, cv2.INTER_LINEAR), (0, 0), 0.5)
    light = (1 - 0.86 * ink) * (1 + 0.012 * wear * _mottle(ink.shape, 3 * dpi, random))
    light += 0.015 * wear * random.standard_normal(ink.shape, np.float32)
    if green_bars:
        is_bar = (source_y / dpi - _MARGIN) % 1 < 0.5
        shades = light[..., None] * np.where(is_bar[..., None], _GREEN_BAR, _PAPER)
    else:
        shades = light * _PAPER.mean()
    picture = Image.fromarray(shades.clip(0, 255).astype(np.uint8))
    picture.info["dpi"] = (dpi, dpi)
    return picture


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("listing", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--face", default=FACES[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--dpi", type=int, default=200)
    parser.add_argument("--wear", type=float, default=1.0)
    asked = parser.parse_args()
    save_pages(
        worn_pages(asked.listing.read_text("utf-8"), asked.face, asked.seed, asked.dpi, asked.wear), asked.target
    )
