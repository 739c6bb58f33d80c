"""Job control cards around a deck."""

import re
from collections.abc import Iterator
from itertools import pairwise

from pinder.cards.sequence import LAST_DATA_COLUMN

_CONTROL_CARD = re.compile(
    r"""
    //(\*|\s*$|[\w.#@$]*\s+(JOB|EXEC|DD|PROC|PEND|OUTPUT|OPTION|ASSGN)\b)   # IBM OS and DOS
    | /[*&]\s*$ | /\*(JOBPARM|ROUTE|SETUP|MESSAGE|PRIORITY|EOF)\b
    | \$(JOB|ENTRY|DATA|EXECUTE|IBJOB|IBFTC|IBSYS|STOP|EOJ|EOF|EOD|END)\b   # IBSYS, WATFIV
    | @(RUN|XQT|FOR|FTN|ASG|MAP|EOF|FIN)\b                                  # UNIVAC
    | \?\s?(JOB|BEGIN|COMPILE|EXECUTE|RUN|DATA|END)\b                       # Burroughs
    """,
    re.VERBOSE | re.IGNORECASE,
)
_FIRST_CHARACTERS = frozenset("/$@?")
_FORTRAN_END = re.compile(r" {6,}END\s*$", re.IGNORECASE)
_FORTRAN_STATEMENT = re.compile(r"[ \d]{5} +(READ|WRITE|FORMAT|DIMENSION|CALL|STOP|PROGRAM|COMMON)\b", re.IGNORECASE)


def control_cards(lines: list[str]) -> list[int]:
    """The indices of the job control cards."""
    text = "".join(lines)
    if not any(character in text for character in _FIRST_CHARACTERS):
        return []  # the usual case, and far quicker than a look at each card
    candidates = [index for index, line in enumerate(lines) if line[:1] in _FIRST_CHARACTERS]
    controls: list[int] = []
    for index in candidates:
        follows_control = bool(controls) and controls[-1] == index - 1
        continues = follows_control and lines[index].startswith("//") and lines[index - 1].startswith("//")
        if continues or _CONTROL_CARD.match(lines[index][:LAST_DATA_COLUMN]):
            controls.append(index)
    return controls


def data_ranges(lines: list[str], controls: list[int]) -> Iterator[range]:
    """The runs of cards between control cards that are not blank."""
    for before, after in pairwise([-1, *controls, len(lines)]):
        if any(line[:LAST_DATA_COLUMN].strip() for line in lines[before + 1 : after]):
            yield range(before + 1, after)


def is_program(lines: list[str]) -> bool:
    """Whether the cards are Fortran source, which a job often carries before its data."""
    statements = [line[:LAST_DATA_COLUMN] for line in lines]
    return any(map(_FORTRAN_END.match, statements)) and any(map(_FORTRAN_STATEMENT.match, statements))
