"""An analysis as it stands in the JSON file."""

from typing import Any

import numpy as np

from pinder.cards.units import DAY
from pinder.pumptest.methods.records import Analysis, PumpingTest


def json_entry(analysis: Analysis, test: PumpingTest) -> dict[str, Any]:
    """In metres and days, but for `flow_deck`, which is in metres and seconds."""
    entry = {
        "method": analysis.method,
        "wells": analysis.wells,
        "transmissivity": analysis.values.get("transmissivity", np.nan),
        **analysis.values,
        "rmse": analysis.rmse,
        "standard_errors": analysis.standard_errors,
        "readings": analysis.residuals.size,
        "abscissa": analysis.abscissa,
        "window": analysis.window,
        "workings": analysis.workings,
        "findings": [finding.key for finding in analysis.findings],
        "flow_deck": for_flow_deck(analysis, test),
    }
    parts_key = "ranking" if analysis.model else "by_well"
    extras = {
        "model": analysis.model,
        "boundary": analysis.boundary,
        "pairs": analysis.pairs,
        "steps": analysis.steps,
        "predictions": [prediction.at_end for prediction in analysis.predictions],
        parts_key: [json_entry(part, test) for part in analysis.parts],
    }
    return entry | {key: value for key, value in extras.items() if value}


def for_flow_deck(analysis: Analysis, test: PumpingTest) -> dict[str, float]:
    """The values by their card names, in metres and seconds; NaN where the analysis gives none."""
    values = analysis.values
    transmissivity = values.get("transmissivity", np.nan) / DAY
    confined_storage = values.get("storativity", np.nan)
    specific_yield = values.get("specific_yield", np.nan)
    if test.is_corrected and "specific_yield" not in values:  # then S is the yield
        specific_yield = confined_storage
        confined_storage = np.nan
    return {
        "T": transmissivity,
        "PERM": transmissivity / test.thickness if test.thickness else np.nan,
        "SC": confined_storage,
        "SL": specific_yield,
        "leakance": 1 / (values.get("resistance", np.nan) * DAY),
    }
