"""The gateway's calls with no server: jobs run in a thread, and last as long as this object."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

from damquake.errors import InputError
from damquake.study import Study, StudyResults
from damquake_services.contracts.gateway import (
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
    now,
)
from damquake_services.gateway import job_rules
from damquake_services.gateway.compose import check_study
from damquake_services.gateway.files import run_job
from damquake_services.gateway.study_run import StopRunError
from damquake_services.peers import Peers


class _CancelledError(StopRunError):
    pass


@dataclass
class _Entry:
    request: SubmitJobRequest
    history: list[Job]
    results: StudyResults | None = None
    files: dict[str, bytes] = field(default_factory=dict)


def _content(request: SubmitJobRequest) -> tuple[object, ...]:
    return request.study.model_dump_json(), request.report, request.input_sha256


class InProcessGateway:
    def __init__(self, peers: Peers) -> None:
        self._peers = peers
        self._entries: dict[str, _Entry] = {}
        self._changed = threading.Condition()
        self._runner = ThreadPoolExecutor(1, "job")  # One job uses every core.

    def submit_job(self, request: SubmitJobRequest) -> Job:
        key = request.idempotency_key
        job_rules.check_key(key)
        checked = check_study(request.study, self._peers)
        with self._changed:
            for job_id, earlier in self._entries.items():
                if key and earlier.request.idempotency_key == key:
                    if _content(earlier.request) != _content(request):
                        raise job_rules.key_reused(job_id)
                    return earlier.history[-1]
            job = job_rules.new_job(job_rules.new_job_id(), "local", key, checked)
            entry = self._entries[job.id] = _Entry(request, [job])
        self._runner.submit(self._run, entry, checked.study)
        return job

    def _change(self, entry: _Entry, **changes: Any) -> Job:
        with self._changed:
            last = entry.history[-1]
            if not last.has_ended and replace(last, **changes) != last:
                entry.history.append(replace(last, updated=now(), **changes))
                self._changed.notify_all()
            return entry.history[-1]

    def _run(self, entry: _Entry, study: Study) -> None:
        def progress(step: str, fraction: float) -> None:
            told = {"step": step, "step_fraction": round(fraction, 2)}
            if self._change(entry, state="running", attempt=1, **told).has_ended:
                raise _CancelledError

        def keep(results: StudyResults, files: dict[str, bytes]) -> None:
            entry.results, entry.files = results, files

        def fail(**reason: Any) -> None:
            is_partial = entry.results is not None
            self._change(entry, state="failed", has_partial_results=is_partial, **reason)

        try:
            progress("", 0.0)
            results = run_job(replace(entry.request, study=study), self._peers, progress, keep)
        except _CancelledError:
            pass
        except InputError as error:
            fail(failure="the study has mistakes.", problems=error.problems)
        except Exception as error:
            fail(failure=f"{type(error).__name__}: {error}")
        else:
            done = {"step": "", "step_fraction": 1.0}
            self._change(entry, state="succeeded", warnings=results.warnings, **done)

    def _entry(self, job_id: str) -> _Entry:
        if job_id not in self._entries:
            raise job_rules.no_such_job(job_id)
        return self._entries[job_id]

    def _with_results(self, request: JobReference | DownloadFileRequest) -> _Entry:
        entry = self._entry(request.job_id)
        job_rules.check_has_results(entry.history[-1], partial=request.partial)
        return entry

    def get_job(self, request: JobReference) -> Job:
        return self._entry(request.job_id).history[-1]

    def list_jobs(self, request: ListJobsRequest) -> ListJobsResponse:
        with self._changed:
            ids, token = job_rules.page_of(self._entries, request)
            return ListJobsResponse(
                tuple(self._entries[job_id].history[-1] for job_id in ids), token
            )

    def watch_job(self, request: WatchJobRequest) -> Iterator[JobEvent]:
        history, seen = self._entry(request.job_id).history, 0
        while not seen or not history[seen - 1].has_ended:
            with self._changed:
                while len(history) == seen:
                    self._changed.wait()
            seen += 1
            if seen > request.after_sequence:
                yield JobEvent(seen, history[seen - 1])

    def cancel_job(self, request: JobReference) -> Job:
        return self._change(self._entry(request.job_id), state="cancelled")

    def delete_job(self, request: JobReference) -> DeleteJobResponse:
        with self._changed:
            job_rules.check_ended(self.get_job(request))
            del self._entries[request.job_id]
        return DeleteJobResponse()

    def results(self, request: JobReference) -> StudyResults:
        results = self._with_results(request).results
        assert results is not None
        return results

    def list_files(self, request: JobReference) -> ListFilesResponse:
        return ListFilesResponse(job_rules.index_of(self._with_results(request).files))

    def download_file(self, request: DownloadFileRequest) -> Iterator[ContentChunk]:
        files = self._with_results(request).files
        if request.name not in files:
            raise job_rules.no_such_file(request.name)
        yield ContentChunk(files[request.name])

    def close(self) -> None:
        for entry in list(self._entries.values()):
            self._change(entry, state="cancelled")
        self._runner.shutdown()
