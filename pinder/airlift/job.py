"""The *AIRLIFT deck: its cards, and the installations that they describe."""

from dataclasses import dataclass

from pinder.airlift.design import BEST_SUBMERGENCE, AirLift
from pinder.airlift.result import AirliftResult
from pinder.cards.keywords.grammar import NOT_NEGATIVE, POSITIVE, TEXT, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.cards.units import FOOT, LENGTHS, RATES
from pinder.printing.result import Result

_MOST_WELLS = 200

GRAMMAR = Grammar(
    "airlift",
    (
        Keyword(
            "UNITS",
            "Of every WELL",
            options=(
                Item("LENGTH", ("M", "FT"), "it also chooses the listing's units", True),
                Item("RATE", tuple(RATES), "of water", True),
            ),
            required=True,
        ),
        Keyword(
            "WELL",
            "One installation. Depths are below the outlet",
            (Item("NAME", TEXT, "its name", True),),
            (
                Item("STATIC", NOT_NEGATIVE, "depth to the water at rest, S", True),
                Item("DRAWDOWN", NOT_NEGATIVE, "at that rate, D", True),
                Item("RATE", POSITIVE, "of water", True),
                Item("LINE", POSITIVE, "length of the air line, A; by default two thirds are submerged"),
                Item("SUBMERGENCE", POSITIVE, "or the per cent of it under water while pumping"),
                Item("AIR", ("INSIDE", "OUTSIDE"), "where the line runs, as to the discharge pipe", default="INSIDE"),
                Item("C", POSITIVE, "in place of Table I's"),
                Item("DEPTH", POSITIVE, "of the well, to check that the line fits"),
            ),
            required=True,
            repeats=True,
        ),
    ),
)


@dataclass(frozen=True, eq=False)
class AirliftDeck(CompanionDeck):
    lifts: list[AirLift]


def build(script: Script) -> AirliftDeck:
    """Raises DeckError for every well that air could not pump."""
    cards = script.all("WELL")
    if len(cards) > _MOST_WELLS:
        raise script.refusal(cards[_MOST_WELLS], f"a deck holds at most {_MOST_WELLS} wells")
    for card in cards:
        _check_well(script, card)
    script.stop_on_errors()
    return AirliftDeck(script, [_air_lift(script["UNITS"], card) for card in cards])


def _lift(card: Statement) -> float:
    return card["STATIC"] + card["DRAWDOWN"]


def _line(card: Statement) -> float:
    return card.get("LINE") or _lift(card) / (1 - card.get("SUBMERGENCE", BEST_SUBMERGENCE) / 100)


def _check_well(script: Script, card: Statement) -> None:
    unit = script["UNITS"]["LENGTH"].lower()
    level = f"the pumping level, {_lift(card):g} {unit} down"
    if "LINE" in card and "SUBMERGENCE" in card:
        script.error(card, "give LINE= or SUBMERGENCE=, not both", "SUBMERGENCE")
    elif not 1 < card.get("SUBMERGENCE", BEST_SUBMERGENCE) < 100:
        script.error(card, "SUBMERGENCE must be over 1 and under 100", "SUBMERGENCE", "give a percentage")
    elif _lift(card) == 0:
        script.error(card, "STATIC and DRAWDOWN are both 0, so there is nothing to lift", "STATIC")
    elif _line(card) <= _lift(card) * (1 + 1e-9):
        script.error(card, f"the air line does not reach below {level}", "LINE", "it works best three times as long")
    elif "DEPTH" in card and card["DEPTH"] <= _lift(card):
        script.error(card, f"the well does not reach below {level}", "DEPTH")
    elif "DEPTH" in card and _line(card) > card["DEPTH"] * (1 + 1e-9):
        message = f"an air line of {_line(card):.5g} {unit} is longer than the well is deep"
        script.error(card, message, "DEPTH", "give a shorter LINE=")


def _air_lift(units: Statement, card: Statement) -> AirLift:
    feet = LENGTHS[units["LENGTH"]] / FOOT
    return AirLift(
        static=card["STATIC"] * feet,
        lift=_lift(card) * feet,
        line=_line(card) * feet,
        rate=card["RATE"] * RATES[units["RATE"]] / RATES["GPM"],
        placing=card["AIR"],
        given_constant=card.get("C"),
    )


def run(deck: AirliftDeck, options: Options, progress: Progress | None = None) -> Result:
    """The pressures, air and pipes of each well."""
    return AirliftResult(deck.script, deck.lifts)
