"""What is computed in a probabilistic analysis, and how finely."""

import math
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from damquake.arrays import Floats
from damquake.hazard.variability import Variability
from damquake.imt import PGV, period_s, spectral
from damquake.schema.base import Imt, Positive, Section, Weight, one_or_many
from damquake.schema.uncertain import within
from damquake.weights import normalised

MAX_LEVELS = 1000
DEFAULT_RETURN_PERIODS_YR = (475.0, 2475.0, 10_000.0)
_DEFAULT_PERIODS_S = (0, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3)
_LEVELS_PER_DECADE = 10
# A level above this was probably given in cm/s2.
_HIGHEST_LEVEL_G = 100.0


def _rising(levels: tuple[float, ...]) -> tuple[float, ...]:
    if list(levels) != sorted(set(levels)):
        raise ValueError("list the levels from lowest to highest, each once.")
    return levels


def _distinct(imts: tuple[str, ...]) -> tuple[str, ...]:
    if repeated := [imt for imt in imts if imts.count(imt) > 1]:
        raise ValueError(f"{repeated[0]} is listed twice. Remove one.")
    return imts


Levels = Annotated[
    tuple[Positive, ...], Field(min_length=1, max_length=MAX_LEVELS), AfterValidator(_rising)
]
Imts = Annotated[
    tuple[Imt, ...],
    Field(min_length=1, max_length=200),
    AfterValidator(_distinct),
    one_or_many(str),
]
ReturnPeriod = Annotated[float, within(1, 1e9, "years")]


class DistanceLimit(NamedTuple):
    """The distance out to which earthquakes of one magnitude count, written [mag, km]."""

    mag: float
    """The magnitude."""
    distance_km: Positive
    """The largest distance."""


class MixturePart(Section):
    """One normal distribution of a mixture."""

    weight: Weight
    """Its weight."""
    sigma_factor: Annotated[float, within(0.2, 3)]
    """Its standard deviation, as a multiple of the GMM's."""


class HazardSettings(Section):
    """The probabilistic analysis."""

    imts: Imts = tuple(map(spectral, _DEFAULT_PERIODS_S))
    """The measures: PGA, PGV or SA(period). The default is PGA and 15 periods from 0.02 to 3 s."""
    levels_g: Levels | None = None
    """The levels of PGA and SA. The default is ten a decade, reaching rates of 1e-7 a year."""
    levels: dict[Imt, Levels] = {}  # noqa: RUF012
    """Levels for single measures, in g (PGV in cm/s)."""
    truncation: Literal["none", "upper", "two_sided", "zero_sigma"] = "none"
    """How the scatter of ground motion is cut off."""
    truncation_sigmas: Annotated[float, within(0.01, 100)] | None = None
    """The cut-off in standard deviations, for upper and two_sided truncation."""
    mixture: tuple[MixturePart, ...] = ()
    """A mixture of normal distributions that replaces the single one, to give heavier tails."""
    max_distance_km: Annotated[float, within(1, 5000, "km")] = 500.0
    """Ruptures beyond this are left out, unless their region has a limit of its own."""
    max_distance_by_mag: tuple[DistanceLimit, ...] = ()
    """A nearer limit, interpolated between [mag, km] pairs. Other magnitudes are left out."""
    return_periods_yr: Annotated[tuple[ReturnPeriod, ...], one_or_many(float)] | None = None
    """The return periods of the uniform hazard spectra. The default is 475, 2,475 and 10,000."""
    beyond_levels: Literal["refuse", "leave_empty"] = "refuse"
    """What to do when the motion at a return period given here is above the highest level."""
    fractiles: tuple[Annotated[float, Field(gt=0, lt=1)], ...] = (0.05, 0.15, 0.5, 0.85, 0.95)
    """The fractiles of the logic tree's curves to report."""
    fractile_rule: Literal["step", "interpolated"] = "step"
    """Take the rate at which the weights reach a fractile, or interpolate as OpenQuake does."""
    end_branches: Annotated[int, Field(ge=1, le=1_000_000)] = 5000
    """The most end branches to use. A larger logic tree is sampled this many times."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    """The random seed for sampling end branches."""
    by_source: bool = True
    """Whether to report each source's part of the mean."""
    by_gmm: bool = True
    """Whether to report the mean for each GMM."""
    by_branch: bool = True
    """Whether to report the mean for each alternative of the logic tree."""
    sharing: Literal["auto", "always", "never"] = "auto"
    """Whether consecutive sites of one soil share tables of exceedance; auto does so from 256."""
    refinement: Annotated[int, Field(ge=1, le=8)] = 1
    """Divides every step size of the computation. Use 2 to show that a result has converged."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"mixture": [part.weight for part in self.mixture]} if self.mixture else {}

    @model_validator(mode="after")
    def _check_settings(self) -> Self:
        if (self.truncation in ("upper", "two_sided")) != (self.truncation_sigmas is not None):
            raise ValueError("give truncation_sigmas together with truncation: upper or two_sided.")
        if self.mixture and self.truncation == "zero_sigma":
            raise ValueError("a mixture has no effect with zero_sigma. Remove one of them.")
        mags = [limit.mag for limit in self.max_distance_by_mag]
        if mags != sorted(set(mags)) or len(mags) == 1:
            raise ValueError("list two or more rising magnitudes in max_distance_by_mag.")
        if any(limit.distance_km > self.max_distance_km for limit in self.max_distance_by_mag):
            raise ValueError("max_distance_by_mag goes beyond max_distance_km. Raise that too.")
        if stray := set(self.levels) - set(self.imts):
            raise ValueError(f"levels names {min(stray)}, which is not in imts. Add it there.")
        given = {
            f"the levels of {imt}": levels for imt, levels in self.levels.items() if imt != PGV
        }
        for name, levels in (given | {"levels_g": self.levels_g}).items():
            if levels and levels[-1] > _HIGHEST_LEVEL_G:
                raise ValueError(
                    f"{name} reach {levels[-1]:g} g, and the limit is "
                    f"{_HIGHEST_LEVEL_G:g}. If they are in cm/s2, divide them by 981."
                )
        return self

    @property
    def variability(self) -> Variability:
        weights = normalised([part.weight for part in self.mixture] or [1.0])
        factors = [part.sigma_factor for part in self.mixture] or [1.0]
        mixture = tuple(zip(weights, factors, strict=True))
        return Variability(self.truncation, self.truncation_sigmas or math.inf, mixture)

    @property
    def fineness(self) -> float:
        """Divides the step sizes at which scenarios are merged.

        A truncated tail needs finer steps. tests/hazard checks that these keep the rates within 1%
        of a plain integrator.
        """
        sigmas = self.variability.sigmas
        return self.refinement * (1.0 if sigmas >= 4 else 2.0 if sigmas >= 3 else 4.0)

    @property
    def uhs_return_periods_yr(self) -> tuple[float, ...]:
        asked = self.return_periods_yr
        return tuple(dict.fromkeys(DEFAULT_RETURN_PERIODS_YR if asked is None else asked))

    def levels_of(self, imt: str) -> Floats:
        if given := self.levels.get(imt) or (period_s(imt) is not None and self.levels_g):
            return np.array(given)
        return default_levels(imt, self.refinement)


def default_levels(imt: str, refinement: int = 1) -> Floats:
    """Ten levels a decade, in g (PGV in cm/s), over a range that reaches rates of 1e-7 a year."""
    period = period_s(imt)
    lowest, highest = (-3, 3.3) if period is None else (-4, 1.5) if period < 1 else (-5, 1.3)
    per_decade = _LEVELS_PER_DECADE * refinement
    exponents = np.arange(lowest * per_decade, round(highest * per_decade) + 1) / per_decade
    return np.array([float(f"{10**exponent:.4g}") for exponent in exponents])
