"""From a *KRIGE script to data, a model, a search and targets."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.kriging.numerics.estimate import Search
from pinder.kriging.numerics.models import BOUNDED, Variogram
from pinder.kriging.numerics.system import Data
from pinder.kriging.points import LOG_BASES, read_points
from pinder.kriging.targets import Layout, read_targets

_MOST_LAGS, _MOST_TRIALS, _MOST_CORRELATED = 1000, 200, 1000
_PARAMETERS = {**dict.fromkeys(BOUNDED, ("SILL", "RANGE")), "LINEAR": ("SLOPE",), "POWER": ("SLOPE", "EXPONENT")}


@dataclass(frozen=True, eq=False)
class KrigeDeck(CompanionDeck):
    """`fixed` is None for a model given outright; otherwise `model` is only the shape to fit."""

    data: Data | None
    names: np.ndarray
    log_base: float | None
    model: Variogram | None
    fixed: dict[str, float] | None
    search: Search
    trials: list[Search]
    layout: Layout | None

    @property
    def linear_drift(self) -> bool:
        return self.script["DRIFT"].get("TYPE") == "LINEAR"


def build(script: Script) -> KrigeDeck:
    data, names = read_points(script)
    layout, card = read_targets(script), script["SEARCH"]
    search = Search(card.get("RADIUS", np.inf), card.get("MAX"), card.get("MIN", 1))
    if search.most is not None and search.least > search.most:
        script.error(card, "MIN is more than MAX", "MIN")
    _check_requests(script, layout)
    log_base = LOG_BASES.get(script["TRANSFORM"].get("TYPE"))
    deck = KrigeDeck(script, data, names, log_base, *_model(script), search, _trials(script, search), layout)
    script.stop_on_errors()
    return deck


def _check_requests(script: Script, layout: Layout | None) -> None:
    variogram, kriging = script["VARIOGRAM"], script.all("VALIDATE", "NODES", "GRID", "DECK")
    for needed in ("POINTS", "MODEL"):
        if kriging and needed not in script:
            script.error(kriging[0], f"{kriging[0].keyword.name} needs a {needed} card")
    if "POINTS" not in script and not len(variogram.table):
        script.error(script["POINTS"], "the deck needs POINTS, or a VARIOGRAM with rows")
    if variogram.get("LAGS", 0) > _MOST_LAGS or len(variogram.get("AZIMUTH", ())) > 36:
        script.error(variogram, f"the limits are {_MOST_LAGS:,} lags and 36 azimuths")
    if len(variogram.table) and (extra := variogram.given.keys() & {"LAG", "LAGS", "AZIMUTH", "TOLERANCE"}):
        script.error(variogram, "a variogram given as rows is not computed, so it takes no such option", min(extra))
    for card in script.all("BLOCK", "COVARIANCE"):
        if not script.all("NODES", "GRID", "DECK"):
            script.error(card, f"{card.keyword.name} needs NODES, GRID or DECK")
    if "COVARIANCE" in script and layout and len(layout.targets.xy) > _MOST_CORRELATED:
        script.error(script["COVARIANCE"], f"the limit for COVARIANCE is {_MOST_CORRELATED:,} targets")


def _model(script: Script) -> tuple[Variogram | None, dict[str, float] | None]:
    if "MODEL" not in script:
        return None, None
    card = script["MODEL"]
    shape, nugget = card["SHAPE"], card.get("NUGGET", 0.0)
    for name in sorted(card.given.keys() & {"SILL", "RANGE", "SLOPE", "EXPONENT"} - set(_PARAMETERS[shape])):
        script.error(card, f"a {shape} model has no {name}", name, f"it takes {' and '.join(_PARAMETERS[shape])}")
    if "FIT" not in card and (missing := [name for name in _PARAMETERS[shape] if name not in card]):
        script.error(card, f"MODEL {shape} needs {missing[0]}=, or FIT")
    if card.get("SILL", np.inf) < nugget:
        script.error(card, "SILL is below NUGGET, but it is the total sill, nugget included", "SILL")
    if card.get("EXPONENT", 1) >= 2:
        script.error(card, "EXPONENT must be below 2", "EXPONENT")
    if card.get("RATIO", 1) > 1 or ("RATIO" in card) != ("AZIMUTH" in card):
        script.error(card, "anisotropy needs AZIMUTH=, along the longest range, and a RATIO= of at most 1", "RATIO")
    if "FIT" in card and "RATIO" in card and len(script["VARIOGRAM"].table):
        script.error(card, "an anisotropic model cannot be fitted to a variogram given as rows", "RATIO")
    weight, reach = card.get("SLOPE", card.get("SILL", nugget) - nugget), card.get("RANGE", card.get("EXPONENT", 1.0))
    model = Variogram(shape, nugget, weight, reach, card.get("AZIMUTH", 0.0), card.get("RATIO", 1.0))
    names = {"NUGGET": "nugget", "SILL": "sill", "SLOPE": "weight", "RANGE": "reach", "EXPONENT": "reach"}
    fixed = {key: card[name] for name, key in names.items() if name in card} | (
        {"reach": 1.0} if shape == "LINEAR" else {}
    )
    if "FIT" in card and len(fixed) == 3:
        script.found.append(script.at("warning", card, "every parameter is given, so FIT has nothing to fit", "FIT"))
    return model, fixed if "FIT" in card else None


def _trials(script: Script, search: Search) -> list[Search]:
    card = script["VALIDATE"]
    radii, counts = card.get("RADIUS", [search.radius]), card.get("MAX", [search.most])
    if min(radii) <= 0 or any(count is not None and (count < 1 or count % 1) for count in counts):
        script.error(card, "each RADIUS must be positive, and each MAX a whole number")
    elif len(radii) * len(counts) > _MOST_TRIALS:
        script.error(card, f"the limit is {_MOST_TRIALS} trials")
    elif card.given:
        return [Search(radius, count and int(count), search.least) for radius in radii for count in counts]
    return []
