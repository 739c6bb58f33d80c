"""The *REGRESS deck: its cards, and the fits that they ask for."""

from dataclasses import dataclass

import numpy as np

from pinder.cards.diagnostics import suggestion
from pinder.cards.keywords.grammar import FLAG, NAMES, NOT_NEGATIVE, TEXT, Grammar, Item, Keyword, capitals, place
from pinder.cards.keywords.script import CompanionDeck, Script, Statement
from pinder.cards.options import Options, Progress
from pinder.messages import msg, plural
from pinder.printing.companion import Remark
from pinder.printing.result import Result
from pinder.regression.estimates import PREDICTORS, Fit, estimate
from pinder.regression.fit import Regression
from pinder.regression.result import RegressResult

GRAMMAR = Grammar(
    "regress",
    (
        Keyword(
            "WELLS",
            msg("The wells, with - (or 0) for what is not known"),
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
        Keyword(
            "DISCARD",
            msg("Tests to distrust"),
            values=(Item("WELLS", NAMES, msg("their T is neither fitted nor kept"), required=True),),
        ),
        Keyword(
            "FIT",
            msg("A regression of T"),
            values=(
                Item("ON", PREDICTORS, msg("the predictor"), required=True),
                Item("FORM", ("LINEAR", "LOG"), msg("T = a + b x, or T = a x^b"), required=True),
            ),
            options=(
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
    """Raises DeckError for a well that is named but unknown, and for a fit with too little to rest on."""
    wells = _known_values(script)
    is_discarded = _named_wells(script, script["DISCARD"], "WELLS", wells["NAME"])
    wells["T"][is_discarded] = np.nan
    samples = []
    marked_predictors = set()
    for card in script.all("FIT"):
        samples.append(_sample(script, card, wells))
        if "USE" in card:
            if card["ON"] in marked_predictors:
                message = msg("another fit on {predictor} is already marked USE", predictor=card["ON"])
                script.error(card, message, "USE")
            marked_predictors.add(card["ON"])
    script.stop_on_errors()
    return RegressDeck(script, wells, samples)


def run(deck: RegressDeck, options: Options, progress: Progress | None = None) -> Result:
    """Makes each fit, and fills in T for the wells that have no test."""
    fits = []
    for card, sample in zip(deck.script.all("FIT"), deck.samples, strict=True):
        regression = Regression.of(
            x=deck.wells[card["ON"]][sample],
            transmissivity=deck.wells["T"][sample],
            is_logarithmic=card["FORM"] == "LOG",
            has_intercept="ORIGIN" not in card,
        )
        fits.append(Fit(card, sample, regression))
    estimates = estimate(deck.wells, fits)
    wells_card = deck.script["WELLS"]
    unfilled = int(np.isnan(estimates.transmissivity).sum())
    if unfilled:
        estimates.remarks.append(Remark("unfilled", wells_card, {"count": unfilled}))
    return RegressResult(deck.script, deck.wells, wells_card.table.degrees, fits, estimates)


def _known_values(script: Script) -> dict[str, np.ndarray]:
    """The table's columns, with NaN in place of 0."""
    table = script["WELLS"].table
    wells = dict(table.columns)
    wells["NAME"] = np.array(table.names, object)
    for name in ("T", *PREDICTORS):
        zeros = np.flatnonzero(table[name] == 0)
        if zeros.size:
            message = plural(
                "{name} is 0 for {count:,} well, which is taken as not known",
                "{name} is 0 for {count:,} wells, which is taken as not known",
                zeros.size,
                name=name,
            )
            script.findings.append(script.at_row("warning", table, int(zeros[0]), message, columns=(name,)))
        wells[name] = np.where(table[name] > 0, table[name], np.nan)
    return wells


def _sample(script: Script, card: Statement, wells: dict[str, np.ndarray]) -> np.ndarray:
    """A mask of the wells that a FIT card rests on."""
    predictor = wells[card["ON"]]
    is_omitted = _named_wells(script, card, "OMIT", wells["NAME"])
    sample = ~np.isnan(wells["T"]) & ~np.isnan(predictor) & ~is_omitted
    values = predictor[sample]
    if len(values) < 3 or np.ptp(values) <= 1e-6 * values.max():
        message = msg("the fit needs three wells with both T and {predictor}, not all alike", predictor=card["ON"])
        script.error(card, message)
    return sample


def _named_wells(script: Script, card: Statement, item: str, names: np.ndarray) -> np.ndarray:
    """A mask of the wells that a value or option lists."""
    known = [capitals(name) for name in names]
    listed = [capitals(name) for name in card.get(item, ())]
    for name in sorted(set(listed) - set(known)):
        script.error(card, msg("there is no well named {name}", name=name), item, suggestion(name, known[:50]))
    return np.isin(known, listed)
