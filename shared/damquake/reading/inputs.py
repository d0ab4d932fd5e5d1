"""Any input, read into a study."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from damquake.errors import InputError
from damquake.formats.text import recording_inputs, recording_notes, why_absent
from damquake.reading.document import Check, Document
from damquake.study import Study

_NO_STUDIES = {
    ".xml": "For an OpenQuake model, name its job.ini; for a USGS model, its folder.",
    ".csv": "Name a study file; a list of sites goes after --sites.",
    ".xlsx": "Name a study file; a list of sites goes after --sites.",
}


@dataclass(frozen=True)
class StudyInput:
    """A study with the files that it came from."""

    study: Study
    document: Document
    sha256: dict[Path, str]


def read_input(
    path: Path,
    *,
    sites: Path | None = None,
    imts: Sequence[str] | None = None,
    check: Check | None = None,
) -> StudyInput:
    """Reads a study file, a manifest, an OpenQuake job.ini or a USGS model folder.

    `sites` and `imts` replace the input's own. For `check`, see `Document.validated`.
    """
    with recording_inputs() as sha256, recording_notes() as notes:
        document = _read_document(path)
        if sites is not None or imts is not None:
            from damquake.reading.replacements import replace_imts, replace_sites

            if sites is not None:
                replace_sites(document, sites)
            if imts is not None:
                replace_imts(document, imts)
        if sites is None and path.is_dir() and "file" not in document.content["sites"]:
            raise InputError(
                "does not name any sites. Give a table with the columns name, lon and lat after "
                "--sites, or put it in the folder as sites.csv.",
                file=str(path),
            )
        study = document.validated(check)
    if notes:
        study = study.model_copy(update={"notes": (*study.notes, *notes)})
    return StudyInput(study, document, sha256)


def _read_document(path: Path) -> Document:
    if reason := why_absent(path):
        raise InputError(f"cannot be read: it {reason}", file=str(path))
    if path.is_dir():
        from damquake.reading.usgs_folder import read_usgs_folder

        return read_usgs_folder(path)
    if path.suffix.lower() == ".ini":
        from damquake.reading.openquake.job import read_job

        return read_job(path)
    if fix := _NO_STUDIES.get(path.suffix.lower()):
        raise InputError(f"is not a study. {fix}", file=str(path))
    from damquake.reading.study_file import read_study_file

    return read_study_file(path)
