"""SIMH and AWS images of magnetic tapes, as files of blocks. Fortran's unformatted files are framed as SIMH's are."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

_SIMH_END, _SIMH_GAP, _SIMH_BAD = 0xFFFFFFFF, 0xFFFFFFFE, 0x80000000
_AWS_BEGINS, _AWS_MARK, _AWS_ENDS = 0x80, 0x40, 0x20
_LONGEST_BLOCK = 2**16
_MOST_MARKS_IN_A_ROW = 100_000
_LABEL = re.compile(r"(VOL|HDR|EOF|EOV)[1-9]|(UHL|UTL|UVL).")
_LABEL_LENGTH = 80
_CUT = "the tape image is cut short or damaged here, so cards may be missing from the end of this file"
_BAD_BLOCK = "the tape drive reported an error in a block of this file, so its cards may be wrong"
_CONTINUED = "this file goes on on another tape, so cards are missing from its end"


@dataclass
class TapeFile:
    """`name` and `record_length` come from its labels. `faults` are warnings."""

    blocks: list[bytes] = field(default_factory=list)
    name: str = ""
    record_length: int = 0
    faults: list[str] = field(default_factory=list)
    ends_inside_block: bool = False


class Tape(NamedTuple):
    """With `has_card_blocks`, each block is one record whatever its length."""

    form: str
    files: list[TapeFile]
    has_card_blocks: bool = False


def read_tape(data: bytes) -> Tape | None:
    """The files of a tape image, without their labels; None if the data are no such image."""
    if 0 not in data[:4]:
        return None
    if files := _aws(data):
        return Tape("an AWS tape image", _without_labels(files))
    files = _framed(data, "little") or _framed(data, "big")
    if not files:
        return None
    if unformatted := _with_empty_records(files):
        return Tape("a Fortran unformatted file", [unformatted], has_card_blocks=True)
    return Tape("a SIMH tape image", _without_labels(files))


def _aws(data: bytes) -> list[TapeFile]:
    files = [TapeFile()]
    position = previous = 0
    while position < len(data):
        header = data[position : position + 6]
        length = int.from_bytes(header[:2], "little")
        is_chained = len(header) == 6 and int.from_bytes(header[2:4], "little") == previous and not header[5]
        is_mark = is_chained and header[4] == _AWS_MARK and not length
        is_block = is_chained and length > 0 and not header[4] & ~(_AWS_BEGINS | _AWS_ENDS)
        blocks = files[-1].blocks
        chunk = data[position + 6 : position + 6 + length]
        if is_mark:
            files.append(TapeFile())
        elif is_block and header[4] & _AWS_BEGINS:
            blocks.append(chunk)
        elif is_block and blocks:
            blocks[-1] += chunk
        else:
            if data[position:].strip(b"\0"):
                files[-1].faults.append(_CUT)
            break
        if len(chunk) < length:
            files[-1].faults.append(_CUT)
            files[-1].ends_inside_block = True
        position += 6 + length
        previous = length
    if files[-1].blocks and not files[-1].faults:  # a tape mark closes every file
        files[-1].faults.append(_CUT)
    return files if any(file.blocks for file in files) else []


def _framed(data: bytes, order: Literal["little", "big"]) -> list[TapeFile]:
    """Each block stands between two copies of its length. A length of zero is a tape mark."""
    files = [TapeFile()]
    position = marks = whole_blocks = 0
    while position < len(data) and marks < _MOST_MARKS_IN_A_ROW:
        word = data[position : position + 4]
        count = int.from_bytes(word, order)
        position += 4
        if count == _SIMH_END:
            break
        if count == 0:
            files.append(TapeFile())
            marks += 1
        elif count != _SIMH_GAP:
            length = count & ~_SIMH_BAD
            block = data[position : position + length]
            ends = [end for end in (position + length + length % 2, position + length) if data[end : end + 4] == word]
            if not ends:
                is_last = length <= _LONGEST_BLOCK and position + length + 5 > len(data)
                is_text = len(block) >= _LABEL_LENGTH and 0 not in block
                if not whole_blocks and not (is_last and is_text):
                    return []
                if is_last:
                    files[-1].blocks.append(block)
                    files[-1].ends_inside_block = len(block) < length
                files[-1].faults.append(_CUT)
                break
            files[-1].blocks.append(block)
            if count & _SIMH_BAD:
                files[-1].faults.append(_BAD_BLOCK)
            position = ends[0] + 4
            whole_blocks += 1
            marks = 0
    return files if any(file.blocks for file in files) else []


def _with_empty_records(files: list[TapeFile]) -> TapeFile | None:
    """Fortran writes an empty record as two zeros, which on a tape would be the two marks that end it."""
    holding = [index for index, file in enumerate(files) if file.blocks]
    lengths = {len(block) for file in files for block in file.blocks}
    if len(holding) < 2 or any(index % 2 for index in holding) or len(lengths) < 2 or max(lengths) > 255:
        return None
    records = [record for file in files[::2] for record in (*file.blocks, b"")]
    return TapeFile(records[:-1], faults=[fault for file in files for fault in file.faults])


def _label(block: bytes) -> str:
    if len(block) != _LABEL_LENGTH:
        return ""
    return next((text for text in (block.decode("latin-1"), block.decode("cp037")) if _LABEL.match(text)), "")


def _without_labels(files: list[TapeFile]) -> list[TapeFile]:
    kept: list[TapeFile] = []
    labels: dict[str, str] = {}
    for file in (file for file in files if file.blocks):
        whole = file.blocks[:-1] if file.ends_inside_block else file.blocks
        if all(map(_label, whole)) and (whole or len(file.blocks[0]) < _LABEL_LENGTH):
            labels = {label[:4]: label for label in map(_label, whole)}
            if "EOV1" in labels and kept:
                kept[-1].faults.append(_CONTINUED)
            continue
        file.name = labels.get("HDR1", "")[4:21].strip()
        if fixed := re.match(r"HDR2F\d{5}([0-9]{5})", labels.get("HDR2", "")):
            file.record_length = int(fixed[1])
        kept.append(file)
        labels = {}
    if kept and _CUT in files[-1].faults and _CUT not in kept[-1].faults:
        kept[-1].faults.append("the tape image is cut short after this file, so later files may be missing")
    return kept
