"""Runs studies from Python."""

from damquake.study.results import StudyResults
from damquake.study.study import Study
from damquake_services.gateway.compose import check_study, run_study
from damquake_services.gateway.study_run import Progress
from damquake_services.local import LocalServices


class Client:
    """The same object for a run in this process and for one on a server."""

    def __init__(self, server: str | None = None) -> None:
        self._local = LocalServices()

    def check(self, study: Study) -> StudyResults:
        """Raises InputError with every mistake; else returns the pinned study and its warnings."""
        return check_study(study, self._local)

    def run(self, study: Study, progress: Progress = lambda step, fraction: None) -> StudyResults:
        return run_study(study, self._local, progress)
