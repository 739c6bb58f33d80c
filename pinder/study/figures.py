"""A study's numbers as its JSON and its tables give them: in days, with nodes counted from 1."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from pinder.cards.units import DAY
from pinder.flow.numerics.model import Model
from pinder.study.deck import StudyDeck
from pinder.study.policy import Alternative, Moment, Season
from pinder.study.reserves import against_supply, reserves


def state_at(moment: Moment, model: Model) -> dict[str, Any]:
    """With the row and column of the largest drawdown."""
    row, column = divmod(moment.node, model.shape[1])
    return {
        "days": moment.seconds / DAY,
        "pumped": moment.pumped,
        "mean_drawdown": moment.mean,
        "largest_drawdown": moment.largest,
        "row": row + 1,
        "column": column + 1,
    }


def first_dry_well(alternative: Alternative) -> dict[str, float] | None:
    """Where it is, and the days between which it ran dry."""
    well = alternative.first_dry
    if well is None:
        return None
    row, column = well.node
    return {"after_days": well.after / DAY, "by_days": well.by / DAY, "row": row, "column": column}


def overview(deck: StudyDeck, alternative: Alternative) -> dict[str, Any]:
    """The volume and the mean at the end, and the largest drawdown at any time."""
    model = deck.problem.model
    entry: dict[str, Any] = {"multiple": alternative.multiple, "status": alternative.status}
    if alternative.moments:
        worst = max(alternative.moments, key=lambda moment: moment.largest)
        last = alternative.moments[-1]
        entry |= state_at(last._replace(largest=worst.largest, node=worst.node), model)
        entry |= against_supply(model, deck.policy, alternative)
    entry["accuracy"] = asdict(alternative.accuracy) if alternative.accuracy else None
    entry["first_dry"] = first_dry_well(alternative)
    entry["balance"] = alternative.balance.as_json()
    return entry


def heads_at_ends(deck: StudyDeck, alternatives: list[Alternative]) -> np.ndarray:
    """Shaped (alternatives, period ends, rows, columns), and NaN after an alternative has stopped."""
    end_count = deck.policy.years * len(deck.policy.periods)
    heads = np.full((len(alternatives), end_count, *deck.problem.model.shape), np.nan)
    for own_heads, alternative in zip(heads, alternatives, strict=True):
        for index, end in enumerate(alternative.ends):
            own_heads[index] = end.head
    return heads


def reserves_asked(deck: StudyDeck) -> dict[str, Any] | None:
    """None without a RESERVES card."""
    if "RESERVES" not in deck.script:
        return None
    card = deck.script["RESERVES"]
    return reserves(deck.problem.model, card["DECLINE"], card.get("TO"), card.get("VOLUMES", ()))


def period_row(season: Season, model: Model) -> dict[str, Any]:
    """A recharge that varies by place is given as its mean."""
    recharge = season.stages[0].recharge
    if isinstance(recharge, np.ndarray):
        recharge = float(np.average(recharge[model.free], weights=model.area[model.free]))
    return {
        "period": season.name,
        "days": season.seconds / DAY,
        "steps": sum(stage.steps for stage in season.stages),
        "share": season.stages[0].share,
        "QRE": recharge,
        "changed": len(season.stages[-1].wells),
    }


def rounded_down(multiple: float) -> float:
    """To three figures, on the safe side."""
    if not multiple:
        return 0.0
    scale = 10.0 ** (2 - math.floor(math.log10(multiple)))
    return math.floor(multiple * scale) / scale
