"""Results of the study's risk section. A loss that the study does not estimate is NaN."""

from dataclasses import dataclass
from typing import Literal

from damquake.analyses.risk.design_results import HadjianResults, TargetedMotion
from damquake.arrays import Floats
from damquake.notices import Notice

LimitedQuantity = Literal[
    "annual_failure_probability", "annual_life_loss", "individual_risk", "fn_line"
]
TOTAL = "Total"
EXISTING = "Existing"


@dataclass(frozen=True)
class FragilityFit:
    """A lognormal fragility fitted to dynamic analyses."""

    name: str
    """The mode and event."""
    median: float
    """The maximum-likelihood median, in the unit of the load."""
    beta: float
    """The maximum-likelihood logarithmic standard deviation."""
    ln_median_error: float
    """The standard error of ln median."""
    beta_error: float
    """The standard error of beta."""
    runs: int
    """How many analyses there were."""
    failures: int
    """How many of them failed."""


@dataclass(frozen=True)
class RiskEstimate:
    """The risk of one failure mode, or of all. [statistic] is the mean, then each fractile."""

    name: str
    """The mode, or Total."""
    imt: str
    """The mode's load; empty for a total over several loads."""
    annual_failure_rate: Floats
    """[statistic]: failures a year, f of the fN point. The modes' means add up to the total's."""
    annual_failure_probability: Floats
    """[statistic]: the chance of a failure in a year."""
    annual_life_loss: Floats
    """[statistic]: annualised incremental life loss."""
    individual_risk: Floats
    """[statistic]: the annual chance of death of the person most at risk."""
    annual_economic_loss: Floats
    """[statistic]: annualised incremental economic loss."""
    life_loss_per_failure: float
    """N of the fN point: the mean annual life loss divided by the mean failure rate."""
    unadjusted_failure_rate: float
    """The mean rate if there were no other mode; for the total, the sum of those."""
    share_below_curve: float
    """The share of the mean failure rate from loads below the hazard curve's first level."""
    share_above_curve: float
    """The share from loads above the curve's last level that has a nonzero rate."""
    life_loss_share_beyond_curve: float
    """The share of the mean life loss from beyond either end."""
    fn_annual_rate: Floats
    """The mean FN curve: the rate of failures with at least each life loss of fn_life_loss."""


@dataclass(frozen=True)
class ModeFragility:
    """One mode's mean curves against its load."""

    mode: str
    """The mode."""
    imt: str
    """Its load."""
    levels: Floats
    """Rising levels."""
    probability: Floats
    """The chance of a breach if there were no other mode, averaged over the pools."""
    share_from_lower_levels: Floats
    """At each level, the share of the mode's failures that come from lower loads."""


@dataclass(frozen=True)
class LoadRangeRisk:
    """What one range of the load contributes to the mean."""

    mode: str
    """The mode, or Total."""
    imt: str
    """The mode's load; empty for a total over several loads."""
    level_from: float
    """The lower level; NaN for a total of several loads."""
    level_to: float
    """The upper level; infinite for the last range."""
    return_period_from_yr: float
    """The return period of the lower level."""
    return_period_to_yr: float
    """The return period of the upper level."""
    annual_rate_of_load: float
    """How often a load falls in the range; NaN for the first, which has no lower end."""
    conditional_probability: float
    """The chance of failure given such a load; NaN for a total of measures that are added."""
    annual_failure_rate: float
    """Failures a year."""
    life_loss_per_failure: float
    """Their mean incremental life loss."""
    annual_life_loss: float
    """The failure rate times the life loss per failure."""
    share_of_failure_rate: float
    """The range's share of the dam's total failure rate."""
    share_of_life_loss: float
    """The range's share of the dam's total annualised life loss."""


@dataclass(frozen=True)
class PoolRangeRisk:
    """What one range of the reservoir level contributes to the mean of all modes."""

    level_from_m: float
    """The lower level, which belongs to the range."""
    level_to_m: float
    """The upper level, which belongs to the last range only."""
    fraction_of_time: float
    """The fraction of time that the pool is in the range."""
    annual_failure_rate: float
    """Failures a year."""
    annual_life_loss: float
    """Annualised incremental life loss."""


@dataclass(frozen=True)
class LimitCheck:
    """The total risk compared with one limit. It does not state that a dam is safe."""

    name: str
    """The limit's name."""
    quantity: LimitedQuantity
    """What it limits."""
    limit: float
    """The limit's value. For an FN line, it is taken where mean over limit is largest."""
    mean: float
    """The mean estimate that is compared with it."""
    at_life_loss: float
    """The life loss at which an FN line is compared; NaN for other limits."""
    confidence: float
    """The share of the epistemic samples that do not exceed the limit; NaN without samples."""

    @property
    def ratio(self) -> float:
        return self.mean / self.limit


@dataclass(frozen=True)
class CaseRisk:
    """A dam as it is, or with one alternative."""

    name: str
    """Existing, or the alternative."""
    modes: tuple[RiskEstimate, ...]
    """By failure mode."""
    total: RiskEstimate
    """All modes together."""
    lower_bound_rate: float
    """The mean failure rate if modes and measures were wholly dependent."""
    upper_bound_rate: float
    """The mean failure rate if modes and measures were as nearly exclusive as possible."""
    same_return_period_rate: float
    """The mean failure rate of independent modes, with all measures at one return period."""
    fn_life_loss: Floats
    """Rising life losses, at which the FN curves are given."""
    fn_fractiles: Floats
    """[fractile, life loss]: fractiles of the total's FN curve."""
    sample_failure_rate: Floats
    """The total failure rate of the first epistemic samples, for the cloud of the fN chart."""
    sample_life_loss: Floats
    """Their annualised life loss."""
    fragilities: tuple[ModeFragility, ...]
    """The mean fragility of each failure mode."""
    load_ranges: tuple[LoadRangeRisk, ...]
    """The contribution of each range of load, for each mode and then for the total."""
    pool_ranges: tuple[PoolRangeRisk, ...]
    """The contribution of each range between the levels of the duration curve."""
    limits: tuple[LimitCheck, ...]
    """The comparison with each limit of the study."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The warnings, each with its severity and code."""


@dataclass(frozen=True)
class AlternativeBenefit:
    """What an alternative buys, in mean values. Money is in the study's currency."""

    name: str
    """The alternative."""
    annual_cost: float
    """Its capital cost as an annuity, plus its running cost."""
    failure_rate_reduction: float
    """Failures avoided a year."""
    life_loss_reduction: float
    """Statistical lives saved a year."""
    economic_loss_reduction: float
    """Economic loss avoided a year."""
    cost_per_life_saved: float
    """The annual cost divided by the lives saved; NaN if it saves none."""
    adjusted_cost_per_life_saved: float
    """The same, net of the economic loss avoided. It is negative if that exceeds the cost."""
    benefit_cost_ratio: float
    """The economic loss avoided divided by the annual cost."""
    disproportion: float
    """The adjusted cost per life saved divided by the value of a statistical life, if given."""


@dataclass(frozen=True)
class DisplacementHazard:
    """How often the displacement of an embankment exceeds each of several levels."""

    name: str
    """The slope, or the mode and event."""
    site: str
    """The site."""
    model: str
    """The displacement model."""
    imt: str
    """The measure that drives it."""
    displacement_cm: Floats
    """Rising displacements."""
    annual_rate: Floats
    """The mean rate of exceeding each."""
    share_beyond_curve: Floats
    """The share of each rate from loads beyond the ends of the hazard curve."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The warnings, each with its severity and code."""


@dataclass(frozen=True)
class DamRisk:
    """All that was asked about one dam."""

    name: str
    """The dam."""
    site: str
    """Its site."""
    statistics: tuple[str, ...]
    """The mean, then each fractile."""
    cases: tuple[CaseRisk, ...]
    """The dam as it is, then each alternative; none for a dam with no modes."""
    benefits: tuple[AlternativeBenefit, ...]
    """The costs and benefits of each alternative."""
    fits: tuple[FragilityFit, ...]
    """The fragilities that were fitted to analyses."""
    displacements: tuple[DisplacementHazard, ...]
    """Displacement hazard curves."""
    targets: tuple[TargetedMotion, ...]
    """Risk-targeted motions."""
    designs: tuple[HadjianResults, ...]
    """Designs by Hadjian's method."""
    warnings: tuple[str, ...]
    """What a reviewer should know, from all of these."""
    notices: tuple[Notice, ...] = ()
    """The warnings, each with its severity and code."""


@dataclass(frozen=True)
class RiskResults:
    """Failure modes, consequences and tolerability."""

    dams: tuple[DamRisk, ...]
    """Highest risk first; dams with no modes come last."""
    ranked_by: Literal["annual_life_loss", "annual_failure_rate"]
    """The mean life loss, or the failure rate if a dam with modes has no life loss estimate."""
