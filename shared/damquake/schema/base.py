"""What all parts of the study schema share."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    model_validator,
)

from damquake.errors import InputError
from damquake.imt import canonical
from damquake.weights import check_weights

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Probability = Annotated[float, Field(ge=0, le=1)]
Weight = Annotated[float, Field(gt=0, le=1)]
Longitude = Annotated[float, Field(ge=-360, le=360)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Imt = Annotated[str, AfterValidator(canonical)]


def _listed(given: Any) -> Any:
    return given if given is None or isinstance(given, list | tuple) else [given]


def one_or_many(item: Any) -> BeforeValidator:
    """A validator for a list of `item` that also accepts one item without the brackets."""
    return BeforeValidator(_listed, json_schema_input_type=item | list[item])


class Section(BaseModel):
    """A part of a study: immutable, finite, and with no unknown keys."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    def weight_sets(self) -> dict[str, list[float]]:
        """The sets of weights that must each add up to one, by key.

        A subclass lists them here, and this class checks them.
        """
        return {}

    @model_validator(mode="after")
    def _check_weights(self) -> Self:
        for key, weights in self.weight_sets().items():
            if len(weights) > 1 and set(weights) == {1}:  # Every entry has the default weight.
                raise InputError(
                    f"its {len(weights)} entries each count in full, because none has a weight. "
                    "Give each a weight (for a depth or a mechanism, a share), so that they add up "
                    "to 1.",
                    key="" if key == "branches" else key,
                )
            check_weights(weights)
        return self

    def walk(self, key: str = "") -> Iterator[tuple[str, "Section"]]:
        """This section and all those within it, each with its key."""
        yield key, self
        for name, value in self:
            inner = f"{key}.{name}" if key else name
            if isinstance(value, Section):
                yield from value.walk(inner)
            elif isinstance(value, tuple) and value and isinstance(value[0], Section):
                for index, item in enumerate(value):
                    yield from item.walk(f"{inner}[{index}]")


class FromFile(Section):
    """A part whose content may come from a file, which only the client opens.

    The reader of study files passes `attach(section, given)` in the validation context. It
    returns the keys given, with the file's content in place of `file`.
    """

    file_reader: ClassVar[str]
    """The function that reads its file, as module:name. It is imported only when it is needed."""
    file_key: ClassVar[str] = "file"
    """The key under which a study names that file."""

    file: str | None = None
    """A file that holds this part, relative to the study. The client replaces it by its content."""

    @model_validator(mode="before")
    @classmethod
    def _attach(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, dict) or given.get("file") is None:
            return given
        if not info.context:
            raise ValueError(
                f"the study names the file '{given['file']}', but a server does not open files. "
                "Put its content in the study, or submit with the damquake client."
            )
        return info.context["attach"](cls, given)
