"""Punching the calibrated deck, and what there is to say of that."""

from dataclasses import replace
from typing import NamedTuple

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.dialects.registry import factors_of
from pinder.flow.any_deck import AnyFlowDeck


class Punched(NamedTuple):
    """`cards` is empty if the layout cannot hold the fit. Then `flow` is the exact deck, and `findings` say why."""

    flow: AnyFlowDeck
    cards: str
    findings: tuple[Diagnostic, ...]


def punch_calibrated(exact: AnyFlowDeck, given: AnyFlowDeck) -> Punched:
    """The nearest deck that cards can hold, with the findings that the deck as `given` did not have."""
    try:
        flow, cards = factors_of(given.dialect).punched(exact)
    except DeckError as error:
        return Punched(exact, "", tuple(_at_most_a_warning(finding) for finding in error.diagnostics))
    findings = [finding for finding in flow.diagnostics if finding not in given.diagnostics]
    roundings = set(findings).intersection(flow.reading_notes)
    if roundings:
        roundings -= _changes_without_fit(given)
    # The punched deck is scored as it is, so the rounding of the fit is only worth a note.
    findings = [replace(finding, severity="note") if finding in roundings else finding for finding in findings]
    return Punched(flow, cards, tuple(findings))


def _changes_without_fit(given: AnyFlowDeck) -> set[Diagnostic]:
    """What punching would change anyway, such as a value from `--card` that the layout has no field for."""
    try:
        flow, _ = factors_of(given.dialect).punched(given)
    except DeckError:
        return set()
    return set(flow.reading_notes)


def _at_most_a_warning(finding: Diagnostic) -> Diagnostic:
    """The fit stands, even if it cannot be punched."""
    return replace(finding, severity="warning") if finding.severity == "error" else finding
