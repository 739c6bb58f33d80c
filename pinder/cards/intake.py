"""From a file's bytes to its cards, whatever form an archive kept them in."""

import hashlib
from dataclasses import replace
from pathlib import Path, PurePath

from pinder.cards import wrappers
from pinder.cards.blocking import counted_records, decimal_records
from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.encodings import NotText, decode, is_ebcdic
from pinder.cards.records import FORM_FEED, likeliest_record_length, split_lines
from pinder.cards.sources import gunzip, is_gzip
from pinder.cards.tapes import Tape, TapeFile, read_tape
from pinder.messages import Message, joined, msg, plural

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
    digest = hashlib.sha256(data).hexdigest()
    source = Cards([], file, name, sha256=digest, path=path, notes=tuple(notes))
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
    data_runs = [run for run in runs if not wrappers.is_program(lines[run.start : run.stop])]
    skipped = plural("{count:,} job control card", "{count:,} job control cards", len(controls))
    if len(data_runs) < len(runs):
        skipped = msg("{cards} and a Fortran program", cards=skipped)
    if not data_runs:
        raise refusal(msg("the file holds {skipped}, but no deck", skipped=skipped), cards.file)
    note = msg("skipped {cards}", cards=skipped)
    noted = cards.noting(Diagnostic("note", note, cards.file, cards.number(controls[0])))
    return [noted.part(run.start, run.stop) for run in data_runs]


def _expanded(data: bytes, file: str) -> tuple[bytes, list[Diagnostic]]:
    if not is_gzip(data):
        return data, []
    return gunzip(data, file), [Diagnostic("note", msg("the file is compressed with gzip"), file)]


def _refuse_if_empty(lines: list[str], file: str) -> None:
    if not any(line.strip() for line in lines):
        raise refusal(msg("the file is empty"), file)


def _holding(source: Cards, lines: list[str], notes: list[Diagnostic]) -> Cards:
    """`source` with these lines as its cards. A line of nothing but a form feed is blank, and a page break."""
    breaks: tuple[int, ...] = ()
    if FORM_FEED in lines:
        breaks = tuple(source.number(index) for index, line in enumerate(lines) if line == FORM_FEED)
        lines = ["" if line == FORM_FEED else line for line in lines]
    return replace(source, lines=lines, notes=(*source.notes, *notes), page_breaks=breaks)


def _read_as(form: Message, file: str) -> Diagnostic:
    return Diagnostic("note", msg("the file is read as {form}", form=form), file)


def _lines(data: bytes, file: str, as_cards: bool = True, record_length: int = 0) -> _Lines:
    notes = []
    if chain := counted_records(data):
        data = _as_text(chain.records)
        notes.append(_read_as(chain.form, file))
        if chain.is_cut:
            warning = msg("the file ends inside a record, so cards may be missing")
            notes.append(Diagnostic("warning", warning, file))
    text, encoding = decode(data, file)
    if encoding:
        notes.append(_read_as(encoding, file))
    lines, inferred = split_lines(text, file, as_cards, record_length)
    notes += [Diagnostic("note", note, file) for note in inferred]
    return lines, notes


def _as_text(records: list[bytes]) -> bytes:
    """The records as lines, unless they are pieces of a text that has line ends of its own."""
    text = b"".join(records)
    line_ends = (b"\x25", b"\x15") if is_ebcdic(text) else (b"\n", b"\r")
    if len(records) == 1 or sum(map(text.count, line_ends)) >= len(records):
        return text
    return line_ends[0].join([*records, b""])


def _tape_runs(tape: Tape, source: Cards) -> list[Cards]:
    """Cards are numbered on through the whole tape, so that a number names one card."""
    file = source.file
    has_several_files = len(tape.files) > 1
    form = plural("{form} of {count:,} file", "{form} of {count:,} files", len(tape.files), form=tape.form)
    notes = [_read_as(form, file)]
    runs: list[Cards] = []
    first_number = 1
    for number, tape_file in enumerate(tape.files, 1):
        name = _name_on_tape(number, tape_file)
        distinct_faults = dict.fromkeys(tape_file.faults)
        faults = [Diagnostic("warning", joined(": ", [name, fault]), file) for fault in distinct_faults]
        try:
            lines, own_notes = _tape_lines(tape_file, tape.has_card_blocks, file)
        except NotText:
            skipped = msg("skipped {file}, which is not text", file=name)
            notes += [Diagnostic("note", skipped, file), *faults]
            continue
        if has_several_files:
            starts = msg("{file} starts at card {card}", file=name, card=first_number)
            own_notes.insert(0, Diagnostic("note", starts, file))
        start = replace(source, first_number=first_number, is_from_tape=True)
        first_number += len(lines)
        own_runs = _data_runs(_holding(start, lines, own_notes + faults))
        if not own_runs:
            skipped = msg("skipped {file}, which holds no data cards", file=name)
            notes += [Diagnostic("note", skipped, file), *faults]
        elif has_several_files:
            notes += faults  # they bear on the whole tape, and this file may yet be skipped
        runs += own_runs
    if not runs:
        raise refusal(msg("the file is {form}, but holds no cards", form=tape.form), file)
    return [_noting_first(run, notes) for run in runs]


def _name_on_tape(number: int, tape_file: TapeFile) -> Message:
    if tape_file.name:
        return msg("file {number} ({name})", number=number, name=tape_file.name)
    return msg("file {number}", number=number)


def _noting_first(cards: Cards, notes: list[Diagnostic]) -> Cards:
    """The cards with `notes` before their own, and none said twice."""
    distinct = dict.fromkeys((*notes, *cards.notes))
    return replace(cards, notes=tuple(distinct))


def _data_runs(cards: Cards) -> list[Cards]:
    if not cards.punched_count:
        return []
    try:
        return without_job_control(cards)
    except DeckError:  # nothing but job control and programs
        return []


def _tape_lines(tape_file: TapeFile, has_card_blocks: bool, file: str) -> _Lines:
    """A block may hold records that carry their length, one record, or several of a fixed length."""
    data = b"".join(tape_file.blocks)
    if counted_records(data):
        return _lines(data, file)
    whole_blocks = tape_file.whole_blocks
    if has_card_blocks:
        return _lines(_as_text(whole_blocks), file)
    if records := decimal_records(whole_blocks):
        return _lines(_as_text(records), file)
    if max(map(len, tape_file.blocks)) <= _LONGEST_UNBLOCKED:
        return _lines(_as_text(whole_blocks), file)
    length = tape_file.record_length
    if not length:
        text, _ = decode(b"".join(whole_blocks) or data, file)
        length = likeliest_record_length(text)
    lines, notes = _lines(data, file, record_length=length)
    if tape_file.ends_inside_block and len(lines[-1]) < length:
        lines.pop()
    return lines, notes
