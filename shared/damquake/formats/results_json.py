"""results.json and manifest.json."""

import dataclasses
import datetime
import platform
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pydantic_core
from pydantic import BaseModel

from damquake import __version__
from damquake.study.results import StudyResults

FORMAT_VERSION = 1
_SCALARS = frozenset({str, float, int, bool, type(None)})
_NUMPY = (np.ndarray, np.generic)


@cache
def _field_names(kind: type) -> tuple[str, ...] | None:
    """None unless it is a dataclass."""
    is_dataclass = dataclasses.is_dataclass(kind)
    return tuple(field.name for field in dataclasses.fields(kind)) if is_dataclass else None


def _plain(value: Any) -> Any:
    kind: type = type(value)
    if kind in _SCALARS:
        return value
    if isinstance(value, _NUMPY):
        return value.tolist()
    if (names := _field_names(kind)) is not None:
        return {name: _plain(getattr(value, name)) for name in names}
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return value


def json_bytes(value: Any, indent: int | None = None) -> bytes:
    """JSON of results; a number that is not finite becomes null."""
    return pydantic_core.to_json(_plain(value), indent=indent, inf_nan_mode="null") + b"\n"


def results_json(results: StudyResults) -> bytes:
    """Everything but the study, which is in the manifest."""
    parts = {key: value for key, value in vars(results).items() if value and key != "study"}
    return json_bytes({"format_version": FORMAT_VERSION, "warnings": [], **parts})


def manifest(results: StudyResults, input_sha256: Mapping[str, str]) -> dict[str, Any]:
    """What it takes to repeat a run."""
    study = results.study
    releases = {(gmm.model, gmm.release) for region in study.ground_motion for gmm in region.gmms}
    return {
        "format_version": FORMAT_VERSION,
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "versions": {
            "damquake": __version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
        },
        "input_sha256": dict(input_sha256),
        "gmm_releases": [{"model": m, "release": r} for m, r in sorted(releases, key=str)],
        "seed": study.hazard.seed if study.hazard else None,
        "settings": _plain(study.hazard),
        "study": _plain(study),
    }
