"""What a job yields: its results, and their folder."""

from damquake.study.results import StudyResults
from damquake_services.contracts.gateway import SubmitJobRequest
from damquake_services.gateway.compose import run_study
from damquake_services.gateway.study_run import Progress
from damquake_services.peers import Peers


def results_and_files(
    request: SubmitJobRequest, peers: Peers, progress: Progress
) -> tuple[StudyResults, dict[str, bytes]]:
    from damquake.formats.results_folder import result_files

    results = run_study(request.study, peers, progress)
    results.input_sha256 = dict(request.input_sha256)
    progress("files", 0.0)
    return results, result_files(results, results.input_sha256, report=request.report)
