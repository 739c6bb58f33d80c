"""The result of running a MOC deck."""

from collections.abc import Mapping
from typing import Any

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.events import FOR_LONG_STEPS, describe_failure, long_step, loose_solution, node_list
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.records import Event, StepRecord
from pinder.flow.result import FlowResult
from pinder.moc.deck import MocDeck, in_period
from pinder.moc.figures import balance_figures
from pinder.moc.listing import hydrographs, listing_context
from pinder.moc.punch import punch
from pinder.printing.environment import Templates


class MocResult(FlowResult):
    """Lengths are in feet. Steps are numbered through the run, though the listing starts again in each period."""

    _deck: MocDeck
    deck: MocDeck

    @property
    def hydrographs(self) -> list[dict[str, Any]]:
        """For each observation point: `x`, `y`, `initial_head`, and the `time` and `head` of every step."""
        return hydrographs(self._deck, self.run, self.records)

    def _describe(self, event: Event) -> Diagnostic:
        period, step = self._within_period(event.step)
        when = f"step {step} of period {period}"
        nodes = node_list(event)
        if event.kind == outcomes.NODE_EMPTIED:
            message = f"{when}: the cell at row and column {nodes} has lost all its pore volume"
            hint = "as in the program, its well stops and it acts as a fixed head of 0, which drains its neighbours"
            return Diagnostic("warning", message, self._deck.file, hint=hint)
        if event.kind == outcomes.LOOSE:
            return Diagnostic("warning", f"{when}: {loose_solution(event)}", self._deck.file)
        if event.kind == outcomes.LONG_STEP:
            return Diagnostic("warning", f"{when} {long_step(event)}", self._deck.file, hint=FOR_LONG_STEPS)
        periods = self._deck.periods[:period]
        control = periods[-1].control
        message, advice = describe_failure(event, self.solver, f"ITMAX {control['ITMAX']}, TOL {control['TOL']:g}")
        if self.solver != "iadi" or event.kind == outcomes.DIVERGED:
            return Diagnostic("error", f"{when} {message}", self._deck.file, hint=advice)
        defining = max(number for number, given in enumerate(periods, 1) if given.flag > 0)
        return self._deck.at("error", in_period("ITMAX", defining), f"{when} {message}", advice)

    def _within_period(self, step: int) -> tuple[int, int]:
        """A step's period, and its number there."""
        numbered = enumerate(self.problem.periods, 1)
        number, period = next(pair for pair in numbered if step <= pair[1].steps[-1].number)
        return number, step - period.steps[0].number + 1

    def _punched(self) -> str:
        return punch(self._deck)

    def _step_json(self, record: StepRecord) -> dict[str, Any]:
        first = self.problem.periods[record.period - 1].steps[0].number
        return super()._step_json(record) | {"period": record.period, "step_in_period": record.step.number - first + 1}

    def _findings(self) -> dict[str, Any]:
        balances = [{"step": step, **balance_figures(self.run, index)} for index, step in enumerate(self.step.tolist())]
        own = {"variant": self._deck.variant, "hydrographs": self.hydrographs, "moc_balances": balances}
        return super()._findings() | own

    @property
    def _template_folder(self) -> str:
        return "moc"

    def _words(self, lang: str, templates: Templates) -> dict[str, Any]:
        flow_words = templates.words("flow", lang, self.length_unit)
        own = super()._words(lang, templates)
        plots = flow_words["plots"] | (own["observed_plots"] if self._deck.observations else {})
        return {**flow_words, **own, "plots": plots}

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        return listing_context(self._deck, self.run) | {"warnings": self._listed_warnings}
