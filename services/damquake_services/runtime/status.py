"""Errors across gRPC: each keeps its kind, and each problem its key and message."""

from typing import Any

import grpc

from damquake.errors import InputError, Problem
from damquake_services.contracts.refusals import (
    ConflictError,
    LimitError,
    NotAuthenticatedError,
    NotFoundError,
    Refusal,
    ServiceError,
    UnavailableError,
)
from damquake_services.runtime.wire import codec

REFUSAL_TRAILER = "damquake-refusal-bin"
ROOM_HEADER = "damquake-long-refusals"
JOB_HEADER = "damquake-job"
LONG_TRAILER_BYTES = 4_000_000

# Most gRPC libraries drop a reply with more than 8 kB of trailers.
_USUAL_TRAILER_BYTES = 3000
_DETAILS_BYTES = 1000

_CODES: dict[type[Exception], Any] = {
    NotAuthenticatedError: grpc.StatusCode.UNAUTHENTICATED,
    NotFoundError: grpc.StatusCode.NOT_FOUND,
    LimitError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    ConflictError: grpc.StatusCode.FAILED_PRECONDITION,
    InputError: grpc.StatusCode.INVALID_ARGUMENT,
    UnavailableError: grpc.StatusCode.UNAVAILABLE,
}
_KINDS = {code: kind for kind, code in _CODES.items()} | {
    grpc.StatusCode.CANCELLED: UnavailableError  # As a server that stops ends its calls.
}


def reason_of(error: BaseException) -> str:
    is_ours = isinstance(error, ServiceError | InputError)
    return str(error) if is_ours else f"{type(error).__name__}: {error}"


def fitting(problems: tuple[Problem, ...], room_bytes: int) -> tuple[Problem, ...]:
    """The problems that fit into the given size, followed by a count of the rest."""
    for index, problem in enumerate(problems):
        room_bytes -= len(str(problem).encode()) + 16
        if room_bytes < 0:
            rest = f"{len(problems) - index} more mistakes did not fit into this reply."
            return (*problems[:index], Problem(rest))
    return problems


def report(context: Any, error: Exception, *, has_room: bool) -> Any:
    """Sets the status of a call that has failed, and returns its code."""
    kinds = (code for kind, code in _CODES.items() if isinstance(error, kind))
    code = next(kinds, grpc.StatusCode.INTERNAL)
    context.set_code(code)
    context.set_details(reason_of(error).encode()[:_DETAILS_BYTES].decode(errors="ignore"))
    if isinstance(error, InputError):
        room = LONG_TRAILER_BYTES // 2 if has_room else _USUAL_TRAILER_BYTES
        refusal = codec.encode(Refusal(fitting(error.problems, room)))
        context.set_trailing_metadata([(REFUSAL_TRAILER, refusal)])
    return code


def error_of(failure: Any, callee: str) -> Exception:
    """What the service raised, from a grpc.RpcError."""
    kind = _KINDS.get(failure.code(), ServiceError)
    trailer = dict(failure.trailing_metadata() or ()).get(REFUSAL_TRAILER)
    if trailer is not None:
        return kind(codec.decode(Refusal, trailer).problems)
    details = failure.details() or ""
    if kind is LimitError and "larger than max" in details:
        return LimitError(f"{details}. A gateway's limit is DAMQUAKE_MAX_STUDY_MB; send less.")
    if kind is UnavailableError and "connection refused" in details.lower():
        return UnavailableError(
            f"{callee} is unavailable: nothing listens there. Start it, as with damquake up, or "
            "correct the address."
        )
    if kind is LimitError or kind is UnavailableError:
        return UnavailableError(f"{callee} is unavailable: {details}")
    return ServiceError(f"{callee} failed ({failure.code().name.lower()}): {details}")
