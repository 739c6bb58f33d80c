"""Rules that could change a result and that no source documents. Each has a name, a default and `--set`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion
from pinder.flow.limits import MOST_ITERATION_PARAMETERS
from pinder.messages import Message, joined, msg, verbatim

_POSITIVE = msg("a positive number")


def _choice(meaning: str, *choices: str) -> Any:
    """A convention that takes one of some words. The first is the default."""
    return field(default=choices[0], metadata={"meaning": meaning, "choices": choices})


def _free(meaning: str, default: object, accepts: Message) -> Any:
    return field(default=default, metadata={"meaning": meaning, "accepts": accepts})


@dataclass(frozen=True)
class Conventions:
    """The manual's table of conventions is made from these fields."""

    step_growth: float = _free("factor on DELT at each step", 1.25, _POSITIVE)
    first_step: str = _choice("whether the first step is already grown", "grown", "given")
    last_step: str = _choice("the last step passes TMAX, ends on it or stops short", "overshoot", "clip", "before")
    convergence: str = _choice(
        "test after each iteration (pinder-1970) or each cycle of parameters (jegat-1977)", "auto", "iteration", "cycle"
    )
    iteration_parameters: tuple[float, ...] | None = _free(
        "the damping parameters, as read off a printout", None, msg("computed, or positive numbers between commas")
    )
    leakage_divisor: float = _free("the divisor in the confining bed's dimensionless time", 2.0, _POSITIVE)
    storage_switch: str = _choice(
        "a head that crosses the top uses both coefficients, or the one it started the step with", "split", "start"
    )
    dry_well: str = _choice("a well that drains its node stops the run, or is turned off", "stop", "shut")
    blanks: str = _choice("blanks inside or after a number", "auto", "zero", "ignore")
    arrays: str = _choice("each row starts a new card, or an array is one stream", "auto", "rows", "stream")
    short_deck: str = _choice("missing last cards are an error, or blank", "refuse", "pad")

    def updated(self, settings: Mapping[str, object], origin: str = "--set ") -> Self:
        """These conventions with some changed, by their names on the command line. An error starts with `origin`."""
        changes: dict[str, Any] = {}
        errors = []
        for given, value in settings.items():
            name = convention_name(given)
            if name not in CONVENTION_FIELDS:
                message = msg("{setting}: no such convention", setting=joined("", [origin, str(given)]))
                errors.append(Diagnostic("error", message, hint=suggestion(name, CONVENTION_FIELDS)))
                continue
            try:
                changes[CONVENTION_FIELDS[name].name] = _parse(name, value)
            except (TypeError, ValueError):
                setting = f"{origin}{given}={value}"
                message = msg(
                    "{setting}: {name} takes {wanted}", setting=setting, name=name, wanted=accepted_values(name)
                )
                errors.append(Diagnostic("error", message))
        if errors:
            raise DeckError(errors)
        return replace(self, **changes) if changes else self

    def as_json(self) -> dict[str, Any]:
        """By their names on the command line."""
        values = {name: getattr(self, declared.name) for name, declared in CONVENTION_FIELDS.items()}
        values["iteration-parameters"] = list(self.iteration_parameters) if self.iteration_parameters else "computed"
        return values


CONVENTION_FIELDS = {declared.name.replace("_", "-"): declared for declared in fields(Conventions)}
RESULT_CONVENTIONS = ("step-growth", "first-step", "last-step", "leakage-divisor", "storage-switch", "dry-well")


def convention_name(given: str) -> str:
    """As it is spelt on the command line, whatever its case and with hyphens for underscores."""
    return given.lower().replace("_", "-")


def accepted_values(name: str) -> Message:
    """What a convention takes, for an error and for the manual."""
    metadata = CONVENTION_FIELDS[name].metadata
    if "choices" in metadata:
        return verbatim(", ".join(metadata["choices"]))
    return metadata["accepts"]


def _parse(name: str, value: Any) -> object:
    if choices := CONVENTION_FIELDS[name].metadata.get("choices"):
        word = str(value).strip().lower()
        if word not in choices:
            raise ValueError(value)
        return word
    if name != "iteration-parameters":
        return _positive(value)
    if isinstance(value, str):
        if value.strip().lower() == "computed":
            return None
        value = re.split(r"[,;\s]+", value.strip(" []()"))
    if not 0 < len(value) <= MOST_ITERATION_PARAMETERS:
        raise ValueError(value)
    return tuple(map(_positive, value))


def _positive(value: Any) -> float:
    number = float(value)
    if not 0 < number < math.inf:
        raise ValueError(value)
    return number
