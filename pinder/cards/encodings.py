"""From bytes to text: Unicode, DOS and Windows code pages, and EBCDIC."""

import codecs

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
    b"BZh91AY": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x1f\x8b": "compressed more than once",
}
_CODE_PAGES = {"cp1252": "Windows code page 1252", "cp850": "DOS code page 850", "mac_roman": "Mac Roman"}
_LIKELY_CHARACTERS = "ÁÉÍÓÚÑÜáéíóúñüØøçÇãõèàâêô°º²³"
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\n\r\f\x1a"))
_ASCII_COMMON = b" 0123456789.ETAOINSetaoins"
_EBCDIC_COMMON = _ASCII_COMMON.decode().encode("cp037")


class NotText(DeckError):
    """The file is of another format altogether."""


def _not_text(what: str, file: str) -> NotText:
    return NotText([Diagnostic("error", f"the file is {what}, not plain text", file)])


def decode(data: bytes, file: str) -> tuple[str, str]:
    """The text, and the name of its encoding if that is not UTF-8."""
    for magic, what in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise _not_text(what, file)
    if encoding := _wide_encoding(data):
        return data.decode(encoding, "replace").removesuffix("\ufffd"), encoding.upper()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0")
    sample = data[:_SAMPLE]
    if _count(sample, _EBCDIC_COMMON) > max(_count(sample, _ASCII_COMMON), len(sample) / 2):
        text = data.rstrip(b"\x3f").decode("cp037")  # 0x3f is EBCDIC's Ctrl-Z
        return text.replace("\x85", "\n"), "EBCDIC (code page 037)"
    if _count(sample, _CONTROL_BYTES) > 2 + len(sample) / 20:
        raise _not_text("binary data", file)
    try:
        return data.decode("utf-8"), ""
    except UnicodeDecodeError:
        unusual = data.translate(None, bytes(range(128)))[:_SAMPLE]
        page = max(_CODE_PAGES, key=lambda page: sum(map(unusual.decode(page, "replace").count, _LIKELY_CHARACTERS)))
        return data.decode(page, "replace"), f"{_CODE_PAGES[page]}, judging by its accented letters"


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
