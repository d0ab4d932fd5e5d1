"""The ways in which a call can fail, beyond a mistake in the study."""

from dataclasses import dataclass

from damquake.errors import InputError, Problem
from damquake.schema.limits import LimitError as LimitError


@dataclass(frozen=True)
class Refusal:
    """Why a call was refused: in gRPC the trailer damquake-refusal-bin, in HTTP the body."""

    problems: tuple[Problem, ...]
    """Each mistake, with its key."""


class NotAuthenticatedError(InputError):
    """The token is missing or unknown."""


class NotFoundError(InputError):
    """The caller has no such job or file."""


class ConflictError(InputError):
    """The request does not fit the state of the job."""


class ServiceError(RuntimeError):
    """A service or a job failed through no mistake of the caller's."""


class UnavailableError(ServiceError):
    """A service or NATS could not be reached. Trying again later may succeed."""
