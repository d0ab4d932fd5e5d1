"""A spectrum for records to be fitted to."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.records.target_table import read_target


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "period_s" in given or "sa_g" in given:
        raise InputError(
            "give the spectrum in the study or in this file, not both.", file=str(path)
        )
    period_s, sa_g = read_target(path)
    return {"name": path.stem} | given | {"period_s": period_s.tolist(), "sa_g": sa_g.tolist()}
