"""The gateway's calls, as one client makes them."""

import hashlib
import logging
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace

from damquake.study import Study, StudyResults
from damquake_services.contracts.coordination import QueuedJob
from damquake_services.contracts.gateway import (
    CheckStudyRequest,
    CheckStudyResponse,
    ContentChunk,
    DeleteJobResponse,
    DownloadFileRequest,
    Job,
    JobEvent,
    JobReference,
    ListFilesResponse,
    ListJobsRequest,
    ListJobsResponse,
    SubmitJobRequest,
    WatchJobRequest,
)
from damquake_services.contracts.national_model import (
    HasModelRequest,
    HasModelResponse,
    RegisterModelRequest,
    RegisterModelResponse,
)
from damquake_services.contracts.refusals import ConflictError, UnavailableError
from damquake_services.gateway import job_rules, limits
from damquake_services.gateway.admission import Admission
from damquake_services.gateway.compose import check_study
from damquake_services.gateway.job_store import JobStore
from damquake_services.peers import Peers
from damquake_services.runtime import metrics
from damquake_services.runtime.directory import Directory
from damquake_services.runtime.job_log import Bells
from damquake_services.runtime.logs import current_job
from damquake_services.runtime.releases import check_not_retiring
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.wire import codec

_SMALL_JOB_SITES = 10
_USUAL_MESSAGE_BYTES = 4_000_000

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class GatewayService:
    """Every subject in NATS holds the client's name, so another's job cannot even be looked up."""

    store: JobStore
    admission: Admission
    peers: Peers
    directory: Directory
    bells: Bells
    settings: Settings
    stopping: threading.Event
    client: str = ""

    def for_client(self, client: str) -> "GatewayService":
        return replace(self, client=client)

    def _checked(self, study: Study) -> StudyResults:
        checked = check_study(study, self.peers)
        check_not_retiring(job_rules.pinned_in(checked.study), self.directory)
        return checked

    def check_study(self, request: CheckStudyRequest) -> CheckStudyResponse:
        limits.checked_site_count(request.study, self.settings)
        checked = self._checked(request.study)
        return CheckStudyResponse(checked.study, checked.warnings, checked.notices)

    def submit_job(self, request: SubmitJobRequest) -> Job:
        key = request.idempotency_key
        job_rules.check_key(key)
        digest = hashlib.sha256(codec.encode(request)).hexdigest()
        # Before the key is looked up, so that a twin that took the last place is found.
        has_room = self.admission.has_room(self.client)
        if earlier := self.admission.job_under(self.client, key, digest):
            return earlier
        is_small = limits.checked_site_count(request.study, self.settings) <= _SMALL_JOB_SITES
        if not has_room:
            raise limits.queue_full(self.settings.max_queued_jobs)
        checked = self._checked(request.study)
        new = job_rules.new_job(job_rules.new_job_id(), self.client, key, checked)
        pinned = replace(request, study=checked.study)
        job = self.admission.accept(QueuedJob(new, digest), pinned, is_small=is_small)
        if job.id == new.id:
            current_job.set(job.id)
            metrics.JOBS.labels("queued").inc()
            _log.info("accepted from %s", self.client)
        return job

    def _job(self, job_id: str) -> Job:
        job = self.store.log.get(self.client, job_id)
        if job is None:
            raise job_rules.no_such_job(job_id)
        return job

    def _with_results(self, request: JobReference | DownloadFileRequest) -> Job:
        job = self._job(request.job_id)
        job_rules.check_has_results(job, partial=request.partial)
        return job

    def get_job(self, request: JobReference) -> Job:
        return self._job(request.job_id)

    def list_jobs(self, request: ListJobsRequest) -> ListJobsResponse:
        ids, token = job_rules.page_of(self.store.log.ids(self.client), request)
        jobs = (self.store.log.get(self.client, job_id) for job_id in ids)
        return ListJobsResponse(tuple(job for job in jobs if job), token)

    def watch_job(self, request: WatchJobRequest) -> Iterator[JobEvent | None]:
        """Yields None while there is no new event, so that the transport can test the caller."""
        self._job(request.job_id)
        return self._events(request)

    def _events(self, request: WatchJobRequest) -> Iterator[JobEvent | None]:
        with self.bells.of(request.job_id) as wait:
            for event in self.store.log.events(self.client, request.job_id):
                if event is None:
                    if self.stopping.is_set():
                        raise UnavailableError("the gateway is stopping. Watch again.")
                    self._job(request.job_id)
                    yield None
                    wait()
                    continue
                if event.sequence > request.after_sequence:
                    yield event
                if event.job.has_ended:
                    return

    def cancel_job(self, request: JobReference) -> Job:
        before = self._job(request.job_id)
        job = self.store.log.change(
            self.client, before.id, lambda job: replace(job, state="cancelled")
        )
        if job is None:
            raise job_rules.no_such_job(request.job_id)
        if job.state == "cancelled" and not before.has_ended:
            metrics.JOBS.labels("cancelled").inc()
            self.store.dequeue(job)
        return job

    def delete_job(self, request: JobReference) -> DeleteJobResponse:
        job = self._job(request.job_id)
        job_rules.check_ended(job)
        self.store.delete(job)
        current_job.set(job.id)
        _log.info("deleted by %s", self.client)
        return DeleteJobResponse()

    def get_results(self, request: JobReference) -> StudyResults:
        job = self._with_results(request)
        if self.store.results_size(job) > _USUAL_MESSAGE_BYTES:
            raise ConflictError("the results are over 4 MB. Use StreamResults.", key="job_id")
        return codec.decode(StudyResults, b"".join(self.store.results(job)))

    def stream_results(self, request: JobReference) -> Iterator[ContentChunk]:
        return map(ContentChunk, self.store.results(self._with_results(request)))

    def list_files(self, request: JobReference) -> ListFilesResponse:
        return self.store.index(self._with_results(request))

    def download_file(self, request: DownloadFileRequest) -> Iterator[ContentChunk]:
        job = self._with_results(request)
        if all(file.name != request.name for file in self.store.index(job).files):
            raise job_rules.no_such_file(request.name)
        return map(ContentChunk, self.store.file(job, request.name))

    def has_model(self, request: HasModelRequest) -> HasModelResponse:
        return self.peers.sources.has_model(request)

    def register_model(self, request: RegisterModelRequest) -> RegisterModelResponse:
        return self.peers.sources.register_model(request)
