"""Places on keyword cards, when the data are longitudes and latitudes."""

import numpy as np

from pinder.cards.keywords.script import Script

_NEAR = 20.0  # degrees


def are_degrees(script: Script, place: np.ndarray) -> bool:
    """Whether the POINTS are in degrees, and this pair of numbers lies among or near them."""
    degrees = script["POINTS"].table.degrees
    if degrees is None or abs(place[0]) > 360 or abs(place[1]) > 90:
        return False
    eastward = np.abs((degrees[:, 0] - place[0] + 180) % 360 - 180)
    return bool(max(eastward.min(), np.abs(degrees[:, 1] - place[1]).min()) < _NEAR)
