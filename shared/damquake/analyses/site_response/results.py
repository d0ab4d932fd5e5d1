"""Results of the study's site_response section."""

from dataclasses import dataclass, fields

import numpy as np

from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.arrays import Floats, Ints
from damquake.hazard.curves import HazardCurves


@dataclass(frozen=True)
class SoilAmplification:
    """The lognormal ratio of the soil surface's motion to the rock outcrop's, for one measure."""

    imt: str
    """The measure."""
    rock_levels: Floats
    """Rising rock motions of this same measure, in g (PGV in cm/s)."""
    median: Floats
    """The median ratio at each rock level."""
    sigma_ln: Floats
    """The standard deviation of the ln ratio at each rock level."""
    is_linear: bool = False
    """Whether the analysis is linear, so that the ratio also holds beyond the levels analysed."""
    overstrained_from: float | None = None
    """The rock level from which strains pass the limit of the method, if they do."""


@dataclass(frozen=True)
class ProfileResponse:
    """A soil profile under rock motions of rising strength."""

    rock_pga_g: Floats
    """The levels analysed."""
    measures: tuple[SoilAmplification, ...]
    """The amplification of each measure."""
    depth_m: Floats
    """The middle of each sublayer, in the profile as given."""
    strain_percent: Floats
    """[level, sublayer]: peak shear strain, the median over the profiles."""
    largest_strain_percent: Floats
    """[level]: the median over the profiles of each one's largest peak strain."""
    overstrained_from_pga_g: float | None
    """The rock PGA at which the largest strain passes the limit of the method, if it does."""
    unconverged: Ints
    """[level]: how many profiles' iterations did not settle."""
    beyond_curves: Ints
    """[level]: how many profiles strained a layer past the end of its curves."""
    base_depth_m: Floats
    """[profile, layer]: the bottom of each layer, in each profile analysed."""
    vs_m_s: Floats
    """[profile, layer]: small-strain shear-wave velocity."""
    frequency_hz: Floats
    """The frequencies of the transfer function."""
    transfer_function: Floats
    """Surface over rock outcrop, for the profile as given at small strain."""


@dataclass(frozen=True)
class SoilRateShares:
    """The shares of a measure's mean soil rates that come from poorly covered rock motions."""

    imt: str
    """The measure."""
    below_analysed: Floats
    """[site, level]: from rock motions below the lowest level analysed."""
    above_analysed: Floats
    """[site, level]: from rock motions above the highest level analysed."""
    overstrained: Floats
    """[site, level]: from rock motions that strain the soil past the limit of the method."""
    beyond_rock_curve: Floats
    """[site, level]: from rock motions outside the levels of the rock's hazard curve."""


SHARE_NAMES = tuple(field.name for field in fields(SoilRateShares) if field.name != "imt")


@dataclass(frozen=True)
class SoilHazard:
    """Hazard at the surface of a soil profile."""

    curves: HazardCurves
    """The soil's curves, at the rock's levels. Their sites keep the rock's Vs30."""
    shares: tuple[SoilRateShares, ...]
    """The shares for each measure of the curves."""
    shares_of_motions: tuple[SoilRateShares, ...] = ()
    """The shares as [site, return period], at the curves' mean_motions. Empty for many sites."""

    def at_return_period(
        self, measure: int, return_period_yr: float
    ) -> tuple[Floats, dict[str, Floats]]:
        """[site]: the mean soil level and each of its shares; NaN where a curve does not reach."""
        curves, known = self.curves.measures[measure], self.curves.mean_motions
        levels = self.curves.mean_motion(curves.imt, return_period_yr)
        if self.shares_of_motions and known and return_period_yr in known.return_periods_yr:
            column = known.return_periods_yr.index(return_period_yr)
            exact = self.shares_of_motions[measure]
            return levels, {key: getattr(exact, key)[:, column] for key in SHARE_NAMES}
        # Shares are undefined where a curve has fallen to zero, so those at its last rate above
        # zero are used from there on.
        last = np.maximum(np.count_nonzero(curves.mean, axis=1) - 1, 0)
        falls_through = (curves.mean[:, 0] * return_period_yr > 1) & (curves.mean[:, -1] == 0)
        read = np.where(np.isnan(levels) & falls_through, np.inf, levels)
        ln_levels = np.log(np.minimum(read, curves.levels[last]))

        def at_levels(shares: Floats) -> Floats:
            by_site = zip(ln_levels, shares, strict=True)
            return np.array(
                [np.interp(at, np.log(curves.levels), site_shares) for at, site_shares in by_site]
            )

        return levels, {key: at_levels(getattr(self.shares[measure], key)) for key in SHARE_NAMES}


@dataclass(frozen=True)
class SiteResponseResults:
    """The response of a soil profile, and hazard at its surface."""

    response: ProfileResponse
    """Amplification and strains."""
    hazard: SoilHazard | None = None
    """The hazard at the soil's surface, if the study has a hazard section."""
    rock_uhs: UniformHazardSpectra | None = None
    """The uniform hazard spectra of the rock. The study's own spectra are those of the soil."""
