"""What a job yields: its results, and their folder."""

from collections.abc import Callable
from dataclasses import replace

from damquake.study import StudyResults
from damquake_services.contracts.gateway import SubmitJobRequest
from damquake_services.gateway.compose import run_study
from damquake_services.gateway.study_run import Progress
from damquake_services.peers import Peers


def run_job(
    request: SubmitJobRequest,
    peers: Peers,
    progress: Progress,
    keep: Callable[[StudyResults, dict[str, bytes]], None],
) -> StudyResults:
    """Hands the results and their files to `keep`. If a late step fails, those are partial."""
    from damquake.writing.files import result_files

    def store(results: StudyResults) -> None:
        results.input_sha256 = dict(request.input_sha256)
        files = result_files(results, results.input_sha256, report=request.report)
        # The loads would make the results of one dam too large for a single message.
        keep(replace(results, risk_loads=()), files)

    results = run_study(request.study, peers, progress, reuse=request.reuse, on_partial=store)
    progress("files", 0.0)
    store(results)
    return results
