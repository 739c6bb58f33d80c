"""The warnings in a listing of ours. They are prose, whose words and numbers could be taken for labels and values."""

import re

# Not from the catalogue: stored listings keep these words, whatever it comes to say.
_SEVERITY = re.compile(r"(?<!\S)(?:warning|note|aviso|nota):")
_LOWER_CASE_WORD = re.compile(r"[a-z]{3}")
_WRAPPED_INDENT = " " * 10


class WarningLines:
    """Give it the lines under the heading of the warnings, in order."""

    def __init__(self) -> None:
        self._next_number = 0

    def includes(self, number: int, line: str) -> bool:
        """Whether the line opens a warning, or goes on with one that was wrapped."""
        looks_wrapped = line.startswith(_WRAPPED_INDENT) or _LOWER_CASE_WORD.search(line)
        goes_on = number == self._next_number and looks_wrapped
        if not (goes_on or _SEVERITY.search(line)):
            return False
        self._next_number = number + 1
        return True
