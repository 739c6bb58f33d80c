"""Whether a deck that reads can be run, and what a modeller would want to know first."""

from dataclasses import replace

from pinder.cards.diagnostics import DeckError, has_errors
from pinder.flow.checks import aquifer, physics, slips, validity
from pinder.flow.deck import FlowDeck
from pinder.flow.physical import build_model


def checked(deck: FlowDeck) -> FlowDeck:
    """The deck with its warnings attached. Raises DeckError with all the findings if any is an error."""
    findings = [*validity.control_errors(deck), *validity.array_errors(deck)]
    if not findings:
        model = build_model(deck)
        findings += validity.schedule_findings(deck)
        for check in (physics, aquifer, slips):
            findings += check.findings(deck, model)
    if has_errors(findings):
        raise DeckError([*deck.reading_notes, *findings])
    return replace(deck, check_findings=tuple(findings))
