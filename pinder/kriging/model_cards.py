"""The MODEL cards of a *KRIGE deck. Several add up to a nested model."""

from pinder.cards.keywords.script import Script, Statement
from pinder.kriging.numerics.models import BOUNDED, Variogram
from pinder.kriging.numerics.nesting import PARAMETER_COUNT, Structure
from pinder.messages import all_of, msg

_MOST_STRUCTURES = 4
_PARAMETERS = {
    **dict.fromkeys(BOUNDED, ("SILL", "RANGE")),
    "LINEAR": ("SLOPE",),
    "POWER": ("SLOPE", "EXPONENT"),
}
_NAMES_IN_FIT = {"NUGGET": "nugget", "SILL": "sill", "SLOPE": "weight", "RANGE": "reach", "EXPONENT": "reach"}


def read_structures(script: Script) -> list[Structure]:
    """One for each MODEL card."""
    cards = script.all("MODEL")
    if len(cards) > _MOST_STRUCTURES:
        message = msg("the limit is {limit} nested structures", limit=_MOST_STRUCTURES)
        script.error(cards[_MOST_STRUCTURES], message)
    for card in cards:
        _check_parameters(script, card)
        _check_anisotropy(script, card, cards[0])
    if len(cards) > 1:
        message = msg("the {count} MODEL cards add up to one nested model", count=len(cards))
        script.findings.append(script.at("note", cards[1], message))
    return [_structure(script, card) for card in cards]


def _check_parameters(script: Script, card: Statement) -> None:
    shape = card["SHAPE"]
    needed = _PARAMETERS[shape]
    for name in ("EXPONENT", "RANGE", "SILL", "SLOPE"):
        if name in card and name not in needed:
            message = msg("a {shape} model has no {name}", shape=shape, name=name)
            hint = msg("it takes {parameters}", parameters=all_of(needed))
            script.error(card, message, name, hint)
    missing = [name for name in needed if name not in card]
    if missing and "FIT" not in card:
        script.error(card, msg("MODEL {shape} needs {name}=, or FIT", shape=shape, name=missing[0]))
    if "SILL" in card and card["SILL"] < card["NUGGET"]:
        script.error(card, msg("SILL is below NUGGET, but it is the total sill, nugget included"), "SILL")
    if "EXPONENT" in card and card["EXPONENT"] >= 2:
        script.error(card, msg("EXPONENT must be below 2"), "EXPONENT")


def _check_anisotropy(script: Script, card: Statement, first_card: Statement) -> None:
    has_ratio = "RATIO" in card
    has_azimuth = "AZIMUTH" in card
    if card["RATIO"] > 1 or has_ratio != has_azimuth:
        message = msg("anisotropy needs AZIMUTH=, along the longest range, and a RATIO= of at most 1")
        script.error(card, message, "RATIO")
    if "FIT" in card and has_ratio and len(script["VARIOGRAM"].table):
        script.error(card, msg("an anisotropic model cannot be fitted to a variogram given as rows"), "RATIO")
    if any(card.given.get(name) != first_card.given.get(name) for name in ("AZIMUTH", "RATIO")):
        script.error(card, msg("nested structures must all have the same AZIMUTH= and RATIO="), "RATIO")


def _structure(script: Script, card: Statement) -> Structure:
    model = Variogram(
        shape=card["SHAPE"],
        nugget=card["NUGGET"],
        weight=card["SILL"] - card["NUGGET"] if "SILL" in card else card.get("SLOPE", 0.0),
        reach=card["RANGE"] if "RANGE" in card else card.get("EXPONENT", 1.0),
        azimuth=card.get("AZIMUTH", 0.0),
        ratio=card["RATIO"],
    )
    if "FIT" not in card:
        return Structure(model, None)
    fixed = {parameter: card[name] for name, parameter in _NAMES_IN_FIT.items() if name in card}
    if card["SHAPE"] == "LINEAR":
        fixed["reach"] = 1.0
    if len(fixed) == PARAMETER_COUNT:
        message = msg("every parameter is given, so FIT has nothing to fit")
        script.findings.append(script.at("warning", card, message, "FIT"))
    return Structure(model, fixed)
