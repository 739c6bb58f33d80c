"""From a file's bytes to its cards, whatever form an archive kept them in."""

import hashlib
from pathlib import Path, PurePath

from pinder.cards import wrappers
from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, counted, refusal
from pinder.cards.encodings import decode
from pinder.cards.records import split_lines
from pinder.cards.sources import gunzip, is_gzip


def read_lines(data: bytes, file: str, fixed_records: bool = False) -> tuple[list[str], list[Diagnostic]]:
    """The lines of any text file, and a note for each thing that was inferred."""
    notes = []
    if is_gzip(data):
        data = gunzip(data, file)
        notes.append("the file is compressed with gzip")
    text, encoding = decode(data, file)
    if encoding:
        notes.append(f"the file is read as {encoding}")
    lines, line_notes = split_lines(text, file, fixed_records)
    if not any(line.strip() for line in lines):
        raise refusal("the file is empty", file)
    return lines, [Diagnostic("note", note, file) for note in (*notes, *line_notes)]


def take_in(data: bytes, file: str, path: Path | None = None) -> list[Cards]:
    """The runs of data cards in a file: one, unless job control cards part them."""
    lines, notes = read_lines(data, file, fixed_records=True)
    ranges = [range(len(lines))]
    if controls := wrappers.control_cards(lines):
        runs = list(wrappers.data_ranges(lines, controls))
        ranges = [run for run in runs if not wrappers.is_program(lines[run.start : run.stop])]
        skipped = counted(len(controls), "job control card") + (" and a Fortran program" if runs != ranges else "")
        if not ranges:
            raise refusal(f"the file holds {skipped}, but no deck", file)
        notes.append(Diagnostic("note", f"skipped {skipped}", file, controls[0] + 1))
    name, sha256 = PurePath(file).stem or "deck", hashlib.sha256(data).hexdigest()
    whole = Cards(lines, file, name, sha256=sha256, path=path, notes=tuple(notes))
    return [whole.part(run.start, run.stop) for run in ranges]
