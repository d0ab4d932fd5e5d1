"""A small study with most of the sections, for tests of how they work together."""

import copy
import csv
import json

from tests.studies import fault, site

PROFILE = {
    "layers": [
        {
            "thickness_m": 30,
            "vs_m_s": 250,
            "unit_weight_kn_m3": 19,
            "curves": "linear",
            "damping_percent": 3,
        }
    ],
    "half_space": {"vs_m_s": 760},
}
SOIL = {
    "method": "linear",
    "earthquake": {"mag": 6.5, "rrup_km": 10, "model": {"region": "western"}},
    "profile": PROFILE,
    "rock_pga_g": [0.01, 0.1, 1, 3],
}
_RECORDING = {
    "name": "S1",
    "earthquake": "Made up",
    "mag": 6.5,
    "rrup_km": 10,
    "vs30": 760,
    "synthetic": {"seed": 1, "pga_g": 0.3, "duration_s": 2},
}
_STUDY = {
    "sites": site(name="Dam"),
    "sources": [fault()],
    "ground_motion": {"gmms": {"BSSA14": 0.5, "CY14": 0.5}},
    "hazard": {"imts": ["PGA", "SA(0.2)", "SA(1.0)"], "return_periods_yr": [2475]},
    "risk": {
        "samples": 200,
        "modes": [
            {
                "name": "Cracking",
                "imt": "PGA",
                "events": [{"median": 0.9, "beta_r": 0.3, "beta_u": 0.3}],
                "life_loss": 10,
            },
            {
                "name": "Sliding",
                "imt": "PGA",
                "events": {
                    "displacement": {"yield_coefficient": 0.15, "period_s": 0, "freeboard_m": 1}
                },
                "life_loss": 10,
            },
        ],
    },
    "deaggregation": {"imts": ["PGA"], "trend_return_periods_yr": [2475]},
    "scenario_spectra": {"periods_s": [0.2]},
    "deterministic": {},
    "standard_spectra": {"site_class": "from_vs30", "return_periods_yr": [2475]},
    "time_histories": {
        "library": {"recordings": [_RECORDING]},
        "suites": [{"target": "cms", "count": 1, "component": "single", "max_scale_factor": 20}],
    },
}


def study_content(changes=None):
    """`changes` sets values by their dotted keys, as {"risk.modes.0.life_loss": 5}."""
    content = copy.deepcopy(_STUDY)
    for key, value in (changes or {}).items():
        *parents, last = (int(part) if part.isdigit() else part for part in key.split("."))
        holder = content
        for parent in parents:
            holder = holder[parent]
        holder[last] = copy.deepcopy(value)
    return content


def write_study(folder, changes=None, name="study.yaml"):
    (folder / name).write_text(json.dumps(study_content(changes)))
    return folder / name


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def files_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def manifest_of(folder):
    return json.loads((folder / "manifest.json").read_bytes())
