"""Records that carry their own length: IBM's V and VB, FTP's block mode, VMS counts and ANSI's format D."""

from collections.abc import Callable
from typing import NamedTuple

from pinder.messages import Message, msg

_LEAST_RECORDS_IF_CUT = 5

_IBM_LONGEST_RECORD = 32760
_IBM_SEGMENT_GOES_ON = (1, 3)

_FTP_END_OF_RECORD = 0x80
_FTP_END_OF_FILE = 0x40
_FTP_RESTART_MARKER = 0x10

_VMS_END_OF_BLOCK = b"\xff\xff"
_VMS_BLOCK_LENGTH = 512
_VMS_LONGEST_RECORD = 255


class Records(NamedTuple):
    """`is_cut` if the data end inside a record, which is left out."""

    records: list[bytes]
    form: Message
    is_cut: bool = False


def counted_records(data: bytes) -> Records | None:
    """The records of text, if their lengths chain from the first byte to the last."""
    if 0 not in data[:4]:
        return None
    readers: tuple[Callable[[bytes], Records | None], ...] = (_blocked, _variable, _ftp_blocks, _vms)
    for reader in readers:
        chain = reader(data)
        if chain and _is_text(chain):
            return chain
    return None


def _is_text(chain: Records) -> bool:
    """UTF-16 and binary data can chain by chance, but hold zero bytes."""
    fewest = _LEAST_RECORDS_IF_CUT if chain.is_cut else 1
    if len(chain.records) < fewest or not any(chain.records):
        return False
    return not any(0 in record for record in chain.records)


def _is_padding(data: bytes, position: int) -> bool:
    return not any(data[position : position + 4]) and not data[position:].strip(b"\0")


def _blocked(data: bytes) -> Records | None:
    """Block descriptor words have the form of record descriptor words."""
    if len(data) < 8 or data[7]:
        return None
    block_length = int.from_bytes(data[:2])
    first_record_length = int.from_bytes(data[4:6])
    if not 4 <= first_record_length <= block_length - 4:
        return None
    blocks = _variable(data, keeps_cut_record=True)
    if blocks is None:
        return None
    chain = _variable(b"".join(blocks.records))
    if chain is None:
        return None
    form = msg("blocked variable-length records (VB)")
    return Records(chain.records, form, is_cut=blocks.is_cut or chain.is_cut)


def _variable(data: bytes, keeps_cut_record: bool = False) -> Records | None:
    """Each record follows a word of four bytes: two of length, a segment code and a zero."""
    form = msg("variable-length records (V)")
    records: list[bytes] = []
    segments: list[bytes] = []
    position = 0
    while not _is_padding(data, position):
        word = data[position : position + 4]
        if len(word) < 4:
            return Records(records, form, is_cut=True)
        length = int.from_bytes(word[:2])
        segment_code = word[2]
        if not 4 <= length <= _IBM_LONGEST_RECORD or segment_code > 3 or word[3]:
            return None
        segments.append(data[position + 4 : position + length])
        position += length
        if position > len(data):
            if keeps_cut_record:
                records += segments
            return Records(records, form, is_cut=True)
        if segment_code not in _IBM_SEGMENT_GOES_ON:
            records.append(b"".join(segments))
            segments = []
    return Records(records, form, is_cut=bool(segments))


def _ftp_blocks(data: bytes) -> Records | None:
    """Each piece of a record follows a byte of flags and two of length."""
    form = msg("FTP block-mode records")
    records: list[bytes] = []
    pieces: list[bytes] = []
    position = 0
    while not _is_padding(data, position):
        flags = data[position]
        if flags & ~(_FTP_END_OF_RECORD | _FTP_END_OF_FILE | _FTP_RESTART_MARKER):
            return None
        start = position + 3
        position = start + int.from_bytes(data[position + 1 : start])
        if position > len(data):
            return Records(records, form, is_cut=True)
        if not flags & _FTP_RESTART_MARKER:
            pieces.append(data[start:position])
        if flags & _FTP_END_OF_RECORD or (flags & _FTP_END_OF_FILE and any(pieces)):
            records.append(b"".join(pieces))
            pieces = []
    return Records(records, form, is_cut=any(pieces))


def _vms(data: bytes) -> Records | None:
    """Each record follows two bytes of length, and is padded to an even length."""
    form = msg("VMS variable-length records")
    records: list[bytes] = []
    position = 0
    while position < len(data):
        count = data[position : position + 2]
        if count == _VMS_END_OF_BLOCK:
            position += _VMS_BLOCK_LENGTH - position % _VMS_BLOCK_LENGTH
            continue
        length = int.from_bytes(count, "little")
        record = data[position + 2 : position + 2 + length]
        is_all_zeros = len(records) > _VMS_BLOCK_LENGTH and not any(records)
        if length > _VMS_LONGEST_RECORD or 0 in record or is_all_zeros:
            return None
        if len(record) < length:
            return Records(records, form, is_cut=True)
        records.append(record)
        position += 2 + length + length % 2
    return Records(records, form)


def decimal_records(blocks: list[bytes]) -> list[bytes] | None:
    """ANSI's format D: four digits give each record's length, and circumflexes fill the block."""
    records = []
    for block in blocks:
        position = 0
        while block[position : position + 1] not in (b"", b"^"):
            count = block[position : position + 4]
            if not count.isdigit() or not 4 <= int(count) <= len(block) - position:
                return None
            records.append(block[position + 4 : position + int(count)])
            position += int(count)
    return records
