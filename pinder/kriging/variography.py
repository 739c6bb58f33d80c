"""A *KRIGE deck's sample variograms, and its model fitted to them. Each step adds to a list of remarks."""

import numpy as np

from pinder.kriging.deck import KrigeDeck
from pinder.kriging.numerics import sense
from pinder.kriging.numerics.models import Variogram
from pinder.kriging.numerics.nesting import count_unknowns, fit_nested
from pinder.kriging.numerics.places import Data
from pinder.kriging.numerics.sample import (
    MOST_POINTS,
    SampleVariogram,
    default_cutoff,
    fit_variogram,
    sample_variograms,
    without_drift,
)
from pinder.printing.companion import Remark


def find_samples(deck: KrigeDeck, remarks: list[Remark]) -> list[SampleVariogram]:
    """The VARIOGRAM card's rows, or those of the data. None is needed for a model given outright."""
    card = deck.script["VARIOGRAM"]
    if len(card.table):
        return [SampleVariogram(card.table["DISTANCE"], card.table["PAIRS"], card.table["GAMMA"])]
    is_wanted = "VARIOGRAM" in deck.script or deck.is_fitted or deck.model is None
    if deck.data is None or not is_wanted:
        return []
    if len(deck.data.values) > MOST_POINTS:
        remarks.append(Remark("sampled", card, {"count": MOST_POINTS}, "note"))
    return sample_variograms(
        deck.data.xy,
        _residuals(deck, deck.data),
        lag=_lag_width(deck, deck.data),
        lags=card["LAGS"],
        azimuths=card.get("AZIMUTH", ()),
        tolerance=card["TOLERANCE"],
    )


def find_model(deck: KrigeDeck, samples: list[SampleVariogram], remarks: list[Remark]) -> Variogram | None:
    """The model as given, or fitted where its cards say FIT. Raises DeckError if the sample is too poor."""
    model = deck.model
    if model is None or deck.fixed is None:
        return model
    sample = samples[0] if model.ratio == 1 else _stretched_sample(deck, model)
    _check_sample_suffices(deck, sample)
    if model.nested:
        fitted, reach_at_limit = fit_nested(sample, deck.structures)
    else:
        fitted, reach_at_limit = fit_variogram(sample, model, deck.fixed)
    has_idle_structure = any(structure.weight == 0 for structure in fitted.structures)
    if _is_all_nugget(deck, fitted, sample):
        remarks.append(Remark("all_nugget", deck.script["MODEL"]))
    elif reach_at_limit or has_idle_structure:
        remarks.append(Remark("undetermined_reach", deck.script["MODEL"]))
    return fitted


def _residuals(deck: KrigeDeck, data: Data) -> np.ndarray:
    """The values less their drift, if they have one."""
    terms = []
    if deck.linear_drift:
        terms.append(data.xy)
    if data.external is not None:
        terms.append(data.external)
    if not terms:
        return data.values
    return without_drift(np.column_stack(terms), data.values)


def _lag_width(deck: KrigeDeck, data: Data) -> float:
    card = deck.script["VARIOGRAM"]
    if "LAG" in card:
        return card["LAG"]
    width = default_cutoff(data.xy) / card["LAGS"]
    return width or 1  # a single datum has no extent


def _stretched_sample(deck: KrigeDeck, model: Variogram) -> SampleVariogram:
    """In the coordinates where an anisotropic model is the same in all directions."""
    data = deck.data
    assert data is not None
    xy = model.stretched(data.xy - data.xy[0])
    lags = deck.script["VARIOGRAM"]["LAGS"]
    return sample_variograms(xy, _residuals(deck, data), _lag_width(deck, data), lags)[0]


def _check_sample_suffices(deck: KrigeDeck, sample: SampleVariogram) -> None:
    lags_needed = max(count_unknowns(deck.structures), 1)
    if len(sample.gamma) >= lags_needed and sample.gamma.any():
        return
    strays_set_lag = bool(deck.strays) and "LAG" not in deck.script["VARIOGRAM"]
    cause = "stray_spoils_fit" if strays_set_lag else "cannot_fit"
    values = {"count": len(sample.gamma), "name": ", ".join(deck.strays)}
    raise Remark(cause, deck.script["MODEL"], values).refusal(deck.script)


def _is_all_nugget(deck: KrigeDeck, fitted: Variogram, sample: SampleVariogram) -> bool:
    """A few noisy lags can hide a structure, so the data's neighbours are asked too."""
    if not sense.is_all_nugget(fitted, sample):
        return False
    if deck.data is None or len(deck.script["VARIOGRAM"].table):
        return True
    return not sense.neighbours_are_alike(deck.data.xy, _residuals(deck, deck.data))
