"""Trying the conventions, to find those that reproduce a printout."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import Any

import numpy as np

from pinder.cards.diagnostics import has_errors
from pinder.cards.options import Progress
from pinder.flow import limits
from pinder.flow.checks.validity import schedule_findings
from pinder.flow.conventions import CONVENTION_FIELDS
from pinder.flow.deck import FlowDeck
from pinder.flow.numerics.model import NO_TOP
from pinder.flow.physical import build_model, build_schedule
from pinder.validate.compare.steps import SECONDS_IN, last_printed_step, time_named
from pinder.validate.compare.verdicts import DIFFERENT, WITHIN, Judged, judge
from pinder.validate.printout.reader import Printout
from pinder.validate.printout.scan import Value

Settings = dict[str, Any]
_OF_THE_SCHEDULE = ("step-growth", "first-step", "last-step")
_USUAL_GROWTHS = (1.25, 1.5, 1.0, 1.2, 2.0)


@dataclass(frozen=True)
class SearchOutcome:
    """`best` holds every setting that did as well as the best. Conventions `without_effect` cannot act on this deck."""

    best: list[Settings]
    reproduces: bool
    trials: int
    without_effect: list[str]

    @property
    def values(self) -> dict[str, list[Any]]:
        """For each convention tried, the values that it has among the best settings."""
        return {name: list(dict.fromkeys(settings[name] for settings in self.best)) for name in self.best[0]}

    @property
    def determined(self) -> Settings:
        """The conventions on which all the best settings agree."""
        return {name: values[0] for name, values in self.values.items() if len(values) == 1}

    @property
    def undetermined(self) -> dict[str, list[Any]]:
        """The conventions whose values the printout cannot tell apart."""
        return {name: values for name, values in self.values.items() if len(values) > 1}

    def as_json(self) -> dict[str, Any]:
        """The `search` entry of NAME.compare.json."""
        return {
            "reproduces": self.reproduces,
            "trials": self.trials,
            "settings": self.best,
            "determined": self.determined,
            "undetermined": self.undetermined,
            "no_effect": self.without_effect,
        }


def under(deck: FlowDeck, settings: Settings) -> FlowDeck:
    """The same cards, with these conventions."""
    return replace(deck, conventions=deck.conventions.updated(settings))


def search(
    deck: FlowDeck,
    printout: Printout,
    held: Collection[str],
    trial: Callable[[FlowDeck], list[Judged]],
    progress: Progress | None = None,
) -> SearchOutcome:
    """`held` names the conventions that the user has set. The schedule is settled first, from the times alone."""
    choices, without_effect = _choices(deck, printout)
    choices = {name: values for name, values in choices.items() if name not in held}
    timing = {name: values for name, values in choices.items() if name in _OF_THE_SCHEDULE}
    others = {name: values for name, values in choices.items() if name not in _OF_THE_SCHEDULE}
    schedules = _best_schedules(deck, printout, timing)
    candidates = [schedule | rest for schedule in schedules for rest in _combinations(others)]
    scores = []
    for settings in candidates:
        judged = trial(under(deck, settings))
        different = sum(group.count(DIFFERENT) for group in judged)
        has_unequal = any(group.count(WITHIN) for group in judged)
        scores.append((different, has_unequal))
        if progress:
            progress(len(scores), len(candidates))
    best = [settings for settings, score in zip(candidates, scores, strict=True) if score == min(scores)]
    fewest_different, _ = min(scores)
    return SearchOutcome(best, fewest_different == 0, len(candidates), without_effect)


def _best_schedules(deck: FlowDeck, printout: Printout, timing: dict[str, list[Any]]) -> list[Settings]:
    """Of the valid ones, those that miss the fewest printed times."""
    valid = [settings for settings in _combinations(timing) if not has_errors(schedule_findings(under(deck, settings)))]
    schedules = valid or [{}]
    misses = [_time_misses(under(deck, settings), printout) for settings in schedules]
    return [settings for settings, missed in zip(schedules, misses, strict=True) if missed == min(misses)]


def _combinations(choices: dict[str, list[Any]]) -> list[Settings]:
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def _choices(deck: FlowDeck, printout: Printout) -> tuple[dict[str, list[Any]], list[str]]:
    """Each convention's values, the default first; and the conventions that have nothing to act on."""
    model = build_model(deck)
    choices: dict[str, list[Any]] = {
        "step-growth": list(dict.fromkeys([*_USUAL_GROWTHS, *_solved_growths(deck, printout)]))
    }
    for name in ("first-step", "last-step", "storage-switch", "dry-well"):
        choices[name] = list(CONVENTION_FIELDS[name].metadata["choices"])
    choices["convergence"] = list(dict.fromkeys([deck.layout.usual_convergence, "cycle", "iteration"]))
    choices["leakage-divisor"] = [2.0, 3.0]
    for table in printout.tables:
        if table.kind == "iteration_parameters" and 0 < table.value.size <= 100 and (table.value > 0).all():
            choices["iteration-parameters"] = ["computed", ",".join(map(repr, table.value.tolist()))]
    acts = {
        "leakage-divisor": model.bed.specific_storage > 0 and model.leaky.any(),
        "storage-switch": (model.top[model.free] < NO_TOP).any(),
        "dry-well": model.base is not None and (deck.arrays["PUMP"] > 0).any(),
    }
    without_effect = [name for name, does in acts.items() if not does]
    return {name: values for name, values in choices.items() if name not in without_effect}, without_effect


def _printed_times(printout: Printout) -> list[Value]:
    times = (value for value in printout.scan.values if value.name in (*SECONDS_IN, "dt") and value.cell.value > 0)
    return [value for value in times if value.step and value.step <= limits.MOST_STEPS and (value.period or 1) == 1]


def _time_misses(deck: FlowDeck, printout: Printout) -> int:
    steps = list(islice(build_schedule(deck), limits.MOST_STEPS))
    ending = last_printed_step(printout.scan, int(deck.control["KTH"]))
    # A run may stop before its schedule does, but it cannot go past it.
    misses = 1 if ending and (ending.step or 0) > len(steps) else 0
    for value in _printed_times(printout):
        step = steps[value.step - 1] if value.step and value.step <= len(steps) else None
        if judge(value.cell.value, value.cell.half, time_named(value.name, step)) == DIFFERENT:
            misses += 1
    return misses


def _solved_growths(deck: FlowDeck, printout: Printout) -> list[float]:
    """For a grown and a given first step, the shortest decimal that the most telling printed times allow."""
    times = [value for value in _printed_times(printout) if value.name != "dt"]
    last = max((value.step or 0 for value in times), default=0)
    early = [value for value in times if value.step != last]  # the last step may be clipped
    telling = sorted(early or times, key=_growth_uncertainty)[:3]
    growths = []
    for value, first_power in product(telling, (1, 0)):
        earliest = (value.cell.value - value.cell.half) * SECONDS_IN[value.name]
        latest = (value.cell.value + value.cell.half) * SECONDS_IN[value.name]
        low = _growth_for(deck, value.step or 0, earliest, first_power)
        high = _growth_for(deck, value.step or 0, latest, first_power)
        rounded = (round((low + high) / 2, digits) for digits in range(13))
        growths += [growth for growth in rounded if low - 1e-12 <= growth <= high + 1e-12][:1]
    return growths


def _growth_uncertainty(time: Value) -> float:
    return time.cell.half / time.cell.value / (time.step or 1)


def _growth_for(deck: FlowDeck, steps: int, time: float, first_power: int) -> float:
    """The growth with which so many steps end at `time`, if the first is DELT times growth to `first_power`."""
    from scipy.optimize import brentq
    from scipy.special import logsumexp

    def excess(growth: float) -> float:
        return float(logsumexp((np.arange(steps) + first_power) * np.log(growth)) - wanted)

    wanted = np.log(max(time - deck.control["SUM"], 1e-30) / deck.control["DELT"])
    return float(brentq(excess, 0.1, 20, xtol=1e-14)) if excess(0.1) < 0 < excess(20) else np.nan
