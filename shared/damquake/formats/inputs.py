"""Any input, read into a study."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from damquake.formats.document import Document
from damquake.formats.text import recording_inputs
from damquake.study.study import Study


@dataclass(frozen=True)
class StudyInput:
    """A study with the files that it came from."""

    study: Study
    document: Document
    sha256: dict[Path, str]


def read_input(
    path: Path, *, sites: Path | None = None, imts: Sequence[str] | None = None
) -> StudyInput:
    """A study file, an OpenQuake job.ini or a USGS model folder, with any replacements."""
    with recording_inputs() as sha256:
        document = _read_document(path)
        content = document.content
        if sites is not None:
            soil = {k: v for k, v in content.get("sites", {}).items() if k.startswith(("vs", "z"))}
            content["sites"] = soil | {"file": str(sites.resolve())}
        if imts is not None:
            hazard = content["hazard"] = dict(content.get("hazard") or {}, imts=list(imts))
            hazard["levels"] = {k: v for k, v in hazard.get("levels", {}).items() if k in imts}
        return StudyInput(document.validated(), document, sha256)


def _read_document(path: Path) -> Document:
    if path.is_dir():
        from damquake.formats.usgs.folder import read_usgs_folder

        return read_usgs_folder(path)
    if path.suffix.lower() == ".ini":
        from damquake.formats.openquake.job import read_job

        return read_job(path)
    from damquake.formats.study_file import read_study_file

    return read_study_file(path)
