"""Runs studies from Python."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from damquake.errors import InputError
from damquake.study.results import StudyResults
from damquake.study.study import Study
from damquake_services.contracts import gateway as api
from damquake_services.gateway.compose import check_study, run_study
from damquake_services.gateway.study_run import Progress
from damquake_services.local import LocalServices

if TYPE_CHECKING:
    from damquake.formats.inputs import StudyInput

StudyOrPath = Study | str | os.PathLike[str]


def _no_progress(step: str, fraction: float) -> None:
    pass


def input_hashes(given: StudyInput) -> dict[str, str]:
    """By path from the input's folder, so that a manifest tells nothing of the user's machine."""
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
    from damquake.formats.inputs import read_input

    given = read_input(Path(study), check=client.check)
    with locating(given):
        yield given.study, input_hashes(given)


class Client:
    """The same object for a run in this process and for one on a server.

    A study is a Study, or the path of a study file, an OpenQuake job.ini or a USGS model folder.
    Mistakes raise InputError; other failures raise the errors of `contracts.refusals`.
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
            return StudyResults(checked.study, checked.warnings)

    def run(self, study: StudyOrPath, progress: Progress = _no_progress) -> StudyResults:
        """Returns when the results are there. `progress` is told each step and its fraction."""
        with _opened(study, self) as (content, hashes):
            if self._server is None:
                return run_study(content, self._local, progress)
            job = self.submit(content, report=False, input_sha256=hashes)
            return self.results(self.wait(job.id, progress).id)

    def submit(
        self,
        study: StudyOrPath,
        *,
        idempotency_key: str = "",
        report: bool = True,
        input_sha256: Mapping[str, str] | None = None,
    ) -> api.Job:
        """Checks the study and returns at once. A repeat under one key returns the first job."""
        # With a key of its own, a request whose answer was lost can safely be sent again.
        key = idempotency_key or os.urandom(16).hex()
        with _opened(study, self) as (content, hashes):
            request = api.SubmitJobRequest(content, key, report, hashes | dict(input_sha256 or {}))
            job: api.Job = self._gateway.submit_job(request)
            return job

    def get(self, job_id: str) -> api.Job:
        job: api.Job = self._gateway.get_job(api.JobReference(job_id))
        return job

    def list(self, page_size: int = api.DEFAULT_PAGE_SIZE) -> Iterator[api.Job]:
        """All your jobs, newest first, fetched a page at a time."""
        token = ""
        while True:
            page = self._gateway.list_jobs(api.ListJobsRequest(page_size, token))
            yield from page.jobs
            if not (token := page.next_page_token):
                return

    def watch(self, job_id: str, after_sequence: int = 0) -> Iterator[api.JobEvent]:
        """The job's events, each once and in order, until it ends."""
        yield from self._gateway.watch_job(api.WatchJobRequest(job_id, after_sequence))

    def wait(self, job_id: str, progress: Progress = _no_progress) -> api.Job:
        """Returns the job when it has succeeded, and raises the reason if it does not."""
        from damquake_services.gateway.job_rules import raise_unless_succeeded

        for event in self.watch(job_id):
            if not event.job.has_ended:
                progress(event.job.step or event.job.state, event.job.step_fraction)
        raise_unless_succeeded(event.job)
        return event.job

    def cancel(self, job_id: str) -> api.Job:
        job: api.Job = self._gateway.cancel_job(api.JobReference(job_id))
        return job

    def delete(self, job_id: str) -> None:
        """Removes a job that has ended, with its results."""
        self._gateway.delete_job(api.JobReference(job_id))

    def results(self, job_id: str) -> StudyResults:
        results: StudyResults = self._gateway.results(job_id)
        return results

    def files(self, job_id: str) -> dict[str, bytes]:
        """The job's results folder, by relative path."""
        import hashlib

        from damquake_services.contracts.refusals import ServiceError

        files = {}
        for file in self._gateway.list_files(api.JobReference(job_id)).files:
            chunks = self._gateway.download_file(api.DownloadFileRequest(job_id, file.name))
            files[file.name] = content = b"".join(chunk.content for chunk in chunks)
            if hashlib.sha256(content).hexdigest() != file.sha256:
                raise ServiceError(f"{file.name} arrived damaged. Fetch it again.")
            if Path(file.name).anchor or ".." in Path(file.name).parts:
                raise ServiceError(f"the server named a file outside the folder: {file.name}")
        return files
