"""The result of running a deck of Pinder's program, under any layout."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.fitting import fitted
from pinder.flow.editing.snapshots import editable
from pinder.flow.events import describe_event
from pinder.flow.layout.names import RUNNING_VALUES
from pinder.flow.listing import listing_context, with_units
from pinder.flow.numerics.records import Event
from pinder.flow.numerics.run import Run
from pinder.flow.overrides import parse_overrides
from pinder.flow.punch import punch
from pinder.flow.restart import restart_deck
from pinder.flow.result import FlowResult
from pinder.messages import joined, msg
from pinder.printing.environment import Templates
from pinder.printing.files import Writer, text_writer


class _Restart(NamedTuple):
    """The punched deck, if there is one, and what had to change for cards to hold it."""

    text: str | None
    notes: list[Diagnostic]


class PinderResult(FlowResult):
    """Adds the listing of Pinder's program, and the deck that it punches."""

    _deck: FlowDeck
    deck: FlowDeck

    def __init__(self, deck: FlowDeck, run: Run) -> None:
        settled = replace(deck.conventions, convergence=deck.convergence, step_growth=deck.step_growth)
        super().__init__(replace(deck, conventions=settled), run)

    def restart_deck(self) -> FlowDeck:
        """The deck that carries on from the last step that converged."""
        return editable(restart_deck(self._deck, self.run), parse_overrides)

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        notes = self._restart.notes if self._changed_names else []
        return (*super().diagnostics, *notes)

    @property
    def _changed_names(self) -> frozenset[str]:
        """The values and arrays that did not come from cards, and so may not fit on them."""
        return self._deck.history.edited | self._deck.overridden

    @cached_property
    def _restart(self) -> _Restart:
        deck = self._deck
        if "PUNCH" not in deck.options or not deck.layout.holds_heads:
            return _Restart(None, [])
        try:
            restart = self._with_changed_values(restart_deck(deck, self.run))
            text = punch(restart, keep_cards=True)
        except DeckError as error:
            if not self._changed_names:
                raise
            reasons = joined("; ", [fault.message for fault in error.diagnostics if fault.severity == "error"])
            warning = Diagnostic("warning", msg("no deck is punched: {reasons}", reasons=reasons), deck.file)
            return _Restart(None, [warning])
        notes = [
            replace(note, message=msg("in the punched deck, {note}", note=note.message), file=deck.file)
            for note in restart.reading_notes
        ]
        return _Restart(text, notes)

    def _with_changed_values(self, restart: FlowDeck) -> FlowDeck:
        """Round the caller's values to their fields again, this time with a note for each."""
        deck = self._deck
        given = (self._changed_names - {"DELT", *RUNNING_VALUES}) & deck.control.keys()
        control = restart.control | {name: deck.control[name] for name in given}
        if deck.history.edited or control != restart.control:
            return fitted(replace(restart, control=control))
        return restart

    def _describe(self, event: Event) -> Diagnostic:
        return describe_event(event, self._deck, self.solver)

    def _punched(self) -> str:
        try:
            return punch(self._deck)
        except DeckError:  # values from Python that no card holds; these cards only name and identify the deck
            return f"{self._deck.history.sha256}\n"

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        context = listing_context(self._deck, self.run, templates.settings("flow/symbols.toml"))
        return context | {
            "warnings": self._listed_warnings,
            "words": with_units(words, self._deck.layout.program.units),
        }

    def _findings(self) -> dict[str, Any]:
        return super()._findings() | {"layout_sha256": self._deck.layout.program.source.sha256}

    def _data_files(self) -> dict[str, Writer]:
        writers = super()._data_files()
        if self._restart.text:
            writers[".pch"] = text_writer(self._restart.text)
        return writers
