"""The sites of a job."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from damquake.errors import InputError
from damquake.formats import sites as site_lists
from damquake.formats.table import Column, read_table
from damquake.formats.text import note
from damquake.formats.xml import Element, read_xml
from damquake.geometry.sphere import distance_km
from damquake.model.sites import MAX_SITES
from damquake.reading.openquake.ini import Ini, Setting

# How far a listed site may be from the nearest point of the site model, unless the job sets
# max_site_model_distance.
_SITE_MODEL_REACH_KM = 8.0
_PARAMETERS = ("vs30", "vs30measured", "z1pt0", "z2pt5")
_SOIL_NAMES = {"vs30": "Vs30", "vs30_measured": "Vs30 type", "z1_km": "Z1.0", "z2p5_km": "Z2.5"}
_UNSUPPORTED = ("depth", "backarc")  # In a file without headings, the third number is the depth.
_FLAGS = {"true": 1.0, "1": 1.0, "measured": 1.0, "false": 0.0, "0": 0.0, "inferred": 0.0}


def _soil(given: dict[str, float]) -> dict[str, Any]:
    """OpenQuake has Z1.0 in metres, and -999 for a depth that is unknown."""
    soil: dict[str, Any] = {"vs30": given["vs30"]} if "vs30" in given else {}
    if "vs30measured" in given:
        soil["vs30_measured"] = bool(given["vs30measured"])
    for name, key, per_km in (("z1pt0", "z1_km", 1000), ("z2pt5", "z2p5_km", 1)):
        if name in given:
            soil[key] = (
                None if given[name] == site_lists.OPENQUAKE_UNKNOWN else given[name] / per_km
            )
    return soil


def _check_z1(given: dict[str, float], where: Setting | Element | None) -> None:
    if where and site_lists.seems_in_km(given.get("z1pt0", 0.0), given.get("vs30", math.nan)):
        where.fail(
            f"Z1.0 is {given['z1pt0']:g} m, because OpenQuake reads it in metres. If it is in km, "
            "multiply by 1000."
        )


def read_sites(ini: Ini) -> dict[str, Any]:
    reference = {
        name: setting.number()
        for name, key in (
            ("vs30", "reference_vs30_value"),
            ("z1pt0", "reference_depth_to_1pt0km_per_sec"),
            ("z2pt5", "reference_depth_to_2pt5km_per_sec"),
        )
        if (setting := ini.get(key))
    }
    _check_z1(reference, ini.get("reference_depth_to_1pt0km_per_sec"))
    if kind := ini.get("reference_vs30_type"):
        if kind.word() not in ("measured", "inferred"):
            kind.fail("must be measured or inferred.")
        reference["vs30measured"] = _FLAGS[kind.word()]
    if (backarc := ini.get("reference_backarc")) and backarc.flag():
        backarc.fail("is not supported. In a study file, choose the GMM's backarc option.")

    listed, file, region = ini.get("sites"), ini.get("sites_csv"), ini.get("region")
    model, spacing = ini.get("site_model_file", "site_model_csv"), ini.get("region_grid_spacing")
    reach = ini.get("max_site_model_distance")
    given = [setting for setting in (listed, file, region) if setting]
    if len(given) > 1:
        given[1].fail(f"cannot be used together with {given[0].key}. Keep one.")
    if listed:
        points = [{"lon": lon, "lat": lat} for lon, lat in _pairs(listed)]
    elif region:
        points = _nodes(region, spacing or ini.required("region_grid_spacing"))
    elif file or model:
        points = _read_site_file((file or model or ini.required("sites")).file())
    else:
        return _soil(reference)
    if spacing and not region:
        note(
            "region_grid_spacing was not applied, since the job has no region. Add one for a grid."
        )
    soil = _soil(reference)
    if file and model:
        note(
            "OpenQuake refuses sites_csv together with site_model_file. Here the site model "
            "supplies only the soil properties that sites_csv does not give."
        )
    elif file and "vs30" in soil:
        points = _without_overridden_soil(points, soil, file)
    if model and given:
        default_km = None if region else _SITE_MODEL_REACH_KM
        points = _with_nearest_soil(points, model, reach.number() if reach else default_km)
    # A site whose file calls its depth unknown has the GMM's default, not the job's depth.
    for key in ("z1_km", "z2p5_km"):
        if any(key in point and point[key] is None for point in points):
            depth_km = soil.pop(key, None)
            for point in points:
                point.setdefault(key, depth_km)
    return soil | {"points": points}


def _without_overridden_soil(
    points: list[dict[str, Any]], reference: dict[str, Any], file: Setting
) -> list[dict[str, Any]]:
    """Removes the soil columns that the job's reference soil replaces.

    When the job has a reference Vs30, OpenQuake takes only the locations from sites_csv.
    """
    reference = {"vs30_measured": False} | reference
    columns = [key for key in _SOIL_NAMES if any(key in point for point in points)]
    if overridden := [
        _SOIL_NAMES[key]
        for key in columns
        if key in reference and any(point.get(key) != reference[key] for point in points)
    ]:
        note(
            f"As in OpenQuake, the job's reference soil replaces the {', '.join(overridden)} of "
            f"{file.file().name}. To use the file's values, name it as site_model_file."
        )
    if kept := [_SOIL_NAMES[key] for key in columns if key not in reference]:
        note(
            f"The {', '.join(kept)} of {file.file().name} is used, since the job has no reference "
            "depth. OpenQuake takes no depth from sites_csv. Name the file as site_model_file."
        )
    return [{key: point[key] for key in point if key not in reference} for point in points]


def _pairs(setting: Setting) -> list[list[float]]:
    points = [setting.numbers(part) for part in setting.text.split(",") if part.strip()]
    if any(len(point) < 2 or any(point[2:]) for point in points):
        setting.fail(
            "write 'lon lat' pairs separated by commas. Sites below ground are not supported."
        )
    return [point[:2] for point in points]


def _nodes(region: Setting, spacing: Setting) -> list[dict[str, Any]]:
    from damquake.geometry.polygon import Polygon

    corners, spacing_km = _pairs(region), spacing.positive()
    if len(corners) < 3:
        region.fail("needs three corners or more.")
    try:
        # OpenQuake's grid reaches one step beyond the region.
        polygon = Polygon.of(np.array(corners), as_openquake=True).widened(spacing_km)
        lon, lat = polygon.nodes_from_northwest(spacing_km)
    except InputError as error:
        region.fail(str(error))
    if len(lon) > MAX_SITES:
        spacing.fail(
            f"gives {len(lon):,} sites, and the limit is {MAX_SITES:,}. Use a wider spacing."
        )
    places = zip(
        np.round((lon + 180) % 360 - 180, 5).tolist(), np.round(lat, 5).tolist(), strict=True
    )
    return [{"lon": lon, "lat": lat} for lon, lat in sorted(places)]


def _read_site_file(path: Path) -> list[dict[str, Any]]:
    if path.suffix.lower() == ".xml":
        return _read_site_xml(path)
    optional = [Column(name, required=False) for name in _UNSUPPORTED]
    table = read_table(path, [site_lists.LON, site_lists.LAT, *optional], header_optional=True)
    for name in _UNSUPPORTED:
        for text, line in zip(
            table.texts(name) if name in table else (), table.lines, strict=False
        ):
            if text.lower().strip("0.") not in ("", "false"):
                raise InputError(
                    "is not supported. Remove it.", key=name, file=str(path), line=line
                )
    return site_lists.read_sites(path)


def _read_site_xml(path: Path) -> list[dict[str, Any]]:
    points = []
    for site in read_xml(path).child("siteModel").children:
        site.allow((), ("lon", "lat", "vs30", "vs30Type", "z1pt0", "z2pt5", "backarc"))
        if site.attributes.get("backarc", "false").lower() not in ("false", "0"):
            site.fail("backarc is not supported. In a study file, choose the GMM's backarc option.")
        given = {name: site.number(name) for name in _PARAMETERS if name in site.attributes}
        _check_z1(given, site)
        # Without a type it is inferred, whatever the job's reference_vs30_type says.
        if (kind := site.attributes.get("vs30Type", "inferred")) not in _FLAGS:
            site.fail("vs30Type must be measured or inferred.")
        given["vs30measured"] = _FLAGS[kind]
        points.append({"lon": site.number("lon"), "lat": site.number("lat")} | _soil(given))
    return points


def _with_nearest_soil(
    points: list[dict[str, Any]], model: Setting, reach_km: float | None
) -> list[dict[str, Any]]:
    """Gives each site the soil of the nearest point of the site model.

    A site beyond `reach_km` is refused. For a grid it is None, and any distance is accepted.
    """
    soils = _read_site_file(model.file()) or model.fail("has no sites.")
    lon, lat = (np.array([soil[key] for soil in soils]) for key in ("lon", "lat"))
    joined, farthest_km = [], 0.0
    for point in points:
        distances = distance_km(point["lon"], point["lat"], lon, lat)
        farthest_km = max(farthest_km, distances.min())
        if reach_km is not None and distances.min() > reach_km:
            model.fail(
                f"has no point within {reach_km:g} km of the site at {point['lon']:g} "
                f"{point['lat']:g}. Add one, or raise max_site_model_distance."
            )
        soil = {
            key: value for key, value in soils[int(distances.argmin())].items() if key != "name"
        }
        joined.append(soil | point)
    if farthest_km > _SITE_MODEL_REACH_KM:
        note(f"Sites take the soil of {model.file().name} from up to {farthest_km:.0f} km away.")
    return joined
