"""Results for a single lognormal fragility: failure rate, risk-targeted motion, design factors."""

from dataclasses import dataclass

from damquake.notices import Notice


@dataclass(frozen=True)
class FragilityIntegral:
    """The failure rate of a lognormal fragility on a hazard curve."""

    annual_failure_rate: float
    """The mean number of failures a year."""
    annual_failure_probability: float
    """The probability of at least one failure in a year."""
    share_below_curve: float
    """The share of the rate from loads below the curve's first level."""
    share_above_curve: float
    """The share from loads above the curve's last level that has a nonzero rate."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The warnings, each with its severity and code."""


@dataclass(frozen=True)
class TargetedMotion:
    """The level to design for, so that the risk equals a target."""

    name: str
    """The target's name."""
    site: str
    """The site."""
    imt: str
    """The intensity measure."""
    target_rate: float
    """The target annual failure rate."""
    beta: float
    """The fragility's logarithmic standard deviation."""
    anchor: float
    """The probability of failure at the risk-targeted level."""
    level: float
    """The risk-targeted level, in g (PGV in cm/s, fault displacement in m)."""
    median: float
    """The median capacity of the fragility that fails at the target rate."""
    return_period_yr: float
    """The level's return period on the hazard curve."""
    risk_coefficient: float
    """The level divided by the 2%-in-50-year level; NaN if the curve does not reach that."""
    within_curve: bool
    """Whether the level lies between the curve's ends."""
    share_below_curve: float
    """The share of the failure rate from loads below the curve's first level."""
    share_above_curve: float
    """The share from loads above the curve's last level that has a nonzero rate."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The warnings, each with its severity and code."""


@dataclass(frozen=True)
class HadjianCapacity:
    """The failure rate of a given median capacity."""

    median: float
    """The median capacity, F50."""
    design_factor: float
    """DF50: the median divided by the design basis level."""
    exact_rate: float
    """The integral over the whole curve (eq. 2)."""
    closed_form_rate: float
    """The rate from eq. 7, with the slope of the decade below the design rate."""
    closed_form_rate_centred: float
    """The rate from eq. 7, with the slope of the decade centred on the design rate."""
    failure_return_period_yr: float
    """The reciprocal of the exact rate."""
    share_beyond_curve: float
    """The share of the exact rate from beyond the curve's ends."""


@dataclass(frozen=True)
class HadjianRequirement:
    """What a chosen failure return period asks of the design."""

    failure_return_period_yr: float
    """The chosen failure return period, FRP."""
    design_factor: float
    """DF50 from the exact integral; the values below follow from this one."""
    design_factor_closed_form: float
    """DF50 from eq. 9."""
    design_factor_envelope: float
    """DF50 from eq. 10. It is NaN unless the design basis is 2,500 years, the failure return period
    is 500 to 10,000 years and zeta is 0.2 to 0.6.
    """
    median_resistance: float
    """The median resistance, R50 (eq. 11)."""
    nominal_resistance: float
    """The nominal resistance, Rn (eq. 12)."""
    load_factor: float
    """The factor on the design basis load (eq. 13)."""
    share_beyond_curve: float
    """The share of the failure rate from beyond the curve's ends."""


@dataclass(frozen=True)
class HadjianResults:
    """Design for a chosen failure probability, after Hadjian."""

    name: str
    """The design's name."""
    site: str
    """The site; empty for a curve given as a formula."""
    imt: str
    """The intensity measure."""
    zeta: float
    """The fragility's logarithmic standard deviation."""
    design_rate: float
    """H_D, the annual rate of the design basis level."""
    design_level: float
    """The design basis level, DBE."""
    a_r: float
    """A_R, the ratio of the levels at the two ends of a decade of rates. The decade lies below H_D,
    or is centred on slope_return_period_yr.
    """
    k_h: float
    """The slope of the hazard curve, K_H = 1 / log10(A_R)."""
    k1: float
    """K1 of the power law H = K1 a^-K_H through the design basis level (eq. 4)."""
    a_r_centred: float
    """A_R for the decade centred on H_D."""
    k_h_centred: float
    """K_H for the decade centred on H_D."""
    b: float
    """b in log10 H = b a^n (eq. 8), fitted from 10 H_D to H_D / 100; NaN if the fit fails."""
    n: float
    """The exponent n of that fit."""
    chance_below_nominal: float
    """The chance that the resistance is less than its nominal value (eq. 14)."""
    capacities: tuple[HadjianCapacity, ...]
    """For each median that was given."""
    requirements: tuple[HadjianRequirement, ...]
    """For each failure return period that was given."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The warnings, each with its severity and code."""
