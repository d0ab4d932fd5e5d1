"""The reservoir, the people at risk, and what a failure costs."""

from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from damquake.analyses.risk.keys.fragility import MAX_POINTS, Name, check_rising
from damquake.schema.base import FromFile, NonNegative, Probability, Section, Weight, one_or_many
from damquake.schema.uncertain import Uncertain, within


class ReservoirDuration(FromFile):
    """The duration curve of the reservoir level."""

    file_reader: ClassVar[str] = "damquake.analyses.risk.inputs:attach_duration_curve"

    level_m: Annotated[
        tuple[float, ...], Field(min_length=1, max_length=MAX_POINTS), one_or_many(float)
    ]
    """Rising levels. If a level is listed twice, the pool stays there for the difference of its two
    fractions.
    """
    fraction_exceeded: Annotated[tuple[Probability, ...], one_or_many(float)] = (1.0,)
    """The fraction of time at or above each level, starting at 1. The last fraction is spent at the
    last level.
    """
    interpolation: Literal["log", "linear"] = "log"
    """Whether the logarithm of the fraction, or the fraction itself, is linear in the level. A
    segment that ends at 0 is always linear.
    """

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if len(self.level_m) != len(self.fraction_exceeded):
            raise ValueError("give one fraction_exceeded for each level_m.")
        points = zip(self.level_m, self.fraction_exceeded, strict=True)
        for row, ((low, often), (high, seldom)) in enumerate(pairwise(points), 2):
            if high < low:
                raise ValueError(f"the level falls to {high:g} at point {row}. List them rising.")
            if seldom > often:
                raise ValueError(
                    f"fraction_exceeded rises to {seldom:g} at point {row}. Give the fraction of "
                    "time above each level, which falls."
                )
        if self.fraction_exceeded[0] != 1:
            raise ValueError(
                f"the curve does not say where the pool is when below {self.level_m[0]:g} m. "
                "Start with the lowest level, and a fraction_exceeded of 1."
            )
        return self


class LossEstimate(Section):
    """A loss: one value, a range, or a table over the pool or the load."""

    exposure: Name | None = None
    """The exposure case that the estimate is for. The default is all of them."""
    value: Annotated[Uncertain, within(0, 1e18)] | None = None
    """The mean loss. With low and high, it is the most likely loss."""
    low: NonNegative | None = None
    """The lower end of a triangular distribution."""
    high: NonNegative | None = None
    """The upper end of a triangular distribution."""
    values: Annotated[tuple[NonNegative, ...], Field(max_length=MAX_POINTS)] = ()
    """In place of value: the mean loss at each of pool_m, or of load; linear between them."""
    pool_m: tuple[float, ...] = ()
    """Rising levels that span the reservoir's."""
    load: tuple[NonNegative, ...] = ()
    """Rising levels of the mode's load; the end values hold beyond them."""
    beta: Annotated[float, within(0, 2)] = 0.0
    """The logarithmic standard deviation of the loss. It leaves the mean unchanged."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if (self.value is None) != bool(self.values) or (self.pool_m and self.load):
            raise ValueError("give either value, or values with one of pool_m and load.")
        if len(self.values) != len(self.pool_m or self.load):
            raise ValueError(
                "values must be as long as pool_m or load. Give one value for each point."
            )
        check_rising(self.pool_m, "pool_m")
        check_rising(self.load, "load")
        if self.low is not None or self.high is not None:
            if self.low is None or self.high is None or not isinstance(self.value, float):
                raise ValueError("give low and high together, with a single value between them.")
            if not self.low <= self.value <= self.high:
                raise ValueError("value must lie from low to high. Correct one of them.")
        if self.beta and (self.low is not None or not isinstance(self.value, float | None)):
            raise ValueError("give only one of beta, low with high, and weighted alternatives.")
        return self


def _is_number(key: object) -> bool:
    try:
        float(str(key))
    except ValueError:
        return False
    return True


def _estimate(given: Any) -> Any:
    weighted = isinstance(given, dict) and ("branches" in given or any(map(_is_number, given)))
    return {"value": given} if weighted or not isinstance(given, dict | Section) else given


def _losses_in_full(given: Any) -> Any:
    """Expands the short ways of writing a loss into a list of estimates."""
    if isinstance(given, list | tuple):
        weighted = given and all(isinstance(item, dict) and "weight" in item for item in given)
        return [{"value": given}] if weighted else given
    given = _estimate(given)
    if isinstance(given, dict) and given and set(given).isdisjoint(LossEstimate.model_fields):
        return [{"exposure": name, **dict(_estimate(estimate))} for name, estimate in given.items()]
    return [given]


Losses = Annotated[
    tuple[LossEstimate, ...],
    BeforeValidator(
        _losses_in_full,
        json_schema_input_type=Uncertain
        | LossEstimate
        | list[LossEstimate]
        | dict[str, Uncertain | LossEstimate],
    ),
]
Exposure = Annotated[dict[Name, Weight], Field(max_length=24)]
