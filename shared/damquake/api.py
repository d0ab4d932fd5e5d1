"""The public functions that read a study, and that write and reopen its results."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.results_folder import write_folder
from damquake.formats.text import recording_notes
from damquake.imt import parse_list
from damquake.reading.document import Document
from damquake.reading.inputs import read_input
from damquake.reading.stored_results import read_folder
from damquake.schema.validation import validated
from damquake.study import Study, StudyResults
from damquake.writing.files import streamed_files


def read_study(
    path: str | os.PathLike[str],
    *,
    sites: str | os.PathLike[str] | None = None,
    imts: Sequence[str] | None = None,
) -> Study:
    """Reads a study file, a manifest, an OpenQuake job.ini or a USGS model folder.

    `sites` (the path of a table) and `imts` replace those of the input. The study holds the content
    of every file that it names. Raises InputError with the mistakes that can be found without the
    services.
    """
    measures = parse_list(imts) if isinstance(imts, str) else imts
    return read_input(Path(path), sites=None if sites is None else Path(sites), imts=measures).study


def study_from_dict(
    content: Mapping[str, Any], *, folder: str | os.PathLike[str] | None = None
) -> Study:
    """A study from the keys of a study file. Raises InputError with its mistakes.

    Paths in it are relative to `folder`. Without a folder they are refused, so that a study
    from someone else cannot read this machine's files.
    """
    if folder is None:
        return validated(Study, dict(content))
    no_file = Path(folder) / "<dict>"
    try:
        with recording_notes() as notes:
            study = Document(dict(content), no_file).validated()
    except InputError as error:
        raise InputError(
            replace(problem, file="") if problem.file == str(no_file) else problem
            for problem in error.problems
        ) from None
    return study.model_copy(update={"notes": (*study.notes, *notes)})


def write_results(
    results: StudyResults, folder: str | os.PathLike[str], *, report: bool = True
) -> tuple[str, ...]:
    """Writes the same folder as `damquake run`: either all of its files, or none.

    Returns a warning for each unrelated file that was in the way and was kept under a new name.
    """
    files = streamed_files(results, results.input_sha256, report=report)
    return tuple(write_folder(Path(folder), files))


def read_results(folder: str | os.PathLike[str]) -> StudyResults:
    """Reopens a results folder of this version or an earlier one, at full precision."""
    return read_folder(Path(folder))
