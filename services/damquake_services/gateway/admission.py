"""How a checked study becomes a job: once for each key, and never beyond its client's limit.

The study is stored under a new id, the job takes a place on the queue, and only then does it claim
its key. So a refusal leaves nothing behind, and whoever takes the job from the queue can do the
last step for a gateway that died before it.
"""

import threading

from damquake_services.contracts.coordination import KeyClaim, QueuedJob
from damquake_services.contracts.gateway import Job, SubmitJobRequest
from damquake_services.contracts.refusals import UnavailableError
from damquake_services.gateway import job_rules, limits
from damquake_services.gateway.job_store import JobStore


class Admission:
    def __init__(self, store: JobStore, max_queued_jobs: int) -> None:
        self._store, self._max_queued_jobs = store, max_queued_jobs
        # JetStream settles races between gateways. Within one, taking turns saves the retries.
        self._turns: dict[str, threading.Lock] = {}

    def job_under(self, client: str, key: str, request_sha256: str) -> Job | None:
        """The job that was already made from this request. A different one is refused."""
        claim = self._store.claim_of(client, key) if key else None
        if claim is None:
            return None
        if claim.request_sha256 != request_sha256:
            raise job_rules.key_reused(claim.job_id)
        # The queue is read first, because a job leaves it only when its log has begun.
        if queued := self._store.queued(client, claim.job_id):
            self.begin(queued)
        return self._store.log.get(client, claim.job_id)

    def has_room(self, client: str) -> bool:
        """An early test, to avoid checking a study that could not be queued anyway."""
        return self._store.unfinished_count(client) < self._max_queued_jobs

    def accept(self, queued: QueuedJob, request: SubmitJobRequest, *, is_small: bool) -> Job:
        """Returns this job, or that of an identical request which claimed the same key first."""
        job = queued.job
        self._store.put_request(job, request)
        with self._turns.setdefault(job.client, threading.Lock()):
            has_place = self._store.enqueue(queued, self._max_queued_jobs, is_small=is_small)
            if has_place and self.begin(queued):
                return job
        self._store.withdraw(job)
        if twin := self.job_under(job.client, job.idempotency_key, queued.request_sha256):
            return twin
        if not has_place:
            raise limits.queue_full(self._max_queued_jobs)
        raise UnavailableError("the earlier job of this key is being deleted. Submit again.")

    def begin(self, queued: QueuedJob) -> bool:
        """Writes a queued job's first event, unless another job has its key. It may be repeated."""
        job, store = queued.job, self._store
        if store.log.get(job.client, job.id):
            return True
        if not store.has_request(job):  # It was withdrawn or deleted.
            return False
        claim = KeyClaim(job.id, queued.request_sha256)
        if job.idempotency_key and store.claim(job.client, job.idempotency_key, claim) != claim:
            return False
        store.log.begin(job)
        return True
