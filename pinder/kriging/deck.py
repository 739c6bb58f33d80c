"""From a *KRIGE script to data, a model, a search and targets."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.tables.projection import Projection
from pinder.kriging.model_cards import read_structures
from pinder.kriging.numerics.estimate import Search
from pinder.kriging.numerics.models import Variogram, summed
from pinder.kriging.numerics.nesting import Structure
from pinder.kriging.numerics.places import Data
from pinder.kriging.points import LOG_BASES, read_points
from pinder.kriging.surface import read_surface
from pinder.kriging.targets import Layout, read_targets

_MOST_LAGS, _MOST_TRIALS, _MOST_CORRELATED = 1000, 200, 1000


@dataclass(frozen=True, eq=False)
class KrigeDeck(CompanionDeck):
    """`strays` names the points that lie far from all the rest."""

    data: Data | None
    names: np.ndarray
    log_base: float | None
    structures: list[Structure]
    search: Search
    trials: list[Search]
    layout: Layout | None
    strays: list[str]

    @property
    def model(self) -> Variogram | None:
        """As given; where there is a fit, only its shape."""
        return summed([structure.model for structure in self.structures]) if self.structures else None

    @property
    def fixed(self) -> Mapping[str, float] | None:
        """What the first fit keeps; None for a model given outright."""
        return next((structure.fixed for structure in self.structures if structure.fixed is not None), None)

    @property
    def projection(self) -> Projection | None:
        """The map's coordinate system, if it is known."""
        return self.script.projection

    @property
    def has_degrees(self) -> bool:
        """Whether any places were given in degrees, and projected."""
        return bool(self.layout and self.layout.in_degrees) or any(
            card.table.projection for card in self.script.statements
        )

    @property
    def linear_drift(self) -> bool:
        return self.script["DRIFT"]["TYPE"] in ("LINEAR", "BOTH")


def build(script: Script) -> KrigeDeck:
    surface = read_surface(script)
    data, names, strays = read_points(script, surface)
    layout = read_targets(script, surface)
    card = script["SEARCH"]
    search = Search(card.get("RADIUS", np.inf), card.get("MAX"), card["MIN"])
    if search.most is not None and search.least > search.most:
        script.error(card, "MIN is more than MAX", "MIN")
    _check_requests(script, layout)
    log_base = LOG_BASES.get(script["TRANSFORM"]["TYPE"])
    deck = KrigeDeck(
        script, data, names, log_base, read_structures(script), search, _trials(script, search), layout, strays
    )
    script.stop_on_errors()
    return deck


def _check_requests(script: Script, layout: Layout | None) -> None:
    variogram, kriging = script["VARIOGRAM"], script.all("VALIDATE", "NODES", "GRID", "DECK")
    for needed in ("POINTS", "MODEL"):
        if kriging and needed not in script:
            script.error(kriging[0], f"{kriging[0].keyword.name} needs a {needed} card")
    if "POINTS" not in script and not len(variogram.table):
        script.error(script["POINTS"], "the deck needs POINTS, or a VARIOGRAM with rows")
    if variogram["LAGS"] > _MOST_LAGS or len(variogram.get("AZIMUTH", ())) > 36:
        script.error(variogram, f"the limits are {_MOST_LAGS:,} lags and 36 azimuths")
    if len(variogram.table) and (extra := variogram.given.keys() & {"LAG", "LAGS", "AZIMUTH", "TOLERANCE"}):
        script.error(variogram, "a variogram given as rows is not computed, so it takes no such option", min(extra))
    for card in script.all("BLOCK", "COVARIANCE"):
        if not script.all("NODES", "GRID", "DECK"):
            script.error(card, f"{card.keyword.name} needs NODES, GRID or DECK")
    if "COVARIANCE" in script and layout and len(layout.targets.xy) > _MOST_CORRELATED:
        script.error(script["COVARIANCE"], f"the limit for COVARIANCE is {_MOST_CORRELATED:,} targets")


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
