"""The `pinder` command. Each subcommand imports what it needs only when it runs."""

import gc
import warnings
from typing import Any

import click

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cli import batch, check, compare, convert, examples, export, layout, recover, run, scan, verify
from pinder.cli.terminal import BAD_INPUT, report, speak
from pinder.cli.usage import language_asked, usage_fault
from pinder.messages import msg, verbatim
from pinder.version import __version__


def _show_warning(message: Warning | str, *_origin: Any, **_stream: Any) -> None:
    report([Diagnostic("warning", verbatim(str(message)))])


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        lang = language_asked(ctx.args)
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except click.UsageError as error:
            if lang == "en":
                raise
            speak(lang)
            report([usage_fault(error)])
        except DeckError as error:
            report(error.diagnostics)
        except MemoryError:
            report([Diagnostic("error", msg("this machine has too little memory for the job"))])
        raise SystemExit(BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pinder")
def main() -> None:
    """Run the punched-card decks of Pinder's groundwater model.

    Exit codes: 0 done; 1 a comparison differs or a batch has failures; 2 bad input or usage; 3 a simulation stopped
    early.
    """


def start() -> None:
    """The program's entry point. Collecting garbage among the libraries' long-lived objects is slow, and gains little."""
    gc.set_threshold(200_000)
    try:
        main(prog_name="pinder")
    finally:
        gc.freeze()


for _module in (run, check, convert, scan, compare, recover, verify, export, batch, layout, examples):
    main.add_command(_module.command)
