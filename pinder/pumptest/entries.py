"""An analysis as it stands in the JSON file."""

from typing import Any

import numpy as np

from pinder.cards.units import DAY
from pinder.pumptest.methods.records import Analysis, PumpingTest


def json_entry(analysis: Analysis, test: PumpingTest) -> dict[str, Any]:
    """In metres and days, but for `flow_deck`, which is in metres and seconds."""
    transmissivity, thickness = analysis.values.get("transmissivity", np.nan), test.thickness
    storage = analysis.values.get("storativity", np.nan)
    drains = test.is_corrected and "specific_yield" not in analysis.values  # then S is the yield
    entry = {
        "method": analysis.method,
        "wells": analysis.wells,
        "transmissivity": transmissivity,
        **analysis.values,
        "rmse": analysis.rmse,
        "standard_errors": analysis.standard_errors,
        "readings": analysis.residuals.size,
        "abscissa": analysis.abscissa,
        "window": analysis.window,
        "workings": analysis.workings,
        "findings": [finding.key for finding in analysis.findings],
        "flow_deck": {
            "T": transmissivity / DAY,
            "PERM": transmissivity / DAY / thickness if thickness else np.nan,
            "SC": np.nan if drains else storage,
            "SL": storage if drains else analysis.values.get("specific_yield", np.nan),
            "leakance": 1 / (analysis.values.get("resistance", np.nan) * DAY),
        },
    }
    parts = [json_entry(part, test) for part in analysis.parts]
    extras = {
        "model": analysis.model,
        "boundary": analysis.boundary,
        "pairs": analysis.pairs,
        "steps": analysis.steps,
        "predictions": [prediction.at_end for prediction in analysis.predictions],
        "ranking" if analysis.model else "by_well": parts,
    }
    return entry | {key: value for key, value in extras.items() if value}
