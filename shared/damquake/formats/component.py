"""Marks the tables of a vertical study, so that nobody takes them for horizontal motion."""

import re
from collections.abc import Iterable, Iterator

from damquake.gmm.declaration import VERTICAL
from damquake.study.ground_motion import VERTICAL_RESULTS

# A quoted cell may hold a line end.
_ROW = re.compile(rb'((?:[^"\n]+|"[^"]*")*+)\n')


def with_component(component: str, part: str, name: str, rows: Iterable[bytes]) -> Iterable[bytes]:
    """A file of one field of the results, as pieces of whole rows, marked if it is vertical."""
    is_marked = component == VERTICAL and part in VERTICAL_RESULTS and name.endswith(".csv")
    return _marked(rows) if is_marked else rows


def _marked(pieces: Iterable[bytes]) -> Iterator[bytes]:
    for index, rows in enumerate(pieces):
        first_row = 0 if index else rows.index(b"\n") + 1
        if first_row:
            yield rows[: first_row - 1] + b",component\n"
        yield _ROW.sub(rf"\1,{VERTICAL}\n".encode(), rows[first_row:])
