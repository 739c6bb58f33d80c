"""A flow deck that a companion deck names."""

from dataclasses import replace

from pinder.cards.diagnostics import DeckError
from pinder.cards.intake import take_in
from pinder.cards.keywords.grammar import TEXT, Item
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.options import Options
from pinder.dialects.job import read
from pinder.dialects.listings import decks_as_punched
from pinder.dialects.registry import DIALECTS
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.layout import is_layout_file
from pinder.messages import msg

DECK_FILE = Item("FILE", TEXT, msg("the flow deck"), required=True)
DECK_DIALECT = Item(
    "DIALECT",
    tuple(map(str.upper, DIALECTS)),
    "or a layout FILE.toml, if the flow deck's cards do not tell",
    file_suffix=".toml",
)


def attached_deck(script: Script, statement: Statement) -> AnyFlowDeck:
    """Read the statement's FILE= under the run's own `--set` and `--card`, and pass on what is noticed."""
    overrides = dict(script.options.cards)
    if "ITMAX" in statement:
        overrides = {"ITMAX": statement["ITMAX"], **overrides}
    try:
        options = _with_dialect(script, statement)
        runs = take_in(*script.open(statement))
        decks = [cards for run in runs for cards in decks_as_punched(run, options)]
        if len(decks) > 1:
            raise DeckError([script.at("error", statement, msg("the file holds several decks"), "FILE")])
        deck = read(decks[0], replace(options, cards=overrides))
    except DeckError as error:
        raise DeckError([*script.findings, *error.diagnostics]) from None
    script.findings += deck.diagnostics
    return deck


def _with_dialect(script: Script, statement: Statement) -> Options:
    if "DIALECT" not in statement:
        return script.options
    name = statement["DIALECT"]
    if is_layout_file(name):
        layout = script.open(statement, "DIALECT")
        return replace(script.options, dialect=layout.file, layout_data=layout.data)
    return replace(script.options, dialect=name.lower())
