"""SIMH and AWS images of magnetic tapes, as files of blocks. Fortran's unformatted files are framed as SIMH's are."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pinder.messages import Message, msg

_SIMH_END = 0xFFFFFFFF
_SIMH_GAP = 0xFFFFFFFE
_SIMH_BAD = 0x80000000

_AWS_HEADER_LENGTH = 6
_AWS_BEGINS = 0x80
_AWS_MARK = 0x40
_AWS_ENDS = 0x20

_LONGEST_BLOCK = 2**16
_MOST_MARKS_IN_A_ROW = 100_000
_LABEL = re.compile(r"(VOL|HDR|EOF|EOV)[1-9]|(UHL|UTL|UVL).")
_LABEL_LENGTH = 80


@dataclass
class TapeFile:
    """`name` and `record_length` come from its labels. `faults` are warnings."""

    blocks: list[bytes] = field(default_factory=list)
    name: str = ""
    record_length: int = 0
    faults: list[Message] = field(default_factory=list)
    is_cut: bool = False
    ends_inside_block: bool = False

    @property
    def whole_blocks(self) -> list[bytes]:
        """Less the last, if the image ends inside it."""
        return self.blocks[:-1] if self.ends_inside_block else self.blocks

    def mark_cut(self) -> None:
        """Record that the image breaks off in this file."""
        self.is_cut = True
        self.faults.append(
            msg("the tape image is cut short or damaged here, so cards may be missing from the end of this file")
        )


class Tape(NamedTuple):
    """With `has_card_blocks`, each block is one record whatever its length."""

    form: Message
    files: list[TapeFile]
    has_card_blocks: bool = False


def read_tape(data: bytes) -> Tape | None:
    """The files of a tape image, without their labels; None if the data are no such image."""
    if 0 not in data[:4]:
        return None
    if files := _aws(data):
        return Tape(msg("an AWS tape image"), _without_labels(files))
    files = _framed(data, "little") or _framed(data, "big")
    if not files:
        return None
    if unformatted := _with_empty_records(files):
        return Tape(msg("a Fortran unformatted file"), [unformatted], has_card_blocks=True)
    return Tape(msg("a SIMH tape image"), _without_labels(files))


def _aws(data: bytes) -> list[TapeFile]:
    """Each piece of a block follows a header: its own length, the last piece's length, flags and a zero."""
    files = [TapeFile()]
    position = 0
    previous_length = 0
    while position < len(data):
        file = files[-1]
        start = position + _AWS_HEADER_LENGTH
        header = data[position:start]
        length = int.from_bytes(header[:2], "little")
        follows_previous = int.from_bytes(header[2:4], "little") == previous_length
        is_header = len(header) == _AWS_HEADER_LENGTH and follows_previous and not header[5]
        flags = header[4] if is_header else 0
        is_block = is_header and length > 0 and not flags & ~(_AWS_BEGINS | _AWS_ENDS)
        piece = data[start : start + length]
        if flags == _AWS_MARK and not length:
            files.append(TapeFile())
        elif is_block and flags & _AWS_BEGINS:
            file.blocks.append(piece)
        elif is_block and file.blocks:
            file.blocks[-1] += piece
        else:
            if data[position:].strip(b"\0"):
                file.mark_cut()
            break
        if len(piece) < length:
            file.mark_cut()
            file.ends_inside_block = True
        position = start + length
        previous_length = length
    if files[-1].blocks and not files[-1].is_cut:  # a tape mark closes every file
        files[-1].mark_cut()
    return files if any(file.blocks for file in files) else []


def _framed(data: bytes, order: Literal["little", "big"]) -> list[TapeFile]:
    """Each block stands between two copies of its length. A length of zero is a tape mark."""
    files = [TapeFile()]
    position = 0
    marks_in_a_row = 0
    has_whole_block = False
    while position < len(data) and marks_in_a_row < _MOST_MARKS_IN_A_ROW:
        word = data[position : position + 4]
        count = int.from_bytes(word, order)
        position += 4
        if count == _SIMH_END:
            break
        if count == _SIMH_GAP:
            continue
        if count == 0:
            files.append(TapeFile())
            marks_in_a_row += 1
            continue
        file = files[-1]
        length = count & ~_SIMH_BAD
        block = data[position : position + length]
        end = _end_of_frame(data, position, length, word)
        if end is None:
            is_last = length <= _LONGEST_BLOCK and position + length + 5 > len(data)
            is_text = len(block) >= _LABEL_LENGTH and 0 not in block
            if not has_whole_block and not (is_last and is_text):
                return []
            if is_last:
                file.blocks.append(block)
                file.ends_inside_block = len(block) < length
            file.mark_cut()
            break
        file.blocks.append(block)
        if count & _SIMH_BAD:
            fault = msg("the tape drive reported an error in a block of this file, so its cards may be wrong")
            file.faults.append(fault)
        position = end
        has_whole_block = True
        marks_in_a_row = 0
    return files if any(file.blocks for file in files) else []


def _end_of_frame(data: bytes, start: int, length: int, word: bytes) -> int | None:
    """Just past the second copy of a block's length. SIMH pads a block of odd length, and Fortran does not."""
    for padding in (length % 2, 0):
        closing = start + length + padding
        if data[closing : closing + 4] == word:
            return closing + 4
    return None


def _with_empty_records(files: list[TapeFile]) -> TapeFile | None:
    """Fortran writes an empty record as two zeros, which on a tape would be the two marks that end it."""
    holding = [index for index, file in enumerate(files) if file.blocks]
    if len(holding) < 2 or any(index % 2 for index in holding):
        return None
    lengths = {len(block) for file in files for block in file.blocks}
    if len(lengths) < 2 or max(lengths) > 255:
        return None
    records = []
    for file in files[::2]:
        records += [*file.blocks, b""]
    faults = [fault for file in files for fault in file.faults]
    return TapeFile(records[:-1], faults=faults)


def _label(block: bytes) -> str:
    """The text of a label in ASCII or EBCDIC; empty if the block is no label."""
    if len(block) == _LABEL_LENGTH:
        for encoding in ("latin-1", "cp037"):
            text = block.decode(encoding)
            if _LABEL.match(text):
                return text
    return ""


def _holds_only_labels(file: TapeFile) -> bool:
    if not file.whole_blocks:
        return len(file.blocks[0]) < _LABEL_LENGTH
    return all(map(_label, file.whole_blocks))


def _without_labels(files: list[TapeFile]) -> list[TapeFile]:
    """The files of data, each with what the labels before and after it say."""
    kept: list[TapeFile] = []
    labels: dict[str, str] = {}
    for file in files:
        if not file.blocks:
            continue
        if _holds_only_labels(file):
            labels = {label[:4]: label for label in map(_label, file.whole_blocks)}
            if "EOV1" in labels and kept:
                kept[-1].faults.append(msg("this file goes on on another tape, so cards are missing from its end"))
            continue
        file.name = labels.get("HDR1", "")[4:21].strip()
        if fixed := re.match(r"HDR2F\d{5}([0-9]{5})", labels.get("HDR2", "")):
            file.record_length = int(fixed[1])
        kept.append(file)
        labels = {}
    if kept and files[-1].is_cut and not kept[-1].is_cut:
        kept[-1].faults.append(msg("the tape image is cut short after this file, so later files may be missing"))
    return kept
