"""Long columns of numbers in a study, held as arrays."""

from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator

from damquake.arrays import Floats, Ints
from damquake.schema.base import Section


def _validator(dtype: type, dimensions: int, json_type: Any) -> PlainValidator:
    def to_array(given: Any) -> Any:
        shape = "a list of numbers" if dimensions == 1 else "equally long lists of numbers"
        try:
            values = np.asarray(given)
        except ValueError:
            raise ValueError(f"give {shape}.") from None
        if not values.size:
            return np.zeros((0,) * dimensions, dtype)
        kinds = "iuf" if dtype is np.float64 else "iu"
        if (
            values.ndim != dimensions
            or values.dtype.kind not in kinds
            or not np.isfinite(values).all()
        ):
            raise ValueError(f"give {shape}.")
        view: Any = values.astype(dtype, copy=False).view()
        view.flags.writeable = False
        return view

    return PlainValidator(to_array, json_schema_input_type=json_type)


_AS_LISTS = PlainSerializer(np.ndarray.tolist, when_used="json")

FloatColumn = Annotated[Floats, _validator(np.float64, 1, list[float]), _AS_LISTS]
FloatRows = Annotated[Floats, _validator(np.float64, 2, list[list[float]]), _AS_LISTS]
IntColumn = Annotated[Ints, _validator(np.int64, 1, list[int]), _AS_LISTS]


def absent() -> Any:
    """The default of a column that may be left out: an empty one."""
    return Field(default_factory=tuple, validate_default=True)


def all_within(lowest: float, highest: float) -> AfterValidator:
    """A validator that refuses a column with any value outside the range."""

    def check(values: Floats) -> Floats:
        if values.size and not lowest <= values.min() <= values.max() <= highest:
            place = np.argwhere((values < lowest) | (values > highest))[0]
            raise ValueError(
                f"entry {place[0] + 1} is {values[tuple(place)]:g}. "
                f"Give values from {lowest:g} to {highest:g}."
            )
        return values

    return AfterValidator(check)


class WithColumns(Section):
    """A section that compares its arrays by content."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(value, getattr(other, key)) for key, value in self
        )
