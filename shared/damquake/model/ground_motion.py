"""The GMMs that a study uses for each tectonic region."""

import itertools
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from damquake.model.own_gmm import GmmFormula, GmmTable
from damquake.schema.base import NonNegative, Positive, Section, Weight, one_or_many

DEFAULT_REGION = "crustal"
SIMULATION = "simulation"
VERTICAL_RESULTS = ("hazard", "uhs", "deaggregation", "deterministic", "maps")
"""The fields of the results that hold ground motion in a study with vertical GMMs."""

# Those of the USGS 2018 model: three magnitude classes for each of three distance classes.
_USGS_LN_SHIFTS = (0.37, 0.25, 0.40, 0.22, 0.23, 0.36, 0.22, 0.23, 0.33)


class AddedEpistemic(Section):
    """Three branches of the median: lowered, as it is, and raised. The defaults are the USGS's."""

    ln_shifts: Annotated[tuple[NonNegative, ...], one_or_many(NonNegative)] = _USGS_LN_SHIFTS
    """One shift for all, or one for each magnitude class within each distance class in turn."""
    mag_edges: tuple[float, ...] = (6.0, 7.0)
    """The edges between the magnitude classes; a value on an edge is in the class above."""
    rjb_edges_km: tuple[Positive, ...] = (10.0, 30.0)
    """The edges between the classes of Joyner-Boore distance."""
    weights: Annotated[tuple[Weight, ...], Field(min_length=3, max_length=3)] = (0.185, 0.63, 0.185)
    """The weights of the lowered, the unchanged and the raised median."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"weights": list(self.weights)}

    @model_validator(mode="after")
    def _check_classes(self) -> Self:
        for edges in (self.mag_edges, self.rjb_edges_km):
            if any(lower >= upper for lower, upper in itertools.pairwise(edges)):
                raise ValueError("the edges must rise from each to the next.")
        classes = (len(self.mag_edges) + 1) * (len(self.rjb_edges_km) + 1)
        if len(self.ln_shifts) not in (1, classes):
            raise ValueError(f"give one ln_shift, or {classes}: one for each class.")
        return self


class GmmChoice(Section):
    """One branch of a region's ground-motion logic tree."""

    model: str
    """The model's name, from `damquake gmm list`; simulation; or a new one, with its own terms."""
    weight: Weight = 1.0
    """Its weight within the region."""
    release: Annotated[int, Field(ge=1)] | None = None
    """The model's release; the newest on offer if left out. In short, model: ASK14@1."""
    options: dict[str, str] = {}  # noqa: RUF012
    """Variants that the model declares, such as region: japan."""
    label: str | None = None
    """Its name in results; the model's name if left out."""
    sigma: Annotated[float, Field(gt=0, le=3)] | None = None
    """A total standard deviation, in ln units, that replaces the model's."""
    sigma_factor: Annotated[float, Field(gt=0, le=3)] | None = None
    """Multiplies the model's standard deviations."""
    ln_median_shift: Annotated[float, Field(ge=-3, le=3)] = 0.0
    """Added to the natural logarithm of the median."""
    added_epistemic: AddedEpistemic | None = None
    """Splits each branch into three; write {} for those of the USGS 2018 model."""
    vertical: Literal["GA11"] | None = None
    """A V/H model that turns the motion vertical, before any other adjustment."""
    formula: GmmFormula | None = None
    """The project's own model, as a formula with coefficients."""
    table: GmmTable | None = None
    """The project's own model, as medians by magnitude and distance."""
    simulated: bool = False
    """Whether the study's simulation fills in the table. In short, model: simulation."""

    @property
    def name(self) -> str:
        return self.label or self.model

    @property
    def own(self) -> GmmFormula | GmmTable | None:
        """The project's own model, if the study defines one. Any service can evaluate it."""
        return self.formula or self.table

    @model_validator(mode="before")
    @classmethod
    def _in_full(cls, given: Any) -> Any:
        given = {"model": given} if isinstance(given, str) else given
        if isinstance(given, dict) and str(given.get("model")).lower() == SIMULATION:
            is_own = given.get("formula") or given.get("table")
            return given if is_own else {"simulated": True} | given
        if not (isinstance(given, dict) and "@" in str(given.get("model"))):
            return given
        name, _, release = str(given["model"]).rpartition("@")
        if not release.isdecimal():
            raise ValueError(
                f"'{release}' is not a release number. Write a whole number, as {name}@1."
            )
        if given.get("release") not in (None, int(release)):
            raise ValueError(f"{given['model']} and release: {given['release']} differ. Keep one.")
        return given | {"model": name, "release": int(release)}

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if self.sigma is not None and self.sigma_factor is not None:
            raise ValueError("give sigma or sigma_factor, not both.")
        if self.formula and self.table:
            raise ValueError("give a formula or a table, not both.")
        if self.formula and self.simulated:
            raise ValueError("a simulated model has no formula. Remove one of them.")
        if (self.own or self.simulated) and (self.release is not None or self.options):
            raise ValueError("a project's own model has no release or options. Leave them out.")
        return self


def _choices(given: Any) -> Any:
    if isinstance(given, str):
        return [{"model": given}]
    if isinstance(given, dict) and given.keys().isdisjoint(GmmChoice.model_fields):
        return [{"model": model, "weight": weight} for model, weight in given.items()]
    return [given] if isinstance(given, dict) else given


GmmChoices = Annotated[
    tuple[GmmChoice, ...],
    BeforeValidator(
        _choices, json_schema_input_type=str | dict[str, Weight] | GmmChoice | list[GmmChoice]
    ),
]


class RegionGmms(Section):
    """The ground-motion logic tree of one tectonic region."""

    region: str = DEFAULT_REGION
    """The name by which sources refer to it."""
    gmms: GmmChoices
    """Weighted alternatives for all its sources together; in short, {ASK14: 0.5, CY14: 0.5}."""
    max_distance_km: Positive | None = None
    """Ruptures beyond this are left out; hazard.max_distance_km if not given."""
    max_distance_metric: Literal["rrup", "rjb"] = "rrup"
    """The distance that the limit applies to."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"gmms": [choice.weight for choice in self.gmms]}
