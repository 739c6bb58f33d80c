"""`--table`: the user says what some lines are."""

import re

from pinder.cards.diagnostics import refusal, suggestion
from pinder.messages import msg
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
        raise refusal(
            msg(
                "--table {pointer}: write FIRST-LAST=WHAT or FIRST-LAST=WHAT@STEP, such as 120-160=head@44",
                pointer=pointer,
            )
        )
    first, last, name, step_text = match.groups()
    kind = _kind_named(name, pointer, templates)
    span = range(max(int(first), 1), min(int(last), len(scan.lines)) + 1)
    lines = [Line(number, scan.lines[number - 1]) for number in span]
    lines = [line for line in lines if _holds_values(line.text)]
    if not lines:
        raise refusal(msg("--table {pointer}: those lines hold no table", pointer=pointer), file)
    _take_out_of_blocks(scan, span)
    step = int(step_text) if step_text else LAST_STEP
    scan.blocks.append(Block(kind, None if kind.isupper() else step, 0, lines))
    scan.transport.difference_update(span)


def _kind_named(name: str, pointer: str, templates: Templates) -> str:
    """In any case, and singular or plural."""
    arrays = templates.words("flow", "en")["arrays"]
    kinds = {kind.upper(): kind for kind in (*arrays, *MOC_ARRAYS, "head", "drawdown")}
    kind = kinds.get(name.upper()) or kinds.get(name.upper().removesuffix("S"))
    if kind is None:
        message = msg("--table {pointer}: there is no table called {name}", pointer=pointer, name=name)
        raise refusal(message, hint=suggestion(name, kinds.values()))
    return kind


def _take_out_of_blocks(scan: Scan, span: range) -> None:
    for block in list(scan.blocks):
        if any(line.number in span for line in block.lines):
            following = [line for line in block.lines if line.number >= span.stop]
            scan.blocks.append(Block("", None, 0, following))
            block.lines = [line for line in block.lines if line.number < span.start]
            if not block.lines:
                block.kind = ""


def _holds_values(text: str) -> bool:
    return "=" not in text and is_table_line(read_cells(text)) and not re.match(r"\s*[A-Za-z]{3}", text)
