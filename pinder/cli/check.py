import json
from typing import TYPE_CHECKING, Any

import click

from pinder.cards.diagnostics import DeckError, Diagnostic, counted, has_errors
from pinder.cards.options import Options
from pinder.cli import arguments, scans
from pinder.cli.terminal import BAD_INPUT, DONE, report, say, summarise

if TYPE_CHECKING:
    from pinder.cards.cards import Cards


@click.command("check")
@click.argument("decks", nargs=-1, required=True, metavar="DECK...")
@scans.pages_option
@arguments.reading_options
@arguments.terminal_language
@click.option("--cards", "show_cards", is_flag=True, help="Show the cards under a ruler, with their fields named.")
@click.option("--json", "as_json", is_flag=True, help="Print the findings as JSON instead.")
def command(decks: tuple[str, ...], show_cards: bool, as_json: bool, pages: str | None, **asked: Any) -> None:
    """Read and check decks without running them. Warnings alone leave the exit code 0."""
    from pinder import jobs

    if show_cards and as_json:
        raise click.UsageError("--cards and --json both write to standard output; choose one")
    options, verdicts, shown = Options(**asked), [], set[Diagnostic]()
    for argument in decks:
        try:
            in_file: list[Cards | None] = list(scans.open_decks(argument, options, pages))
        except DeckError as error:
            in_file, found, description = [None], error.diagnostics, ""
        for cards in in_file:
            if cards is not None:
                found, description = _examine(cards, options)
            verdicts.append(
                {
                    "file": argument,
                    "name": cards.name if cards else None,
                    "kind": jobs.kind_of(cards, options) if cards else None,
                    "description": description,
                    "ok": not has_errors(found),
                    "diagnostics": [each.as_json() for each in found],
                }
            )
            if show_cards and cards:
                say("\n".join(jobs.annotated_cards(cards, options)))
            if not as_json:
                report(found, shown)
                summarise(cards.name if cards else argument, [_tally(found, description)])
    ok = all(verdict["ok"] for verdict in verdicts)
    if as_json:
        click.echo(json.dumps({"schema": 1, "ok": ok, "decks": verdicts}, indent=1))
    raise SystemExit(DONE if ok else BAD_INPUT)


def _examine(cards: "Cards", options: Options) -> tuple[tuple[Diagnostic, ...], str]:
    from pinder import jobs

    try:
        deck = jobs.read_deck(cards, options)
    except DeckError as error:
        return error.diagnostics, ""
    return deck.diagnostics, deck.description


def _tally(found: tuple[Diagnostic, ...], description: str) -> str:
    counts = [counted(sum(each.severity == kind for each in found), kind) for kind in ("error", "warning")]
    return (f"{description}: " if description else "") + ", ".join(counts)
