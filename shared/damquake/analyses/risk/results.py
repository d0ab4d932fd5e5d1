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
    """The likeliest median, in the unit of the load."""
    beta: float
    """The likeliest logarithmic standard deviation."""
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
    """Its load; empty for a total of several."""
    annual_failure_rate: Floats
    """[statistic]: f of the fN point. The modes' means add up to the total's."""
    annual_failure_probability: Floats
    """[statistic]: the chance of a failure in a year."""
    annual_life_loss: Floats
    """[statistic]: annualised incremental life loss."""
    individual_risk: Floats
    """[statistic]: the annual chance of death of the person most at risk."""
    annual_economic_loss: Floats
    """[statistic]: annualised incremental economic loss."""
    life_loss_per_failure: float
    """N of the fN point: mean annual life loss over mean failure rate."""
    unadjusted_failure_rate: float
    """The mean rate if there were no other mode; for the total, the sum of those."""
    share_below_curve: float
    """The share of the mean failure rate from loads below the hazard curve's first level."""
    share_above_curve: float
    """The share from loads above its last level with a rate."""
    life_loss_share_beyond_curve: float
    """The share of the mean life loss from beyond either end."""
    fn_annual_rate: Floats
    """The mean rate of failures with at least each of the case's fn_life_loss."""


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
    """The share of its failures that come from levels below each."""


@dataclass(frozen=True)
class LoadRangeRisk:
    """What one range of the load contributes to the mean."""

    mode: str
    """The mode, or Total."""
    imt: str
    """Its load; empty for a total of several."""
    level_from: float
    """The lower level; NaN for a total of several loads."""
    level_to: float
    """The upper level; infinite for the last range."""
    return_period_from_yr: float
    """The return period of the lower level."""
    return_period_to_yr: float
    """That of the upper level."""
    annual_rate_of_load: float
    """How often a load falls in the range; NaN for the first, which has no lower end."""
    conditional_probability: float
    """The chance of failure given such a load; NaN for a total of measures that are added."""
    annual_failure_rate: float
    """Failures a year."""
    life_loss_per_failure: float
    """Their mean incremental life loss."""
    annual_life_loss: float
    """The product of the two."""
    share_of_failure_rate: float
    """Of the dam's total."""
    share_of_life_loss: float
    """Of the dam's total."""


@dataclass(frozen=True)
class PoolRangeRisk:
    """What one range of the reservoir level contributes to the mean of all modes."""

    level_from_m: float
    """The lower level, which belongs to the range."""
    level_to_m: float
    """The upper level, which belongs to the last range only."""
    fraction_of_time: float
    """How much of the time the pool is there."""
    annual_failure_rate: float
    """Failures a year."""
    annual_life_loss: float
    """Annualised incremental life loss."""


@dataclass(frozen=True)
class LimitCheck:
    """The total risk beside one limit. It is no statement that a dam is safe."""

    name: str
    """The limit's name."""
    quantity: LimitedQuantity
    """What it limits."""
    limit: float
    """Its value; of an FN line, where the mean curve is highest against it."""
    mean: float
    """The mean estimate there."""
    at_life_loss: float
    """That place on an FN line; otherwise NaN."""
    confidence: float
    """The share of the epistemic samples that are nowhere above the limit; NaN with none."""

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
    """The mean failure rate if they excluded each other as far as they can."""
    same_return_period_rate: float
    """The mean failure rate of independent modes, with all measures at one return period."""
    fn_life_loss: Floats
    """Rising life losses, at which the FN curves are given."""
    fn_fractiles: Floats
    """[fractile, life loss]: fractiles of the total's FN curve."""
    sample_failure_rate: Floats
    """The total of the first epistemic samples, for the cloud of the fN chart."""
    sample_life_loss: Floats
    """Their annualised life loss."""
    fragilities: tuple[ModeFragility, ...]
    """By failure mode."""
    load_ranges: tuple[LoadRangeRisk, ...]
    """By mode, then the total; and by range."""
    pool_ranges: tuple[PoolRangeRisk, ...]
    """Between the levels of the duration curve."""
    limits: tuple[LimitCheck, ...]
    """For each limit of the study."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The same, each with its severity and code."""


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
    """Annual cost over lives saved; NaN if it saves none."""
    adjusted_cost_per_life_saved: float
    """The same, net of the economic loss avoided; below zero where that alone pays for it."""
    benefit_cost_ratio: float
    """Economic loss avoided over annual cost."""
    disproportion: float
    """The adjusted cost per life saved over the value of a statistical life, if one is given."""


@dataclass(frozen=True)
class DisplacementHazard:
    """How often an embankment slides by more than some displacements."""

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
    """The same, each with its severity and code."""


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
    """For each alternative."""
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
    """The same, each with its severity and code."""


@dataclass(frozen=True)
class RiskResults:
    """Failure modes, consequences and tolerability."""

    dams: tuple[DamRisk, ...]
    """Highest risk first; dams with no modes come last."""
    ranked_by: Literal["annual_life_loss", "annual_failure_rate"]
    """The mean life loss, unless some dam with modes has none estimated."""
