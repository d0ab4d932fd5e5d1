"""Adds a last column to tables of ground motion that could be taken for another kind of motion.

The tables of a vertical study get `component`. Those of a study with a soil profile get `ground`.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT
from damquake.analyses.site_response.schema import ROCK_RESULTS
from damquake.gmm.declaration import VERTICAL
from damquake.model.ground_motion import VERTICAL_RESULTS
from damquake.study import StudyResults

# A quoted cell may hold a line end.
_ROW = re.compile(rb'((?:[^"\n]+|"[^"]*")*+)\n')
_GROUND_OF_FILE = {
    "uhs.csv": "soil",
    "uhs_rock.csv": "rock",
    "soil_hazard_curves.csv": "soil",
    "soil_hazard_shares.csv": "soil",
}
_RISK_FILES_WITH_LOADS = (
    "risk_load_ranges.csv",
    "risk_fragility.csv",
    "risk_targeted.csv",
    "hadjian.csv",
    "slope_displacement.csv",
)

Row = Mapping[str, str]


def labelled(results: StudyResults, part: str, name: str, rows: Iterable[bytes]) -> Iterable[bytes]:
    """Adds the last column to a file that needs it. Each piece of `rows` holds whole rows."""
    if not name.endswith(".csv"):
        return rows
    if results.component == VERTICAL and part in VERTICAL_RESULTS:
        return _with_constant(rows, "component", VERTICAL)
    if results.study.site_response is None:
        return rows
    if ground := "rock" if part in ROCK_RESULTS else _GROUND_OF_FILE.get(name):
        return _with_constant(rows, "ground", ground)
    if name == "maps.csv":
        return _with_ground(rows, lambda row: "rock" if row["kind"] == "deterministic" else "soil")
    if name in _RISK_FILES_WITH_LOADS:
        return _with_ground(rows, _ground_of_load(results))
    return rows


def _ground_of_load(results: StudyResults) -> Callable[[Row], str]:
    """A function that tells the ground that a row of a risk table refers to.

    A dam's own hazard file is used "as given". Fault displacement is not a ground motion, so its
    cell is left empty.
    """
    section, risk = results.study.risk, results.risk
    assert section is not None and risk is not None
    with_file = [dam.name or dam.site for dam in section.keyed_dams().values() if dam.hazard]

    def ground(row: Row) -> str:
        if row["imt"] == FAULT_DISPLACEMENT:
            return ""
        is_given = row["dam"] in with_file if section.dams else bool(with_file)
        return "as given" if is_given else "soil"

    return ground


def _with_constant(pieces: Iterable[bytes], heading: str, text: str) -> Iterator[bytes]:
    for index, rows in enumerate(pieces):
        first_row = 0 if index else rows.index(b"\n") + 1
        if first_row:
            yield rows[: first_row - 1] + f",{heading}\n".encode()
        yield _ROW.sub(rf"\1,{text}\n".encode(), rows[first_row:])


def _with_ground(pieces: Iterable[bytes], ground_of: Callable[[Row], str]) -> Iterator[bytes]:
    content = b"".join(pieces)
    header, *lines = _ROW.findall(content)
    yield header + b",ground\n"
    for line, row in zip(lines, csv.DictReader(io.StringIO(content.decode())), strict=True):
        yield line + f",{ground_of(row)}\n".encode()
