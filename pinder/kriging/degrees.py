"""Places on keyword cards, when the data are longitudes and latitudes."""

import numpy as np

from pinder.cards.keywords.script import Script

_NEAR = 20.0  # degrees


def are_degrees(script: Script, place: np.ndarray) -> bool:
    """Whether the POINTS are in degrees, and this pair of numbers lies among or near them."""
    degrees = script["POINTS"].table.degrees
    longitude, latitude = place
    if degrees is None or abs(longitude) > 360 or abs(latitude) > 90:
        return False
    eastward = (degrees[:, 0] - longitude + 180) % 360 - 180  # the short way round
    northward = degrees[:, 1] - latitude
    return bool(np.abs(eastward).min() < _NEAR and np.abs(northward).min() < _NEAR)
