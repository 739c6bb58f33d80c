"""What the listing's template sees of a pumping test, in the deck's units."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pinder.printing.companion import Remark
from pinder.printing.printer_plot import printer_plot
from pinder.printing.tabular import Columns, by_column
from pinder.pumptest import display
from pinder.pumptest.charts import semilog_chart
from pinder.pumptest.deck import PumpTestDeck
from pinder.pumptest.entries import for_flow_deck
from pinder.pumptest.methods.records import Analysis, PumpingTest, Well
from pinder.pumptest.units import Units
from pinder.pumptest.yields import prediction_table, step_table

PROPERTIES = ("transmissivity", "storativity", "resistance", "leakage_factor", "specific_yield")
_READINGS_LISTED = 200


def method_name(analysis: Analysis) -> str:
    """For AUTO, with the model that it chose."""
    return f"AUTO: {analysis.model}" if analysis.method == "AUTO" else analysis.method


def description_of_test(deck: PumpTestDeck) -> dict[str, Any]:
    """The rates, the aquifer and the wells with their readings."""
    given = deck.units
    test = deck.test
    rates: dict[str, Any] = {"start": test.rate_starts / given.days, "rate": test.rates / given.cubic_metres_a_day}
    if deck.timeline.origin is not None:
        rates["date"] = [deck.date_at(start) for start in test.rate_starts]
    transmissivity_unit, _ = display.unit_of("transmissivity", given)
    return {
        "transmissivity_unit": transmissivity_unit,
        "rates": rates,
        "thickness": None if test.thickness is None else test.thickness / given.metres,
        "pump": display.pump_sizes(test.pump, given),
        "corrected": test.is_corrected,
        "boundary": deck.script["BOUNDARY"].get("TYPE"),
        "wells": [_well(well, deck) for well in test.wells],
    }


def _well(well: Well, deck: PumpTestDeck) -> dict[str, Any]:
    given = deck.units
    stride = max(math.ceil(well.time.size / _READINGS_LISTED), 1)
    return {
        "name": well.name,
        "distance": well.distance / given.metres,
        "steady": None if well.steady is None else well.steady / given.metres,
        "count": well.time.size,
        "dates": _dates(well.time, deck),
        "screen": display.screen_depths(well.screen, given),
        "from_stop": well.is_from_stop,
        "time": well.time[::stride] / given.days,
        "drawdown": well.drawdown[::stride] / given.metres,
    }


def _dates(days: np.ndarray, deck: PumpTestDeck) -> dict[str, str]:
    if not days.size or deck.timeline.origin is None:
        return {}
    return {"first": deck.date_at(days[0]), "last": deck.date_at(days[-1])}


def side_by_side(analyses: Sequence[Analysis], given: Units) -> Columns:
    """A row for each analysis, and a column for each property that any of them gives."""
    rows = []
    for analysis in analyses:
        row: dict[str, Any] = {"method": method_name(analysis), "wells": " ".join(analysis.wells)}
        for name, value in (analysis.values | {"rmse": analysis.rmse}).items():
            row[name] = value / display.size_of(name, given)
        rows.append(row)
    shown = [name for name in PROPERTIES if any(name in row for row in rows)]
    return by_column(rows, ["method", "wells", *shown, "rmse"])


def flow_deck_table(analyses: Sequence[Analysis], test: PumpingTest) -> Columns:
    """In metres and seconds, whatever the deck's units."""
    return by_column([{"method": analysis.method, **for_flow_deck(analysis, test)} for analysis in analyses])


def section(
    analysis: Analysis, remarks: Sequence[Remark], deck: PumpTestDeck, words: Mapping[str, Any]
) -> dict[str, Any]:
    """All that is printed under one method's heading."""
    given = deck.units
    is_by_well = analysis.parts and not analysis.model
    pieces = analysis.parts if is_by_well else [analysis]
    return {
        "name": method_name(analysis),
        "method": analysis.method,
        "pieces": [_piece(piece, piece.window, deck, words) for piece in pieces if piece.window],
        "abscissa": display.label(analysis.abscissa, given, words).upper(),
        "pairs": _pair_table(analysis, given),
        "steps": step_table(analysis, given),
        "predictions": prediction_table(analysis, given),
        "ranking": _ranking_table(analysis, given),
        "remarks": [remark.worded(words) for remark in remarks],
        "plot": printer_plot(semilog_chart(analysis, deck, words)),
    }


def _piece(
    piece: Analysis, window: tuple[float, float], deck: PumpTestDeck, words: Mapping[str, Any]
) -> dict[str, Any]:
    first, last = window
    size = display.size_of(piece.abscissa, deck.units)
    return {
        "wells": ", ".join(piece.wells),
        "count": piece.residuals.size,
        "first": first / size,
        "last": last / size,
        "dates": _dates(np.array(window), deck) if piece.abscissa == "time" else {},
        "own_window": piece.workings.get("own_window", False),
        "rows": display.quantity_rows(piece, deck.units, words),
    }


def _pair_table(analysis: Analysis, given: Units) -> Columns:
    size = display.size_of("transmissivity", given)
    return by_column([pair | {"transmissivity": pair["transmissivity"] / size} for pair in analysis.pairs])


def _ranking_table(analysis: Analysis, given: Units) -> Columns:
    if not (analysis.model and analysis.parts):
        return {}
    return {**side_by_side(analysis.parts, given), "aic": [part.workings["aic"] for part in analysis.parts]}
