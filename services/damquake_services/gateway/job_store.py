"""A job's study, results and idempotency key in JetStream, and its place in the queue."""

import hashlib
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

from damquake.study import StudyResults
from damquake_services.contracts.coordination import KeyClaim, QueuedJob
from damquake_services.contracts.gateway import Job, ListFilesResponse, SubmitJobRequest
from damquake_services.contracts.refusals import UnavailableError
from damquake_services.gateway.job_rules import index_of
from damquake_services.runtime import subjects
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.job_log import JobLog
from damquake_services.runtime.objects import DamagedError, Objects
from damquake_services.runtime.stubs import Patience
from damquake_services.runtime.wire import codec

_WRITES_AT_ONCE = 4


def _key_subject(client: str, key: str) -> str:
    return f"{subjects.KEYS}.{client}.{hashlib.sha256(key.encode()).hexdigest()}"


def _queue_subject(client: str, job_id: str = "*", size: str = "*") -> str:
    return f"{subjects.JOBS}.{size}.{client}.{job_id}"


class JobStore:
    """Each attempt writes under its own number, so one that was superseded overwrites nothing."""

    def __init__(self, bus: Bus) -> None:
        self._bus, self._objects = bus, Objects(bus, subjects.RESULTS_BUCKET)
        self.log = JobLog(bus)

    def claim_of(self, client: str, key: str) -> KeyClaim | None:
        stored = self._bus.last(subjects.KEYS_STREAM, _key_subject(client, key))
        return codec.decode(KeyClaim, stored.content) if stored else None

    def claim(self, client: str, key: str, claim: KeyClaim) -> KeyClaim:
        """Claims an idempotency key. Returns the claim that won, which may be an earlier one."""
        held = self._bus.first(subjects.KEYS_STREAM, _key_subject(client, key), codec.encode(claim))
        return codec.decode(KeyClaim, held)

    def unfinished_count(self, client: str) -> int:
        return len(self._bus.subjects_of(subjects.JOBS_STREAM, _queue_subject(client)))

    def enqueue(self, queued: QueuedJob, most: int, *, is_small: bool) -> bool:
        """Queues the job durably. Returns False if the client already has `most` jobs queued.

        The write holds only if no job of the client's was added since they were counted.
        """
        job, stream = queued.job, subjects.JOBS_STREAM
        subject = _queue_subject(job.client, job.id, "small" if is_small else "large")
        clients_jobs, patience = _queue_subject(job.client), Patience(self._bus.settings.retry_s)
        while True:
            newest = self._bus.last(stream, clients_jobs)
            unfinished = self._bus.subjects_of(stream, clients_jobs)
            if subject in unfinished or self.log.get(job.client, job.id):
                return True  # By an earlier try, whose answer was lost.
            if len(unfinished) >= most:
                return False
            after = newest.sequence if newest else 0
            if self._bus.append(subject, codec.encode(queued), after, among=clients_jobs):
                return True
            patience.wait_or_raise(UnavailableError("the queue is too busy. Submit again."))

    def queued(self, client: str, job_id: str) -> QueuedJob | None:
        stored = self._bus.last(subjects.JOBS_STREAM, _queue_subject(client, job_id))
        return codec.decode(QueuedJob, stored.content) if stored else None

    def dequeue(self, job: Job) -> None:
        self._bus.purge(subjects.JOBS_STREAM, _queue_subject(job.client, job.id))

    def withdraw(self, job: Job) -> None:
        """Removes a job that has not begun: its request and its place in the queue."""
        self._objects.delete(f"{job.id}/request")
        self.dequeue(job)

    def put_request(self, job: Job, request: SubmitJobRequest) -> None:
        self._objects.put(f"{job.id}/request", codec.encode(request))

    def has_request(self, job: Job) -> bool:
        return self._objects.size_of(f"{job.id}/request") is not None

    def request(self, job: Job) -> SubmitJobRequest:
        content = self._objects.get(f"{job.id}/request")
        if content is None:
            raise DamagedError("the job's study is missing from the store.")
        return codec.decode(SubmitJobRequest, content)

    def put_results(self, job: Job, results: StudyResults, files: Mapping[str, bytes]) -> None:
        folder = f"{job.id}/{job.attempt}"
        # The index comes first, so that whatever a crash leaves can be found and deleted.
        self._objects.put(f"{folder}/index", codec.encode(ListFilesResponse(index_of(files))))
        contents = {f"{folder}/files/{name}": content for name, content in files.items()}
        contents[f"{folder}/results"] = codec.encode(results)
        # Each write waits for the disk, and meanwhile another can be sent.
        with ThreadPoolExecutor(_WRITES_AT_ONCE) as pool:
            writes = [
                pool.submit(copy_context().run, self._objects.put, name, content)
                for name, content in contents.items()
            ]
            try:
                for write in writes:
                    write.result()
            finally:
                pool.shutdown(cancel_futures=True)

    def index(self, job: Job) -> ListFilesResponse:
        chunks = self._objects.chunks(f"{job.id}/{job.attempt}/index")
        return codec.decode(ListFilesResponse, b"".join(chunks))

    def results_size(self, job: Job) -> int:
        return self._objects.size_of(f"{job.id}/{job.attempt}/results") or 0

    def results(self, job: Job) -> Iterator[bytes]:
        return self._objects.chunks(f"{job.id}/{job.attempt}/results")

    def file(self, job: Job, name: str) -> Iterator[bytes]:
        return self._objects.chunks(f"{job.id}/{job.attempt}/files/{name}")

    def discard_results(self, job_id: str, attempt: int) -> None:
        folder = f"{job_id}/{attempt}"
        try:
            index = self._objects.get(f"{folder}/index")
        except DamagedError:
            index = None
        for file in codec.decode(ListFilesResponse, index).files if index else ():
            self._objects.delete(f"{folder}/files/{file.name}")
        self._objects.delete(f"{folder}/results")
        self._objects.delete(f"{folder}/index")

    def delete(self, job: Job) -> None:
        """The events go last, so that a deletion that broke off can be repeated."""
        self.withdraw(job)
        for attempt in range(1, job.attempt + 1):
            self.discard_results(job.id, attempt)
        claim = self.claim_of(job.client, job.idempotency_key)
        if claim and claim.job_id == job.id:  # By the time of a repeat, it may be a new job's.
            self._bus.purge(subjects.KEYS_STREAM, _key_subject(job.client, job.idempotency_key))
        self.log.erase(job.client, job.id)
