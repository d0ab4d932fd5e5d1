"""Soil hazard by convolution of rock hazard and amplification: Bazzurro and Cornell (2004)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from damquake.analyses.site_response.results import SoilAmplification, SoilHazard, SoilRateShares
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.between_levels import CurveShape
from damquake.hazard.curves import HazardCurves, MeasureCurves
from damquake.hazard.end_branches import EndBranches, FractileRule

# The width of a cell of rock motion, in ln units. The tests against closed forms check it.
_LN_STEP = 0.02
# The cells reach this far beyond the rock's levels in ln units, a factor of 400, because rock
# motions out there can still be amplified or damped to one of the soil's levels.
_LN_REACH = 6.0
# Stands in for a sigma of zero, to avoid dividing by it.
_LEAST_SIGMA = 1e-4
_CURVES_AT_ONCE = 50


def soil_hazard(
    rock: HazardCurves,
    amplifications: Sequence[SoilAmplification],
    fractile_rule: FractileRule = "step",
    soil_levels: Sequence[Floats] = (),
) -> SoilHazard:
    """The soil's curves at `soil_levels` for each measure, or else at the rock's levels.

    Bazzurro and Cornell (2004), with x the rock motion and z the soil's, in g (PGV in cm/s):

        H_soil(z) = integral of P(amplification > z / x, given x) * |dH_rock(x)|

    The mean and each end branch are convolved. Fractiles are then taken over the soil's end
    branches, because the convolution can change their order.
    """
    soil_levels = soil_levels or [measure.levels for measure in rock.measures]
    if len(soil_levels) != len(rock.measures) or not all(map(_are_levels, soil_levels)):
        raise InputError("give rising levels above zero for each measure.", key="soil_levels")
    by_imt = {amplification.imt: amplification for amplification in amplifications}
    weights = np.array(rock.end_branch_weights)
    paths = EndBranches(np.zeros((0, len(weights)), np.int64), weights)
    measures, shares = [], []
    for measure, levels in zip(rock.measures, soil_levels, strict=True):
        if measure.imt not in by_imt:
            raise InputError(f"there is no amplification of {measure.imt}. Add it.")
        if rock.fractiles and not 0 < len(weights) == measure.end_branches.shape[1]:
            raise InputError(
                f"soil fractiles need the rock's end branches of {measure.imt}, with their "
                "weights. Ask the hazard for them in end_branch_imts, or send no fractiles."
            )
        convolution = Convolution(measure.levels, by_imt[measure.imt], levels)
        mean, branches = map(convolution.soil_rates, (measure.mean, measure.end_branches))
        fractiles = empty = np.zeros((len(rock.sites), 0, len(levels)))
        if rock.fractiles:
            by_site = [
                paths.fractiles(at_site, rock.fractiles, fractile_rule) for at_site in branches
            ]
            fractiles = np.array(by_site)
        measures.append(
            MeasureCurves(measure.imt, levels, mean, fractiles, empty, empty, empty, branches)
        )
        shares.append(convolution.shares(measure.mean))
    curves = HazardCurves(
        rock.sites, tuple(measures), rock.fractiles, end_branch_weights=rock.end_branch_weights
    )
    return SoilHazard(curves, tuple(shares))


def _are_levels(levels: Floats) -> bool:
    is_list = levels.ndim == 1 and len(levels) > 0 and np.isfinite(levels).all()
    return bool(is_list and (np.diff(levels, prepend=0.0) > 0).all())


class Convolution:
    """The convolution for one measure, as a sum over thin cells of rock motion.

    The last cell is open above. The ln median and the sigma of the amplification are interpolated
    linearly against ln rock level, and keep their end values beyond the levels analysed.
    """

    def __init__(
        self, levels: Floats, amplification: SoilAmplification, soil_levels: Floats | None = None
    ) -> None:
        _check(levels, amplification)
        self._levels = levels
        ln_soil_levels = np.log(levels if soil_levels is None else soil_levels)
        self._amplification, self._ln_levels = amplification, np.log(levels)
        nodes = np.log(amplification.rock_levels)
        even = np.arange(self._ln_levels[0] - _LN_REACH, self._ln_levels[-1] + _LN_REACH, _LN_STEP)
        self._edges = np.unique(np.concatenate([even, self._ln_levels, nodes]))
        tops = np.append(self._edges[1:], self._edges[-1])
        self._middles = (self._edges + tops) / 2
        sigma = np.maximum(np.interp(self._middles, nodes, amplification.sigma_ln), _LEAST_SIGMA)

        def epsilon(ln_rock: Floats) -> Floats:
            ln_soil = ln_rock + np.interp(ln_rock, nodes, np.log(amplification.median))
            return np.asarray((ln_soil[:, None] - ln_soil_levels) / sigma[:, None])

        self._exceedance = _mean_of_normal_cdf(epsilon(self._edges), epsilon(tops))

    def soil_rates(self, rock_rates: Floats, cells: Floats | float = 1.0) -> Floats:
        """The soil's annual rates [..., soil level], from rock_rates[..., level].

        `cells` weighs each cell. With ones and zeros, it selects the rock motions that count.
        """
        flat = rock_rates.reshape(-1, len(self._ln_levels))
        soil = np.empty((len(flat), self._exceedance.shape[1]))
        for start in range(0, len(flat), _CURVES_AT_ONCE):
            rows = slice(start, start + _CURVES_AT_ONCE)
            soil[rows] = (self._cell_rates(flat[rows]) * cells) @ self._exceedance
        # Rounding must not make a flat curve rise.
        return np.minimum.accumulate(soil, axis=1).reshape(*rock_rates.shape[:-1], soil.shape[1])

    def shares(self, rock_rates: Floats) -> SoilRateShares:
        given, middles, total = self._amplification, self._middles, self.soil_rates(rock_rates)
        lowest, highest = (
            (-np.inf, np.inf) if given.is_linear else np.log(given.rock_levels[[0, -1]])
        )
        parts = (
            middles < lowest,
            middles > highest,
            middles > math.log(given.overstrained_from or math.inf),
            (middles < self._ln_levels[0]) | (middles > self._ln_levels[-1]),
        )
        divisor = np.where(total > 0, total, 1.0)
        shares = (self.soil_rates(rock_rates, part.astype(float)) / divisor for part in parts)
        return SoilRateShares(given.imt, *shares)

    def _cell_rates(self, rates: Floats) -> Floats:
        exceeding = CurveShape(self._levels, rates).rates_at(self._edges)
        return np.maximum(-np.diff(exceeding, axis=1, append=0.0), 0.0)


def _mean_of_normal_cdf(start: Floats, end: Floats) -> Floats:
    """The mean of the normal distribution function Phi between `start` and `end`.

    Its integral is u * Phi(u) + phi(u). Using that, and not the value at the middle, stays accurate
    for an amplification that has no scatter.
    """

    def integral(u: Floats) -> Floats:
        return np.asarray(u * ndtr(u) + np.exp(-u * u / 2) / math.sqrt(2 * math.pi))

    is_wide = np.abs(end - start) > 1e-3
    mean = (integral(end) - integral(start)) / np.where(is_wide, end - start, 1.0)
    return np.clip(np.where(is_wide, mean, ndtr((start + end) / 2)), 0.0, 1.0)


def _check(levels: Floats, given: SoilAmplification) -> None:
    if len(levels) < 2:
        raise InputError(f"the rock's curve of {given.imt} has one level. Give it more.")
    columns = (given.rock_levels, given.median, given.sigma_ln)
    if not (
        {column.shape for column in columns} == {(len(given.median) or -1,)}
        and np.isfinite(columns).all()
        and (np.diff(given.rock_levels, prepend=0.0) > 0).all()
        and (given.median > 0).all()
        and (given.sigma_ln >= 0).all()
    ):
        raise InputError(
            f"the amplification of {given.imt} needs rising rock levels, each with a median above "
            "zero and a sigma_ln of zero or more."
        )
