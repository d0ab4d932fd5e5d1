"""The events of a failure mode, and the chance of each."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from damquake.analyses.risk.numerics.loads import SlidingModel, canonical_load, driving_period_s
from damquake.imt import spectral
from damquake.schema.base import (
    FromFile,
    NonNegative,
    Positive,
    Probability,
    Section,
    Weight,
    one_or_many,
)
from damquake.schema.uncertain import Uncertain, among, numbers_of, within

MAX_POINTS = 1000

Load = Annotated[str, AfterValidator(canonical_load)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]


def check_rising(values: Sequence[float], key: str) -> None:
    for row, (before, value) in enumerate(pairwise(values), 2):
        if value <= before:
            raise ValueError(
                f"{key} has {value:g} after {before:g}, at point {row}. List it from lowest to "
                "highest, each once."
            )


class FragilityTable(Section):
    """The chance of an event at some loads. Above the last load it keeps its last value."""

    load: Annotated[tuple[NonNegative, ...], Field(min_length=2, max_length=MAX_POINTS)]
    """Rising loads, in g (PGV in cm/s, fault displacement in m)."""
    probability: tuple[Probability, ...]
    """The probability at each load. It starts at 0 and never falls."""
    interpolation: Literal["linear", "log"] = "linear"
    """Whether the probability or its logarithm is linear in the load. A segment that starts at 0 is
    always linear.
    """

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if len(self.load) != len(self.probability):
            raise ValueError("give one probability for each load.")
        check_rising(self.load, "load")
        if self.probability[0]:
            raise ValueError(
                f"the table does not say what happens below {self.load[0]:g}, where earthquakes "
                "are most frequent. Add a first point with probability 0."
            )
        if not any(self.probability):
            raise ValueError(
                f"the table is all 0, and does not say what happens above {self.load[-1]:g}. Add a "
                "load at which the event can occur, or give probability: 0 if it never does."
            )
        for row, (before, chance) in enumerate(pairwise(self.probability), 2):
            if chance < before:
                raise ValueError(
                    f"the probability falls from {before:g} to {chance:g} at point {row}. Correct "
                    "it, or describe the opposite event and name it under unless in a path."
                )
        return self


class DynamicAnalyses(FromFile):
    """Outcomes of dynamic analyses, to which a lognormal fragility is fitted."""

    file_reader: ClassVar[str] = "damquake.analyses.risk.inputs:attach_analyses"

    load: Annotated[tuple[Positive, ...], Field(min_length=2, max_length=100_000)]
    """The load of each analysis, or of each set of them, in the unit of the mode's load."""
    failures: tuple[Count, ...]
    """How many failed at each load: 1 or 0 for single analyses."""
    runs: Annotated[tuple[Annotated[Count, Field(ge=1)], ...], one_or_many(int)] = (1,)
    """How many were run at each load. A single number applies to all loads."""
    count_fit_error: bool = True
    """Whether the standard error of the fitted median is added to beta_u."""
    measure: Annotated[str, among(("PGA", "SA", "PGV"))] | None = None
    """What the loads are, as a file's heading states it. The mode's imt must agree."""
    load_unit: Annotated[str, among(("g", "cm/s", "m"))] | None = None
    """The unit of the loads, as a file's heading states it. It must be that of the mode's load."""

    @property
    def runs_at_each(self) -> tuple[int, ...]:
        return self.runs * len(self.load) if len(self.runs) == 1 else self.runs

    @model_validator(mode="after")
    def _check_outcomes(self) -> Self:
        from damquake.analyses.risk.numerics.fitting import fit_lognormal

        if not len(self.load) == len(self.failures) == len(self.runs_at_each):
            raise ValueError(
                "give one value of failures for each load. Give runs for each load too, or as one "
                "number."
            )
        for load, failed, runs in zip(self.load, self.failures, self.runs_at_each, strict=True):
            if failed > runs:
                raise ValueError(
                    f"{failed} of {runs} analyses failed at {load:g}. Give the number of analyses "
                    "as runs."
                )
        fit_lognormal(self.load, self.runs_at_each, self.failures)
        return self


class MagnitudeShare(Section):
    """One magnitude of the earthquakes that load the dam."""

    mag: Annotated[float, within(4, 9.6)]
    """Moment magnitude."""
    share: Weight = 1.0
    """Its share of those earthquakes."""


def _mags_in_full(given: Any) -> Any:
    if isinstance(given, dict) and "mag" not in given:
        return [{"mag": key, "share": share} for key, share in given.items()]
    if isinstance(given, int | float | str):
        return [{"mag": given}]
    return [given] if isinstance(given, dict) else given


class SlidingSlope(Section):
    """A sliding mass of an embankment."""

    model: SlidingModel = "bray_macedo_2019"
    """The displacement model. Bray and Macedo's is their model for ordinary (non-pulse) motions."""
    yield_coefficient: Annotated[Uncertain, within(0.01, 0.8)]
    """The yield coefficient ky, in g."""
    period_s: Annotated[float, within(0, 2, "s")]
    """Ts, the initial period of the sliding mass."""
    mags: Annotated[
        tuple[MagnitudeShare, ...],
        Field(max_length=100),
        BeforeValidator(
            _mags_in_full,
            json_schema_input_type=float | dict[str, Weight] | list[MagnitudeShare],
        ),
    ] = ()
    """One magnitude, or shares such as {6.5: 0.4, 7.5: 0.6}. The default is the deaggregation of
    the study's hazard.
    """
    beta_u: Annotated[float, within(0, 2)] = 0.0
    """Epistemic uncertainty in ln displacement, besides the model's own scatter."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"mags": [magnitude.share for magnitude in self.mags]} if self.mags else {}

    @property
    def driving_imt(self) -> str:
        return spectral(driving_period_s(self.model, self.period_s))


class SlopeCurve(SlidingSlope):
    """Asks for a displacement hazard curve."""

    name: Name = "Slope"
    """Its name in the results."""
    imt: Load | None = None
    """The load. The default is the model's own; a period within a tenth of that is accepted."""


class FreeboardLoss(SlidingSlope):
    """The crest settles by more than the freeboard."""

    crest_m: float | None = None
    """The crest's level, in the datum of the reservoir."""
    freeboard_m: Annotated[Uncertain, within(0, 200, "m")] | None = None
    """In place of crest_m, a freeboard that does not follow the reservoir."""
    least_freeboard_m: Annotated[Uncertain, within(0, 200, "m")] = 0.0
    """The event occurs if less freeboard than this remains."""
    settlement_ratio: Annotated[Uncertain, within(0.01, 10)] = 1.0
    """The settlement of the crest divided by the shear displacement."""

    @model_validator(mode="after")
    def _check_freeboard(self) -> Self:
        if (self.crest_m is None) == (self.freeboard_m is None):
            raise ValueError("give either crest_m, with a reservoir, or freeboard_m.")
        return self


class EventChance(Section):
    """The chance of an event: a probability, a lognormal curve, a table, or analyses."""

    probability: Annotated[Uncertain, within(0, 1)] | None = None
    """A chance that does not depend on the load."""
    median: Annotated[Uncertain, within(1e-4, 1e4)] | None = None
    """The load at which the probability is 50%, in g (PGV in cm/s, fault displacement in m)."""
    beta_r: Annotated[Uncertain, within(0.01, 3)] | None = None
    """Randomness: the logarithmic standard deviation of the capacity about the median."""
    beta_u: Annotated[Uncertain, within(0, 2)] = 0.0
    """Epistemic uncertainty: the logarithmic standard deviation of the median, or of a table's
    loads.
    """
    table: FragilityTable | None = None
    """The chance at some loads."""
    analyses: DynamicAnalyses | None = None
    """Outcomes to fit the median and beta_r to."""

    def _kinds(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in ("probability", "median", "table", "analyses")}

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        kinds = self._kinds()
        given = [key for key, value in kinds.items() if value is not None]
        if len(given) != 1:
            found = f", not {' and '.join(given)}" if given else ""
            raise ValueError(f"give one of {', '.join(kinds)}{found}.")
        if (self.median is None) != (self.beta_r is None):
            raise ValueError("give median and beta_r together. A single, total beta is beta_r.")
        if any(numbers_of(self.beta_u)) and given[0] not in ("median", "table", "analyses"):
            fix = "weighted alternatives" if given == ["probability"] else f"it within {given[0]}"
            raise ValueError(f"beta_u has no effect beside {given[0]}. Give {fix}.")
        return self


class PoolChance(EventChance):
    """The chance of an event at one reservoir level."""

    pool_m: float
    """The reservoir level."""


class FailureEvent(EventChance):
    """A node of a mode's event tree. Its chance is conditional on the path that leads to it."""

    name: Name | None = None
    """Its name, by which paths refer to it."""
    by_pool: Annotated[tuple[PoolChance, ...], Field(max_length=100)] = ()
    """The event's chance at rising pool levels, which must span those of the reservoir."""
    displacement: FreeboardLoss | None = None
    """Loss of freeboard by sliding."""

    def _kinds(self) -> dict[str, object]:
        more = {"by_pool": self.by_pool or None, "displacement": self.displacement}
        return super()._kinds() | more

    @model_validator(mode="after")
    def _check_pools(self) -> Self:
        check_rising([row.pool_m for row in self.by_pool], "by_pool")
        return self

    @property
    def needs_load(self) -> bool:
        """Whether it cannot occur without an earthquake."""
        rows: Sequence[EventChance] = self.by_pool or (self,)
        return not any(
            row.probability is not None and any(numbers_of(row.probability)) for row in rows
        )
