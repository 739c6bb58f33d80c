"""From bytes to text: Unicode, DOS and Windows code pages, and EBCDIC."""

import codecs
import re
from collections.abc import Iterable

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.messages import EMPTY, Message, msg, verbatim

_SAMPLE = 65536
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SCAN_FORMATS = {
    (b"%PDF",): msg("the file is a PDF, not plain text"),
    (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"): msg("the file is a picture, not plain text"),
}
_OTHER_FORMATS = {
    b"PK\x03\x04": msg("the file is a zip archive or an Office document, not plain text"),
    b"\xd0\xcf\x11\xe0": msg("the file is an Office document, not plain text"),
    b"{\\rtf": msg("the file is rich text (RTF), not plain text"),
    b"BZh91AY": msg("the file is compressed with bzip2, not plain text"),
    b"\xfd7zXZ": msg("the file is compressed with xz, not plain text"),
    b"\x1f\x8b": msg("the file is compressed more than once, not plain text"),
}
SCAN_HINT = msg("pinder scan reads it into text, and pinder run takes the scan of a deck's cards")
_CODE_PAGES = {
    "cp1252": msg("Windows code page 1252"),
    "cp850": msg("DOS code page 850"),
    "mac_roman": verbatim("Mac Roman"),
}
_LIKELY_CHARACTERS = "ÁÉÍÓÚÑÜáéíóúñüØøçÇãõèàâêô°º²³"
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\n\r\f\x15\x1a"))
_ASCII_COMMON = b" 0123456789.ETAOINSetaoins"
_EBCDIC_COMMON = (_ASCII_COMMON.decode() + "\xa0\n\x85").encode("cp037")
_TYPESET = re.compile("(?<![A-Za-z])(\xa0(?![A-Za-z])|[\u2013\u2014](?=[.0-9]))")
_EBCDIC_VARIANT_BYTES = b"\x49\x4a\x4f\x5a\x5f\x69\x6a\x7b\xa1\xb0\xba\xbb\xbd"
_LIKELY_IN_EBCDIC = re.compile(r"(?i)[AEIOUÁÉÍÓÚ]Ñ[AEIOUÁÉÍÓÚ]|\[[^][]{1,60}\]|\w!(?!\w)")
_UNLIKELY_IN_EBCDIC = re.compile(r"(?i)[¢¦¬¨]|(?<![A-ZÁÉÍÓÚ])Ñ|Ñ(?![AEIOUÁÉÍÓÚ])")


class NotText(DeckError):
    """The file is of another format altogether."""


def _refuse_other_formats(data: bytes, file: str) -> None:
    for signatures, message in _SCAN_FORMATS.items():
        if data.startswith(signatures):
            raise NotText([Diagnostic("error", message, file, hint=SCAN_HINT)])
    for signature, message in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise NotText([Diagnostic("error", message, file)])


def decode(data: bytes, file: str) -> tuple[str, Message]:
    """The text, and the name of its encoding if that is not UTF-8."""
    _refuse_other_formats(data, file)
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, "replace").removesuffix("\ufffd")
        return text, verbatim(encoding.upper())
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0")
    sample = data[:_SAMPLE]
    if is_ebcdic(sample):
        return _decode_ebcdic(data.rstrip(b"\x3f"))  # 0x3f is EBCDIC's Ctrl-Z
    if _count(sample, _CONTROL_BYTES) > 2 + len(sample) / 20:
        raise NotText([Diagnostic("error", msg("the file is binary data, not plain text"), file)])
    try:
        return data.decode("utf-8"), EMPTY
    except UnicodeDecodeError:
        return _decode_code_page(data)


def is_ebcdic(data: bytes) -> bool:
    """Whether blanks, digits and common letters are mostly EBCDIC's."""
    sample = data[:_SAMPLE]
    common = _count(sample, _EBCDIC_COMMON)
    return common > len(sample) / 2 and common > _count(sample, _ASCII_COMMON)


def _decode_ebcdic(data: bytes) -> tuple[str, Message]:
    """The pages agree on letters, digits and signs, so a wrong choice can affect only words."""
    pages = {"037": codecs.lookup("cp037")}
    if _count(data, _EBCDIC_VARIANT_BYTES):
        import ebcdic

        pages |= {"500": codecs.lookup("cp500"), "284": ebcdic.lookup("cp284")}

    def likelihood(page: str) -> int:
        text = pages[page].decode(data[:_SAMPLE])[0]
        return len(_LIKELY_IN_EBCDIC.findall(text)) - len(_UNLIKELY_IN_EBCDIC.findall(text))

    page = max(pages, key=likelihood)
    return pages[page].decode(data)[0], msg("EBCDIC (code page {page})", page=page)


def _decode_code_page(data: bytes) -> tuple[str, Message]:
    ends_lines_with_nel = data.count(b"\x85") >= max(data.count(b"\n"), data.count(b"\r"), 3)
    pieces = data.split(b"\x85") if ends_lines_with_nel else [data]
    lines = (line for piece in pieces for line in piece.split(b"\n"))
    accented_lines = b"\n".join(line for line in lines if not line.isascii())
    page = likeliest_code_page(accented_lines[: 4 * _SAMPLE], _CODE_PAGES)
    text = "\x85".join(piece.decode(page, "replace") for piece in pieces)
    return text, msg("{code_page}, judging by its accented letters", code_page=_CODE_PAGES[page])


def likeliest_code_page(data: bytes, pages: Iterable[str]) -> str:
    """The first of those that give the most accented letters, and no-break spaces and dashes among numbers."""

    def likelihood(page: str) -> int:
        text = data.decode(page, "replace")
        return sum(map(text.count, _LIKELY_CHARACTERS)) + 2 * len(_TYPESET.findall(text))

    return max(pages, key=likelihood)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its byte order mark or by the zero in every other byte."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even = data[0:400:2]
    odd = data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and others.count(0) < 0.1 * len(others):
            return encoding
    return None


def _count(data: bytes, wanted: bytes) -> int:
    return len(data) - len(data.translate(None, wanted))
