"""Validation of what a client sent. No file can be attached here, so a named one is refused."""

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from damquake.errors import InputError, Problem

_Section = TypeVar("_Section", bound=BaseModel)


def validated(cls: type[_Section], given: Any) -> _Section:
    try:
        return cls.model_validate(given)
    except ValidationError as error:
        problems = [
            Problem(each["msg"], ".".join(map(str, each["loc"]))) for each in error.errors()
        ]
        raise InputError(problems) from None
