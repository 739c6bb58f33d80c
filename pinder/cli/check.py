"""`pinder check`: read decks and say what is wrong with them."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors
from pinder.cards.options import Options
from pinder.cli import arguments, scans
from pinder.cli.terminal import BAD_INPUT, DONE, report, say, summarise
from pinder.messages import EMPTY, Message, joined, msg, plural

if TYPE_CHECKING:
    from pinder.cards.cards import Cards


class _Verdict(NamedTuple):
    """On one deck of a file, or on the file itself if no `cards` can be had from it."""

    file: str
    cards: "Cards | None"
    findings: tuple[Diagnostic, ...]
    description: Message = EMPTY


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
        raise click.UsageError(msg("--cards and --json both write to standard output; choose one"))
    options = Options(**asked)
    records = []
    shown: set[Diagnostic] = set()
    for verdict in _verdicts(decks, options, pages):
        records.append(_as_json(verdict, options))
        if show_cards and verdict.cards:
            say(joined("\n", jobs.annotated_cards(verdict.cards, options)))
        if not as_json:
            report(verdict.findings, shown)
            summarise(verdict.cards.name if verdict.cards else verdict.file, [_tally(verdict)])
    ok = all(record["ok"] for record in records)
    if as_json:
        click.echo(json.dumps({"schema": 1, "ok": ok, "decks": records}, indent=1))
    raise SystemExit(DONE if ok else BAD_INPUT)


def _verdicts(files: tuple[str, ...], options: Options, pages: str | None) -> Iterator[_Verdict]:
    for file in files:
        try:
            decks = list(scans.open_decks(file, options, pages))
        except DeckError as error:
            yield _Verdict(file, None, error.diagnostics)
            continue
        for cards in decks:
            yield _examine(file, cards, options)


def _examine(file: str, cards: "Cards", options: Options) -> _Verdict:
    from pinder import jobs

    try:
        deck = jobs.read_deck(cards, options)
    except DeckError as error:
        return _Verdict(file, cards, error.diagnostics)
    return _Verdict(file, cards, deck.diagnostics, deck.description)


def _as_json(verdict: _Verdict, options: Options) -> dict[str, Any]:
    from pinder import jobs

    cards = verdict.cards
    return {
        "file": verdict.file,
        "name": cards.name if cards else None,
        "kind": jobs.kind_of(cards, options) if cards else None,
        "description": verdict.description,
        "ok": not has_errors(verdict.findings),
        "diagnostics": [finding.as_json() for finding in verdict.findings],
    }


def _tally(verdict: _Verdict) -> Message:
    severities = [finding.severity for finding in verdict.findings]
    errors = plural("{count:,} error", "{count:,} errors", severities.count("error"))
    warnings = plural("{count:,} warning", "{count:,} warnings", severities.count("warning"))
    counts = joined(", ", [errors, warnings])
    return joined(": ", [verdict.description, counts]) if verdict.description else counts
