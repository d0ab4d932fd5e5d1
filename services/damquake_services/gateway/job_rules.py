"""The rules for jobs, shared by the gateway service and the gateway in the client's process."""

import hashlib
import secrets
import time
from collections.abc import Iterable, Mapping

from damquake.errors import InputError
from damquake.model.ground_motion import GmmChoice
from damquake.schema.base import Section
from damquake.study import StudyResults
from damquake_services.contracts.gateway import (
    JOB_ID,
    MAX_PAGE_SIZE,
    Job,
    ListJobsRequest,
    PinnedRelease,
    ResultFile,
    now,
)
from damquake_services.contracts.refusals import ConflictError, NotFoundError, ServiceError

_LONGEST_TITLE = 200
_LONGEST_KEY = 200


def new_job_id() -> str:
    return f"{time.time_ns():016x}{secrets.token_hex(8)}"


def pinned_in(section: Section) -> tuple[PinnedRelease, ...]:
    pairs = {
        (part.model, part.release)
        for _, part in section.walk()
        if isinstance(part, GmmChoice) and part.release is not None
    }
    return tuple(PinnedRelease(*pair) for pair in sorted(pairs))


def new_job(job_id: str, client: str, key: str, checked: StudyResults) -> Job:
    title, time_now = checked.study.title, now()
    return Job(
        id=job_id,
        client=client,
        title=title if len(title) <= _LONGEST_TITLE else f"{title[:_LONGEST_TITLE]}...",
        created=time_now,
        updated=time_now,
        idempotency_key=key,
        gmm_releases=pinned_in(checked.study),
    )


def check_key(key: str) -> None:
    if len(key) > _LONGEST_KEY:
        raise InputError(
            f"is too long. Use up to {_LONGEST_KEY} characters.", key="idempotency_key"
        )


def key_reused(job_id: str) -> ConflictError:
    message = f"was used for a different request, which became job {job_id}. Use a new key."
    return ConflictError(message, key="idempotency_key")


def no_such_job(job_id: str) -> NotFoundError:
    return NotFoundError(f"you have no job '{job_id[:64]}'. List your jobs.", key="job_id")


def no_such_file(name: str) -> NotFoundError:
    return NotFoundError(f"the job has no file '{name[:200]}'. List its files.", key="name")


def check_has_results(job: Job, *, partial: bool | None) -> None:
    """Partial results are given only when asked for, so that nobody takes them for whole ones."""
    if job.state == "succeeded" or (partial and job.has_partial_results):
        return
    fix = "Submit the study again." if job.has_ended else "Wait until it has succeeded."
    if job.has_partial_results:
        fix = "Set partial to get the analyses that it finished."
    raise ConflictError(
        f"the job's state is {job.state}, so it has no results. {fix}", key="job_id"
    )


def check_ended(job: Job) -> None:
    if not job.has_ended:
        raise ConflictError(f"the job is {job.state}. Cancel it first.", key="job_id")


def raise_unless_succeeded(job: Job) -> None:
    """Raises what a run of the study in this process would have."""
    if job.problems:
        raise InputError(job.problems)
    if job.state != "succeeded":
        raise ServiceError(
            f"job {job.id} " + (f"failed: {job.failure}" if job.failure else f"was {job.state}.")
        )


def page_of(ids: Iterable[str], request: ListJobsRequest) -> tuple[list[str], str]:
    """The ids on a page, and the token of the next."""
    if not 1 <= request.page_size <= MAX_PAGE_SIZE:
        raise InputError(f"is out of range. Give 1 to {MAX_PAGE_SIZE}.", key="page_size")
    token = request.page_token
    if token and not JOB_ID.fullmatch(token):
        raise InputError("is not one of ours. Pass on next_page_token as it is.", key="page_token")
    rest = sorted((job_id for job_id in ids if not token or job_id < token), reverse=True)
    page = rest[: request.page_size]
    return page, page[-1] if len(rest) > len(page) else ""


def index_of(files: Mapping[str, bytes]) -> tuple[ResultFile, ...]:
    return tuple(
        ResultFile(name, len(content), hashlib.sha256(content).hexdigest())
        for name, content in sorted(files.items())
    )
