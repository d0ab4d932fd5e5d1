"""The CSV files of a results folder, as columns of numbers and text."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from damquake.errors import suggest
from damquake.study import StudyResults
from damquake.writing.files import streamed_files

Columns = dict[str, NDArray[Any]]

# These hold names or free text. They stay text even if every cell is empty or reads as a number,
# so that a site called 007 keeps its name.
_TEXT_COLUMNS = frozenset(
    {
        *("basis", "branch", "branch_set", "case", "catalogue", "code", "component", "dam"),
        *("earthquake", "fault", "gmm", "ground", "id", "imt", "leading_source", "mag_type"),
        *("message", "mode", "name", "origin", "percentile", "record", "region"),
        *("removed_records", "rupture", "section", "seed", "severity", "site", "smoothing"),
        *("source", "station", "suite", "target", "type", "value"),
    }
)
# The apostrophe that keeps a spreadsheet from running a cell of text as a formula.
_FORMULA_GUARD = re.compile(r"^'(?= *[-=+@\t\r])")


def result_tables(results: StudyResults) -> Mapping[str, Columns]:
    """Every CSV file that `write_results` would write, by its name without `.csv`.

    A table is a dict of equally long arrays, which `pandas.DataFrame` takes as it is. Numbers are
    floats with the digits of the file, and NaN where a cell is empty.
    """
    files = streamed_files(results, results.input_sha256, report=False)
    return _Tables(
        {name.removesuffix(".csv"): rows for name, rows in files.items() if name.endswith(".csv")}
    )


class _Tables(Mapping[str, Columns]):
    """Makes a table when it is asked for, because those of a grid can have millions of rows."""

    def __init__(self, files: dict[str, Iterable[bytes]]) -> None:
        self._files = files

    def __getitem__(self, name: str) -> Columns:
        if name not in self._files:
            raise KeyError(f"there is no table {name}. {suggest(str(name), self._files)}")
        # The pieces of a large file can be read only once, so they are kept.
        content = b"".join(self._files[name])
        self._files[name] = [content]
        text = io.StringIO(content.decode("utf-8-sig"))
        cells = np.loadtxt(text, object, delimiter=",", quotechar='"', comments=None, ndmin=2)
        return {column[0]: _typed(column[0], column[1:]) for column in cells.T}

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self._files)}>"


def _typed(heading: str, cells: NDArray[np.object_]) -> NDArray[Any]:
    if heading not in _TEXT_COLUMNS:
        try:
            return np.where(cells == "", "nan", cells).astype(np.float64)
        except ValueError:
            if set(cells) <= {"True", "true", "False", "false"}:
                return np.isin(cells, ["True", "true"])
    return np.array([_FORMULA_GUARD.sub("", text) for text in cells], object)
