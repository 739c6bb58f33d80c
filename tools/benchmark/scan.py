"""Worn pages of fan.deck's listing, read by pinder, by RapidOCR alone and, where it is installed, by Tesseract.

python -m tools.benchmark.scan [--pages 10] [--memory-pages 100] takes other sizes; 0 leaves a measure out.
"""

import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import pinder
from pinder.printing.shipped import shipped_folder
from tools.benchmark.measure import PINDER, Cost, process_cost, verdict
from tools.reading_score import Score, score
from tools.worn_pages import each_worn_page, paginate

DPI = 300
Pages = list[list[str]]

_RAPIDOCR = """
import json, pathlib, sys
from rapidocr import RapidOCR
engine = RapidOCR()
results = (engine(picture) for picture in sys.argv[1:])
pages = [list(zip(result.boxes.tolist(), result.txts)) if result.txts else [] for result in results]
pathlib.Path("rapidocr.json").write_text(json.dumps(pages))
"""


def print_pages(count: int, folder: Path) -> tuple[Pages, list[Path]]:
    """Pages from all through the listing, as PNGs. One printer prints them all, so the seed is one."""
    listing = paginate(pinder.run(shipped_folder("decks") / "fan.deck").listing(lang="en"))
    printed = list(islice(cycle(listing[:: max(1, len(listing) // count)]), count))
    text = "\f".join("\n".join(page) + "\n" for page in printed)
    folder.mkdir()
    pictures = [folder / f"page-{number}.png" for number in range(1, count + 1)]
    for picture, page in zip(pictures, each_worn_page(text, seed=1, dpi=DPI), strict=True):
        page.save(picture, dpi=(DPI, DPI), compress_level=1)
    return printed, pictures


def read_with_pinder(pictures: list[Path], folder: Path) -> tuple[Pages, Cost]:
    document = pictures[0].parent
    cost = process_cost([*PINDER, "scan", document, "-o", "out"], folder)
    lines = (folder / "out" / f"{document.name}.txt").read_text("utf-8").replace("\f", "").split("\n")
    record = json.loads((folder / "out" / f"{document.name}.scan.json").read_bytes())
    return [lines[(page["first_line"] or 1) - 1 :][: page["lines"]] for page in record["pages"]], cost


def read_with_rapidocr(pictures: list[Path], folder: Path) -> tuple[Pages, Cost]:
    cost = process_cost([sys.executable, "-c", _RAPIDOCR, *pictures], folder)
    return [_in_lines(boxes) for boxes in json.loads((folder / "rapidocr.json").read_bytes())], cost


def read_with_tesseract(pictures: list[Path], folder: Path) -> tuple[Pages, Cost]:
    """As one block of text, which suits tables. Its threads slow it down on few cores."""
    (folder / "pictures.txt").write_text("".join(f"{picture}\n" for picture in pictures))
    cost = process_cost(["env", "OMP_THREAD_LIMIT=1", "tesseract", "pictures.txt", "tesseract", "--psm", "6"], folder)
    pages = (folder / "tesseract.txt").read_text("utf-8").split("\f")
    return [page.splitlines() for page in pages[: len(pictures)]], cost


def _in_lines(boxes: list[tuple[list[list[float]], str]]) -> list[str]:
    """RapidOCR gives loose boxes. Each joins the line whose end is level with its start, which allows for skew."""
    lines: list[list[str]] = []
    ends: list[float] = []
    for (top_left, top_right, bottom_right, bottom_left), text in sorted(boxes):
        start = (top_left[1] + bottom_left[1]) / 2
        distances = [abs(end - start) for end in ends]
        if min(distances, default=DPI) > DPI / 12:
            lines.append([])
            ends.append(start)
            distances.append(0)
        nearest = distances.index(min(distances))
        lines[nearest].append(text)
        ends[nearest] = (top_right[1] + bottom_right[1]) / 2
    return [" ".join(words) for _, words in sorted(zip(ends, lines, strict=True))]


def _beside_peers(count: int, folder: Path) -> Iterator[bool]:
    printed, pictures = print_pages(count, folder / "short")
    readers = {"pinder": read_with_pinder, "RapidOCR": read_with_rapidocr}
    if shutil.which("tesseract"):
        readers["Tesseract"] = read_with_tesseract
    scores: dict[str, Score] = {}
    costs: dict[str, Cost] = {}
    for name, reader in readers.items():
        reading, costs[name] = reader(pictures, folder)
        marks = scores[name] = score(printed, reading)
        print(
            f"       {name:10}{costs[name].seconds:6.1f} s {costs[name].megabytes:5.0f} MB; of {marks.values:,} values, "
            f"{marks.right:,} right, {marks.doubted:,} doubted, {marks.missing:,} missing, {marks.wrong:,} wrong"
        )
    ours = scores["pinder"]
    yield verdict(f"time for {count} pages over RapidOCR's", costs["pinder"].seconds / costs["RapidOCR"].seconds, 0.5)
    yield verdict("percent of values right", 100 * ours.right / ours.values, 99, at_least=True)
    yield verdict("values wrong without a doubt, in 10,000", 10_000 * ours.wrong / ours.values, 1)


def measure(folder: Path, pages: int = 10, memory_pages: int = 100) -> Iterator[bool]:
    if pages:
        yield from _beside_peers(pages, folder)
    if memory_pages:
        _, pictures = print_pages(memory_pages, folder / "long")
        _, cost = read_with_pinder(pictures, folder)
        yield verdict(f"GB at {memory_pages} pages", cost.megabytes / 1000, 1.5, f"in {cost.seconds:.0f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=10)
    parser.add_argument("--memory-pages", type=int, default=100)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        verdicts = list(measure(Path(scratch), asked.pages, asked.memory_pages))
    sys.exit(0 if all(verdicts) else 1)
