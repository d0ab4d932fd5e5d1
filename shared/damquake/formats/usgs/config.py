"""A model's config.json."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from damquake.errors import InputError, suggest
from damquake.formats.json_text import parse_json
from damquake.formats.text import read_text
from damquake.imt import canonical

# The sigma, in natural logarithms, and the mixture that nshmp-haz uses for the PEER tests.
_PEER_SIGMA = 0.65
_PEER_MIXTURE = [{"weight": 0.5, "sigma_factor": 0.8}, {"weight": 0.5, "sigma_factor": 1.2}]
_TRUNCATIONS = {
    "NONE": "zero_sigma",
    "TRUNCATION_OFF": "none",
    "TRUNCATION_UPPER_ONLY": "upper",
    "TRUNCATION_3SIGMA_UPPER": "upper",
    "TRUNCATION_LOWER_UPPER": "two_sided",
    "PEER_MIXTURE_REFERENCE": "none",
    "PEER_MIXTURE_MODEL": "none",
}
_FLOATING = {
    "OFF": {"floats": False},
    "ON": {},
    "STRIKE_ONLY": {"down_dip": "full_width"},
    "NSHM": {"down_dip": "usgs"},
    "TRIANGULAR": {"down_dip": "triangular"},
}
# The finest spacing, in degrees, of each of nshmp-haz's grids for an area.
_AREA_GRIDS = {
    "UNIFORM_0P005": 0.005,
    "UNIFORM_0P01": 0.01,
    "UNIFORM_0P02": 0.02,
    "UNIFORM_0P05": 0.05,
    "UNIFORM_0P1": 0.1,
    "UNIFORM_0P5": 0.5,
    "SCALED_SMALL": 0.02,
    "SCALED_LARGE": 0.1,
}
# Each setting that is read, with nshmp-haz's default. A required setting has its type instead.
_SETTINGS: dict[str, dict[str, Any]] = {
    "model": {
        "name": str,
        "surfaceSpacing": float,
        "ruptureFloating": str,
        "ruptureVariability": bool,
        "pointSourceType": str,
        "areaGridScaling": str,
    },
    "hazard": {
        "exceedanceModel": "TRUNCATION_UPPER_ONLY",
        "truncationLevel": 3.0,
        "imts": ["PGA", "SA0P2", "SA1P0"],
        "defaultImls": [],
        "customImls": {},
        "gmmUncertainty": False,
        "valueFormat": "ANNUAL_RATE",
    },
    "site": {"vs30": 760.0, "vsInferred": True, "z1p0": float("nan"), "z2p5": float("nan")},
    "performance": {
        "optimizeGrids": True,
        "smoothGrids": True,
        "collapseMfds": True,
        "systemPartition": 0.0,
        "threadCount": "",
    },
}
_KINDS = {str: "text", float: "a number", bool: "true or false", list: "a list", dict: "a block"}
_WITHOUT_EFFECT = ("output", "deagg", "rate")


@dataclass(frozen=True)
class Config:
    path: Path
    settings: dict[str, Any]

    def fail(self, key: str, message: str) -> NoReturn:
        _fail(self.path, key, message)

    def named(self, key: str, known: dict[str, Any]) -> Any:
        if (given := self.settings[key]) not in known:
            self.fail(key, f"{given} is not supported. {suggest(given, known)}")
        return known[given]

    @property
    def rupturing(self) -> dict[str, Any]:
        rules = {"spacing_km": self.settings["surfaceSpacing"], "positions": "usgs"}
        varies = self.settings["ruptureVariability"] and self.settings["ruptureFloating"] == "ON"
        scatter = {"area_sigma_log10": 0.25} if varies else {}
        return rules | scatter | dict(self.named("ruptureFloating", _FLOATING))

    @property
    def area_spacing_km(self) -> float:
        return 100 * float(self.named("areaGridScaling", _AREA_GRIDS))

    @property
    def fixed_sigma(self) -> float | None:
        return _PEER_SIGMA if self.settings["exceedanceModel"].startswith("PEER") else None

    @property
    def truncation(self) -> dict[str, Any]:
        kind = self.named("exceedanceModel", _TRUNCATIONS)
        if kind not in ("upper", "two_sided"):
            return {"truncation": kind}
        sigmas = (
            3.0
            if "3SIGMA" in self.settings["exceedanceModel"]
            else self.settings["truncationLevel"]
        )
        return {"truncation": kind, "truncation_sigmas": sigmas}

    @property
    def hazard(self) -> dict[str, Any]:
        settings = self.settings
        imts = [self._imt(name) for name in settings["imts"]]
        levels = {self._imt(name): values for name, values in settings["customImls"].items()}
        return self.truncation | {
            "imts": imts,
            "levels_g": settings["defaultImls"] or None,
            "levels": {imt: values for imt, values in levels.items() if imt in imts},
            "mixture": _PEER_MIXTURE if settings["exceedanceModel"] == "PEER_MIXTURE_MODEL" else [],
        }

    @property
    def soil(self) -> dict[str, Any]:
        depths = {"z1_km": self.settings["z1p0"], "z2p5_km": self.settings["z2p5"]}
        known = {key: km for key, km in depths.items() if not math.isnan(km)}
        return {
            "vs30": self.settings["vs30"],
            "vs30_measured": not self.settings["vsInferred"],
        } | known

    def _imt(self, name: object) -> str:
        try:
            return canonical(re.sub(r"^SA(\d+)P(\d+)$", r"SA(\1.\2)", str(name)))
        except InputError:
            self.fail("imts", f"{name} is not an intensity measure. Write PGA, PGV or SA1P0.")


def _fail(path: Path, key: str, message: str) -> NoReturn:
    text = read_text(path)
    line = text.count("\n", 0, text.find(f'"{key}"')) + 1 if f'"{key}"' in text else 0
    raise InputError(message, key=key, file=str(path), line=line)


def read_config(path: Path) -> Config:
    given = parse_json(read_text(path), str(path))
    if not isinstance(given, dict) or not all(isinstance(block, dict) for block in given.values()):
        _fail(path, "", 'must hold blocks of settings, such as "model": {...}.')
    settings = {}
    for name in given.keys() - {*_SETTINGS, *_WITHOUT_EFFECT}:
        _fail(path, name, f"is not supported. {suggest(name, _SETTINGS)}")
    for block, defaults in _SETTINGS.items():
        own = {key: value for key, value in given.get(block, {}).items() if value is not None}
        for key in own.keys() - defaults.keys():
            _fail(
                path, key, f"is not supported, and may change the answer. {suggest(key, defaults)}"
            )
        for key, default in defaults.items():
            kind = default if isinstance(default, type) else type(default)
            value = own.get(key, default)
            settings[key] = float(value) if type(value) is int else value
            if not isinstance(settings[key], kind):
                _fail(path, key, f'must be set in "{block}", as {_KINDS[kind]}.')
    config = Config(path, settings)
    if settings["optimizeGrids"] and not settings["smoothGrids"]:
        config.fail("smoothGrids", "false is supported only with optimizeGrids false.")
    return config
