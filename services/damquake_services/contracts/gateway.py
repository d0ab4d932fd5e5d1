"""The gateway's interface: studies as jobs."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, Protocol

from damquake.errors import Problem
from damquake.notices import Notice
from damquake.study import Study, StudyResults
from damquake_services.contracts.national_model import (
    HasModelRequest,
    HasModelResponse,
    RegisterModelRequest,
    RegisterModelResponse,
)

JobState = Literal["queued", "running", "succeeded", "failed", "cancelled"]

DEFAULT_PAGE_SIZE = 50
MAX_PAGE_SIZE = 500
JOB_ID = re.compile("[0-9a-f]{32}")


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds")


@dataclass(frozen=True)
class PinnedRelease:
    """A ground-motion model as a job uses it from start to end."""

    model: str
    """The model's name."""
    release: int
    """Its release."""


@dataclass(frozen=True)
class Job:
    """A study that was accepted, and how far it has come."""

    id: str
    """Names the job in every other call. Later jobs sort after earlier ones."""
    client: str
    """The client that submitted it, which alone can see it."""
    title: str
    """The study's title."""
    created: str
    """When it was accepted, as RFC 3339 in UTC."""
    updated: str
    """When it last changed, as RFC 3339 in UTC."""
    state: JobState = "queued"
    """Succeeded, failed and cancelled are final."""
    idempotency_key: str = ""
    """The key that it was submitted with."""
    step: str = ""
    """The part of the study that is being worked on, such as hazard."""
    step_fraction: float = 0.0
    """How much of that step is done, from 0 to 1."""
    attempt: int = 0
    """How many times a gateway has taken it up."""
    lost_attempts: int = 0
    """How many of those ended because a gateway died or a service stayed away."""
    gmm_releases: tuple[PinnedRelease, ...] = ()
    """The releases that were fixed at submission."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know; complete once it has succeeded."""
    failure: str = ""
    """Why it failed."""
    problems: tuple[Problem, ...] = ()
    """If it failed because of mistakes in the study: each with its key."""
    has_partial_results: bool = False
    """Whether it failed after finishing some analyses. Ask for their files with `partial`."""

    @property
    def has_ended(self) -> bool:
        return self.state not in ("queued", "running")


@dataclass(frozen=True)
class JobEvent:
    """One change of a job."""

    sequence: int
    """Counts the job's events from 1, without gaps."""
    job: Job
    """The job after the change."""
    format_version: int = 1
    """The version of the job store that wrote it."""


@dataclass(frozen=True)
class CheckStudyRequest:
    """Asks for every mistake that can be found without computing."""

    study: Study
    """The study, with the content of every file in place of its name."""


@dataclass(frozen=True)
class CheckStudyResponse:
    """A study in which no mistake was found."""

    study: Study
    """The study with every GMM's release pinned."""
    warnings: tuple[str, ...] = ()
    """The message of each notice."""
    notices: tuple[Notice, ...] = ()
    """What a reviewer should know, the gravest first."""


@dataclass(frozen=True)
class SubmitJobRequest:
    """Asks for a study to be run."""

    study: Study
    """The study, with the content of every file in place of its name."""
    idempotency_key: str = ""
    """Sending the same request under the same key again returns the first job."""
    report: bool = True
    """Whether to write report.html; true unless given."""
    input_sha256: dict[str, str] = field(default_factory=dict)
    """For the manifest: the hash of each file that the study was read from."""
    reuse: StudyResults | None = None
    """Earlier results, from which every analysis whose inputs have not changed is taken."""


@dataclass(frozen=True)
class JobReference:
    """Names one of the caller's jobs."""

    job_id: str
    """The job's id."""
    partial: bool | None = None
    """Whether the partial results of a failed job will do."""


@dataclass(frozen=True)
class ListJobsRequest:
    """Asks for a page of the caller's jobs, newest first."""

    page_size: int = DEFAULT_PAGE_SIZE
    """From 1 to 500; 50 unless given."""
    page_token: str = ""
    """The next_page_token of the page before."""


@dataclass(frozen=True)
class ListJobsResponse:
    """A page of jobs."""

    jobs: tuple[Job, ...]
    """Newest first."""
    next_page_token: str = ""
    """Empty on the last page."""


@dataclass(frozen=True)
class WatchJobRequest:
    """Asks for a job's events, past and future, until it ends."""

    job_id: str
    """The job's id."""
    after_sequence: int = 0
    """The last event that the caller has seen; 0 replays all."""


@dataclass(frozen=True)
class DeleteJobResponse:
    """The job, its events, its study and its results are gone."""


@dataclass(frozen=True)
class ResultFile:
    """One file of a job's results folder."""

    name: str
    """Its path within the folder, such as hazard_curves.csv."""
    size_bytes: int
    """Its length."""
    sha256: str
    """Its hash, in hexadecimal."""


@dataclass(frozen=True)
class ListFilesResponse:
    """The results folder of a job."""

    files: tuple[ResultFile, ...]
    """In order of name."""


@dataclass(frozen=True)
class DownloadFileRequest:
    """Asks for one file of a job that has succeeded."""

    job_id: str
    """The job's id."""
    name: str
    """The file's path within the folder."""
    partial: bool | None = None
    """Whether the partial results of a failed job will do."""


@dataclass(frozen=True)
class ContentChunk:
    """A piece of something that may be too large for one message."""

    content: bytes
    """The next bytes, at most 1 MiB."""


class GatewayApi(Protocol):
    """Runs whole studies as durable jobs. A client sees only its own."""

    def check_study(self, request: CheckStudyRequest) -> CheckStudyResponse:
        """Makes the checks of a submission, and starts no job."""

    def submit_job(self, request: SubmitJobRequest) -> Job:
        """Checks a study, pins its GMM releases, and stores it before answering."""

    def get_job(self, request: JobReference) -> Job:
        """The job as it is now."""

    def list_jobs(self, request: ListJobsRequest) -> ListJobsResponse:
        """The caller's jobs, page by page."""

    def watch_job(self, request: WatchJobRequest) -> Iterator[JobEvent]:
        """The job's events in order. The stream closes when the job has ended."""

    def cancel_job(self, request: JobReference) -> Job:
        """Stops a job. One that has ended already stays as it is."""

    def delete_job(self, request: JobReference) -> DeleteJobResponse:
        """Removes a job that has ended, with all that belongs to it."""

    def get_results(self, request: JobReference) -> StudyResults:
        """The results in one message, if they are under 4 MB."""

    def stream_results(self, request: JobReference) -> Iterator[ContentChunk]:
        """The results, of any size: the chunks joined are one serialised StudyResults."""

    def list_files(self, request: JobReference) -> ListFilesResponse:
        """The files that `damquake run` would have written."""

    def download_file(self, request: DownloadFileRequest) -> Iterator[ContentChunk]:
        """One of those files."""

    def has_model(self, request: HasModelRequest) -> HasModelResponse:
        """Tells whether studies can refer to a published source model by its digest."""

    def register_model(self, request: RegisterModelRequest) -> RegisterModelResponse:
        """Keeps a packed source model, for every client that knows its digest."""
