"""Runs studies from Python."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from damquake.errors import InputError
from damquake.study import Study, StudyResults
from damquake_services.contracts import gateway as api
from damquake_services.contracts.refusals import ServiceError, UnavailableError
from damquake_services.gateway.compose import check_study, run_study
from damquake_services.gateway.study_run import Progress, no_progress
from damquake_services.local import LocalServices

if TYPE_CHECKING:
    from damquake.reading.inputs import StudyInput

StudyOrPath = Study | str | os.PathLike[str]
ResultsOrFolder = StudyResults | str | os.PathLike[str]
JobOrId = api.Job | str

_POLL_S = 0.25


def _id_of(job: JobOrId) -> str:
    return job.id if isinstance(job, api.Job) else job


def _reference(job: JobOrId, partial: bool = False) -> api.JobReference:
    # Left unset where it is false, because an older server refuses fields that it does not know.
    return api.JobReference(_id_of(job), partial or None)


def earlier_results(reuse: ResultsOrFolder | None) -> StudyResults | None:
    if reuse is None or isinstance(reuse, StudyResults):
        return reuse
    from damquake.reading.stored_results import read_folder

    return read_folder(Path(reuse))


def input_hashes(given: StudyInput) -> dict[str, str]:
    """Each file's hash, by its relative path, so that a manifest reveals no folder names."""
    path = given.document.path.resolve()
    folder = path if path.is_dir() else path.parent

    def relative(file: Path) -> str:
        if file.anchor != folder.anchor:  # Another drive.
            return file.as_posix()
        return Path(os.path.relpath(file, folder)).as_posix()

    return {relative(file.resolve()): sha256 for file, sha256 in given.sha256.items()}


@contextmanager
def locating(given: StudyInput) -> Iterator[None]:
    """Gives mistakes in the study their file and line. Other refusals are not about the file."""
    try:
        yield
    except InputError as error:
        if type(error) is not InputError:
            raise
        raise given.document.located(error) from None


@contextmanager
def _opened(study: StudyOrPath, client: Client) -> Iterator[tuple[Study, dict[str, str]]]:
    """A study with its input hashes."""
    if isinstance(study, Study):
        yield study, {}
        return
    if not isinstance(study, str | os.PathLike):
        raise TypeError(
            f"a {type(study).__name__} is not a study. Give a path, or a Study such as "
            "damquake.study_from_dict makes."
        )
    from damquake.reading.inputs import read_input

    given = read_input(Path(study), check=client.check)
    with locating(given):
        yield given.study, input_hashes(given)


class Client:
    """The same object for a run in this process and for one on a server.

    A study is a Study, or the path of a study file, an OpenQuake job.ini or a USGS model folder.
    A job is a Job or its id. Mistakes raise InputError, and other failures ServiceError.
    """

    def __init__(
        self,
        server: str | None = None,
        *,
        token: str | None = None,
        ca_file: str | Path | None = None,
    ) -> None:
        """`token` and `ca_file` are DAMQUAKE_TOKEN and DAMQUAKE_CA_FILE unless given."""
        self._server = server
        if server is not None:
            from damquake_services.runtime.remote_gateway import RemoteGateway

            self._gateway = RemoteGateway(server, token, ca_file)

    @cached_property
    def _local(self) -> LocalServices:
        return LocalServices()

    @cached_property
    def _gateway(self) -> Any:
        from damquake_services.gateway.in_process import InProcessGateway

        return InProcessGateway(self._local)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Jobs on a server go on; jobs in this process are cancelled."""
        if "_gateway" in vars(self):
            self._gateway.close()

    def check(self, study: StudyOrPath) -> StudyResults:
        """Raises InputError with every mistake; else returns the pinned study and its warnings."""
        with _opened(study, self) as (content, _):
            if self._server is None:
                return check_study(content, self._local)
            checked = self._gateway.check_study(api.CheckStudyRequest(content))
            return StudyResults(checked.study, checked.warnings, notices=checked.notices)

    def run(
        self,
        study: StudyOrPath,
        *,
        progress: Progress | None = None,
        reuse: ResultsOrFolder | None = None,
        on_partial: Callable[[StudyResults], None] | None = None,
    ) -> StudyResults:
        """Returns when the results are there. `progress` is told each step and its fraction.

        Every analysis whose inputs have not changed is taken from `reuse`, which is earlier results
        or their folder. If an analysis fails after others have finished, `on_partial` is given
        the finished ones, and then the error is raised.
        """
        with _opened(study, self) as (content, hashes):
            if self._server is not None:
                job = self.submit(content, report=False, input_sha256=hashes, reuse=reuse)
                try:
                    return self.results(self.wait(job, progress=progress))
                except UnavailableError:
                    raise
                except (InputError, ServiceError):
                    if on_partial and self.get(job).has_partial_results:
                        on_partial(self.results(job, partial=True))
                    raise

            def hand_over(partial: StudyResults) -> None:
                partial.input_sha256 = hashes
                if on_partial:
                    on_partial(partial)

            results = run_study(
                content,
                self._local,
                progress or no_progress,
                reuse=earlier_results(reuse),
                on_partial=hand_over,
            )
            results.input_sha256 = hashes
            return results

    def submit(
        self,
        study: StudyOrPath,
        *,
        idempotency_key: str = "",
        report: bool = True,
        input_sha256: Mapping[str, str] | None = None,
        reuse: ResultsOrFolder | None = None,
    ) -> api.Job:
        """Checks the study and returns at once. A repeat under one key returns the first job.

        `input_sha256` names, for the manifest, further files that the study was made from.
        """
        # With a key of its own, a request whose answer was lost can safely be sent again.
        key = idempotency_key or os.urandom(16).hex()
        with _opened(study, self) as (content, hashes):
            hashes |= input_sha256 or {}
            request = api.SubmitJobRequest(content, key, report, hashes, earlier_results(reuse))
            job: api.Job = self._gateway.submit_job(request)
            return job

    def get(self, job: JobOrId) -> api.Job:
        found: api.Job = self._gateway.get_job(_reference(job))
        return found

    def list(self, *, page_size: int = api.DEFAULT_PAGE_SIZE) -> Iterator[api.Job]:
        """All your jobs, newest first, fetched a page at a time."""
        token = ""
        while True:
            page = self._gateway.list_jobs(api.ListJobsRequest(page_size, token))
            yield from page.jobs
            if not (token := page.next_page_token):
                return

    def watch(self, job: JobOrId, *, after_sequence: int = 0) -> Iterator[api.JobEvent]:
        """The job's events, each once and in order, until it ends."""
        yield from self._gateway.watch_job(api.WatchJobRequest(_id_of(job), after_sequence))

    def wait(
        self, job: JobOrId, *, progress: Progress | None = None, timeout_s: float | None = None
    ) -> api.Job:
        """Returns the job when it has succeeded, and raises the reason if it does not.

        After `timeout_s` it raises TimeoutError, and the job goes on.
        """
        from damquake_services.gateway.job_rules import raise_unless_succeeded

        watched = (event.job for event in self.watch(job))
        for latest in watched if timeout_s is None else self._polled(job, timeout_s):
            if progress and not latest.has_ended:
                progress(latest.step or latest.state, latest.step_fraction)
        raise_unless_succeeded(latest)
        return latest

    def _polled(self, job: JobOrId, timeout_s: float) -> Iterator[api.Job]:
        """Polls the job, because a watch cannot time out while the job sends no events."""
        until = time.monotonic() + timeout_s
        while not (latest := self.get(job)).has_ended:
            yield latest
            if (left_s := until - time.monotonic()) <= 0:
                raise TimeoutError(
                    f"job {latest.id} is still {latest.state} after {timeout_s:g} s. Wait again, "
                    "or cancel it."
                )
            time.sleep(min(left_s, _POLL_S))
        yield latest

    def cancel(self, job: JobOrId) -> api.Job:
        cancelled: api.Job = self._gateway.cancel_job(_reference(job))
        return cancelled

    def delete(self, job: JobOrId) -> None:
        """Removes a job that has ended, with its results."""
        self._gateway.delete_job(_reference(job))

    def results(self, job: JobOrId, *, partial: bool = False) -> StudyResults:
        """With `partial`, the analyses that a failed job finished will do."""
        results: StudyResults = self._gateway.results(_reference(job, partial))
        if results.risk is None:
            return results
        from damquake.reading.stored_results import risk_loads_in
        from damquake.writing.results_json import RISK_LOADS_FILE

        for name, content in self._downloads(job, partial, only=RISK_LOADS_FILE):
            results = replace(results, risk_loads=risk_loads_in(content, name))
        return results

    def files(self, job: JobOrId, *, partial: bool = False) -> dict[str, bytes]:
        """The job's results folder, by relative path."""
        return dict(self._downloads(job, partial))

    def _downloads(
        self, job: JobOrId, partial: bool, only: str = ""
    ) -> Iterator[tuple[str, bytes]]:
        import hashlib

        for file in self._gateway.list_files(_reference(job, partial)).files:
            if only and file.name != only:
                continue
            request = api.DownloadFileRequest(_id_of(job), file.name, partial or None)
            content = b"".join(chunk.content for chunk in self._gateway.download_file(request))
            if hashlib.sha256(content).hexdigest() != file.sha256:
                raise ServiceError(f"{file.name} arrived damaged. Fetch it again.")
            if Path(file.name).anchor or ".." in Path(file.name).parts:
                raise ServiceError(f"the server named a file outside the folder: {file.name}")
            yield file.name, content
