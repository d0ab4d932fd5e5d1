"""The loads on a dam, and their hazard as the risk integral takes it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from damquake import imt
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.weights import check_weights

FAULT_DISPLACEMENT = "fault_displacement"
SlidingModel = Literal["bray_travasarou_2007", "bray_macedo_2019"]


def canonical_load(text: str) -> str:
    """The standard spelling of an intensity measure, or of fault displacement."""
    if text.strip().lower().replace(" ", "_") == FAULT_DISPLACEMENT:
        return FAULT_DISPLACEMENT
    return imt.canonical(text)


def load_unit(load: str) -> str:
    return "m" if load == FAULT_DISPLACEMENT else imt.unit(load)


@dataclass(frozen=True)
class MagnitudesByRate:
    """The deaggregation by magnitude along a hazard curve."""

    annual_rate: Floats
    """Falling rates of exceedance."""
    mags: Floats
    """The magnitude that stands for each bin."""
    fraction: Floats
    """[rate, magnitude]: each bin's share of the exceedances."""

    @classmethod
    def of(cls, mags: Floats, annual_rates: Floats) -> "MagnitudesByRate":
        """Builds it from rates of exceedance [level, magnitude], skipping repeated totals."""
        totals = annual_rates.sum(axis=1)
        rows: list[int] = []
        for row, total in enumerate(totals.tolist()):
            if total > 0 and (not rows or total < 0.999999 * totals[rows[-1]]):
                rows.append(row)
        return cls(totals[rows], mags, annual_rates[rows] / totals[rows, None])


@dataclass(frozen=True)
class LoadHazard:
    """The hazard of one load at one site."""

    imt: str
    """PGA, PGV, SA(period) or fault_displacement."""
    levels: Floats
    """Rising levels, in g (PGV in cm/s, fault displacement in m)."""
    annual_rate: Floats
    """The mean annual rate of exceeding each level."""
    branches: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """[end branch, level]: the logic tree's curves. A branch has the same index for every measure.
    """
    branch_weights: tuple[float, ...] = ()
    """The weights of the branches; empty if only the mean is known."""
    deaggregation: MagnitudesByRate | None = None
    """The deaggregation by magnitude, for displacement models that are not given mags."""
    is_complete: bool = False
    """Whether the curves were computed on levels close enough to be joined by cubics, and their
    zeros are true. Otherwise they are joined by power laws, and zeros mark a cut-off download."""

    def check(self) -> None:
        """Refuses end branches or magnitudes that do not fit the mean curve."""
        if self.branch_weights:
            check_weights(self.branch_weights)
            branches = self.branches
            if branches.shape != (len(self.branch_weights), len(self.levels)):
                raise InputError(f"give {self.imt} one curve on its levels for each branch weight.")
            if not (np.isfinite(branches).all() and (branches >= 0).all()):
                raise InputError(f"a branch of {self.imt} has a negative or non-finite rate.")
            rises = np.diff(branches) > 1e-5 * branches[:, :-1] + 1e-12 * branches[:, :1]
            for branch, row in np.argwhere(rises)[:1]:
                raise InputError(
                    f"branch {branch + 1} of {self.imt} rises in row {row + 2}. Give annual rates "
                    "of exceedance."
                )
        if split := self.deaggregation:
            rates = np.r_[split.annual_rate, 0.0]
            fits = split.fraction.shape == (len(split.annual_rate), len(split.mags))
            if not (fits and split.fraction.size and (np.diff(rates) < 0).all()) or not np.allclose(
                split.fraction.sum(axis=1), 1, atol=0.005
            ):
                raise InputError(
                    f"the magnitudes of {self.imt} need falling rates above zero, each with "
                    "fractions that add up to 1."
                )


def driving_period_s(model: SlidingModel, period_s: float) -> float:
    """The period of the spectral acceleration that drives a sliding model.

    Yielding lengthens the period Ts of the sliding mass. Bray and Travasarou (2007) use 1.5 Ts, or
    PGA below 0.05 s. Bray and Macedo (2019) use 1.3 Ts.
    """
    if model == "bray_travasarou_2007":
        return 0.0 if period_s < 0.05 else round(1.5 * period_s, 4)
    return round(1.3 * period_s, 4)
