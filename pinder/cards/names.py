"""Names for output files."""

import re
import unicodedata

_FORBIDDEN = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]|^\.+$|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_BYTES = 200


def safe_name(name: str) -> str:
    """One part of a path, harmless on any system, with room left for a suffix."""
    name = _FORBIDDEN.sub("_", name)
    name = name.encode()[-_LONGEST_BYTES:].decode(errors="ignore")
    return f"_{name}" if _DEVICE.match(name) else name


def folded(name: str) -> str:
    """Equal for names that differ only in case, or in how their accents are stored, as on macOS."""
    return unicodedata.normalize("NFC", name).casefold()


class NameBook:
    """Hands out names that differ even on a file system that ignores case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._last_copy: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return folded(name) in self._taken

    def unique(self, name: str) -> str:
        """`name`, or else `name~2`, `name~3` and so on."""
        chosen = name
        key = folded(name)
        while folded(chosen) in self._taken:
            self._last_copy[key] = self._last_copy.get(key, 1) + 1
            chosen = f"{name}~{self._last_copy[key]}"
        self._taken.add(folded(chosen))
        return chosen
