"""Context managers that give an error the full key of its place in the study."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from damquake.errors import InputError


@contextmanager
def keys_under(key: str, opening: str = "") -> Iterator[None]:
    """Puts `key` in front of the key of every problem raised inside.

    Use it around code that reports keys relative to one part of the study. `opening` is put in
    front of each message.
    """
    try:
        yield
    except InputError as error:
        raise InputError(
            replace(
                problem, key=f"{key}.{problem.key}".rstrip("."), message=opening + problem.message
            )
            for problem in error.problems
        ) from None


@contextmanager
def errors_at(key: str, opening: str = "") -> Iterator[None]:
    """Gives `key` to every problem raised inside.

    Use it around code that does not know the study's keys. `opening` is put in front of each
    message.
    """
    try:
        yield
    except InputError as error:
        raise InputError(
            replace(problem, key=key, message=opening + problem.message)
            for problem in error.problems
        ) from None
