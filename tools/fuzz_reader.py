"""Damage the shipped decks at random and read them. Anything but a result or a DeckError is a bug.

Usage: python tools/fuzz_reader.py [SECONDS] [FIRST_SEED]. A failure prints its seed, which repeats it.
"""

import gzip
import io
import random
import sys
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from pinder import DeckError, jobs
from pinder.cards.options import Options
from pinder.moc.recognition import is_moc

DECKS = Path(__file__).resolve().parent.parent / "decks"
SLOW_SECONDS = 5
SNIPPETS = [
    *(
        "0",
        "-1",
        "1.",
        "3",
        "9999",
        "1E29",
        "-1E29",
        "1E-29",
        "1E300",
        "1-99",
        "99999",
        "2000",
        "NaN",
        "inf",
        "-",
        "0.5",
    ),
    *(" ", "\t", ",", ";", "*", "&", "Ø", "\x1a", "\0", "\r", '"', "=", "#", "²", "٣", "\n/*\n", "\n\n", "WATERTABLE"),
]
ENCODINGS = ["utf-8"] * 12 + ["utf-16", "utf-16-be", "cp037", "cp850"]


def damage_cards(lines: list[str], chance: random.Random) -> None:
    index = chance.randrange(min(len(lines), chance.choice([14, len(lines)])))
    line, column = lines[index], chance.randrange(len(lines[index]) + 1)
    words = line.split() or [""]
    match chance.randrange(11):
        case 0 if len(lines) > 1:
            del lines[index]
        case 1:
            lines.insert(index, line)
        case 2:
            lines[index : index + 2] = lines[index : index + 2][::-1]
        case 3:
            lines[index] = line[:column] + chance.choice(SNIPPETS) + line[column:]
        case 4:
            lines[index] = line[:column] + line[column + 1 :]
        case 5:
            lines[:] = lines[: index + 1] + chance.choice([[], lines, [""] * column])
        case 6:
            width = chance.choice([72, 80])
            lines[:] = [f"{card:{width}}{10 * number:08d}" for number, card in enumerate(lines)]
        case 7:
            lines[index] = line.replace(chance.choice(words), chance.choice(SNIPPETS), 1)
        case _:
            width = chance.choice([4, 10, 10, 20])
            start = column // width * width
            lines[index] = line[:start] + chance.choice(SNIPPETS[:16]).rjust(width) + line[start + width :]


def damaged(original: bytes, chance: random.Random) -> bytes:
    lines = original.decode().split("\n")[:-1]
    for _ in range(chance.choice([1, 1, 1, 2, 3, 8])):
        damage_cards(lines, chance)
    text = chance.choice(["\n".join(lines) + "\n"] * 8 + ["\r".join(lines), "".join(f"{line:80}" for line in lines)])
    data = bytearray(text.encode(chance.choice(ENCODINGS), "replace"))
    if chance.random() < 0.05:
        data = bytearray(gzip.compress(data, mtime=0))
    for _ in range(chance.choice([0] * 6 + [1, 20])):
        start = chance.randrange(len(data) + 1)
        data[start : start + chance.randrange(3)] = chance.randbytes(chance.randrange(3))
    return bytes(data)


def outcome(data: bytes, path: Path | None = None) -> str:
    """Read, annotate, run a few steps and print: `ran` or `refused`."""
    try:
        for cards in jobs.decks_in(data, "fuzz.deck", path):
            short = {"NTIM" if is_moc(cards) else "NUMT": 3, "ITMAX": 20}
            options = Options(cards=short if jobs.kind_of(cards) == "flow" else {})
            list(jobs.annotated_cards(cards, options))
            for write in jobs.run_deck(jobs.read_deck(cards, options), options).writers().values():
                write(io.BytesIO())
    except DeckError as error:
        assert "error" in str(error)
        return "refused"
    return "ran"


def main(seconds: float = 300, first_seed: int = 0) -> int:
    warnings.simplefilter("error", RuntimeWarning)
    paths, tally, deadline = sorted(DECKS.glob("*.deck")), Counter[str](), time.monotonic() + seconds
    seed = first_seed
    while (started := time.monotonic()) < deadline:
        chance = random.Random(seed)
        path = chance.choice(paths)
        try:
            tally[outcome(damaged(path.read_bytes(), chance), path)] += 1
        except Exception:
            tally["crashed"] += 1
            print(f"seed {seed}, {path.name}: {traceback.format_exc(-2)}")
        if time.monotonic() - started > SLOW_SECONDS:
            tally["slow"] += 1
            print(f"seed {seed}, {path.name}: took {time.monotonic() - started:.0f} s")
        seed += 1
    print(dict(tally))
    return int(bool(tally["crashed"] or tally["slow"]))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
