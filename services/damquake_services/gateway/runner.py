"""Runs the jobs that this gateway takes from the queue."""

import logging
import threading
import time
from dataclasses import dataclass, replace
from typing import Any

from damquake.errors import InputError
from damquake.study import StudyResults
from damquake_services.contracts.coordination import QueuedJob
from damquake_services.contracts.gateway import Job
from damquake_services.contracts.refusals import ServiceError, UnavailableError
from damquake_services.gateway.admission import Admission
from damquake_services.gateway.blocks import BlockQueue, QueuedHazard
from damquake_services.gateway.files import run_job
from damquake_services.gateway.job_rules import pinned_in
from damquake_services.gateway.job_store import JobStore
from damquake_services.gateway.study_run import StopRunError
from damquake_services.peers import Peers
from damquake_services.runtime import metrics
from damquake_services.runtime.logs import current_job
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.status import fitting, reason_of
from damquake_services.runtime.wire import codec
from damquake_services.runtime.work_queue import SupersededError

_PROGRESS_INTERVAL_S = 0.25
# An event must fit into one NATS message of 1 MB.
_EVENT_TEXT_BYTES = 400_000

_log = logging.getLogger(__name__)


class _EndedElsewhereError(StopRunError):
    """The job was cancelled."""


class _HandOverError(StopRunError):
    """This gateway is stopping."""


@dataclass(frozen=True)
class _JobPeers:
    shared: Peers
    hazard: QueuedHazard

    def __getattr__(self, name: str) -> Any:
        return getattr(self.shared, name)


def _fitting_warnings(warnings: tuple[str, ...]) -> tuple[str, ...]:
    room = _EVENT_TEXT_BYTES
    for index, warning in enumerate(warnings):
        if (room := room - len(warning.encode()) - 8) < 0:
            return (*warnings[:index], f"{len(warnings) - index} more are in results.json.")
    return warnings


class _Attempt:
    """One gateway's attempt at a job. It may write only until a later attempt begins."""

    def __init__(self, store: JobStore, job: Job, stopping: threading.Event) -> None:
        self._store, self._stopping, self.job = store, stopping, job
        self._step, self._told_at = "", 0.0
        self.has_stored_results = False

    def keep(self, results: StudyResults, files: dict[str, bytes]) -> None:
        self._store.put_results(self.job, results, files)
        self.has_stored_results = True

    def write(self, **changes: Any) -> None:
        own = self.job
        job = self._store.log.change(
            own.client,
            own.id,
            lambda job: replace(job, **changes) if job.attempt == own.attempt else job,
        )
        if job is not None and job.attempt != own.attempt:
            raise SupersededError
        if job is None or job.state == "cancelled":
            raise _EndedElsewhereError
        self.job = job

    def progress(self, step: str, fraction: float) -> None:
        if self._stopping.is_set():
            raise _HandOverError
        is_new, self._step = step != self._step, step
        if is_new or time.monotonic() - self._told_at > _PROGRESS_INTERVAL_S:
            so_far = 0.0 if is_new else self.job.step_fraction
            self.write(step=step, step_fraction=max(round(fraction, 2), so_far))
            self._told_at = time.monotonic()

    def tick(self, fraction: float) -> None:
        self.progress(self._step, fraction)


class JobRunner:
    def __init__(
        self,
        store: JobStore,
        admission: Admission,
        blocks: BlockQueue,
        peers: Peers,
        settings: Settings,
        stopping: threading.Event,
    ) -> None:
        self._store, self._admission = store, admission
        self._blocks, self._peers = blocks, peers
        self._settings, self._stopping = settings, stopping

    def handle(self, content: bytes, delivery: int) -> float | None:
        queued = codec.decode(QueuedJob, content)
        current_job.set(queued.job.id)
        if self._stopping.is_set():
            return 0.0
        job = self._take_up(queued)
        if job is None or job.has_ended:
            return None
        _log.info("attempt %d begins", job.attempt)
        attempt = _Attempt(self._store, job, self._stopping)
        hazard = QueuedHazard(self._peers, self._blocks, job, attempt.tick)
        try:
            delay_s = self._settle(attempt, _JobPeers(self._peers, hazard))
        except _EndedElsewhereError:
            delay_s = None
        except SupersededError:
            self._store.discard_results(job.id, job.attempt)
            raise
        if delay_s is None:
            has_results = attempt.job.state == "succeeded" or attempt.job.has_partial_results
            kept = job.attempt if has_results else 0
            for number in set(range(1, job.attempt + 1)) - {kept}:
                self._store.discard_results(job.id, number)
            hazard.clean_up()
        return delay_s

    def _take_up(self, queued: QueuedJob) -> Job | None:
        if not self._admission.begin(queued):
            self._store.withdraw(queued.job)
            return None
        return self._store.log.change(
            queued.job.client,
            queued.job.id,
            lambda job: replace(
                job,
                state="running",
                attempt=job.attempt + 1,
                lost_attempts=job.lost_attempts + (job.state == "running"),
            ),
        )

    def _settle(self, attempt: _Attempt, peers: _JobPeers) -> float | None:
        """Ends the job, or returns it to the queue with a delay."""
        most, lost = self._settings.max_attempts, attempt.job.lost_attempts
        ending: dict[str, Any] = {"state": "failed"}
        try:
            if lost >= most:
                raise ServiceError(f"its gateway died {lost} times. It may need more memory.")
            warnings = _fitting_warnings(self._compute(attempt, peers))
            ending = {"state": "succeeded", "warnings": warnings, "step": "", "step_fraction": 1.0}
        except (SupersededError, _EndedElsewhereError):
            raise
        except _HandOverError:
            attempt.write(state="queued")
            _log.info("handed back to the queue")
            return 0.0
        except InputError as error:
            ending["problems"] = fitting(error.problems, _EVENT_TEXT_BYTES)
            ending["failure"] = "the study has mistakes."
        except Exception as error:
            _log.warning("%s", reason_of(error), exc_info=not isinstance(error, ServiceError))
            if isinstance(error, UnavailableError) and lost + 1 < most:
                attempt.write(state="queued", lost_attempts=lost + 1)
                return float(2**lost)
            ending["failure"] = reason_of(error)[:2000]
        if ending["state"] == "failed":
            ending["has_partial_results"] = attempt.has_stored_results
        attempt.write(**ending)
        metrics.JOBS.labels(ending["state"]).inc()
        _log.info("%s", ending["state"])
        return None

    def _compute(self, attempt: _Attempt, peers: _JobPeers) -> tuple[str, ...]:
        request = self._store.request(attempt.job)
        attempt.write(gmm_releases=pinned_in(request.study))
        return run_job(request, peers, attempt.progress, attempt.keep).warnings
