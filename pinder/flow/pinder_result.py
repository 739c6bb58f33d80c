"""The result of running a deck of Pinder's program, under any layout."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.deck import FlowDeck
from pinder.flow.events import describe_event
from pinder.flow.listing import listing_context, with_units
from pinder.flow.numerics.records import Event
from pinder.flow.numerics.run import Run
from pinder.flow.punch import punch
from pinder.flow.restart import restart_deck
from pinder.flow.result import FlowResult
from pinder.printing.environment import Templates
from pinder.printing.files import Writer, text_writer


class PinderResult(FlowResult):
    deck: FlowDeck

    def __init__(self, deck: FlowDeck, run: Run) -> None:
        settled = replace(deck.conventions, convergence=deck.convergence, step_growth=deck.step_growth)
        super().__init__(replace(deck, conventions=settled), run)

    def restart_deck(self) -> FlowDeck:
        """The deck that carries on from the last step that converged."""
        return restart_deck(self.deck, self.run)

    def _describe(self, event: Event) -> Diagnostic:
        return describe_event(event, self.deck, self.solver)

    def _punched(self) -> str:
        return punch(self.deck)

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        context = listing_context(self.deck, self.run, templates.settings("flow/symbols.toml"))
        return context | {"warnings": self._listed_warnings, "words": with_units(words, self.deck.layout.program.units)}

    def _findings(self) -> dict[str, Any]:
        return super()._findings() | {"layout_sha256": self.deck.layout.program.source.sha256}

    def _data_files(self) -> dict[str, Writer]:
        writers = super()._data_files()
        if "PUNCH" in self.deck.options and self.deck.layout.holds_heads:
            writers[".pch"] = text_writer(punch(self.restart_deck(), keep_cards=True))
        return writers
