"""From bytes to text: Unicode, DOS and Windows code pages, and EBCDIC."""

import codecs
import re
from collections.abc import Iterable

from pinder.cards.diagnostics import DeckError, Diagnostic

_SAMPLE = 65536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or an Office document",
    b"%PDF": "a PDF",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"{\\rtf": "rich text (RTF)",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    **dict.fromkeys((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "a picture"),
    b"BZh91AY": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x1f\x8b": "compressed more than once",
}
SCAN_HINT = "pinder scan reads it into text, and pinder run takes the scan of a deck's cards"
_CODE_PAGES = {"cp1252": "Windows code page 1252", "cp850": "DOS code page 850", "mac_roman": "Mac Roman"}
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


def _not_text(what: str, file: str) -> NotText:
    hint = SCAN_HINT if what in ("a PDF", "a picture") else ""
    return NotText([Diagnostic("error", f"the file is {what}, not plain text", file, hint=hint)])


def decode(data: bytes, file: str) -> tuple[str, str]:
    """The text, and the name of its encoding if that is not UTF-8."""
    for magic, what in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise _not_text(what, file)
    if encoding := _wide_encoding(data):
        return data.decode(encoding, "replace").removesuffix("\ufffd"), encoding.upper()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0")
    sample = data[:_SAMPLE]
    if is_ebcdic(sample):
        return _decode_ebcdic(data.rstrip(b"\x3f"))  # 0x3f is EBCDIC's Ctrl-Z
    if _count(sample, _CONTROL_BYTES) > 2 + len(sample) / 20:
        raise _not_text("binary data", file)
    try:
        return data.decode("utf-8"), ""
    except UnicodeDecodeError:
        return _decode_code_page(data)


def is_ebcdic(data: bytes) -> bool:
    """Whether blanks, digits and common letters are mostly EBCDIC's."""
    sample = data[:_SAMPLE]
    common = _count(sample, _EBCDIC_COMMON)
    return common > len(sample) / 2 and common > _count(sample, _ASCII_COMMON)


def _decode_ebcdic(data: bytes) -> tuple[str, str]:
    """The pages agree on letters, digits and signs, so a wrong choice can affect only words."""
    pages = {"037": codecs.lookup("cp037")}
    if _count(data, _EBCDIC_VARIANT_BYTES):
        import ebcdic

        pages |= {"500": codecs.lookup("cp500"), "284": ebcdic.lookup("cp284")}

    def likelihood(page: str) -> int:
        text = pages[page].decode(data[:_SAMPLE])[0]
        return len(_LIKELY_IN_EBCDIC.findall(text)) - len(_UNLIKELY_IN_EBCDIC.findall(text))

    page = max(pages, key=likelihood)
    return pages[page].decode(data)[0], f"EBCDIC (code page {page})"


def _decode_code_page(data: bytes) -> tuple[str, str]:
    ends_lines_with_nel = data.count(b"\x85") >= max(data.count(b"\n"), data.count(b"\r"), 3)
    pieces = data.split(b"\x85") if ends_lines_with_nel else [data]
    unusual_lines = b"\n".join(line for piece in pieces for line in piece.split(b"\n") if not line.isascii())
    page = likeliest_code_page(unusual_lines[: 4 * _SAMPLE], _CODE_PAGES)
    text = "\x85".join(piece.decode(page, "replace") for piece in pieces)
    return text, f"{_CODE_PAGES[page]}, judging by its accented letters"


def likeliest_code_page(data: bytes, pages: Iterable[str]) -> str:
    """The first of those that give the most accented letters, and no-break spaces and dashes among numbers."""

    def likelihood(page: str) -> int:
        text = data.decode(page, "replace")
        return sum(map(text.count, _LIKELY_CHARACTERS)) + 2 * len(_TYPESET.findall(text))

    return max(pages, key=likelihood)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and others.count(0) < 0.1 * len(others):
            return encoding
    return None


def _count(data: bytes, wanted: bytes) -> int:
    return len(data) - len(data.translate(None, wanted))
