"""The GMMs that a study uses for each tectonic region."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from damquake.study.base import Positive, Section, Weight

DEFAULT_REGION = "crustal"


class GmmChoice(Section):
    """One branch of a region's ground-motion logic tree."""

    model: str
    """The model's name; see `damquake gmm list`."""
    weight: Weight = 1.0
    """Its weight within the region."""
    release: int | None = None
    """The model's release; the newest on offer if left out."""
    options: dict[str, str] = {}  # noqa: RUF012
    """Variants that the model declares, such as region: japan."""
    label: str | None = None
    """Its name in results; the model's name if left out."""
    sigma: Positive | None = None
    """A total standard deviation, in ln units, that replaces the model's."""


def _choices(given: Any) -> Any:
    if isinstance(given, str):
        return [{"model": given}]
    if isinstance(given, dict) and "model" not in given:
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
