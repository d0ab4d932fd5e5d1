"""Faults in GeoJSON, with the properties that GEM or the USGS give them."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from damquake.analyses.fault_files.properties import (
    ACTIVITY,
    IDS,
    NAMES,
    RAKES,
    RANGES,
    RATES,
    TEXTS,
    doubts,
    is_descriptive,
    known_name,
    plain_name,
)
from damquake.errors import InputError, some_of
from damquake.formats.json_text import parse_json
from damquake.formats.tables.placeholders import LONG_MARKS
from damquake.formats.text import note, read_text

_USGS_RATE_TYPES = {"SLIP": "net", "VERTICAL_SLIP": "vertical", "RECURRENCE": "annual_rate"}
_NO_VALUE = ("", "none", "null", "nan")
_MARK = re.compile(r"\(?-?999+(\.[09]*)?(, ?,)?\)?")
# These may be placeholders for a missing value or real values, so the user has to decide.
_DOUBTFUL_MARKS = (-99.0, -99.9, -99.99, -9.99, 9.99, 99.9, 99.99)
_DEGREES = re.compile(r"CRS84|4326|4269|4258|4283|4167|4979", re.I)


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    files = [path]
    if path.is_dir():
        every = (file for file in path.iterdir() if not file.name.startswith("."))
        files = sorted(file for file in every if file.suffix.lower() in (".geojson", ".json"))
    found = [(file, *numbered) for file in files for numbered in enumerate(_features(file), 1)]
    if not found:
        raise InputError("holds no GeoJSON feature. Name a file of faults.", file=str(path))
    faults, ids, unread_names = [], [], dict[str, None]()
    for file, place, feature in found:
        properties, unread = _sorted_properties(feature.get("properties") or {}, path, file)
        unread_names |= dict.fromkeys(unread)
        ids.append(_first(properties, IDS, feature.get("id", place)))
        name = str(_first(properties, NAMES, f"Fault {ids[-1]}")).strip()
        fault: dict[str, Any] = {"name": name, "unreadable": {}}
        _add_trace(fault, feature.get("geometry"), str(file))
        _add_properties(fault, properties)
        fault["unreadable"] = doubts(unread, fault) | fault["unreadable"]
        faults.append(fault)
    if unread_names:
        names = some_of((f"'{name[:40]}'" for name in unread_names), 20)
        note(f"These properties of the faults in {path.name} were not read: {names}.")
    # Faults with the same name get their id added to it. If that is the same too, they also get
    # their position in the file.
    for suffixes in (ids, range(1, len(faults) + 1)):
        counts = Counter(fault["name"] for fault in faults)
        for fault, suffix in zip(faults, suffixes, strict=True):
            if counts[fault["name"]] > 1:
                fault["name"] += f" ({suffix})"
    return given | {"faults": faults}


def _sorted_properties(
    given: dict[str, Any], path: Path, file: Path
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The known properties under their plain names, and the unread ones under their own."""
    known: dict[str, Any] = {}
    unread: dict[str, Any] = {}
    for name, value in given.items():
        if value is None or str(value).strip().lower() in _NO_VALUE:
            continue
        if (whole := known_name(name)) is None:
            unread |= {} if is_descriptive(name) else {name: value}
        elif whole not in (*NAMES, *IDS) and _MARK.fullmatch(str(value)):
            note(f"In {path.name}, '{name}' is {value} for some faults. It was taken as not known.")
        elif known.setdefault(whole, value) != value and whole not in (*NAMES, *IDS):
            message = f"a fault has '{name}' twice, in two spellings that differ. Remove one."
            raise InputError(message, file=str(file))
        elif whole != plain_name(name):
            note(f"In {path.name}, '{name}' was read as a name that a shapefile has cut short.")
    return known, unread


def _features(path: Path) -> list[dict[str, Any]]:
    content = parse_json(read_text(path), str(path))
    features = content.get("features", [content]) if isinstance(content, dict) else None
    if not isinstance(features, list) or not all(
        isinstance(feature, dict)
        and "geometry" in feature
        and isinstance(feature.get("properties") or {}, dict)
        for feature in features
    ):
        message = "is not a GeoJSON Feature or FeatureCollection. Export it again as GeoJSON."
        raise InputError(message, file=str(path))
    if content.get("crs") and not _DEGREES.search(json.dumps(content["crs"])):
        message = "is not in longitude and latitude. Export it in WGS 84 (EPSG:4326)."
        raise InputError(message, key="crs", file=str(path))
    return features


def _first(properties: dict[str, Any], keys: tuple[str, ...], default: Any = None) -> Any:
    return next((properties[key] for key in keys if key in properties), default)


def _add_trace(fault: dict[str, Any], geometry: Any, file: str) -> None:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind not in ("LineString", "MultiLineString"):
        fault["unreadable"]["trace"] = f"its geometry is {kind or 'missing'}, and not a line"
        return
    try:
        given = geometry["coordinates"] if kind == "MultiLineString" else [geometry["coordinates"]]
        parts = [[(float(point[0]), float(point[1])) for point in part] for part in given]
    except (KeyError, IndexError, TypeError, ValueError):
        message = f"the coordinates of '{fault['name']}' are not [lon, lat] points. Correct them."
        raise InputError(message, file=file) from None
    trace: list[tuple[float, float]] = []
    for part in filter(None, parts):
        if trace and trace[-1] != part[0]:
            fault["unreadable"]["trace"] = "its trace is in pieces that do not join end to start"
        trace += part[bool(trace) :]
    for lon, lat in trace:
        if not (abs(lon) <= 360 and abs(lat) <= 90):
            raise InputError(
                f"'{fault['name']}' has the point [{lon:g}, {lat:g}]. Export the file in WGS 84, "
                "with longitude before latitude.",
                file=file,
            )
    fault["trace"] = trace


def _numbers(given: Any) -> Iterator[float | None]:
    """The numbers in a value, which is a number, a list, or GEM's text '(preferred, min, max)'."""
    cells = given if isinstance(given, list) else str(given).strip("()[] ").split(",")
    if isinstance(given, str) and len(cells) == 2 and cells[1].strip():
        raise ValueError("a decimal comma, or a range with one bound")
    for cell in cells:
        number = None if cell is None or not str(cell).strip() else float(str(cell))
        if number is not None and not math.isfinite(number):
            raise ValueError("not finite")
        yield number


def _range(given: Any) -> dict[str, float] | None:
    """A preferred value with its bounds, which GEM's files give in either order."""
    value, *others = _numbers(given)
    bounds = [bound for bound in others if bound is not None]
    if value is None and not bounds:
        return None
    if value is None or len(others) > 2:
        raise ValueError("no preferred value, or too many")
    if len(bounds) == 2 and not min(bounds) <= value <= max(bounds):
        raise ValueError("the preferred value is outside the range")
    return {"value": value, "low": min([value, *bounds]), "high": max([value, *bounds])}


def _is_doubtful(given: Any, key: str, names: tuple[str, ...]) -> bool:
    """Whether a value may be a placeholder for a missing one.

    The sign of a slip rate is read as its sense, so a placeholder of -9 would otherwise become a
    rate of 9 mm/yr.
    """
    numbers = [number for number in _numbers(given) if number is not None]
    marks = [*_DOUBTFUL_MARKS]
    if key != "rake":
        marks += [99.0, *(mark for mark in LONG_MARKS if abs(mark) > 100)]
    # GEM writes a true -1 as "(-1,,)", but its net slip has no sign.
    if key == "slip_rate_mm_yr" and (names == RATES["net"] or "," not in str(given)):
        marks += [-1.0, -9.0, -9.9]
    return any(number in marks for number in numbers)


def _add_properties(fault: dict[str, Any], properties: dict[str, Any]) -> None:
    def read(key: str, names: tuple[str, ...], parse: Any = _range) -> Any:
        given = _first(properties, names)
        try:
            values = [parse(properties[name]) for name in names if name in properties]
            if given is not None and _is_doubtful(given, key, names):
                problem = f"its {key} '{given}' looks like a mark for 'no value'"
            elif any(value != values[0] for value in values):
                problem = f"two of its properties give its {key}, and they differ"
            else:
                return values[0] if values else None
        except (ValueError, TypeError):
            problem = f"its {key} '{given}' is neither a number nor (preferred, min, max)"
        fault["unreadable"][key] = problem
        return None

    fault |= {key: read(key, names) for key, names in RANGES.items()}
    fault["rake"] = read("rake", RAKES, lambda given: next(_numbers(given), None))
    for key, names in TEXTS.items():
        fault[key] = None if (text := _first(properties, names)) is None else str(text).strip()
    for key in ("dip_direction", "downthrown_side"):
        if re.fullmatch(r"-(1|9+)(\.[09]*)?", fault[key] or ""):
            fault["unreadable"]["dip_direction"] = f"its {key} '{fault[key]}' is not a direction"
    rates = {key: read("slip_rate_mm_yr", names) for key, names in RATES.items()}
    fault["rates_mm_yr"] = {key: rate for key, rate in rates.items() if rate}
    confidence = _first(properties, ACTIVITY, 1)
    fault["uncertain_activity"] = str(confidence) not in ("1", "1.0", "True")
    if {"ratetype", "ratemap", "upperdepth", "updepth"} & set(properties):
        fault["trace_at"] = "top"
        fault["dip_direction"] = fault["dip_direction"] or "right"
    if "ratemap" in properties or "rate" in properties:
        _add_usgs_rates(fault, properties)


def _add_usgs_rates(fault: dict[str, Any], properties: dict[str, Any]) -> None:
    """Adds the rate of each deformation model, or a note of why they cannot be read."""
    kind = properties.get("ratetype")
    if str(kind) not in _USGS_RATE_TYPES:
        problem = f"its rate-type is {kind or 'missing'}, not one of {', '.join(_USGS_RATE_TYPES)}"
        fault["unreadable"]["slip_rate_mm_yr"] = problem
        return
    try:
        models = properties.get("ratemap") or {"file": properties}
        rates = {name: float(model["rate"]) for name, model in models.items()}
    except (AttributeError, KeyError, TypeError, ValueError):
        rates = {"": math.nan}
    if all(0 <= rate < math.inf and rate not in (99, *LONG_MARKS) for rate in rates.values()):
        fault |= {"rate_type": _USGS_RATE_TYPES[str(kind)], "model_rates": rates}
    else:
        fault["unreadable"]["slip_rate_mm_yr"] = (
            "its rate is negative, is not a number, or marks a missing value"
        )
