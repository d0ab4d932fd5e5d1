"""The gateway's calls as HTTP routes."""

import hashlib
import json
import mimetypes
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Annotated, Any
from urllib.parse import urlsplit

from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response
from fastapi.responses import StreamingResponse
from fastapi.security import HTTPBearer

from damquake.errors import InputError, suggest
from damquake.notices import Notice
from damquake_services.contracts.gateway import (
    DEFAULT_PAGE_SIZE,
    CheckStudyRequest,
    DownloadFileRequest,
    Job,
    JobEvent,
    JobReference,
    ListFilesResponse,
    ListJobsRequest,
    ListJobsResponse,
    PinnedRelease,
    SubmitJobRequest,
    WatchJobRequest,
)
from damquake_services.contracts.national_model import (
    HasModelRequest,
    HasModelResponse,
    RegisterModelRequest,
    RegisterModelResponse,
)
from damquake_services.contracts.refusals import NotFoundError, Refusal, UnavailableError
from damquake_services.gateway.http.refusals import QUEUE_FULL, STATUSES, ForeignPageError
from damquake_services.gateway.http.study_body import bounded_body, study_from
from damquake_services.gateway.job_rules import pinned_in
from damquake_services.gateway.service import GatewayService
from damquake_services.runtime.addresses import is_loopback

_STUDY_SCHEMA = {"schema": {"$ref": "#/components/schemas/Study"}}
_TAKES_STUDY = {
    "requestBody": {
        "required": True,
        "description": "A study file that names no other file.",
        "content": {"application/yaml": _STUDY_SCHEMA, "application/json": _STUDY_SCHEMA},
    }
}
_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}

router = APIRouter(
    prefix="/v1",
    dependencies=[Depends(HTTPBearer(auto_error=False))],
    responses={
        status: {"model": Refusal, "description": text}
        for status, text in (*STATUSES.values(), QUEUE_FULL)
    },
)


@dataclass(frozen=True)
class CheckedStudy:
    """A study in which no mistake was found."""

    gmm_releases: tuple[PinnedRelease, ...]
    warnings: tuple[str, ...]
    notices: tuple[Notice, ...] = ()


def _refuse_foreign_pages(request: Request) -> None:
    """Without tokens, this is all that stops another site's page from calling the gateway."""
    host, origin = request.headers.get("host", ""), request.headers.get("origin")
    is_local = is_loopback(request.app.state.service.settings.host)
    if (origin and urlsplit(origin).netloc != host) or (
        is_local and not is_loopback(request.url.hostname or "")
    ):
        raise ForeignPageError(
            "without tokens, the gateway answers only its own page, at localhost. Set "
            "DAMQUAKE_TOKENS to reach it under another name."
        )


def _refuse_unknown_parameters(request: Request) -> None:
    known = [parameter.alias for parameter in request.scope["route"].dependant.query_params]
    for name in request.query_params:
        if name not in known:
            fix = suggest(name, known) if known else "Remove it."
            raise InputError(f"is not a parameter of this route. {fix}", key=name)


async def _service(request: Request) -> GatewayService:
    state = request.app.state
    if not state.guard.demands_token:
        _refuse_foreign_pages(request)
    client = state.guard.client_of(request.headers.get("authorization"))
    _refuse_unknown_parameters(request)
    service: GatewayService = state.service.for_client(client)
    return service


Service = Annotated[GatewayService, Depends(_service)]


async def _body(request: Request, service: Service) -> bytes:
    return await bounded_body(request, service.settings)


Body = Annotated[bytes, Depends(_body)]
Partial = Annotated[bool, Query(description="Whether a failed job's partial results will do.")]


@router.post("/checks", openapi_extra=_TAKES_STUDY)
def check_study(service: Service, body: Body, request: Request) -> CheckedStudy:
    """Makes the checks of a submission, and starts no job."""
    study = study_from(body, request.headers.get("content-type", ""))
    checked = service.check_study(CheckStudyRequest(study))
    return CheckedStudy(pinned_in(checked.study), checked.warnings, checked.notices)


@router.post("/jobs", status_code=202, openapi_extra=_TAKES_STUDY)
def submit_job(
    service: Service,
    body: Body,
    request: Request,
    response: Response,
    idempotency_key: Annotated[str, Header(description="A repeat returns the first job.")] = "",
    report: Annotated[bool, Query(description="Whether to write report.html.")] = True,
) -> Job:
    """Checks a study, pins its GMM releases, and stores it before answering."""
    study = study_from(body, request.headers.get("content-type", ""))
    hashes = {"request body": hashlib.sha256(body).hexdigest()}
    job = service.submit_job(SubmitJobRequest(study, idempotency_key, report, hashes))
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.get("/jobs")
def list_jobs(
    service: Service, page_size: int = DEFAULT_PAGE_SIZE, page_token: str = ""
) -> ListJobsResponse:
    """The caller's jobs, newest first."""
    return service.list_jobs(ListJobsRequest(page_size, page_token))


@router.get("/jobs/{job_id}")
def get_job(service: Service, job_id: str) -> Job:
    """The job as it is now."""
    return service.get_job(JobReference(job_id))


@router.post("/jobs/{job_id}/cancel")
def cancel_job(service: Service, job_id: str) -> Job:
    """Stops a job. One that has ended already stays as it is."""
    return service.cancel_job(JobReference(job_id))


@router.delete("/jobs/{job_id}", status_code=204)
def delete_job(service: Service, job_id: str) -> None:
    """Removes a job that has ended, with its events, study and results."""
    service.delete_job(JobReference(job_id))


def _as_server_sent(events: Iterator[JobEvent | None]) -> Iterator[str]:
    try:
        for event in events:
            yield (
                f"id: {event.sequence}\ndata: {json.dumps(asdict(event))}\n\n" if event else ":\n\n"
            )
    except (UnavailableError, NotFoundError) as error:
        yield f"event: interrupted\ndata: {json.dumps(str(error))}\n\n"


def _returns(content: dict[str, Any]) -> dict[str, Any]:
    return {"response_class": StreamingResponse, "responses": {200: {"content": content}}}


@router.get("/jobs/{job_id}/events", **_returns({"text/event-stream": {}}))
def watch_job(
    service: Service,
    job_id: str,
    after_sequence: int = 0,
    last_event_id: Annotated[int, Header()] = 0,
) -> StreamingResponse:
    """Server-sent events until the job ends; the data of each has `sequence` and `job`."""
    events = service.watch_job(WatchJobRequest(job_id, max(after_sequence, last_event_id)))
    headers = {"X-Accel-Buffering": "no"}
    return StreamingResponse(
        _as_server_sent(events), headers=headers, media_type="text/event-stream"
    )


@router.get("/jobs/{job_id}/files")
def list_files(service: Service, job_id: str, partial: Partial = False) -> ListFilesResponse:
    """The files of a job that has succeeded."""
    return service.list_files(JobReference(job_id, partial))


@router.get("/jobs/{job_id}/files/{name:path}", **_returns(_BYTES))
def download_file(
    service: Service, job_id: str, name: str, partial: Partial = False
) -> StreamingResponse:
    """One file, such as results.json, hazard_curves.csv or report.html."""
    chunks = service.download_file(DownloadFileRequest(job_id, name, partial))
    (file,) = (
        listed for listed in list_files(service, job_id, partial).files if listed.name == name
    )
    return StreamingResponse(
        (chunk.content for chunk in chunks),
        media_type=mimetypes.guess_type(name)[0] or "application/octet-stream",
        # A file holds text from the study, so it gets none of the page's rights.
        headers={"Content-Length": str(file.size_bytes), "Content-Security-Policy": "sandbox"},
    )


@router.put("/models", openapi_extra={"requestBody": {"required": True, "content": _BYTES}})
def register_model(service: Service, body: Body) -> RegisterModelResponse:
    """Keeps a packed source model, for every client that knows its digest."""
    return service.register_model(RegisterModelRequest(body))


@router.get("/models/{digest}")
def has_model(
    service: Service, digest: Annotated[str, Path(pattern="^[0-9a-f]{64}$")]
) -> HasModelResponse:
    """Tells whether studies can refer to a source model by this digest."""
    return service.has_model(HasModelRequest(digest))
