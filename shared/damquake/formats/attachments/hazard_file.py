"""Hazard curves."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.hazard_file import read_hazard_file


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "curves" in given:
        raise InputError("give a file or curves, not both.")
    selection = {k: str(given[k]) for k in ("site", "imt", "statistic") if given.get(k) is not None}
    read = read_hazard_file(path, **selection)
    site = {"site": read.site} if "site" in selection else {}
    return {"origin": read.origin} | given | site | {"curves": read.curves}
