"""What an exception says, as a message. The system and the libraries speak only English."""

import errno
import re

from pinder.messages.lists import joined
from pinder.messages.message import Message, msg, verbatim

_SYSTEM_ERRORS = {
    errno.EACCES: msg("Permission denied"),
    errno.EEXIST: msg("File exists"),
    errno.EIO: msg("Input/output error"),
    errno.EISDIR: msg("Is a directory"),
    errno.ELOOP: msg("Too many levels of symbolic links"),
    errno.ENAMETOOLONG: msg("File name too long"),
    errno.ENOENT: msg("No such file or directory"),
    errno.ENOSPC: msg("No space left on device"),
    errno.ENOTDIR: msg("Not a directory"),
    errno.ENOTEMPTY: msg("Directory not empty"),
    errno.EPERM: msg("Operation not permitted"),
    errno.EROFS: msg("Read-only file system"),
}
_PLACE_IN_TOML = re.compile(r"\(at (?:line (\d+), column (\d+)|end of document)\)$")


def cause_of(error: BaseException) -> Message:
    """Our own message if the exception carries one. Otherwise its text, translated if it is a usual one."""
    if isinstance(error, OSError) and isinstance(error.strerror, Message):
        return error.strerror
    if isinstance(error, OSError) and error.strerror:
        return _with_translation(error.strerror, _SYSTEM_ERRORS.get(error.errno or 0))
    text = str(error)
    if isinstance(text, Message):
        return text
    if isinstance(error, UnicodeDecodeError):
        return _with_translation(text, msg("the text is not in {encoding}", encoding=error.encoding.upper()))
    return _with_translation(text, _toml_fault(text))


def with_cause(message: Message, error: BaseException) -> Message:
    """`message: cause`. A translation leaves out a cause that only a library's English can say."""
    cause = cause_of(error)
    whole = joined(": ", [message, cause])
    return whole if cause.is_translatable else Message(whole, message.translated)


def _toml_fault(text: str) -> Message | None:
    place = _PLACE_IN_TOML.search(text)
    if place is None:
        return None
    if place[1] is None:
        return msg("invalid TOML at the end of the file")
    return msg("invalid TOML at line {line}, column {column}", line=place[1], column=place[2])


def _with_translation(english: str, translation: Message | None) -> Message:
    if translation is None:
        return verbatim(english)
    return Message(english, translation.translated)
