"""Design levels for a chosen risk."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from damquake.analyses.hazard.schema import ReturnPeriod
from damquake.analyses.risk.keys.fragility import Load, Name
from damquake.schema.base import Positive, Section, Weight, one_or_many
from damquake.schema.uncertain import within

ONE_PERCENT_IN_50_YEARS = -math.log(0.99) / 50
DEFAULT_ANCHOR = 0.1

Beta = Annotated[float, within(0.001, 3)]
Fraction = Annotated[float, Field(gt=0, lt=1)]


class RiskTarget(Section):
    """Asks for a risk-targeted motion. The default target is 1% in 50 years."""

    name: Name = "Risk-targeted"
    """Its name in the results."""
    imt: Load
    """The measure."""
    beta: Beta
    """The fragility's logarithmic standard deviation, randomness and uncertainty together."""
    anchor: Fraction = DEFAULT_ANCHOR
    """The probability of failure at the risk-targeted level."""
    annual_failure_rate: Fraction | None = None
    """The target annual failure rate."""
    annual_life_loss: Positive | None = None
    """The tolerable annualised life loss, in place of a failure rate (FERC R20.12.2)."""
    life_loss: Positive | None = None
    """The incremental life loss of a failure, which goes with annual_life_loss."""
    share: Weight = 1.0
    """The fraction of the target that is allotted to this seismic failure mode."""

    @property
    def target_rate(self) -> float:
        if self.annual_life_loss and self.life_loss:
            return self.share * self.annual_life_loss / self.life_loss
        return self.share * (self.annual_failure_rate or ONE_PERCENT_IN_50_YEARS)

    @model_validator(mode="after")
    def _check_target(self) -> Self:
        if (self.annual_life_loss is None) != (self.life_loss is None):
            raise ValueError("give the tolerable annual life loss and the life loss together.")
        if self.annual_life_loss and self.annual_failure_rate:
            raise ValueError("give a target failure rate or a tolerable life loss, not both.")
        if self.target_rate >= 1:
            raise ValueError("the target allows a failure every year. Check both life losses.")
        return self


class HazardFormula(Section):
    """A hazard curve in one of Hadjian's forms: H = k1 a^-k_h, or log10 H = b a^n."""

    k1: Annotated[float, within(1e-30, 1e30)] | None = None
    """The annual rate at a level of 1."""
    k_h: Annotated[float, within(0.2, 20)] | None = None
    """The slope in log-log."""
    b: Annotated[float, within(-100, -0.01)] | None = None
    """log10 of the annual rate at a level of 1."""
    n: Annotated[float, within(0.05, 5)] | None = None
    """The exponent."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if {key for key, value in self if value is not None} not in ({"k1", "k_h"}, {"b", "n"}):
            raise ValueError("give either k1 and k_h, or b and n.")
        return self


class HadjianDesign(Section):
    """Design for a chosen failure probability. The defaults are those of Hadjian's example."""

    name: Name = "Design"
    """Its name in the results."""
    imt: Load = "PGA"
    """The measure."""
    curve: HazardFormula | None = None
    """A formula to use in place of the site's hazard curve."""
    design_return_period_yr: Annotated[float, within(5, 1e7, "years")] = 2500.0
    """The return period of the design basis level."""
    slope_return_period_yr: ReturnPeriod | None = None
    """The centre of the decade of rates over which the slope A_R is measured. The default is the
    decade that starts at the design return period.
    """
    zeta: Beta | None = None
    """The fragility's logarithmic standard deviation."""
    zeta_load: Beta | None = None
    """The load's part of zeta, in place of zeta itself. It is combined with resistance_cov."""
    medians: Annotated[tuple[Positive, ...], Field(max_length=100), one_or_many(float)] = ()
    """Median capacities whose failure rate is wanted."""
    failure_return_periods_yr: Annotated[
        tuple[Annotated[float, within(2, 1e9, "years")], ...],
        Field(max_length=100),
        one_or_many(float),
    ] = ()
    """Failure return periods for which to find the design factor, load factor and resistance."""
    resistance_cov: Annotated[float, within(0.001, 2)] = 0.13
    """The coefficient of variation of the resistance; the default is for concrete in flexure."""
    mean_to_nominal: Annotated[float, within(0.1, 10)] = 1.12
    """N_R, the mean resistance divided by the nominal resistance."""
    resistance_factor: Annotated[float, within(0.1, 1)] = 0.9
    """The resistance factor, phi, of the design code."""

    @property
    def total_zeta(self) -> float:
        return self.zeta or math.hypot(self.zeta_load or 0.0, self.resistance_cov)

    @model_validator(mode="after")
    def _check_question(self) -> Self:
        if (self.zeta is None) == (self.zeta_load is None):
            raise ValueError("give one of zeta and zeta_load.")
        if not (self.medians or self.failure_return_periods_yr):
            raise ValueError("give medians, failure_return_periods_yr, or both.")
        return self
