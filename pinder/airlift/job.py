"""The *AIRLIFT deck: its cards, and the installations that they describe."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pinder.airlift.design import BEST_SUBMERGENCE, SUBMERGENCES, AirLift, line_length
from pinder.airlift.figures import curves_of, figures_of
from pinder.airlift.result import AirliftResult
from pinder.cards.keywords.grammar import NOT_NEGATIVE, POSITIVE, TEXT, Grammar, Item, Keyword
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.cards.units import FOOT, LENGTHS, RATES
from pinder.messages import msg
from pinder.printing.companion import Remark
from pinder.printing.result import Result

_MOST_WELLS = 200
_MOST_WELLS_DRAWN = 8
_ROUND_OFF = 1 + 1e-9

# The manual is made from these meanings. Those that an error may quote as its hint are messages.
GRAMMAR = Grammar(
    "airlift",
    (
        Keyword(
            "UNITS",
            msg("Of every WELL"),
            options=(
                Item("LENGTH", ("M", "FT"), msg("it also chooses the listing's units"), required=True),
                Item("RATE", tuple(RATES), msg("of water"), required=True),
            ),
            required=True,
        ),
        Keyword(
            "WELL",
            msg("One installation. Depths are below the outlet"),
            values=(Item("NAME", TEXT, msg("its name"), required=True),),
            options=(
                Item("STATIC", NOT_NEGATIVE, msg("depth to the water at rest, S"), required=True),
                Item("DRAWDOWN", NOT_NEGATIVE, msg("at that rate, D"), required=True),
                Item("RATE", POSITIVE, msg("of water"), required=True),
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


@dataclass(frozen=True)
class Well:
    """A WELL card and the installation that it describes. The card is kept so that a remark can point at it."""

    name: str
    design: AirLift
    card: Statement


@dataclass(frozen=True, eq=False)
class AirliftDeck(CompanionDeck):
    """What `pinder.read` gives. `is_metric` chooses the units that are shown."""

    wells: list[Well]
    is_metric: bool


def build(script: Script) -> AirliftDeck:
    """The reader has checked each value alone. This raises DeckError for every well that air could not pump."""
    units = script["UNITS"]
    cards = script.all("WELL")
    if len(cards) > _MOST_WELLS:
        raise script.refusal(cards[_MOST_WELLS], msg("a deck holds at most {limit} wells", limit=_MOST_WELLS))
    for card in cards:
        if _has_usable_submergence(script, card):
            _check_depths(script, card, units["LENGTH"].lower())
    script.stop_on_errors()
    wells = [Well(card["NAME"], _design(card, units), card) for card in cards]
    return AirliftDeck(script, wells, is_metric=units["LENGTH"] == "M")


def run(deck: AirliftDeck, options: Options, progress: Progress | None = None) -> Result:
    """The pressures, air and pipes of each well."""
    rows = [figures_of(well.name, well.design) for well in deck.wells]
    curves = [curves_of(well.design) for well in deck.wells[:_MOST_WELLS_DRAWN]]
    remarks: list[Remark] = []
    for well in deck.wells:
        remarks += _remarks(well)
    return AirliftResult(deck.script, rows, curves, remarks, deck.is_metric)


def _lift(card: Statement) -> float:
    return card["STATIC"] + card["DRAWDOWN"]


def _line(card: Statement) -> float:
    if "LINE" in card:
        return card["LINE"]
    return line_length(_lift(card), card.get("SUBMERGENCE", BEST_SUBMERGENCE))


def _has_usable_submergence(script: Script, card: Statement) -> bool:
    """If not, it records why."""
    if "SUBMERGENCE" not in card:
        return True
    if "LINE" in card:
        script.error(card, msg("give LINE= or SUBMERGENCE=, not both"), "SUBMERGENCE")
        return False
    if not 1 < card["SUBMERGENCE"] < 100:
        script.error(card, msg("SUBMERGENCE must be over 1 and under 100"), "SUBMERGENCE", msg("give a percentage"))
        return False
    return True


def _check_depths(script: Script, card: Statement, unit: str) -> None:
    lift = _lift(card)
    line = _line(card)
    depth = card.get("DEPTH", math.inf)
    if lift == 0:
        script.error(card, msg("STATIC and DRAWDOWN are both 0, so there is nothing to lift"), "STATIC")
    elif line <= lift * _ROUND_OFF:
        message = msg("the air line does not reach below the pumping level, {lift:g} {unit} down", lift=lift, unit=unit)
        script.error(card, message, "LINE", msg("it works best three times as long"))
    elif depth <= lift:
        message = msg("the well does not reach below the pumping level, {lift:g} {unit} down", lift=lift, unit=unit)
        script.error(card, message, "DEPTH")
    elif line > depth * _ROUND_OFF:
        message = msg("an air line of {line:.5g} {unit} is longer than the well is deep", line=line, unit=unit)
        script.error(card, message, "DEPTH", msg("give a shorter LINE="))


def _design(card: Statement, units: Statement) -> AirLift:
    """From the deck's units to those of the formulas."""
    feet_per_unit = LENGTHS[units["LENGTH"]] / FOOT
    return AirLift(
        static=card["STATIC"] * feet_per_unit,
        lift=_lift(card) * feet_per_unit,
        line=_line(card) * feet_per_unit,
        rate=card["RATE"] * RATES[units["RATE"]] / RATES["GPM"],
        placing=card["AIR"],
        given_constant=card.get("C"),
    )


def _remarks(well: Well) -> Iterator[Remark]:
    """Each is worded under its key in the `[remarks]` of es.toml and en.toml."""
    design = well.design
    percent = round(design.submergence, 6)  # so that round-off cannot put SUBMERGENCE=45 below 45
    values = {"name": well.name, "percent": percent}
    if percent < design.least_submergence:
        yield Remark("poor", well.card, values | {"least": design.least_submergence})
    elif percent < round(BEST_SUBMERGENCE, 1) - 0.1:  # 66.7 and the like count as two thirds
        yield Remark("under_best", well.card, values, "note")
    uses_table = design.given_constant is None
    if uses_table and percent < SUBMERGENCES[0]:
        yield Remark("below_table", well.card, values)
    if uses_table and percent > SUBMERGENCES[-1]:
        yield Remark("above_table", well.card, values)
    if design.pipe_bores.least > design.pipe_bores.greatest:
        yield Remark("no_one_pipe", well.card, values)
