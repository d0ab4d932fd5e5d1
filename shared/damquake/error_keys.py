"""Giving the errors of one part of a study their place in the whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from damquake.errors import InputError


@contextmanager
def keys_under(key: str, opening: str = "") -> Iterator[None]:
    """For errors whose own keys start within the part at `key`."""
    try:
        yield
    except InputError as error:
        raise InputError(
            replace(each, key=f"{key}.{each.key}".rstrip("."), message=opening + each.message)
            for each in error.problems
        ) from None


@contextmanager
def errors_at(key: str, opening: str = "") -> Iterator[None]:
    """For errors from code that knows nothing of the study's keys."""
    try:
        yield
    except InputError as error:
        raise InputError(
            replace(each, key=key, message=opening + each.message) for each in error.problems
        ) from None
