"""The folder that a run leaves."""

import importlib
from collections.abc import Mapping
from pathlib import Path

from damquake.formats.results_json import json_bytes, manifest, results_json
from damquake.study.results import StudyResults

_WITHOUT_FILES = ("study", "warnings", "targets")


def result_files(
    results: StudyResults, input_sha256: Mapping[str, str], *, report: bool = True
) -> dict[str, bytes]:
    """Every file of the folder, by its relative path."""
    provenance = manifest(results, input_sha256)
    files: dict[str, str | bytes] = {"results.json": results_json(results)}
    for name, part in vars(results).items():
        if part is not None and name not in _WITHOUT_FILES:
            files.update(importlib.import_module(f"damquake.formats.outputs.{name}").files(results))
    if report:
        from damquake.report.build import report_files

        files.update(report_files(results, provenance))
    files["manifest.json"] = json_bytes(provenance | {"files": sorted(files)}, indent=1)
    return {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
