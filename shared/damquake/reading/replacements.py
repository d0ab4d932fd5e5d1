"""--sites and --imts, which replace parts of any input."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from damquake.errors import InputError, Problem
from damquake.formats.sites import read_sites
from damquake.imt import canonical
from damquake.model.sites import Site, SiteList, Soil
from damquake.reading.document import Document
from damquake.schema.validation import validated


def _soils(document: Document) -> list[Soil]:
    """The soils of the input's sites, or the single soil that it gives for all of them."""
    given = document.content.get("sites") or {}
    if not isinstance(given, dict):
        given = {"file" if isinstance(given, str) else "points": given}
    given = {str(key).lower(): value for key, value in given.items()}
    points = given.get("points") or [{}]
    if given.get("file") is not None:
        points = read_sites(document.file_named(given["file"]))
    if not isinstance(points, list | tuple) or not all(isinstance(point, dict) for point in points):
        raise InputError("is not a list of sites. Correct or remove it.")
    # Locations are not validated, because they are being replaced. Unknown keys are, because one
    # could be a misspelt soil key.
    known = (Site.model_fields.keys() | SiteList.model_fields.keys()) - Soil.model_fields.keys()
    soils = [
        {
            key: value
            for key, value in entry.items()
            if str(key).lower() not in known and value is not None
        }
        for entry in (given, *points)
    ]
    distinct = {repr(own): soils[0] | own for own in soils[1:]}
    return [validated(Soil, soil) for soil in distinct.values()]


def replace_sites(document: Document, path: Path) -> None:
    """Replaces the input's sites with those of a table.

    A soil column that the table lacks takes the input's value, provided that all the input's sites
    have the same one.
    """
    points = read_sites(path)
    lacking = [key for key in Soil.model_fields if key not in points[0]]
    try:
        soils = _soils(document) if lacking else []
    except InputError as error:
        raise document.located(
            InputError(
                problem
                if problem.file
                else Problem(problem.message, f"sites.{problem.key}".rstrip("."))
                for problem in error.problems
            )
        ) from None
    common: dict[str, Any] = {}
    ambiguous = []
    for key in lacking:
        values = {getattr(soil, key) for soil in soils}
        if key == "vs30_measured":
            values = set(map(bool, values))
        if len(values) > 1:
            ambiguous.append(key)
        elif (value := values.pop()) is not None:
            common[key] = value
    if ambiguous:
        raise InputError(
            f"has no column {', '.join(ambiguous)}, and the sites of {document.path.name} have "
            "different values, so none can be used for all the new sites. Add the column, and "
            "leave a depth empty if it is unknown.",
            file=str(path),
        )
    if "vs30" in lacking and "vs30" not in common:
        message = f"has no column vs30, and {document.path.name} gives none. Add it, in m/s."
        raise InputError(message, file=str(path))
    document.content["sites"] = common | {"points": points}


def _is_dropped(name: object, imts: Sequence[str]) -> bool:
    try:
        return canonical(str(name)) not in imts
    except InputError:
        return False  # The schema will report this mistake.


def replace_imts(document: Document, imts: Sequence[str]) -> None:
    """Replaces the hazard's intensity measures, keeping the levels of those that remain."""
    imts = [canonical(imt) for imt in imts]
    if len(set(imts)) < len(imts):
        raise InputError("a measure is listed twice. Remove one.", key="--imts")
    hazard = document.content.get("hazard") or {}
    if not isinstance(hazard, dict):
        return  # The schema will report this mistake.
    hazard = document.content["hazard"] = hazard | {"imts": imts}
    if isinstance(levels := hazard.get("levels"), dict):
        hazard["levels"] = {
            imt: values for imt, values in levels.items() if not _is_dropped(imt, imts)
        }
