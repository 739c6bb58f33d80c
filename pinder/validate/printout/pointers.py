"""`--table`: the user says what some lines are."""

import re

from pinder.cards.diagnostics import refusal, suggestion
from pinder.printing.environment import Templates
from pinder.validate.printout.moc_wording import MOC_ARRAYS
from pinder.validate.printout.numbers import is_table_line, read_cells
from pinder.validate.printout.scan import Block, Line, Scan
from pinder.validate.printout.typed import LAST_STEP

_POINTER = re.compile(r"(\d{1,9})\s*[-:]\s*(\d{1,9})\s*[=:]\s*(\w+)(?:[@:](\d{1,9}))?")


def point(scan: Scan, pointer: str, file: str, templates: Templates) -> None:
    """Make a block of just those lines. What followed them in another block no longer has a meaning."""
    match = _POINTER.fullmatch(pointer.strip())
    if not match:
        raise refusal(f"--table {pointer}: write FIRST-LAST=WHAT or FIRST-LAST=WHAT@STEP, such as 120-160=head@44")
    kinds = {name.upper(): name for name in (*templates.words("flow", "en")["arrays"], *MOC_ARRAYS, "head", "drawdown")}
    kind = kinds.get(match[3].upper()) or kinds.get(match[3].upper().removesuffix("S"))
    if kind is None:
        hint = suggestion(match[3], kinds.values())
        raise refusal(f"--table {pointer}: there is no table called {match[3]}", hint=hint)
    span = range(max(int(match[1]), 1), min(int(match[2]), len(scan.lines)) + 1)
    lines = [Line(number, scan.lines[number - 1]) for number in span]
    lines = [line for line in lines if "=" not in line.text and _holds_values(line.text)]
    if not lines:
        raise refusal(f"--table {pointer}: those lines hold no table", file)
    for block in list(scan.blocks):
        if any(line.number in span for line in block.lines):
            scan.blocks.append(Block("", None, 0, [line for line in block.lines if line.number >= span.stop]))
            block.lines = [line for line in block.lines if line.number < span.start]
            if not block.lines:
                block.kind = ""
    step = int(match[4]) if match[4] else LAST_STEP
    scan.blocks.append(Block(kind, None if kind.isupper() else step, 0, lines))
    scan.transport.difference_update(span)


def _holds_values(text: str) -> bool:
    return is_table_line(read_cells(text)) and not re.match(r"\s*[A-Za-z]{3}", text)
