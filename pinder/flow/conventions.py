"""Rules that could change a result and that no source documents. Each has a name, a default and `--set`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from pinder.cards.diagnostics import DeckError, Diagnostic, suggestion
from pinder.flow.limits import MOST_ITERATION_PARAMETERS


def _choice(meaning: str, *choices: str) -> Any:
    return field(default=choices[0], metadata={"meaning": meaning, "choices": choices})


def _free(meaning: str, default: object, accepts: str) -> Any:
    return field(default=default, metadata={"meaning": meaning, "accepts": accepts})


@dataclass(frozen=True)
class Conventions:
    step_growth: float = _free("factor on DELT at each step", 1.25, "a positive number")
    first_step: str = _choice("whether the first step is already grown", "grown", "given")
    last_step: str = _choice("the last step passes TMAX, ends on it or stops short", "overshoot", "clip", "before")
    convergence: str = _choice(
        "test after each iteration (pinder-1970) or each cycle of parameters (jegat-1977)", "auto", "iteration", "cycle"
    )
    iteration_parameters: tuple[float, ...] | None = _free(
        "the damping parameters, as read off a printout", None, "computed, or positive numbers between commas"
    )
    leakage_divisor: float = _free("the divisor in the confining bed's dimensionless time", 2.0, "a positive number")
    storage_switch: str = _choice(
        "a head that crosses the top uses both coefficients, or the one it started the step with", "split", "start"
    )
    dry_well: str = _choice("a well that drains its node stops the run, or is turned off", "stop", "shut")
    blanks: str = _choice("blanks inside or after a number", "auto", "zero", "ignore")
    arrays: str = _choice("each row starts a new card, or an array is one stream", "auto", "rows", "stream")
    short_deck: str = _choice("missing last cards are an error, or blank", "refuse", "pad")

    def updated(self, settings: Mapping[str, object]) -> Self:
        """These conventions with some changed, by their names on the command line."""
        changes: dict[str, Any] = {}
        errors = []
        for given, value in settings.items():
            name = given.lower().replace("_", "-")
            if name not in CONVENTION_FIELDS:
                hint = suggestion(name, CONVENTION_FIELDS)
                errors.append(Diagnostic("error", f"--set {given}: no such convention", hint=hint))
                continue
            try:
                changes[CONVENTION_FIELDS[name].name] = _parse(name, value)
            except (TypeError, ValueError):
                errors.append(Diagnostic("error", f"--set {given}={value}: {name} takes {accepted_values(name)}"))
        if errors:
            raise DeckError(errors)
        return replace(self, **changes) if changes else self

    def as_json(self) -> dict[str, Any]:
        values = {name: getattr(self, declared.name) for name, declared in CONVENTION_FIELDS.items()}
        return values | {"iteration-parameters": list(self.iteration_parameters or ()) or "computed"}


CONVENTION_FIELDS = {declared.name.replace("_", "-"): declared for declared in fields(Conventions)}
RESULT_CONVENTIONS = ("step-growth", "first-step", "last-step", "leakage-divisor", "storage-switch", "dry-well")


def accepted_values(name: str) -> str:
    metadata = CONVENTION_FIELDS[name].metadata
    return metadata.get("accepts") or ", ".join(metadata["choices"])


def _parse(name: str, value: Any) -> object:
    if choices := CONVENTION_FIELDS[name].metadata.get("choices"):
        return choices[choices.index(str(value).strip().lower())]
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
