"""A hazard curve as a function: a power law between points, and beyond each end."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.analyses.risk.numerics.loads import LoadHazard, load_unit
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.between_levels import CurveShape, straightened
from damquake.hazard.curve_points import first_fault
from damquake.notices import Notice, caution, critical

SHARE_BEYOND_TO_WARN = 0.01
"""The share of a result that may come from beyond a curve's ends without a caution.

This threshold and those of the other notices here are judgements.
"""
_GRAVE_SHARE_BEYOND = 0.25
"""Above this share, the notice is critical."""
_SHORTFALL_TO_WARN, _GRAVE_SHORTFALL = 0.05, 0.5
"""The excess of a smooth curve's failure rate that gives a caution, and a critical notice."""
_FLAT_SLOPE = 0.002
"""A complete curve that starts flatter than this in log-log already counts every earthquake."""


def _fault(levels: Floats, rates: Floats, is_complete: bool) -> str | None:
    """What is wrong with a curve, as the end of a sentence, or None."""
    if levels.ndim != 1 or levels.shape != rates.shape:
        return "needs one rate for each level. Correct it."
    if fault := first_fault(levels.tolist(), rates.tolist()):
        return f"is wrong in row {fault[0] + 1}: {fault[1]}"
    positive = rates[rates > 0]
    if is_complete and 0 < len(positive) < len(rates):
        return None
    if len(positive) < 2:
        return "has fewer than two rates above zero. Add lower levels, or check the sources."
    if positive[-1] >= positive[0]:
        return (
            f"has the same rate from row 1 to row {len(positive)}, so it has no slope to "
            "integrate. Give levels over which the rate falls."
        )
    return None


def _extended(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """Linear interpolation along the last axis, with the end segments continued."""
    left = np.clip(np.searchsorted(known_x, x) - 1, 0, len(known_x) - 2)
    along = (x - known_x[left]) / (known_x[left + 1] - known_x[left])
    return known_y[..., left] + along * (known_y[..., left + 1] - known_y[..., left])


@dataclass(frozen=True)
class LoadCurve:
    """A hazard curve as straight segments in log-log, with its end segments continued.

    A given curve is used up to its last nonzero rate, because USGS downloads often end in zeros
    where the curve was cut off. A complete curve is one that the study computed. It gets as many
    points as are needed to follow its cubic interpolation and its fall to zero.
    """

    imt: str
    ln_levels: Floats
    ln_rates: Floats
    complete_levels: Floats | None = None
    """The levels on which a complete curve was given."""

    @classmethod
    def of(cls, hazard: LoadHazard) -> "LoadCurve":
        levels, rates = np.asarray(hazard.levels, float), np.asarray(hazard.annual_rate, float)
        if fault := _fault(levels, rates, hazard.is_complete):
            raise InputError(f"the hazard curve of {hazard.imt} {fault}")
        if hazard.is_complete:
            ln_levels, ln_rates = map(np.log, straightened(levels, rates))
            if ln_rates[0] - ln_rates[1] < _FLAT_SLOPE * (ln_levels[1] - ln_levels[0]):
                ln_levels, ln_rates = (
                    np.r_[ln_levels[0] - 1, ln_levels],
                    np.r_[ln_rates[0], ln_rates],
                )
            return cls(hazard.imt, ln_levels, ln_rates, levels)
        known = rates > 0
        return cls(hazard.imt, np.log(levels[known]), np.minimum.accumulate(np.log(rates[known])))

    @cached_property
    def slopes(self) -> Floats:
        """The exponent k of each segment, on which the rate is proportional to level ** -k."""
        return -np.diff(self.ln_rates) / np.diff(self.ln_levels)

    @property
    def highest_rate(self) -> float:
        """The annual rate of all loads if the curve starts flat, and otherwise infinity."""
        return float(np.exp(self.ln_rates[0])) if self.slopes[0] == 0 else np.inf

    def has_ended_at(self, level: float) -> bool:
        """Whether the curve is complete, and no load comes near the level."""
        return self.complete_levels is not None and self.rate(level) < 1e-100

    def ln_rate(self, ln_level: Floats) -> Floats:
        return _extended(ln_level, self.ln_levels, self.ln_rates)

    def ln_level(self, ln_rate: Floats) -> Floats:
        """The inverse of `ln_rate`. It is infinite for a rate that a flat end never reaches."""
        above, below = ln_rate - self.ln_rates[0], self.ln_rates[-1] - ln_rate
        with np.errstate(divide="ignore", invalid="ignore"):
            low = self.ln_levels[0] - above / abs(self.slopes[0])
            high = self.ln_levels[-1] + below / abs(self.slopes[-1])
        inside = np.interp(-ln_rate, -self.ln_rates, self.ln_levels)
        return np.where(above > 0, low, np.where(below > 0, high, inside))

    def rate(self, level: float) -> float:
        return float(np.exp(self.ln_rate(np.log([level])))[0])

    def level(self, annual_rate: float) -> float:
        return float(np.exp(self.ln_level(np.log([annual_rate])))[0])

    def covers(self, level: float) -> bool:
        return bool(self.ln_levels[0] - 1e-9 <= np.log(level) <= self.ln_levels[-1] + 1e-9)

    def branch_rates(self, branches: Floats, ln_level: Floats) -> Floats:
        """Interpolates the logic tree's curves [branch, level] from this curve's levels to others.

        A zero on a branch is a true zero, not a missing value.
        """
        if self.complete_levels is not None:
            return CurveShape(self.complete_levels, branches).rates_at(ln_level)
        known = branches[:, : len(self.ln_levels)]
        alive = known > 0
        ln_rates = _extended(ln_level, self.ln_levels, np.log(np.where(alive, known, 1.0)))
        left = np.clip(np.searchsorted(self.ln_levels, ln_level) - 1, 0, known.shape[1] - 2)
        inside = np.clip(ln_level, self.ln_levels[0], self.ln_levels[-1])
        dying = _extended(inside, self.ln_levels, known)
        return np.where(alive[:, left + 1], np.exp(np.minimum(ln_rates, 300.0)), dying)

    def _ln_sag(self, ln_level: Floats) -> Floats:
        """How far each straight segment lies below a smooth curve through the points, in ln rate.

        The smooth curve is a parabola whose curvature is the mean of those at the segment's ends.
        """
        widths = np.diff(self.ln_levels)
        if len(widths) < 2:
            return np.zeros_like(ln_level)
        at_points = np.pad(2 * np.diff(self.slopes) / (widths[:-1] + widths[1:]), 1, "edge")
        # Any more bend, and the parabola would rise somewhere.
        most = 2 * self.slopes / widths
        bends = np.clip((at_points[:-1] + at_points[1:]) / 2, -most, most)
        segment = np.clip(np.searchsorted(self.ln_levels, ln_level) - 1, 0, len(widths) - 1)
        along = np.clip(ln_level - self.ln_levels[segment], 0, widths[segment])
        sag: Floats = bends[segment] / 2 * along * (widths[segment] - along)
        return sag

    def mean_over_failures(self, values: Floats, ln_level: Floats, chance: Floats) -> float:
        """The mean of `values`, weighted by each level's contribution to the failure rate.

        This is the factor on the failure rate if the hazard is multiplied by `values`.
        """
        ln_rate = self.ln_rate(ln_level)
        parts = np.exp(ln_rate - ln_rate.max()) * np.gradient(chance)
        return float(parts @ values / parts.sum()) if parts.sum() > 0 else 1.0

    def spacing_notices(self, what: str, ln_level: Floats, chance: Floats) -> tuple[Notice, ...]:
        """Warns if the curve's points are too far apart for a fragility given on even ln levels."""
        if self.complete_levels is not None:
            return ()
        excess = self.mean_over_failures(np.exp(self._ln_sag(ln_level)), ln_level, chance) - 1
        if not excess > _SHORTFALL_TO_WARN:
            return ()
        message = (
            f"{what} would be about {excess:.0%} higher on a smooth curve through the points of "
            f"the hazard curve of {self.imt}, which were joined by straight lines in log-log. "
            "Give a curve with closer levels."
        )
        if excess > _GRAVE_SHORTFALL:
            return (critical("hazard-curve-far-too-coarse", message),)
        return (caution("hazard-curve-coarse", message),)

    def beyond_notices(self, what: str, below: float, above: float) -> tuple[Notice, ...]:
        """Warns if more than 1% of a result comes from beyond the ends of the curve."""
        if not below + above > SHARE_BEYOND_TO_WARN:
            return ()
        (first, last), unit = np.exp(self.ln_levels[[0, -1]]), load_unit(self.imt)
        message = (
            f"{below + above:.1%} of {what} lies beyond the ends of the hazard curve of "
            f"{self.imt} ({below:.1%} below {first:.3g} {unit}, {above:.1%} above {last:.3g} "
            f"{unit}), where it was continued as a power law. Give a curve with more levels."
        )
        if below + above > _GRAVE_SHARE_BEYOND:
            return (critical("rate-largely-beyond-curve", message),)
        return (caution("rate-beyond-curve", message),)
