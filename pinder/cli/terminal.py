"""What the commands show on the terminal, and their exit codes."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

from pinder.cards.diagnostics import Diagnostic, printable
from pinder.cards.options import Progress

DONE, DIFFERS, BAD_INPUT, STOPPED_EARLY = range(4)
INTERRUPTED = 130

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_SECONDS_BEFORE_PROGRESS = 1.0


def say(text: str, err: bool = False) -> None:
    """Print a line, whatever the terminal's encoding can show."""
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    click.echo(text.encode(encoding, "replace").decode(encoding), err=err)


def report(diagnostics: Iterable[Diagnostic], shown: set[Diagnostic] | None = None) -> None:
    """Show diagnostics on standard error, apart from those already in `shown`, which gains the rest."""
    shown = set() if shown is None else shown
    for found in diagnostics:
        if found in shown:
            continue
        shown.add(found)
        label = f"{found.severity}:"
        say(str(found).replace(f" {label}", " " + click.style(label, _COLOURS[found.severity], bold=True), 1), err=True)


def summarise(name: str, lines: list[str], written: Iterable[object] = ()) -> None:
    say(printable(f"{name}: {lines[0]}"))
    for line in (*lines[1:], *(f"wrote {path}" for path in written)):
        say(printable(f"  {line}"))


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar on standard error that appears only on a terminal, and only once the work has taken a while."""
    started = time.monotonic()
    bar: Any = None

    def update(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - started > _SECONDS_BEFORE_PROGRESS and sys.stderr.isatty():
            bar = stack.enter_context(_rich_bar())
            bar.add_task(printable(label))
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)

    with ExitStack() as stack:
        yield update


def _rich_bar() -> Any:
    from rich import progress
    from rich.console import Console

    label = progress.TextColumn("{task.description}", markup=False)
    columns = label, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    return progress.Progress(*columns, console=Console(stderr=True), transient=True)
