"""What the commands show on the terminal, and their exit codes."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import click

from pinder.cards.diagnostics import SEVERITIES, Diagnostic, printable
from pinder.cards.options import Progress
from pinder.messages import Message, msg, translate

DONE = 0
DIFFERS = 1
BAD_INPUT = 2
STOPPED_EARLY = 3
INTERRUPTED = 130

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_SECONDS_BEFORE_PROGRESS = 1.0
_LANGUAGE_KEY = "pinder.language"


def speak(lang: str) -> None:
    """Set the language of the terminal for the rest of the command."""
    click.get_current_context().meta[_LANGUAGE_KEY] = lang


def language() -> str:
    """English unless `--lang` was given, since scripts read the terminal."""
    context = click.get_current_context(silent=True)
    return context.meta.get(_LANGUAGE_KEY, "en") if context else "en"


def say(text: str, err: bool = False) -> None:
    """Print a line in the terminal's language, whatever its encoding can show."""
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    shown = translate(text, language()).encode(encoding, "replace").decode(encoding)
    click.echo(shown, err=err)


def report(diagnostics: Iterable[Diagnostic], shown: set[Diagnostic] | None = None) -> None:
    """Show diagnostics on standard error, apart from those already in `shown`, which gains the rest."""
    shown = set() if shown is None else shown
    lang = language()
    for finding in diagnostics:
        if finding in shown:
            continue
        shown.add(finding)
        label = SEVERITIES[finding.severity].translated(lang) + ":"
        coloured = click.style(label, _COLOURS[finding.severity], bold=True)
        say(finding.shown(lang).replace(f" {label}", f" {coloured}", 1), err=True)


def summarise(name: str, lines: Sequence[Message], written: Iterable[object] = ()) -> None:
    """Say what became of a file, and what was written."""
    lang = language()
    first, *others = [*lines, *(msg("wrote {path}", path=path) for path in written)]
    say(printable(f"{name}: {translate(first, lang)}"))
    for line in others:
        say(printable(f"  {translate(line, lang)}"))


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar on standard error that appears only on a terminal, and only once the work has taken a while."""
    started = time.monotonic()
    bar: Any = None

    def update(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - started > _SECONDS_BEFORE_PROGRESS and sys.stderr.isatty():
            bar = stack.enter_context(_rich_bar())
            bar.add_task(printable(translate(label, language())))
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
