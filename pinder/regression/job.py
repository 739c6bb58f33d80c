"""The *REGRESS deck: its cards, and the fits that they ask for."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.diagnostics import counted, suggestion
from pinder.cards.keywords.grammar import FLAG, NAMES, NOT_NEGATIVE, TEXT, Grammar, Item, Keyword, capitals, place
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.printing.result import Result
from pinder.regression.fit import Regression
from pinder.regression.result import PREDICTORS, Fit, RegressResult

GRAMMAR = Grammar(
    "regress",
    (
        Keyword(
            "WELLS",
            "The wells, with - (or 0) for what is not known",
            columns=(
                *place(required=False),
                Item(
                    "T",
                    NOT_NEGATIVE,
                    "transmissivity from a pumping test",
                    headings=("transmissivity", "transmisividad"),
                ),
                Item(
                    "CAPACITY",
                    NOT_NEGATIVE,
                    "specific capacity",
                    headings=("specific capacity", "capacidad específica"),
                ),
                Item("DISCHARGE", NOT_NEGATIVE, "discharge", headings=("caudal", "gasto")),
                Item("NAME", TEXT, "its name; by default its number", headings=("nombre", "well", "pozo")),
            ),
            required=True,
        ),
        Keyword("DISCARD", "Tests to distrust", (Item("WELLS", NAMES, "their T is neither fitted nor kept", True),)),
        Keyword(
            "FIT",
            "A regression of T",
            (
                Item("ON", PREDICTORS, "the predictor", True),
                Item("FORM", ("LINEAR", "LOG"), "T = a + b x, or T = a x^b", True),
            ),
            (
                Item("ORIGIN", FLAG, "no intercept: T = b x, or T = x^b"),
                Item("OMIT", NAMES, "wells left out of this fit"),
                Item("USE", FLAG, "fill in T with this fit; by default, the predictor's fit of highest r"),
            ),
            required=True,
            repeats=True,
        ),
    ),
)


@dataclass(frozen=True, eq=False)
class RegressDeck(CompanionDeck):
    """`wells` has the table's columns, NaN where unknown; `samples` the wells that each FIT card rests on."""

    wells: dict[str, np.ndarray]
    samples: list[np.ndarray]


def build(script: Script) -> RegressDeck:
    table = script["WELLS"].table
    wells = dict(table.columns)
    wells["NAME"] = np.array(table.names, object)
    for name in ("T", *PREDICTORS):
        if (zeros := np.flatnonzero(table[name] == 0)).size:
            message = f"{name} is 0 for {counted(int(zeros.size), 'well')}, which is taken as not known"
            script.findings.append(script.at_row("warning", table, int(zeros[0]), message))
        wells[name] = np.where(table[name] > 0, table[name], np.nan)
    wells["T"][_named(script, script["DISCARD"], "WELLS", wells["NAME"])] = np.nan
    samples = []
    for card in script.all("FIT"):
        x = wells[card["ON"]]
        samples.append(~np.isnan(wells["T"]) & ~np.isnan(x) & ~_named(script, card, "OMIT", wells["NAME"]))
        if samples[-1].sum() < 3 or np.ptp(x[samples[-1]]) <= 1e-6 * x[samples[-1]].max():
            script.error(card, f"the fit needs three wells with both T and {card['ON']}, not all alike")
        earlier = [other for other in script.all("FIT") if other.card < card.card and other["ON"] == card["ON"]]
        if "USE" in card and any("USE" in other for other in earlier):
            script.error(card, f"another fit on {card['ON']} is already marked USE", "USE")
    script.stop_on_errors()
    return RegressDeck(script, wells, samples)


def _named(script: Script, card: Statement, item: str, names: np.ndarray) -> np.ndarray:
    known, wanted = [capitals(name) for name in names], [capitals(name) for name in card.get(item, ())]
    for name in sorted(set(wanted) - set(known)):
        script.error(card, f"there is no well named {name}", item, suggestion(name, known[:50]))
    return np.isin(known, wanted)


def run(deck: RegressDeck, options: Options, progress: Progress | None = None) -> Result:
    fits = []
    for card, sample in zip(deck.script.all("FIT"), deck.samples, strict=True):
        x, tested = deck.wells[card["ON"]][sample], deck.wells["T"][sample]
        fits.append(Fit(card, sample, Regression.of(x, tested, card["FORM"] == "LOG", "ORIGIN" not in card)))
    return RegressResult(deck.script, deck.wells, fits)
