"""Tells of a vertical component that is taken for a horizontal one."""

import re

from damquake.records.accelerogram import Accelerogram

# As PEER, CSMIP, COSMOS, K-NET and ESM write it. Readers put the direction last in a description.
_VERTICAL = re.compile(
    r"(?:^|[,=]) *(?:up|down|dwn|v|ver|vert|vertical|u-?d|[a-z]{2}z) *$", re.IGNORECASE
)


def vertical_warning(horizontal: Accelerogram) -> str | None:
    if not _VERTICAL.search(horizontal.description):
        return None
    return (
        f"{horizontal.name} is used as a horizontal, but its header reads like a vertical's "
        f"('{horizontal.description}'). Check the file and the channel."
    )
