"""Whether a deck that reads can be run, and what a modeller would want to know first.

To add a check, yield a diagnostic from `findings` in the module that suits it: `physics` for impossible values,
`aquifer` for a model that is probably not what was meant, or `slips` for slips of the keypunch.
"""

from dataclasses import replace

from pinder.cards.diagnostics import DeckError, has_errors
from pinder.flow.checks import aquifer, physics, slips, validity
from pinder.flow.deck import FlowDeck
from pinder.flow.physical import build_model


def checked(deck: FlowDeck) -> FlowDeck:
    """The deck with its warnings attached. Raises DeckError with all the findings if any is an error."""
    findings = [*validity.control_errors(deck), *validity.array_errors(deck)]
    if not findings:  # only valid values make a model
        model = build_model(deck)
        findings += validity.schedule_findings(deck)
        findings += physics.findings(deck, model)
        findings += aquifer.findings(deck, model)
        findings += slips.findings(deck, model)
    if has_errors(findings):
        raise DeckError([*deck.reading_notes, *findings])
    return replace(deck, check_findings=tuple(findings))
