"""Marks the tables of a vertical study, so that nobody takes them for horizontal motion."""

import re
from collections.abc import Iterable, Iterator

from damquake.gmm.declaration import VERTICAL
from damquake.study.ground_motion import VERTICAL_RESULTS

# A quoted cell may hold a line end.
_ROW = re.compile(r'((?:[^"\n]+|"[^"]*")*+)\n')


def with_component(
    component: str, part: str, files: Iterable[tuple[str, str | bytes]]
) -> Iterator[tuple[str, str | bytes]]:
    """The files of one field of the results. Vertical tables gain a last column, component."""
    for name, content in files:
        if component == VERTICAL and part in VERTICAL_RESULTS and name.endswith(".csv"):
            text = content if isinstance(content, str) else content.decode()
            header, _, rows = text.partition("\n")
            yield name, f"{header},component\n" + _ROW.sub(rf"\1,{VERTICAL}\n", rows)
        else:
            yield name, content
