"""A job's study, results and idempotency key in JetStream, and its place in the queue."""

import hashlib
from collections.abc import Iterator, Mapping

from damquake.study.results import StudyResults
from damquake_services.contracts.coordination import KeyClaim
from damquake_services.contracts.gateway import Job, ListFilesResponse, SubmitJobRequest
from damquake_services.gateway.job_rules import index_of
from damquake_services.runtime import subjects
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.job_log import JobLog
from damquake_services.runtime.objects import DamagedError, Objects
from damquake_services.runtime.wire import codec


def _key_subject(client: str, key: str) -> str:
    return f"{subjects.KEYS}.{client}.{hashlib.sha256(key.encode()).hexdigest()}"


class JobStore:
    """Each attempt writes under its own number, so one that was superseded overwrites nothing."""

    def __init__(self, bus: Bus) -> None:
        self._bus, self._objects = bus, Objects(bus, subjects.RESULTS_BUCKET)
        self.log = JobLog(bus)

    def claim_of(self, client: str, key: str) -> KeyClaim | None:
        stored = self._bus.last(subjects.KEYS_STREAM, _key_subject(client, key))
        return codec.decode(KeyClaim, stored.content) if stored else None

    def claim(self, client: str, key: str, claim: KeyClaim) -> KeyClaim:
        """Returns the claim that holds: this one, or an earlier."""
        while not self._bus.append(_key_subject(client, key), codec.encode(claim), after=0):
            if earlier := self.claim_of(client, key):
                return earlier
        return claim

    def unfinished_count(self, client: str) -> int:
        return len(self._bus.subjects_of(subjects.JOBS_STREAM, f"{subjects.JOBS}.*.{client}.*"))

    def accept(self, job: Job, request: SubmitJobRequest, *, is_small: bool) -> None:
        """Once the job is on the queue it will run, even if this gateway dies on the next line."""
        self._objects.put(f"{job.id}/request", codec.encode(request))
        subject = f"{subjects.JOBS}.{'small' if is_small else 'large'}.{job.client}.{job.id}"
        while not self._bus.append(subject, codec.encode(job), after=0):
            # It is there from an earlier try, unless a cluster is still deciding on that one.
            if self._bus.last(subjects.JOBS_STREAM, subject) or self.log.get(job.client, job.id):
                break
        self.log.begin(job)

    def dequeue(self, job: Job) -> None:
        self._bus.purge(subjects.JOBS_STREAM, f"{subjects.JOBS}.*.{job.client}.{job.id}")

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
        self._objects.put(f"{folder}/results", codec.encode(results))
        for name, content in files.items():
            self._objects.put(f"{folder}/files/{name}", content)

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
        self.dequeue(job)
        self._objects.delete(f"{job.id}/request")
        for attempt in range(1, job.attempt + 1):
            self.discard_results(job.id, attempt)
        if job.idempotency_key:
            self._bus.purge(subjects.KEYS_STREAM, _key_subject(job.client, job.idempotency_key))
        self.log.erase(job.client, job.id)
