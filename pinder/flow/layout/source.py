"""A layout file's text, and its tables with the line of each key, for messages."""

import hashlib
import re
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion
from pinder.messages import EMPTY, Message, cause_of, msg, one_of

_HEADING = re.compile(r"""\s*\[\[?\s*["']?([\w -]+?)["']?\s*\]\]?\s*""")
_KINDS = {
    str: msg("text in quotes"),
    int: msg("a whole number"),
    float: msg("a number"),
    bool: msg("true or false"),
    list: msg("a list in square brackets"),
    dict: msg("a table"),
}
_TOML_SLIPS = {
    "[“”‘’]": msg("use straight quotes"),
    r"=\s*-?\d*,\d": msg("the decimal mark is a point"),
    r"=\s*-?(\.\d|\d+\.(?!\d))": msg("a number needs a digit on both sides of its point"),
    r"(?i)^\s*\[(card|array)\]": msg("write [[card]] and [[array]], with two brackets"),
    r"=\s*(True|False|TRUE|FALSE)": msg("true and false are in small letters"),
    r"=\s*\[?\s*[(A-Za-z]": msg("text goes in quotes"),
}


@dataclass(frozen=True)
class LayoutSource:
    """`name` is the dialect's: a shipped name, or the file's without its folder. Lines of `text` end in LF."""

    name: str = field(compare=False)
    text: str = field(repr=False)
    file: str = field(compare=False)
    is_shipped: bool = False

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()

    @cached_property
    def uncommented(self) -> dict[int, str]:
        """Each line without its comment, by its number."""
        return {number: line.partition("#")[0] for number, line in enumerate(self.text.split("\n"), 1)}

    @cached_property
    def headings(self) -> dict[int, str]:
        """The key of each `[table]` or `[[table]]`, by its line."""
        matches = {number: _HEADING.fullmatch(line) for number, line in self.uncommented.items()}
        return {number: plain_key(match[1]) for number, match in matches.items() if match}

    def fault(self, line: int, message: Message, hint: Message = EMPTY) -> DeckError:
        """An error that shows a line of the file, counted from 1."""
        text = self.text.split("\n")[line - 1]
        return DeckError([Diagnostic("error", message, self.file, line, None, text, hint)])


def plain_key(key: str) -> str:
    """A key in small letters, with underscores for blanks and hyphens."""
    return key.strip().lower().replace(" ", "_").replace("-", "_")


class Table:
    """A TOML table that stands on `lines`. Keys are taken in either case, and with hyphens for underscores."""

    def __init__(self, source: LayoutSource, values: dict[str, Any], lines: range) -> None:
        self.source = source
        self.lines = lines
        self.values = {plain_key(key): value for key, value in values.items()}
        if len(self.values) < len(values):
            keys = [plain_key(key) for key in values]
            repeated = next(key for key in keys if keys.count(key) > 1)
            raise self.fault(repeated, msg("{key} is given twice, in different spellings", key=repeated))

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def line_of(self, key: str, word: str = "") -> int:
        """The line of a key, or of a word in its value; else the table's first."""
        key_line = self._key_line(key)
        if word:
            for number in range(key_line, self.lines.stop):
                if word.upper() in re.findall(r"\w+", self.source.uncommented[number].upper()):
                    return number
        return key_line

    def fault(self, key: str, message: Message, hint: Message = EMPTY, word: str = "") -> DeckError:
        """An error at the line that `line_of` finds."""
        return self.source.fault(self.line_of(key, word), message, hint)

    def allow(self, keys: Collection[str], place: Message, top_keys: Collection[str] = ()) -> None:
        """Refuse any other key. One of `top_keys` has slipped under this table's heading."""
        for key in self.values:
            if key in keys:
                continue
            message = msg("unknown key {key} {place}", key=key, place=place)
            if key in top_keys:
                raise self.fault(key, message, msg("move it to the top of the file, above every [table]"))
            raise self.fault(key, message, suggestion(key, keys))

    def get(self, key: str, *kinds: type, default: Any = None) -> Any:
        """A value, which is refused unless it is of one of these kinds."""
        value = self.values.get(key, default)
        if key in self.values and type(value) not in kinds:
            wanted = one_of(_KINDS[kind] for kind in kinds)
            raise self.fault(key, msg("{key} should be {kind}", key=key, kind=wanted))
        return value

    def need(self, key: str, owner: str, *kinds: type) -> Any:
        """As `get`, for a key that must be there. `owner` is what the message calls this table."""
        if key not in self.values:
            raise self.fault("", msg("{owner} needs {key} = ...", owner=owner, key=key))
        return self.get(key, *kinds)

    def choice(self, key: str, *choices: str) -> str:
        """The first choice is the default."""
        given = self.get(key, str, default=choices[0]).strip().lower()
        if given not in choices:
            hint = suggestion(given, [choice for choice in choices if choice])
            raise self.fault(key, msg('{key} cannot be "{given}"', key=key, given=given), hint)
        return given

    def words(self, key: str) -> list[str]:
        """A list of names, or one text with commas or blanks between them, in capitals."""
        words = self.get(key, list, str, default=[])
        if isinstance(words, str):
            words = words.replace(",", " ").split()
        if not all(isinstance(word, str) for word in words):
            raise self.fault(key, msg("each of {key} should be text in quotes", key=key))
        return [word.strip().upper() for word in words]

    def table(self, key: str) -> "Table":
        """The table under `[key]` or written inline; an empty one if there is neither."""
        if key not in self.values:
            return Table(self.source, {}, self.lines)
        spans = self._spans(key)
        lines = spans[0] if spans else range(self.line_of(key), self.lines.stop)
        return Table(self.source, self.get(key, dict), lines)

    def tables(self, key: str) -> list["Table"]:
        """Those written `[[key]]`; or `[key]`, if there is only one."""
        given = self.get(key, list, dict, default=[])
        entries = [given] if isinstance(given, dict) else given
        if not all(isinstance(entry, dict) for entry in entries):
            raise self.fault(key, msg("each {key} should be a table under [[{key}]]", key=key))
        spans = self._spans(key)
        if len(spans) != len(entries):
            spans = self._inline_spans(key, len(entries))
        return [Table(self.source, entry, span) for entry, span in zip(entries, spans, strict=False)]

    def _key_line(self, key: str) -> int:
        if key:
            spelling = re.escape(key).replace("_", "[-_ ]")
            pattern = re.compile(rf"""(^|[\s{{,\[."']){spelling}["']?\s*[=\].]""", re.IGNORECASE)
            for number in self.lines:
                if pattern.search(self.source.uncommented[number]):
                    return number
        return self.lines[0]

    def _spans(self, key: str) -> list[range]:
        """The lines from each heading of this key to the next heading."""
        headings = self.source.headings
        starts = [number for number in headings if number in self.lines]
        spans = [range(start, stop) for start, stop in pairwise([*starts, self.lines.stop])]
        return [span for span in spans if headings[span.start] == key]

    def _inline_spans(self, key: str, count: int) -> list[range]:
        """For tables in braces, one a line or all on the line of their key."""
        key_line = self.line_of(key)
        following = range(key_line, self.lines.stop)
        starts = [number for number in following if "{" in self.source.uncommented[number]]
        starts += [key_line] * count
        return [range(start, self.lines.stop) for start in starts]


def top_table(source: LayoutSource) -> Table:
    """Raises DeckError at the line where the text stops being TOML."""
    lines = source.text.split("\n")
    # So that [[Card]] and [[card]] make one list.
    lowered = [line.lower() if line.lstrip().startswith("[[") else line for line in lines]
    try:
        values = tomllib.loads("\n".join(lowered))
    except (ValueError, RecursionError) as error:
        last_line = len(source.text.rstrip().split("\n"))
        raise not_toml(error, source.file, lines, last_line) from None
    return Table(source, values, range(1, len(lines) + 1))


def not_toml(error: Exception, file: str, lines: Sequence[str], last_line: int) -> DeckError:
    """The parser's complaint, with a likely reason, at the line that it names or else at `last_line`."""
    place = re.search(r"line (\d+)", str(error))
    number = int(place[1]) if place else last_line
    text = lines[number - 1]
    message = msg("this is not TOML: {cause}", cause=cause_of(error))
    return DeckError([Diagnostic("error", message, file, number, None, text, _likely_slip(text))])


def _likely_slip(line: str) -> Message:
    for pattern, hint in _TOML_SLIPS.items():
        if re.search(pattern, line):
            return hint
    return EMPTY
