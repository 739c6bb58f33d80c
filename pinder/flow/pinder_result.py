"""The result of running a deck of Pinder's program, under any layout."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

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
from pinder.printing.environment import Templates
from pinder.printing.files import Writer, text_writer


class PinderResult(FlowResult):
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
        may_not_fit = self._deck.history.edited or self._deck.overridden
        return (*super().diagnostics, *(self._restart_cards[1] if may_not_fit else ()))

    @cached_property
    def _restart_cards(self) -> tuple[str | None, list[Diagnostic]]:
        """The punched deck, if there is one, and what had to change for cards to hold it."""
        deck = self._deck
        if "PUNCH" not in deck.options or not deck.layout.holds_heads:
            return None, []
        try:
            restart = restart_deck(deck, self.run)
            given = (deck.history.edited | deck.overridden) - {"DELT", *RUNNING_VALUES}
            control = restart.control | {name: deck.control[name] for name in given & deck.control.keys()}
            if deck.history.edited or control != restart.control:
                restart = fitted(replace(restart, control=control))
            text = punch(restart, keep_cards=True)
        except DeckError as error:
            if not (deck.history.edited or deck.overridden):
                raise
            reasons = [fault.message for fault in error.diagnostics if fault.severity == "error"]
            return None, [Diagnostic("warning", f"no deck is punched: {'; '.join(reasons)}", deck.file)]
        notes = restart.reading_notes
        return text, [replace(note, message=f"in the punched deck, {note.message}", file=deck.file) for note in notes]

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
        if text := self._restart_cards[0]:
            writers[".pch"] = text_writer(text)
        return writers
