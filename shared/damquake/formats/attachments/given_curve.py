"""One hazard curve."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.hazard_file import read_hazard_file


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if any(key in given for key in ("levels_g", "levels_cm_s", "annual_rates")):
        raise InputError("give a file or the curve's points, not both.")
    selection = {key: str(given[key]) for key in ("site", "imt") if given.get(key) is not None}
    read = read_hazard_file(path, **selection)
    try:
        return read.curve().model_dump(exclude_none=True) | given
    except InputError as error:
        raise InputError(str(error), file=str(path)) from None
