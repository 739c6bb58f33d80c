"""Remakes decks/artesian-printout.pdf: python -m tools.example_scan"""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

import pinder
from tools.worn_pages import FACES, save_pages, worn_pages

DECKS = Path(__file__).parents[1] / "decks"
NOTICE = "THESE PAGES WERE MADE AS AN EXAMPLE. THEY ARE NOT AN ARCHIVED PRINTOUT."
DPI = 240


def printed_text() -> str:
    """The listing's control values, then the heads and the drawdowns of its last step, a page each."""
    listing = pinder.run(DECKS / "original-artesian.deck").listing(lang="en")
    last_step = listing[listing.rindex("TIME STEP NUMBER") :]

    def between(text: str, start: str, end: str) -> str:
        return text[text.index(start) : text.index(end)]

    pages = [
        between(listing, "", "GRID SPACING") + NOTICE,
        between(last_step, "", "CHARACTER MAP") + between(last_step, "HYDRAULIC HEAD (M)", "DRAWDOWN (M)"),
        between(last_step, "DRAWDOWN (M)", "MASS BALANCE"),
    ]
    return "\f".join(page.strip("\n\f") + "\n" for page in pages)


def blot(page: Image.Image, near: tuple[int, int]) -> None:
    """Spill ink on the print nearest to a point, so that there is a doubt to correct."""
    inked = np.argwhere(np.asarray(page) < 90)[:, ::-1]
    centre = inked[np.hypot(*(inked - near).T).argmin()]
    ImageDraw.Draw(page).circle(centre.tolist(), DPI / 30, fill=40)


if __name__ == "__main__":
    pages = worn_pages(printed_text(), FACES[2], seed=1977, dpi=DPI, wear=0.6, lines_per_page=72)
    blot(pages[1], (round(6.25 * DPI), round(4.25 * DPI)))
    save_pages(pages, DECKS / "artesian-printout.pdf", one_bit=True)
