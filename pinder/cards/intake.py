"""From a file's bytes to its cards, whatever form an archive kept them in."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePath

from pinder.cards import wrappers
from pinder.cards.blocking import Records, counted_records, decimal_records
from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, counted, refusal
from pinder.cards.encodings import NotText, decode, is_ebcdic
from pinder.cards.records import FORM_FEED, likeliest_record_length, split_lines
from pinder.cards.sources import gunzip, is_gzip
from pinder.cards.tapes import Tape, TapeFile, read_tape

_Lines = tuple[list[str], list[Diagnostic]]
_LONGEST_UNBLOCKED = 2 * CARD_WIDTH - 1


def read_lines(data: bytes, file: str) -> _Lines:
    """The lines of any text file, and a note for each thing that was inferred."""
    data, notes = _expanded(data, file)
    lines, line_notes = _lines(data, file, as_cards=False)
    _refuse_if_empty(lines, file)
    return lines, notes + line_notes


def take_in(data: bytes, file: str, path: Path | None = None) -> list[Cards]:
    """The runs of data cards in a file: one, unless tape marks or job control cards part them."""
    content, notes = _expanded(data, file)
    name = PurePath(file).stem or "deck"
    source = Cards([], file, name, sha256=hashlib.sha256(data).hexdigest(), path=path, notes=tuple(notes))
    if tape := read_tape(content):
        return _tape_runs(tape, source)
    lines, line_notes = _lines(content, file)
    _refuse_if_empty(lines, file)
    return without_job_control(_holding(source, lines, line_notes))


def without_job_control(cards: Cards) -> list[Cards]:
    """The runs of cards between job control cards, less any that are a Fortran program."""
    lines = cards.lines
    controls = wrappers.control_cards(lines)
    if not controls:
        return [cards]
    runs = list(wrappers.data_ranges(lines, controls))
    ranges = [run for run in runs if not wrappers.is_program(lines[run.start : run.stop])]
    skipped = counted(len(controls), "job control card") + (" and a Fortran program" if runs != ranges else "")
    if not ranges:
        raise refusal(f"the file holds {skipped}, but no deck", cards.file)
    noted = cards.noting(Diagnostic("note", f"skipped {skipped}", cards.file, cards.number(controls[0])))
    return [noted.part(run.start, run.stop) for run in ranges]


def _expanded(data: bytes, file: str) -> tuple[bytes, list[Diagnostic]]:
    if not is_gzip(data):
        return data, []
    return gunzip(data, file), [Diagnostic("note", "the file is compressed with gzip", file)]


def _refuse_if_empty(lines: list[str], file: str) -> None:
    if not any(line.strip() for line in lines):
        raise refusal("the file is empty", file)


def _holding(source: Cards, lines: list[str], notes: list[Diagnostic]) -> Cards:
    breaks: tuple[int, ...] = ()
    if FORM_FEED in lines:
        breaks = tuple(source.number(index) for index, line in enumerate(lines) if line == FORM_FEED)
        lines = ["" if line == FORM_FEED else line for line in lines]
    return replace(source, lines=lines, notes=(*source.notes, *notes), page_breaks=breaks)


def _lines(data: bytes, file: str, as_cards: bool = True, record_length: int = 0) -> _Lines:
    notes = []
    if chain := counted_records(data):
        data = _joined(chain)
        notes.append(Diagnostic("note", f"the file is read as {chain.form}", file))
        if chain.is_cut:
            notes.append(Diagnostic("warning", "the file ends inside a record, so cards may be missing", file))
    text, encoding = decode(data, file)
    if encoding:
        notes.append(Diagnostic("note", f"the file is read as {encoding}", file))
    lines, inferred = split_lines(text, file, as_cards, record_length)
    return lines, [*notes, *(Diagnostic("note", note, file) for note in inferred)]


def _joined(chain: Records) -> bytes:
    """The records as lines, unless they are pieces of a text that has line ends of its own."""
    text = b"".join(chain.records)
    ends = (b"\x25", b"\x15") if is_ebcdic(text) else (b"\n", b"\r")
    if len(chain.records) == 1 or sum(map(text.count, ends)) >= len(chain.records):
        return text
    return ends[0].join([*chain.records, b""])


def _tape_runs(tape: Tape, source: Cards) -> list[Cards]:
    """Cards are numbered on through the whole tape, so that a number names one card."""
    runs: list[Cards] = []
    notes = [Diagnostic("note", f"the file is read as {tape.form} of {counted(len(tape.files), 'file')}", source.file)]
    first_number = 1
    for number, tape_file in enumerate(tape.files, 1):
        name = f"file {number}" + (f" ({tape_file.name})" if tape_file.name else "")
        faults = [Diagnostic("warning", f"{name}: {fault}", source.file) for fault in dict.fromkeys(tape_file.faults)]
        try:
            lines, own_notes = _tape_lines(tape_file, tape.has_card_blocks, source.file)
        except NotText:
            notes += [Diagnostic("note", f"skipped {name}, which is not text", source.file), *faults]
            continue
        if len(tape.files) > 1:
            own_notes.insert(0, Diagnostic("note", f"{name} starts at card {first_number}", source.file))
        start = replace(source, first_number=first_number, is_from_tape=True)
        first_number += len(lines)
        own_runs = list(_data_runs(_holding(start, lines, own_notes + faults)))
        if not own_runs:
            notes += [Diagnostic("note", f"skipped {name}, which holds no data cards", source.file), *faults]
        elif len(tape.files) > 1:
            notes += faults  # they bear on the whole tape, and this file may yet be skipped
        runs += own_runs
    if not runs:
        raise refusal(f"the file is {tape.form}, but holds no cards", source.file)
    return [replace(run, notes=tuple(dict.fromkeys((*notes, *run.notes)))) for run in runs]


def _data_runs(cards: Cards) -> Iterator[Cards]:
    try:
        yield from without_job_control(cards) if cards.punched_count else ()
    except DeckError:
        return


def _tape_lines(tape_file: TapeFile, has_card_blocks: bool, file: str) -> _Lines:
    blocks = tape_file.blocks
    data = b"".join(blocks)
    whole = blocks[:-1] if tape_file.ends_inside_block else blocks
    if counted_records(data):
        return _lines(data, file)
    records = None if has_card_blocks else decimal_records(whole)
    is_unblocked = has_card_blocks or max(map(len, blocks)) <= _LONGEST_UNBLOCKED
    if records or is_unblocked:
        return _lines(_joined(Records(records or whole, "")), file)
    length = tape_file.record_length or likeliest_record_length(decode(b"".join(whole) or data, file)[0])
    lines, notes = _lines(data, file, record_length=length)
    return lines[:-1] if tape_file.ends_inside_block and len(lines[-1]) < length else lines, notes
