"""A pumping test, a request to analyse it, and the analysis. Metres and days throughout."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from pinder.pumptest.methods.targets import Prediction, Target

_ROUNDING = 1e-9
_NEAR_THE_PUMP = 10.0  # metres, within which the water stored in the casing shows in the readings
IMAGE_SIGNS = {"BARRIER": 1, "RECHARGE": -1}


class Screen(NamedTuple):
    """Depths below the aquifer's top or the water table."""

    top: float
    bottom: float


@dataclass(frozen=True, eq=False)
class Well:
    """Readings are in order of time, after t = 0. `image_distance` is to the boundary's image well.

    If `is_from_stop`, drawdowns count from the unknown level at which the pump stopped, and so are negative.
    """

    name: str
    distance: float
    time: np.ndarray
    drawdown: np.ndarray
    steady: float | None = None
    image_distance: float | None = None
    is_pumped: bool = False
    is_from_stop: bool = False
    screen: Screen | None = None

    @property
    def is_near_pump(self) -> bool:
        """Whether casing storage may show in its readings."""
        return self.is_pumped or self.distance < _NEAR_THE_PUMP

    def between(self, start: float, end: float) -> np.ndarray:
        """Which readings lie in a window, ends included whatever the units' rounding."""
        return (self.time >= start * (1 - _ROUNDING)) & (self.time <= end * (1 + _ROUNDING))

    def keeping(self, chosen: np.ndarray) -> Self:
        """The well with only these readings."""
        return replace(self, time=self.time[chosen], drawdown=self.drawdown[chosen])


def split_by_well(values: np.ndarray, wells: Sequence[Well]) -> list[np.ndarray]:
    """Each well's share of an array that has the wells' readings end to end."""
    ends = np.cumsum([well.time.size for well in wells])
    return np.split(values, ends[:-1])


@dataclass(frozen=True, eq=False)
class Pump:
    """The pumped well, a line source unless it `is_described`. `records` are its readings, whoever uses them."""

    radius: float | None = None
    casing: float | None = None
    screen: Screen | None = None
    is_described: bool = False
    records: tuple[Well, ...] = ()


@dataclass(frozen=True, eq=False)
class PumpingTest:
    """`rates[k]` holds from `rate_starts[k]`. `image_sign` is 1 for a barrier, −1 for a river and 0 for neither."""

    wells: tuple[Well, ...]
    rate_starts: np.ndarray
    rates: np.ndarray
    thickness: float | None = None
    is_corrected: bool = False
    image_sign: int = 0
    is_mirrored: bool = False
    pump: Pump = Pump()

    @property
    def is_partly_screened(self) -> bool:
        """Whether the pumped well is open to only part of the aquifer."""
        return self.pump.screen is not None

    @property
    def first_change(self) -> float:
        """When the first rate ends; infinite if it never does."""
        return float(self.rate_starts[1]) if len(self.rates) > 1 else np.inf

    @property
    def rate_steps(self) -> list[tuple[float, float]]:
        """Each change of rate, with its time."""
        changes = np.diff(self.rates, prepend=0)
        return list(zip(self.rate_starts.tolist(), changes.tolist(), strict=True))

    def well_named(self, name: str) -> Well:
        return next(well for well in self.wells if well.name == name)

    def periods(self, well: Well) -> list[tuple[float, np.ndarray]]:
        """When each rate began, and the indices of the well's readings under it, if it has any."""
        bounds = np.searchsorted(well.time, self.rate_starts * (1 + _ROUNDING), "right")
        indices = np.split(np.arange(well.time.size), bounds[1:])
        return [(start, rows) for start, rows in zip(self.rate_starts, indices, strict=True) if rows.size]

    def mirrored(self) -> Self:
        """An injection test as the pumping test whose drawdown equals its rise."""
        wells = []
        for well in self.wells:
            steady = -well.steady if well.steady else well.steady
            wells.append(replace(well, drawdown=-well.drawdown, steady=steady))
        return replace(self, wells=tuple(wells), rates=-self.rates, is_mirrored=True)

    def corrected(self) -> Self:
        """Drawdowns as s − s²/2D, which lets confined formulas serve an unconfined aquifer (Jacob 1944)."""
        if self.is_corrected or self.thickness is None:
            return self
        depth = -self.thickness if self.is_mirrored else self.thickness

        def correct(drawdown: Any) -> Any:
            return None if drawdown is None else drawdown - drawdown**2 / (2 * depth)

        wells = tuple(
            replace(well, drawdown=correct(well.drawdown), steady=correct(well.steady)) for well in self.wells
        )
        return replace(self, wells=wells, is_corrected=True)

    def uncorrected(self) -> Self:
        """The readings as they were taken, for a test that is not mirrored."""
        if not self.is_corrected or self.thickness is None:
            return self
        depth = self.thickness
        wells = [replace(well, drawdown=depth - np.sqrt(depth * (depth - 2 * well.drawdown))) for well in self.wells]
        return replace(self, wells=tuple(wells), is_corrected=False)

    def idealised(self) -> Self:
        """With a line source, and every well open to the whole aquifer."""
        return replace(self, wells=tuple(replace(well, screen=None) for well in self.wells), pump=Pump())


@dataclass(frozen=True)
class Request:
    """What a METHOD card gives. Any reading by eye that is None is worked out."""

    method: str
    start: float | None = None
    end: float | None = None
    at: float | None = None
    drawdown: float | None = None
    slopes: Mapping[str, float] = field(default_factory=dict)
    water_table_fall: float | None = None
    bed_yield: float | None = None
    fits_skin: bool = False
    targets: tuple[Target, ...] = ()

    @property
    def fits_loss(self) -> bool:
        """Whether the pumped well has a loss as the square of the rate."""
        return self.method == "STEP"

    @property
    def window(self) -> tuple[float, float]:
        """The first and last times to use."""
        end = np.inf if self.end is None else self.end
        return self.start or 0.0, end

    @property
    def has_window(self) -> bool:
        """Whether FROM or TO is given. If not, a line chooses its own readings."""
        return self.start is not None or self.end is not None


class Finding(NamedTuple):
    """A key to the wording, and its values."""

    key: str
    values: dict[str, Any]

    def in_well(self, name: str) -> "Finding":
        """The same, said of one well."""
        return Finding(self.key, self.values | {"well": name})


class NotApplicable(Exception):
    """The readings cannot give what the method asks."""

    def __init__(self, key: str, **values: Any) -> None:
        self.finding = Finding(key, values)


class Trace(NamedTuple):
    """Readings against the method's abscissa. `fitted` is NaN for those that were not used."""

    well: str
    x: np.ndarray
    observed: np.ndarray
    fitted: np.ndarray


@dataclass(eq=False)
class Analysis:
    """`values` are the aquifer's properties, NaN if not determined; `workings` the method's own quantities."""

    method: str
    wells: list[str]
    values: dict[str, float] = field(default_factory=dict)
    standard_errors: dict[str, float] = field(default_factory=dict)
    workings: dict[str, float] = field(default_factory=dict)
    abscissa: str = "time"
    traces: list[Trace] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    parts: list["Analysis"] = field(default_factory=list)
    pairs: list[dict[str, Any]] = field(default_factory=list)
    model: str = ""
    boundary: str = ""
    steps: list[dict[str, float]] = field(default_factory=list)
    predictions: list[Prediction] = field(default_factory=list)

    def find(self, key: str, **values: Any) -> None:
        """Add a finding, by its key under `[remarks]` in the templates."""
        self.findings.append(Finding(key, values))

    @property
    def residuals(self) -> np.ndarray:
        """Observed less fitted, for the readings that were used."""
        misses = np.concatenate([np.empty(0), *(trace.observed - trace.fitted for trace in self.traces)])
        return misses[~np.isnan(misses)]

    @property
    def rmse(self) -> float:
        misses = self.residuals
        return float(np.sqrt(np.mean(misses**2))) if misses.size else np.nan

    @property
    def window(self) -> tuple[float, float] | None:
        """The span of the abscissa that was used."""
        used = np.concatenate([np.empty(0), *(trace.x[~np.isnan(trace.fitted)] for trace in self.traces)])
        if not used.size:
            return None
        return float(used.min()), float(used.max())
