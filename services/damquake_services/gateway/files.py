"""The results folder of a job."""

import threading

from damquake.study.results import StudyResults
from damquake_services.contracts.gateway import SubmitJobRequest

_drawing = threading.Lock()  # matplotlib's settings and font cache are global.


def files_of(results: StudyResults, request: SubmitJobRequest) -> dict[str, bytes]:
    from damquake.formats.results_folder import result_files

    if not request.report:
        return result_files(results, request.input_sha256, report=False)
    with _drawing:
        return result_files(results, request.input_sha256, report=True)
