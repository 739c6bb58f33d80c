"""The rates of a *PUMPTEST deck, from cards or a table, in the deck's units."""

from dataclasses import replace

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.messages import msg
from pinder.pumptest.clock import Clock, time_on_card

_MOST_RATES = 1000


def read_rates(script: Script, clock: Clock) -> tuple[np.ndarray, np.ndarray]:
    """When each rate begins, and the rate. One that repeats the rate before it is dropped."""
    cards = script.all("RATE")
    if len(cards) > _MOST_RATES:
        raise script.refusal(cards[_MOST_RATES], msg("the limit is {limit:,} RATE cards", limit=_MOST_RATES))
    steps = [_steps(script, card, clock) for card in cards]
    starts, rates = np.concatenate(steps, axis=1)
    card_of_step = np.repeat(np.arange(len(cards)), [step.shape[1] for step in steps])
    if starts[0] != 0 or rates[0] == 0:
        script.error(cards[0], msg("the first RATE must begin at time 0, the start of pumping, and cannot be 0"))
    is_too_early = np.diff(starts, prepend=-np.inf) <= 0
    for index in np.unique(card_of_step[is_too_early]):
        script.error(cards[index], msg("each RATE needs a FROM= later than that of the one before"), "FROM")
    changes = np.diff(rates, prepend=np.nan) != 0
    if np.count_nonzero(changes) > _MOST_RATES:
        hint = msg("average a flow meter's readings over each step")
        raise script.refusal(cards[0], msg("the limit is {limit:,} changes of rate", limit=_MOST_RATES), hint=hint)
    return starts[changes], rates[changes]


def _steps(script: Script, card: Statement, clock: Clock) -> np.ndarray:
    """A row of the card's starts, and a row of its rates."""
    table = card.table
    if not len(table):
        if "VALUE" not in card:
            raise script.refusal(card, msg("RATE needs VALUE"), hint=msg("the rate; or a table of times and rates"))
        return np.array([[time_on_card(script, card, "FROM", clock)], [card["VALUE"]]], float)
    if "VALUE" in card or "FROM" in card:
        message = msg("RATE takes a value or a table, not both")
        raise script.refusal(card, message, "VALUE", msg("a well's readings go below its WELL card"))
    rates = table["RATE"]
    counts_from_start = table["TIME"][0] == 0 and rates[0] != 0
    if counts_from_start:
        clock = replace(clock, lead=0.0)
    starts = clock.times(table)
    is_too_early = np.diff(starts, prepend=-np.inf) <= 0
    script.reject_rows(table, is_too_early, msg("TIME must be later than in the row before"))
    at_start = max(np.count_nonzero(starts <= 0) - 1, 0)
    return np.array([np.maximum(starts[at_start:], 0), rates[at_start:]])
