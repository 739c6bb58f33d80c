"""From longitude and latitude to a plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pinder.cards.keywords.grammar import Unfit
from pinder.messages import Message, joined, msg, verbatim

_WIDEST_UTM = 9.0  # degrees of longitude
_UTM_LATITUDES = (-80.0, 84.0)
_EPSG_UTM_NORTH = 32600  # plus the zone
_EPSG_UTM_SOUTH = 32700


@dataclass(frozen=True)
class Projection:
    """A map projection, named as pyproj takes it. Its coordinates are given in units of `unit` metres."""

    crs: str
    unit: float = 1.0

    @cached_property
    def _system(self) -> Any:
        from pyproj import CRS
        from pyproj.exceptions import CRSError

        try:
            return CRS(self.crs)
        except CRSError:
            message = msg('"{crs}" is no known coordinate system', crs=self.crs[:40])
            raise Unfit(message, msg("such as EPSG:32614")) from None

    @property
    def is_plane(self) -> bool:
        """False for a system of degrees, such as EPSG:4326."""
        return bool(self._system.is_projected)

    @property
    def own_unit(self) -> float:
        """Metres in the unit that the system itself uses."""
        return float(self._system.axis_info[0].unit_conversion_factor)

    @property
    def description(self) -> Message:
        """For a listing: `WGS 84 / UTM zone 14N (EPSG:32614)`."""
        name = self._system.name
        if name == "unknown":
            return verbatim(self.crs)
        datum, is_utm, zone = name.partition(" / UTM zone ")
        if is_utm:
            name = msg("{datum} / UTM zone {zone}", datum=datum, zone=zone)
        return joined(" ", [name, f"({self.crs})"])

    @property
    def prj(self) -> str:
        """The text of a `.prj` file."""
        return str(self._system.to_wkt("WKT1_ESRI"))

    @property
    def degrees_prj(self) -> str:
        """The same for a grid in longitude and latitude."""
        return str(self._system.geodetic_crs.to_wkt("WKT1_ESRI"))

    def forward(self, longitude: Any, latitude: Any) -> tuple[np.ndarray, np.ndarray]:
        """East and north of points in degrees."""
        east, north = self._transformer.transform(longitude, latitude)
        return np.asarray(east) * self.own_unit / self.unit, np.asarray(north) * self.own_unit / self.unit

    def inverse(self, east: Any, north: Any) -> tuple[np.ndarray, np.ndarray]:
        """Longitude and latitude of points on the plane."""
        scale = self.unit / self.own_unit
        degrees = self._transformer.transform(np.asarray(east) * scale, np.asarray(north) * scale, direction="INVERSE")
        return np.asarray(degrees[0]), np.asarray(degrees[1])

    @cached_property
    def _transformer(self) -> Any:
        from pyproj import Transformer

        return Transformer.from_crs(self._system.geodetic_crs, self._system, always_xy=True)


def fitting_crs(longitude: np.ndarray, latitude: np.ndarray) -> str:
    """The points' UTM zone, or if they spread too far for one, an equal-area projection about their middle."""
    # Longitudes are averaged as directions, which holds across the 180th meridian too.
    directions = np.exp(1j * np.radians(longitude))
    middle = float(np.degrees(np.angle(directions.mean())))
    spread = np.ptp((longitude - middle + 180) % 360)
    if spread > _WIDEST_UTM or latitude.min() < _UTM_LATITUDES[0] or latitude.max() > _UTM_LATITUDES[1]:
        return f"+proj=laea +lon_0={middle:.1f} +lat_0={latitude.mean():.1f} +datum=WGS84"
    zone = int((middle + 180) // 6) % 60 + 1
    hemisphere = _EPSG_UTM_NORTH if latitude.mean() >= 0 else _EPSG_UTM_SOUTH
    return f"EPSG:{hemisphere + zone}"
