"""Options that several commands share."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from pinder.cards.diagnostics import refusal, suggestion
from pinder.cards.options import LANGUAGES, Options
from pinder.cli.terminal import speak
from pinder.dialects.registry import DIALECTS
from pinder.flow.solvers import SOLVERS
from pinder.messages import msg

if TYPE_CHECKING:
    from pinder.cards.cards import Cards
    from pinder.flow.any_deck import AnyFlowDeck

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _assignments(_context: click.Context, _parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [text.partition("=") for text in given]
    for name, equals, _ in pairs:
        if not equals:
            raise click.BadParameter(msg("{given!r} should be NAME=VALUE", given=name))
    return {name.strip(): value.strip() for name, _, value in pairs}


def _speak_if_given(context: click.Context, _parameter: click.Parameter, lang: str) -> str:
    if context.get_parameter_source("lang") is not ParameterSource.DEFAULT:
        speak(lang)
    return lang


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _assigning(flag: str, name: str, purpose: str) -> Decorator:
    return click.option(flag, name, multiple=True, metavar="NAME=VALUE", callback=_assignments, help=purpose)


def checked_dialect(_context: click.Context, _parameter: click.Parameter, given: str | None) -> str | None:
    """A registered name, or the path of a layout file. A faulty file is refused once, before any deck is read."""
    if given is None:
        return None
    if given.lower() in DIALECTS:
        return given.lower()
    from pinder.flow.layout import is_layout_file, load_dialect

    if not is_layout_file(given):
        wording = msg("{given!r} is not a dialect, nor a layout file ending in .toml; {hint}")
        raise click.BadParameter(wording.filled(given=given, hint=suggestion(given, DIALECTS)))
    load_dialect(given)
    return given


# These arrive under the names of the fields of Options.
dialect_option = click.option(
    "--dialect",
    metavar="NAME|FILE.toml",
    callback=checked_dialect,
    help=f"The card layout, if the cards do not tell: {', '.join(DIALECTS)}, or a file (see pinder layout).",
)
card_option = _assigning("--card", "cards", "Override a control value, such as TMAX=4000.")
reading_options = _together(
    dialect_option, _assigning("--set", "conventions", "Change a convention, such as step-growth=1.5."), card_option
)
solver_option = click.option(
    "--solver",
    type=click.Choice(SOLVERS),
    default="iadi",
    help="iadi, as the original (default); direct, fully converged; or adi, with no iteration.",
)
terminal_language = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    default="en",
    is_eager=True,
    expose_value=False,
    callback=_speak_if_given,
    help="Language of the terminal (default: en).",
)
printing_options = _together(
    click.option(
        "--lang",
        type=click.Choice(LANGUAGES),
        default="es",
        is_eager=True,
        callback=_speak_if_given,
        help="Language of the listing (default: es). If given, of the terminal too.",
    ),
    click.option(
        "--templates",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        help="A folder whose files override the shipped templates.",
    ),
    click.option("--report", is_flag=True, help="Also write one HTML page with plots."),
)
output_folder = click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    default=Path(),
    metavar="DIR",
    help="Where to write (default: here).",
)
table_option = click.option(
    "--table",
    "tables",
    multiple=True,
    metavar="FIRST-LAST=WHAT[@STEP]",
    help="Say what some lines of the printout are.",
)


def take_printing(asked: dict[str, Any]) -> dict[str, Any]:
    """Remove what `printing_options` gave, as keyword arguments for a result's `save`."""
    return {name: asked.pop(name) for name in ("lang", "templates", "report")}


def open_decks(argument: str, options: Options) -> "list[Cards]":
    """The cards of each deck in a file, or on standard input for `-`."""
    from pinder.cards.sources import read_bytes, read_stream
    from pinder.jobs import decks_in

    if argument == "-":
        return decks_in(read_stream(sys.stdin.buffer, "stdin"), "stdin", None, options)
    return decks_in(read_bytes(Path(argument)), argument, Path(argument), options)


def read_flow_decks(argument: str, options: Options) -> "list[AnyFlowDeck]":
    """For the commands that take no other kind."""
    from pinder.dialects.job import read
    from pinder.jobs import kind_of

    decks = open_decks(argument, options)
    for cards in decks:
        kind = kind_of(cards, options)
        if kind != "flow":
            raise refusal(msg("this command takes a flow deck, not a *{kind} deck", kind=kind.upper()), argument)
    return [read(cards, options) for cards in decks]


def read_flow_deck(argument: str, options: Options) -> "AnyFlowDeck":
    """For the commands that take just one."""
    deck, *others = read_flow_decks(argument, options)
    if others:
        message = msg("this command takes one deck, and the file holds several")
        raise refusal(message, argument, msg("pinder convert parts them"))
    return deck
