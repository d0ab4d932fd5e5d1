"""Limits of tolerable risk. They are the study's data: damquake has none of its own."""

from itertools import pairwise
from typing import Annotated, Self, get_args

from pydantic import Field, model_validator

from damquake.analyses.risk.keys.design import Fraction
from damquake.analyses.risk.keys.fragility import Name, check_rising
from damquake.analyses.risk.results import LimitedQuantity
from damquake.schema.base import Positive, Section


class FnLine(Section):
    """A limit on the FN curve. It is straight in log-log between its points and ends with them."""

    life_loss: Annotated[tuple[Positive, ...], Field(min_length=2, max_length=100)]
    """Rising life losses."""
    annual_rate: tuple[Fraction, ...]
    """At each life loss, the highest tolerable annual rate of failures with that loss or more."""

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if len(self.life_loss) != len(self.annual_rate):
            raise ValueError("give one annual_rate for each life_loss.")
        check_rising(self.life_loss, "life_loss")
        if any(later > rate for rate, later in pairwise(self.annual_rate)):
            raise ValueError("annual_rate rises with the life loss. Make it fall, or stay level.")
        return self


class RiskLimit(Section):
    """A limit on one measure of the total risk of a dam."""

    name: Name
    """Its label in tables and charts."""
    source: str = ""
    """Who set it, and where."""
    annual_failure_probability: Fraction | None = None
    """A limit on the chance of failure."""
    annual_life_loss: Positive | None = None
    """A limit on the annualised life loss."""
    individual_risk: Fraction | None = None
    """A limit on the annual chance of death of the person most at risk."""
    fn_line: FnLine | None = None
    """A limit on the FN curve."""

    def _given(self) -> list[LimitedQuantity]:
        return [key for key in get_args(LimitedQuantity) if getattr(self, key) is not None]

    @property
    def quantity(self) -> LimitedQuantity:
        return self._given()[0]

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if len(self._given()) != 1:
            raise ValueError(f"give one of {', '.join(get_args(LimitedQuantity))} in each limit.")
        return self


class ChartRegion(Section):
    """A corner of the fN and FN charts to mark, such as that of rare, very large losses."""

    name: Name
    """Its label."""
    least_life_loss: Positive
    """Its left edge."""
    most_annual_rate: Fraction
    """Its top edge."""
