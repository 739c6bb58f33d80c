"""Which control value multiplies each array of a layout file."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from pinder.flow.layout.entries import Entry, OwnNames
from pinder.flow.layout.names import ARRAYS, CONTROL_VALUES, MULTIPLIER_OF, MULTIPLIERS
from pinder.flow.layout.parts import ArraySpec
from pinder.flow.layout.source import Table
from pinder.messages import msg


def renamed_multipliers(arrays: list[Table], on_cards: list[str]) -> dict[str, str]:
    """A multiplier of any name takes pinder's name for that of its array, so that a listing can label it."""
    usual_names = _usual_names(arrays)
    renamed: dict[str, str] = {}
    for given, usual in usual_names.items():
        taken = {*on_cards, *usual_names, *renamed.values()} - {given}
        preferred = [given] if given in usual else usual
        candidates = [*preferred, given, *reversed(MULTIPLIERS)]
        free = [name for name in candidates if name in MULTIPLIERS and name not in taken]
        renamed[given] = free[0] if free else given
    return renamed


def _usual_names(arrays: list[Table]) -> dict[str, list[str]]:
    """For each multiplier that the file names, pinder's names for those of the arrays that it serves."""
    usual_names: dict[str, list[str]] = {}
    for table in arrays:
        given = table.values.get("multiplier")
        if not isinstance(given, str):
            continue
        given = given.strip().upper()
        if given in ARRAYS or (given in CONTROL_VALUES and given not in MULTIPLIERS):
            message = msg("{name} has a meaning of its own, and cannot be a multiplier", name=given)
            raise table.fault("multiplier", message)
        usual = usual_names.setdefault(given, [])
        array = str(table.values.get("name")).strip().upper()
        if array in ARRAYS:
            usual.append(MULTIPLIER_OF[array])
    return usual_names


def implied_multipliers(given_names: Collection[str], own: OwnNames) -> dict[str, str]:
    """By array: a multiplier under pinder's name serves its own array, unless some array asks for it."""
    unclaimed = set(given_names) - set(own.multipliers.values())
    return {array: multiplier for array, multiplier in MULTIPLIER_OF.items() if multiplier in unclaimed}


def with_multiplier(entry: Entry, own: OwnNames, implied: Mapping[str, str], fixed: dict[str, float | str]) -> Entry:
    """An array's entry with its multiplier named. A multiplier that is a number is added to `fixed`."""
    spec = entry.part
    if not isinstance(spec, ArraySpec) or spec.size:
        return entry
    given = entry.table.get("multiplier", str, float, int)
    usual = MULTIPLIER_OF[spec.name]
    multiplier: str | None = usual
    if spec.parameter_card and spec.parameter_card.with_role("value"):
        if given is not None:
            message = msg("{name} already has a multiplier, on its parameter card", name=spec.name)
            raise entry.table.fault("multiplier", message)
    elif given is None:
        multiplier = implied.get(spec.name)
    elif isinstance(given, str):
        multiplier = own.multipliers[given.strip().upper()]
    else:
        is_taken = spec.name in implied or usual in own.multipliers.values()
        if is_taken or not math.isfinite(given) or fixed.get(usual, float(given)) != given:
            message = msg("{name} cannot take this number beside {multiplier}", name=spec.name, multiplier=usual)
            raise entry.table.fault("multiplier", message)
        fixed.setdefault(usual, float(given))
    return replace(entry, part=replace(spec, multiplier=multiplier))
