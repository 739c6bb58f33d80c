"""From a *KRIGE script to data, a model, a search and targets."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from pinder.cards.keywords.script import CompanionDeck, Script
from pinder.cards.tables.projection import Projection
from pinder.kriging.grammar import TARGET_CARDS
from pinder.kriging.model_cards import read_structures
from pinder.kriging.numerics.models import Variogram, summed
from pinder.kriging.numerics.nesting import Structure
from pinder.kriging.numerics.places import Data
from pinder.kriging.numerics.search import Search
from pinder.kriging.points import LOG_BASES, read_points
from pinder.kriging.surface import read_surface
from pinder.kriging.targets import Layout, read_targets
from pinder.messages import msg

_MOST_LAGS = 1000
_MOST_AZIMUTHS = 36
_MOST_TRIALS = 200
_MOST_CORRELATED = 1000


@dataclass(frozen=True, eq=False)
class KrigeDeck(CompanionDeck):
    """`transform` and `drift` are the words on their cards. `strays` names the points far from all the rest."""

    data: Data | None
    names: np.ndarray
    strays: list[str]
    transform: str
    drift: str
    structures: list[Structure]
    search: Search
    trials: list[Search]
    layout: Layout | None
    has_blocks: bool

    @property
    def log_base(self) -> float | None:
        """None unless logarithms are kriged."""
        return LOG_BASES.get(self.transform)

    @property
    def model(self) -> Variogram | None:
        """As given; where there is a fit, only its shape."""
        if not self.structures:
            return None
        return summed([structure.model for structure in self.structures])

    @property
    def fixed(self) -> Mapping[str, float] | None:
        """What the first fit keeps; None for a model given outright."""
        for structure in self.structures:
            if structure.fixed is not None:
                return structure.fixed
        return None

    @property
    def is_fitted(self) -> bool:
        """Whether any MODEL card says FIT."""
        return self.fixed is not None

    @property
    def projection(self) -> Projection | None:
        """The map's coordinate system, if it is known."""
        return self.script.projection

    @property
    def has_degrees(self) -> bool:
        """Whether any places were given in degrees, and projected."""
        if self.layout and self.layout.in_degrees:
            return True
        return any(card.table.projection for card in self.script.statements)

    @property
    def linear_drift(self) -> bool:
        """Whether the mean varies with X and Y, alone or beside an external variable."""
        return self.drift in ("LINEAR", "BOTH")


def build(script: Script) -> KrigeDeck:
    """Raises DeckError with all the faults that the cards show."""
    surface = read_surface(script)
    points = read_points(script, surface)
    layout = read_targets(script, surface)
    search = _read_search(script)
    _check_needed_cards(script)
    _check_variogram(script)
    _check_target_options(script, layout)
    deck = KrigeDeck(
        script,
        data=points.data,
        names=points.names,
        strays=points.strays,
        transform=script["TRANSFORM"]["TYPE"],
        drift=script["DRIFT"]["TYPE"],
        structures=read_structures(script),
        search=search,
        trials=_read_trials(script, search),
        layout=layout,
        has_blocks="BLOCK" in script,
    )
    script.stop_on_errors()
    return deck


def _read_search(script: Script) -> Search:
    card = script["SEARCH"]
    search = Search(radius=card.get("RADIUS", np.inf), most=card.get("MAX"), least=card["MIN"])
    if search.most is not None and search.least > search.most:
        script.error(card, msg("MIN is more than MAX"), "MIN")
    return search


def _check_needed_cards(script: Script) -> None:
    requests = script.all("VALIDATE", *TARGET_CARDS)
    for needed in ("POINTS", "MODEL"):
        if requests and needed not in script:
            keyword = requests[0].keyword.name
            script.error(requests[0], msg("{keyword} needs a {needed} card", keyword=keyword, needed=needed))
    if "POINTS" not in script and not len(script["VARIOGRAM"].table):
        script.error(script["POINTS"], msg("the deck needs POINTS, or a VARIOGRAM with rows"))


def _check_variogram(script: Script) -> None:
    card = script["VARIOGRAM"]
    azimuths = card.get("AZIMUTH", ())
    if card["LAGS"] > _MOST_LAGS or len(azimuths) > _MOST_AZIMUTHS:
        message = msg("the limits are {lags:,} lags and {azimuths} azimuths", lags=_MOST_LAGS, azimuths=_MOST_AZIMUTHS)
        script.error(card, message)
    options = [name for name in ("AZIMUTH", "LAG", "LAGS", "TOLERANCE") if name in card]
    if options and len(card.table):
        script.error(card, msg("a variogram given as rows is not computed, so it takes no such option"), options[0])


def _check_target_options(script: Script, layout: Layout | None) -> None:
    if not script.all(*TARGET_CARDS):
        for card in script.all("BLOCK", "COVARIANCE"):
            script.error(card, msg("{keyword} needs NODES, GRID or DECK", keyword=card.keyword.name))
    if "COVARIANCE" in script and layout and len(layout.targets.xy) > _MOST_CORRELATED:
        message = msg("the limit for COVARIANCE is {limit:,} targets", limit=_MOST_CORRELATED)
        script.error(script["COVARIANCE"], message)


def _read_trials(script: Script, search: Search) -> list[Search]:
    """Each RADIUS of the VALIDATE card with each MAX."""
    card = script["VALIDATE"]
    radii = card.get("RADIUS", [search.radius])
    counts = card.get("MAX", [])
    if min(radii) <= 0 or any(count < 1 or count % 1 for count in counts):
        script.error(card, msg("each RADIUS must be positive, and each MAX a whole number"))
        return []
    most_points: list[int | None] = [int(count) for count in counts] or [search.most]
    if len(radii) * len(most_points) > _MOST_TRIALS:
        script.error(card, msg("the limit is {limit} trials", limit=_MOST_TRIALS))
        return []
    if not card.given:
        return []
    return [Search(radius, most, search.least) for radius, most in product(radii, most_points)]
