"""The result of running a MOC deck."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Any

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.events import FOR_LONG_STEPS, describe_failure, long_step, loose_solution, node_list
from pinder.flow.numerics import outcomes
from pinder.flow.numerics.records import Event, StepRecord
from pinder.flow.result import FlowResult
from pinder.messages import Message, joined, msg
from pinder.moc.deck import Label, MocDeck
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
        when = msg("step {step} of period {period}", step=step, period=period)
        file = self._deck.file
        if event.kind == outcomes.NODE_EMPTIED:
            message = msg(
                "{when}: the cell at row and column {nodes} has lost all its pore volume",
                when=when,
                nodes=node_list(event),
            )
            hint = msg(
                "as in the program, its well stops and it acts as a fixed head of 0, which drains its neighbours"
            )
            return Diagnostic("warning", message, file, hint=hint)
        if event.kind == outcomes.LOOSE:
            return Diagnostic("warning", joined(": ", [when, loose_solution(event)]), file)
        if event.kind == outcomes.LONG_STEP:
            return Diagnostic("warning", joined(" ", [when, long_step(event)]), file, hint=FOR_LONG_STEPS)
        return self._describe_failure(event, when, period)

    def _describe_failure(self, event: Event, when: Message, period: int) -> Diagnostic:
        periods = self._deck.periods[:period]
        control = periods[-1].control
        stopping_rule = f"ITMAX {control['ITMAX']}, TOL {control['TOL']:g}"
        failure, advice = describe_failure(event, self.solver, stopping_rule)
        message = joined(" ", [when, failure])
        if self.solver != "iadi" or event.kind == outcomes.DIVERGED:
            return Diagnostic("error", message, self._deck.file, hint=advice)
        last_with_control_card = max(number for number, given in enumerate(periods, 1) if given.flag > 0)
        return self._deck.at("error", Label("ITMAX", period=last_with_control_card), message, advice)

    def _within_period(self, step: int) -> tuple[int, int]:
        """A step's period, and its number there."""
        periods = self.problem.periods
        index = bisect_left(periods, step, key=lambda period: period.steps[-1].number)
        return index + 1, step - periods[index].steps[0].number + 1

    def _punched(self) -> str:
        return punch(self._deck)

    def _step_json(self, record: StepRecord) -> dict[str, Any]:
        period, step = self._within_period(record.step.number)
        return super()._step_json(record) | {"period": period, "step_in_period": step}

    def _findings(self) -> dict[str, Any]:
        balances = []
        for index, step in enumerate(self.step.tolist()):
            balances.append({"step": step, **balance_figures(self.run, index)})
        own = {"variant": self._deck.variant, "hydrographs": self.hydrographs, "moc_balances": balances}
        return super()._findings() | own

    @property
    def _template_folder(self) -> str:
        return "moc"

    def _words(self, lang: str, templates: Templates) -> dict[str, Any]:
        flow_words = templates.words("flow", lang, self.length_unit)
        own = super()._words(lang, templates)
        plots = dict(flow_words["plots"])
        if self._deck.observations:
            plots |= own["observed_plots"]
        return {**flow_words, **own, "plots": plots}

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        return listing_context(self._deck, self.run) | {"warnings": self._listed_warnings}
