"""Errors over HTTP: a status for each kind, and a body with each problem's key and message."""

import logging
from dataclasses import asdict

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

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
from damquake_services.runtime.status import reason_of


class ForeignPageError(InputError):
    """A page from elsewhere made a browser send the request."""


STATUSES: dict[type[Exception], tuple[int, str]] = {
    NotAuthenticatedError: (401, "The token is missing or unknown."),
    ForeignPageError: (403, "The request came from another site's page."),
    NotFoundError: (404, "The caller has no such job or file."),
    ConflictError: (409, "The request does not fit the job's state, or reuses a key."),
    LimitError: (413, "The study is beyond a limit."),
    InputError: (422, "The request or the study has mistakes."),
    UnavailableError: (503, "A service or NATS is away. Try again."),
}
QUEUE_FULL = (429, "The caller has too many unfinished jobs.")


def _answer(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        error = InputError(Problem(f"{e['msg']}.", str(e["loc"][-1])) for e in error.errors())
    status = next((code for kind, (code, _) in STATUSES.items() if isinstance(error, kind)), 500)
    problems = error.problems if isinstance(error, InputError) else (Problem(reason_of(error)),)
    if isinstance(error, LimitError) and not problems[0].key:  # No part of the study is at fault.
        status = QUEUE_FULL[0]
    if status == 500:
        logging.getLogger(__name__).error("%s failed: %s", request.url.path, reason_of(error))
    headers = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "5"}}.get(status)
    return JSONResponse(asdict(Refusal(problems)), status, headers)


def _no_route(request: Request, error: Exception) -> JSONResponse:
    assert isinstance(error, HTTPException)
    problem = Problem(f"{error.detail}: {request.method} {request.url.path}. See /openapi.json.")
    return JSONResponse(asdict(Refusal((problem,))), error.status_code, error.headers)


def answer_errors(app: FastAPI) -> None:
    app.add_exception_handler(HTTPException, _no_route)
    for kind in (InputError, ServiceError, RequestValidationError, Exception):
        app.add_exception_handler(kind, _answer)
