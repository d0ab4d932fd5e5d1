"""Every file of a results folder."""

import importlib
from collections.abc import Iterable, Mapping

from damquake.formats.array_archive import archive_bytes
from damquake.formats.csv_text import csv_text
from damquake.formats.json_output import json_bytes
from damquake.formats.results_folder import MANIFEST, as_pieces
from damquake.study import ANALYSES, StudyResults
from damquake.writing.motion_labels import labelled
from damquake.writing.results_json import RISK_LOADS_FILE, manifest, results_json


def streamed_files(
    results: StudyResults, input_sha256: Mapping[str, str], *, report: bool = True
) -> dict[str, Iterable[bytes]]:
    """Every file of the folder, by its relative path. The large ones are made as they are read."""
    provenance = manifest(results, input_sha256)
    files: dict[str, Iterable[bytes]] = {"results.json": results_json(results)}
    files["notices.csv"] = [_notices_csv(results).encode()]
    for analysis in ANALYSES:
        if analysis.tables_module and getattr(results, analysis.name) is not None:
            for name, content in importlib.import_module(analysis.tables_module).files(results):
                files[name] = labelled(results, analysis.name, name, as_pieces(content))
    if results.risk_loads:
        files[RISK_LOADS_FILE] = [archive_bytes(results.risk_loads)]
    if report:
        from damquake.writing.report import report_files

        files |= {
            name: as_pieces(content) for name, content in report_files(results, provenance).items()
        }
    files[MANIFEST] = [json_bytes(provenance | {"files": sorted(files)}, indent=1)]
    return files


def result_files(
    results: StudyResults, input_sha256: Mapping[str, str], *, report: bool = True
) -> dict[str, bytes]:
    """As streamed_files, with the whole content of each file in memory."""
    files = streamed_files(results, input_sha256, report=report)
    return {name: b"".join(pieces) for name, pieces in files.items()}


def _notices_csv(results: StudyResults) -> str:
    rows = [
        (notice.severity, notice.code, notice.section, notice.site, notice.message)
        for notice in results.all_notices()
    ]
    return csv_text("severity,code,section,site,message", rows)
