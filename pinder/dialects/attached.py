"""A flow deck that a companion deck names."""

from dataclasses import replace

from pinder.cards.diagnostics import DeckError
from pinder.cards.intake import take_in
from pinder.cards.keywords.grammar import TEXT, Item
from pinder.cards.keywords.script import Script, Statement
from pinder.dialects.job import read
from pinder.dialects.registry import DIALECTS
from pinder.flow.any_deck import AnyFlowDeck

DECK_FILE = Item("FILE", TEXT, "the flow deck", required=True)
DECK_DIALECT = Item("DIALECT", tuple(map(str.upper, DIALECTS)), "if the flow deck's cards do not tell")


def attached_deck(script: Script, statement: Statement) -> AnyFlowDeck:
    """Read the statement's FILE= under the run's own `--set` and `--card`, and pass on what is noticed."""
    dialect = statement.get("DIALECT", script.options.dialect)
    overrides = {**({"ITMAX": statement["ITMAX"]} if "ITMAX" in statement else {}), **script.options.cards}
    try:
        cards, *others = take_in(*script.open(statement))
        if others:
            raise DeckError([script.at("error", statement, "the file holds several decks", "FILE")])
        deck = read(cards, replace(script.options, dialect=dialect and dialect.lower(), cards=overrides))
    except DeckError as error:
        raise DeckError([*script.found, *error.diagnostics]) from None
    script.found += deck.diagnostics
    return deck
