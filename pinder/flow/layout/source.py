"""A layout file's text, and its tables with the line of each key, for messages."""

import hashlib
import re
import tomllib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion

_HEADING = re.compile(r"""\s*\[\[?\s*["']?([\w -]+?)["']?\s*\]\]?\s*(#.*)?""")
_KINDS = {str: "text in quotes", int: "a whole number", float: "a number", bool: "true or false"}
_KINDS |= {list: "a list in square brackets", dict: "a table"}


@dataclass(frozen=True)
class LayoutSource:
    """`name` is the dialect's: a shipped name, or the file's without its folder. Lines of `text` end in LF."""

    name: str = field(compare=False)
    text: str = field(repr=False)
    file: str = field(compare=False)
    is_shipped: bool = False

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()

    def fault(self, line: int, message: str, hint: str = "") -> DeckError:
        text = self.text.split("\n")[line - 1]
        return DeckError([Diagnostic("error", message, self.file, line, None, text, hint)])


def plain_key(key: str) -> str:
    return re.sub(r"[ -]", "_", key.strip().lower())


class Table:
    """A TOML table that stands on `lines`. Keys are taken in either case, and with hyphens for underscores."""

    def __init__(self, source: LayoutSource, values: dict[str, Any], lines: range) -> None:
        self.source = source
        self.lines = lines
        self.values = {plain_key(key): value for key, value in values.items()}
        if len(self.values) < len(values):
            keys = [plain_key(key) for key in values]
            repeated = next(key for key in keys if keys.count(key) > 1)
            raise self.fault(repeated, f"{repeated} is given twice, in different spellings")

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def _texts(self, start: int = 0) -> Iterator[tuple[int, str]]:
        texts = self.source.text.split("\n")
        return ((number, texts[number - 1].partition("#")[0]) for number in self.lines if number >= start)

    def line_of(self, key: str, word: str = "") -> int:
        """The line of a key, or of a word in its value; else the table's first."""
        spelling = re.escape(key).replace("_", "[-_ ]")
        pattern = re.compile(rf"""(^|[\s{{,\[."']){spelling}["']?\s*[=\].]""", re.IGNORECASE)
        line = next((number for number, text in self._texts() if key and pattern.search(text)), self.lines[0])
        holding = (number for number, text in self._texts(line) if word.upper() in re.findall(r"\w+", text.upper()))
        return next(holding, line) if word else line

    def fault(self, key: str, message: str, hint: str = "", word: str = "") -> DeckError:
        return self.source.fault(self.line_of(key, word), message, hint)

    def allow(self, keys: Collection[str], place: str, elsewhere: Collection[str] = ()) -> None:
        for key in self.values:
            if key not in keys:
                hint = "move it to the top of the file, above every [table]" if key in elsewhere else ""
                raise self.fault(key, f"unknown key {key} {place}", hint or suggestion(key, keys))

    def get(self, key: str, *kinds: type, default: Any = None) -> Any:
        value = self.values.get(key, default)
        if key in self.values and type(value) not in kinds:
            raise self.fault(key, f"{key} should be {' or '.join(_KINDS[kind] for kind in kinds)}")
        return value

    def need(self, key: str, place: str, *kinds: type) -> Any:
        if key not in self.values:
            raise self.fault("", f"{place} needs {key} = ...")
        return self.get(key, *kinds)

    def choice(self, key: str, *choices: str) -> str:
        """The first choice is the default."""
        given = self.get(key, str, default=choices[0]).strip().lower()
        if given not in choices:
            raise self.fault(key, f'{key} cannot be "{given}"', suggestion(given, filter(None, choices)))
        return given

    def words(self, key: str) -> list[str]:
        """A list of names, or one text with commas or blanks between them, in capitals."""
        given = self.get(key, list, str, default=[])
        words = given.replace(",", " ").split() if isinstance(given, str) else given
        if not all(isinstance(word, str) for word in words):
            raise self.fault(key, f"each of {key} should be text in quotes")
        return [word.strip().upper() for word in words]

    def table(self, key: str) -> "Table":
        spans = self._spans(key)
        lines = spans[0] if spans else range(self.line_of(key), self.lines.stop)
        return Table(self.source, self.get(key, dict, default={}), lines)

    def tables(self, key: str) -> list["Table"]:
        """Those written `[[key]]`; or `[key]`, if there is only one."""
        given = self.get(key, list, dict, default=[])
        entries = [given] if isinstance(given, dict) else given
        if not all(isinstance(entry, dict) for entry in entries):
            raise self.fault(key, f"each {key} should be a table under [[{key}]]")
        spans = self._spans(key)
        if len(spans) != len(entries):  # written inline, one a line or all on one
            start = self.line_of(key)
            opening = [number for number, text in self._texts(start) if "{" in text] + [start] * len(entries)
            spans = [range(number, self.lines.stop) for number in opening]
        return [Table(self.source, entry, span) for entry, span in zip(entries, spans, strict=False)]

    def _spans(self, key: str) -> list[range]:
        headings = [(number, match[1]) for number, text in self._texts() if (match := _HEADING.fullmatch(text))]
        stops = [number for number, _ in headings[1:]] + [self.lines.stop]
        spans = zip(headings, stops, strict=False)
        return [range(number, stop) for (number, name), stop in spans if plain_key(name) == key]


def top_table(source: LayoutSource) -> Table:
    """Raises DeckError at the line where the text stops being TOML."""
    lines = source.text.split("\n")
    # So that [[Card]] and [[card]] make one list.
    lowered = [line.lower() if line.lstrip().startswith("[[") else line for line in lines]
    try:
        return Table(source, tomllib.loads("\n".join(lowered)), range(1, len(lines) + 1))
    except (ValueError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        number = int(place[1]) if place else len(source.text.rstrip().split("\n"))
        raise source.fault(number, f"this is not TOML: {error}", toml_hint(lines[number - 1])) from None


def toml_hint(line: str) -> str:
    """The likely reason why a line is not TOML."""
    for pattern, hint in (
        ("[“”‘’]", "use straight quotes"),
        (r"=\s*-?\d*,\d", "the decimal mark is a point"),
        (r"=\s*-?(\.\d|\d+\.(?!\d))", "a number needs a digit on both sides of its point"),
        (r"(?i)^\s*\[(card|array)\]", "write [[card]] and [[array]], with two brackets"),
        (r"=\s*(True|False|TRUE|FALSE)", "true and false are in small letters"),
        (r"=\s*\[?\s*[(A-Za-z]", "text goes in quotes"),
    ):
        if re.search(pattern, line):
            return hint
    return ""
