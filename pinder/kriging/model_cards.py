"""The MODEL cards of a *KRIGE deck. Several add up to a nested model."""

from pinder.cards.keywords.script import Script, Statement
from pinder.kriging.numerics.models import BOUNDED, Variogram
from pinder.kriging.numerics.nesting import Structure

_MOST_STRUCTURES = 4
_PARAMETERS = {**dict.fromkeys(BOUNDED, ("SILL", "RANGE")), "LINEAR": ("SLOPE",), "POWER": ("SLOPE", "EXPONENT")}
_FIT_NAMES = {"NUGGET": "nugget", "SILL": "sill", "SLOPE": "weight", "RANGE": "reach", "EXPONENT": "reach"}


def read_structures(script: Script) -> list[Structure]:
    """One for each MODEL card."""
    cards = script.all("MODEL")
    if len(cards) > _MOST_STRUCTURES:
        script.error(cards[_MOST_STRUCTURES], f"the limit is {_MOST_STRUCTURES} nested structures")
    for card in cards:
        _check(script, card)
        if any(card.given.get(name) != cards[0].given.get(name) for name in ("AZIMUTH", "RATIO")):
            script.error(card, "nested structures must all have the same AZIMUTH= and RATIO=", "RATIO")
    if len(cards) > 1:
        script.findings.append(script.at("note", cards[1], f"the {len(cards)} MODEL cards add up to one nested model"))
    return [_structure(script, card) for card in cards]


def _check(script: Script, card: Statement) -> None:
    shape = card["SHAPE"]
    for name in sorted(card.given.keys() & {"SILL", "RANGE", "SLOPE", "EXPONENT"} - set(_PARAMETERS[shape])):
        script.error(card, f"a {shape} model has no {name}", name, f"it takes {' and '.join(_PARAMETERS[shape])}")
    if "FIT" not in card and (missing := [name for name in _PARAMETERS[shape] if name not in card]):
        script.error(card, f"MODEL {shape} needs {missing[0]}=, or FIT")
    if "SILL" in card and card["SILL"] < card["NUGGET"]:
        script.error(card, "SILL is below NUGGET, but it is the total sill, nugget included", "SILL")
    if "EXPONENT" in card and card["EXPONENT"] >= 2:
        script.error(card, "EXPONENT must be below 2", "EXPONENT")
    if card["RATIO"] > 1 or ("RATIO" in card) != ("AZIMUTH" in card):
        script.error(card, "anisotropy needs AZIMUTH=, along the longest range, and a RATIO= of at most 1", "RATIO")
    if "FIT" in card and "RATIO" in card and len(script["VARIOGRAM"].table):
        script.error(card, "an anisotropic model cannot be fitted to a variogram given as rows", "RATIO")


def _structure(script: Script, card: Statement) -> Structure:
    weight = card["SILL"] - card["NUGGET"] if "SILL" in card else card.get("SLOPE", 0.0)
    reach = card.get("RANGE", card.get("EXPONENT", 1.0))
    model = Variogram(card["SHAPE"], card["NUGGET"], weight, reach, card.get("AZIMUTH", 0.0), card["RATIO"])
    if "FIT" not in card:
        return Structure(model, None)
    fixed = {key: card[name] for name, key in _FIT_NAMES.items() if name in card}
    if card["SHAPE"] == "LINEAR":
        fixed["reach"] = 1.0
    if len(fixed) == 3:
        script.findings.append(script.at("warning", card, "every parameter is given, so FIT has nothing to fit", "FIT"))
    return Structure(model, fixed)
