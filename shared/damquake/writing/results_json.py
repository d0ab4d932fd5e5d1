"""results.json and manifest.json."""

import datetime
import platform
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from damquake import __version__
from damquake.formats.json_output import json_pieces, plain_data
from damquake.study import StudyResults

FORMAT_VERSION = 1

IN_MANIFEST = ("study", "input_sha256", "reused")

RISK_LOADS_FILE = "risk_loads.json"


def results_json(results: StudyResults) -> Iterator[bytes]:
    """The results, apart from what the manifest holds. `stored_results` reads both files back."""
    elsewhere = (*IN_MANIFEST, "risk_loads")
    parts = {key: part for key, part in vars(results).items() if part and key not in elsewhere}
    yield from json_pieces({"format_version": FORMAT_VERSION, "warnings": [], **parts}, depth=3)
    yield b"\n"


def manifest(results: StudyResults, input_sha256: Mapping[str, str]) -> dict[str, Any]:
    """The content of manifest.json: everything that is needed to repeat a run."""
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
        "partial": bool(results.unfinished),
        "unfinished": list(results.unfinished),
        "reused": list(results.reused),
        "input_sha256": dict(input_sha256),
        "gmm_releases": [{"model": m, "release": r} for m, r in sorted(releases, key=str)],
        "seed": study.hazard.seed if study.hazard else None,
        "settings": plain_data(study.hazard),
        "study": plain_data(study),
    }
