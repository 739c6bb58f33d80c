"""Naming a file that was given as a deck and is something else, in place of the flood of errors that reading it gives."""

import re
from collections.abc import Callable
from typing import NamedTuple

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.messages import Message, msg

_LINES_EXAMINED = 2000
_LONGEST_LINE = 200
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED] ?[-+]?\d+)?"

_FORTRAN_STATEMENT = re.compile(
    r"[ \d\t]*(?:(?:READ|WRITE|FORMAT|IF|OPEN)\s*\(|(?:READ|PRINT)\s*[\d*]+\s*,|DO\s+(?:\d+[\s,]*)?\w+\s*=|GO\s*TO\s*\d"
    r"|(?:DIMENSION|COMMON|SUBROUTINE|PROGRAM|CALL|IMPLICIT|DOUBLE PRECISION)\s*[\w/]|(?:REAL|INTEGER)\s*[*(:,]"
    r"|(?:CONTINUE|RETURN|STOP|END(?: ?DO| ?IF)?)\s*$)"
)
_MODFLOW_BANNER = re.compile(
    r"MODULAR\s.{0,30}GROUND.?WATER|^[ 01]*MODFLOW[- ](?:6|96|20\d\d|NWT|USG)\s*$"
    r"|VOLUME(?:TRIC)? BUDGET FOR ENTIRE MODEL|IN LAYER\s+\d+\s+AT END OF TIME STEP"
)
_MODFLOW_6_BLOCK = re.compile(r"\s*BEGIN\s+(?:OPTIONS|DIMENSIONS|GRIDDATA|PERIOD|TIMING|PACKAGES|MODELS)\b")
_MODFLOW_KEYWORD = re.compile(
    r"\s*(?:(?:CONSTANT|INTERNAL|EXTERNAL)\s+[-+.\d]|OPEN/CLOSE\s|(?:LIST|BAS6?|BCF6?|LPF|UPW|DIS)\s+\d+\s+\S+\.\w"
    r"|PERIOD\s+\d+\s+STEP\s+\d|#.*\bMODFLOW\b)"
)
# Before each array: its unit in ten columns, a constant in ten more, and then its format unless the unit is 0.
_ARRAY_CONTROL_CARD = re.compile(rf" {{6}}[ \d-]{{3}}\d *{_NUMBER} *\(\s*[\dP,(]*(?:[IFEG]\d|FREE)")
_CONSTANT_ARRAY_CARD = re.compile(rf" {{9}}0(?=.{{9}}\S(?: |$)) *{_NUMBER}(?:\s*$| {{10}})")
_TEN_COLUMN_COUNTS = re.compile(r"(?: {4}[ \d-]{5}\d){1,2}(?: *$| +[A-Z])")
_LAYER_ROW_COLUMN = re.compile(rf"(?: {{6}}[ \d]{{3}}[1-9\d]){{3}} *{_NUMBER}")
_LABELLED_VALUE = re.compile(rf"[A-Z]{{3}}.{{,70}}(?:\s=|=\s|\.\.\.|:\s)\s*{_NUMBER}\s*$")
_TABLE_HEADING = re.compile(
    r"[ 01]*(?:HYDRAULIC HEAD|HEAD DISTRIBUTION|HEAD MATRIX|CARGA HIDRAULICA|DRAWDOWN|ABATIMIENTO)\b"
)
_JSON_KEY = re.compile(r'\s*\{?\s*"(?:SCHEMA|INPUT_SHA256|KIND)":')
_TOML_TABLE = re.compile(r"\[\[?(?:CARD|ARRAY|UNITS)\]")

_IN_MODFLOW = msg(
    "run it with MODFLOW; pinder reads decks of Pinder's program and of MOC, and pinder export goes the other way"
)


class ForeignKind(NamedTuple):
    """`by_shape` means that only the columns tell, so another office's deck could look the same."""

    verdict: Message
    advice: Message
    matches: Callable[[list[str]], bool]
    by_shape: bool = False


def _count(pattern: re.Pattern[str], lines: list[str]) -> int:
    return sum(bool(pattern.match(line)) for line in lines)


def _is_fortran(lines: list[str]) -> bool:
    statements = _count(_FORTRAN_STATEMENT, [line[:72] for line in lines])
    return statements >= max(3, 0.03 * len(lines))


def _is_modflow_listing(lines: list[str]) -> bool:
    return any(map(_MODFLOW_BANNER.search, lines))


def _is_modflow_input(lines: list[str]) -> bool:
    return any(_MODFLOW_6_BLOCK.match(line) or _MODFLOW_KEYWORD.match(line) for line in lines)


def _is_modflow_1984_input(lines: list[str]) -> bool:
    if _count(_ARRAY_CONTROL_CARD, lines):
        return True
    if _count(_CONSTANT_ARRAY_CARD, lines[1:]) >= max(1, 0.3 * len(lines)):
        return True
    # Wells, drains and rivers: a card of counts, then layer, row, column and values.
    return bool(_TEN_COLUMN_COUNTS.match(lines[0])) and _count(_LAYER_ROW_COLUMN, lines) >= 0.3 * len(lines)


def _is_printout(lines: list[str]) -> bool:
    labelled_values = [line for line in lines if _LABELLED_VALUE.search(line) and not line.lstrip().startswith("#")]
    return len(labelled_values) >= 5 or _count(_TABLE_HEADING, lines[2:]) > 0


_KINDS = (
    ForeignKind(
        msg("the file is Fortran source, not a deck"),
        msg(
            "give the cards that it reads; "
            "if they are laid out differently, pinder layout takes its READ and FORMAT statements"
        ),
        _is_fortran,
    ),
    ForeignKind(
        msg("the file is a MODFLOW listing, not a deck"),
        msg("pinder compare DECK LISTING checks a deck's heads against it"),
        _is_modflow_listing,
    ),
    ForeignKind(msg("the file is a MODFLOW input file, not a deck"), _IN_MODFLOW, _is_modflow_input),
    ForeignKind(
        msg("the file is the JSON record of a run, not a deck"),
        msg("give the deck that was run"),
        lambda lines: _count(_JSON_KEY, lines) > 1,
    ),
    ForeignKind(
        msg("the file is a layout file, not a deck"),
        msg("give it to --dialect, with a deck"),
        lambda lines: _count(_TOML_TABLE, lines) > 1,
    ),
    ForeignKind(
        msg("the file holds the settings of a converted folder, not a deck"),
        msg("pinder convert FOLDER -o NAME.deck makes the deck"),
        lambda lines: "[CONTROL]" in lines and "[OPTIONS]" in lines,
    ),
    ForeignKind(
        msg("the file is a printout, not a deck"),
        msg(
            "pinder recover PRINTOUT -o DECK rebuilds a deck from it, "
            "and pinder compare DECK PRINTOUT checks one against it"
        ),
        _is_printout,
    ),
    ForeignKind(
        msg("the file looks like a MODFLOW input file, not a deck"), _IN_MODFLOW, _is_modflow_1984_input, by_shape=True
    ),
)


def name_foreign(cards: Cards, has_layout: bool = False) -> Diagnostic | None:
    """What the file is and what to do with it, if it is of a kind that is known not to be a deck."""
    lines = [line[:_LONGEST_LINE].upper().rstrip() for line in cards.lines[:_LINES_EXAMINED] if line.strip()]
    if not lines:
        return None
    for kind in _KINDS:
        if kind.by_shape and has_layout:
            continue
        if kind.matches(lines):
            return Diagnostic("error", kind.verdict, cards.file, hint=kind.advice)
    return None
