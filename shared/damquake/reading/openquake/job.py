"""A job.ini, as a study."""

import contextlib
import math
from pathlib import Path
from typing import Any

from damquake.errors import InputError, nearest_names
from damquake.imt import canonical
from damquake.reading.document import Document
from damquake.reading.openquake.disaggregation import NO_PLACES, read_bins
from damquake.reading.openquake.far_sources import mark_far_sources
from damquake.reading.openquake.gmms import read_gmms
from damquake.reading.openquake.ini import Ini, Setting
from damquake.reading.openquake.logic_tree import SourceTreeReader, all_sources
from damquake.reading.openquake.mfds import LEAST_BIN_WIDTH
from damquake.reading.openquake.sites import read_sites
from damquake.reading.openquake.sources import Steps
from damquake.reading.openquake.surfaces import note_doubtful_ry0

# A truncation_level of this many standard deviations or more is read as no truncation.
_NO_TRUNCATION = 99
# The settings that each study key comes from, so that an error in the study can name their line.
_SETTINGS_BEHIND = {
    "sites": ("sites", "sites_csv", "region", "site_model_file"),
    "sites.vs30": ("reference_vs30_value",),
    "sites.z1_km": ("reference_depth_to_1pt0km_per_sec",),
    "sites.z2p5_km": ("reference_depth_to_2pt5km_per_sec",),
    "hazard": ("intensity_measure_types_and_levels",),
    "hazard.truncation_sigmas": ("truncation_level",),
    "hazard.max_distance_km": ("maximum_distance",),
    "hazard.fractiles": ("quantiles", "quantile_hazard_curves"),
    "hazard.return_periods_yr": ("poes",),
    "deaggregation": ("poes_disagg", "iml_disagg"),
}


def read_job(path: Path) -> Document:
    ini = Ini(path)
    mode = ini.required("calculation_mode")
    if mode.word() not in ("classical", "disaggregation"):
        mode.fail(f"{mode.text} is not supported. Only classical and disaggregation jobs are read.")
    description = ini.get("description")
    content: dict[str, Any] = {
        "title": description.text if description else path.name,
        "notes": _notes(ini),
        "sites": read_sites(ini),
        "hazard": _hazard(ini),
    }
    keys = (
        "rupture_mesh_spacing",
        "complex_fault_mesh_spacing",
        "area_source_discretization",
        "width_of_mfd_bin",
    )
    steps = Steps(*(setting.positive() if (setting := ini.get(key)) else None for key in keys))
    if steps.mag is not None and steps.mag < LEAST_BIN_WIDTH:
        ini.required("width_of_mfd_bin").fail(f"must be {LEAST_BIN_WIDTH:g} or more.")
    reader = SourceTreeReader(steps, _numbers_by_region(ini.get("minimum_magnitude")))
    if model := ini.get("source_model_file"):
        content["sources"] = reader.from_model_file(model.file())
    else:
        content["sources"] = reader.from_tree_file(
            ini.required("source_model_logic_tree_file").file()
        )
    if mode.word() == "disaggregation":
        content["deaggregation"] = _deaggregation(ini, content["hazard"], reader.mags)
    for key in ("minimum_magnitude", "maximum_distance"):
        _check_regions(ini.get(key), reader.named_regions)
    content["ground_motion"], gmm_places = read_gmms(ini, reader.regions, content["notes"])
    _limit_distances(ini.required("maximum_distance"), content)
    mark_far_sources(content)
    _note_ry0(content)
    ini.refuse_the_rest()

    places = {
        key: (origin.path, origin.line) for key, origin in (reader.places | gmm_places).items()
    }
    for key, names in _SETTINGS_BEHIND.items():
        for setting in filter(None, map(ini.get, names)):
            places[key] = path, setting.line

    def place_of(key: str) -> tuple[Path, int] | None:
        return places.get(
            max((prefix for prefix in places if key.startswith(prefix)), key=len, default="")
        )

    return Document(content, path, place_of)


def _notes(ini: Ini) -> list[str]:
    notes = [
        f"{key} was not applied: it lets OpenQuake simplify far point sources, which are computed "
        "in full here."
        for key in ("pointsource_distance", "ps_grid_spacing")
        if ini.get(key)
    ]
    if (samples := ini.get("number_of_logic_tree_samples")) and samples.number():
        notes.append(
            "number_of_logic_tree_samples was not applied: the mean is taken over the whole logic "
            "tree."
        )
    if ini.get("coordinate_bin_width"):
        notes.append(f"coordinate_bin_width was not applied: {NO_PLACES}")
    return notes


def _note_ry0(content: dict[str, Any]) -> None:
    """Adds a note on fault systems with a doubtful Ry0, if ASK14 is used.

    No other GMM reads Ry0.
    """
    regions = {
        region["region"]
        for region in content["ground_motion"]
        if any(gmm["model"] == "ASK14" for gmm in region["gmms"])
    }
    for source in all_sources(content["sources"]):
        if source["type"] == "system" and source["region"] in regions:
            note_doubtful_ry0(source)


def _return_periods_yr(ini: Ini, poes: Setting) -> list[float]:
    """Return periods, to six digits, for probabilities P in the investigation time T.

    return period = -T / ln(1 - P)
    """
    years = ini.required("investigation_time").positive()
    if not all(0 < poe < 1 for poe in poes.numbers()):
        poes.fail("must be probabilities between 0 and 1.")
    return [float(f"{-years / math.log1p(-poe):.6g}") for poe in poes.numbers()]


def _by_imt(setting: Setting) -> dict[str, Any]:
    given = setting.literal()
    if not isinstance(given, dict):
        setting.fail('must be a mapping, such as {"PGA": [0.1, 0.2]}.')
    try:
        by_imt = {canonical(str(imt)): levels for imt, levels in given.items()}
    except InputError as error:
        setting.fail(str(error))
    if len(by_imt) < len(given):
        setting.fail("names a measure twice, in different spellings. Remove one.")
    return by_imt


def _hazard(ini: Ini) -> dict[str, Any]:
    quantiles, by_source = ini.get("quantiles", "quantile_hazard_curves"), ini.get("disagg_by_src")
    hazard: dict[str, Any] = {
        "fractiles": quantiles.numbers() if quantiles else [],
        "fractile_rule": "interpolated",
        "by_source": bool(by_source and by_source.flag()),
        "beyond_levels": "leave_empty",
        "by_gmm": False,
        "by_branch": False,
    }
    if (at_levels := ini.get("iml_disagg")) and not ini.get("intensity_measure_types_and_levels"):
        hazard["imts"] = list(_by_imt(at_levels))
    else:
        hazard["levels"] = _by_imt(ini.required("intensity_measure_types_and_levels"))
        hazard["imts"] = list(hazard["levels"])
    sigmas = ini.required("truncation_level").number()
    if 0 <= sigmas < 1e-6:
        hazard["truncation"] = "zero_sigma"
    elif sigmas < _NO_TRUNCATION:
        hazard |= {"truncation": "two_sided", "truncation_sigmas": sigmas}
    ini.get("investigation_time")  # Allowed, though only probabilities need it.
    if poes := ini.get("poes"):
        hazard["return_periods_yr"] = _return_periods_yr(ini, poes)
    return hazard


def _deaggregation(ini: Ini, hazard: dict[str, Any], mags: set[float]) -> dict[str, Any]:
    section = {"imts": hazard["imts"], "bins": read_bins(ini, mags), "trend_return_periods_yr": []}
    poes = ini.get("poes_disagg") or ini.get("poes")
    if levels := ini.get("iml_disagg"):
        return section | {"levels": _by_imt(levels), "imts": None, "return_periods_yr": []}
    return section | {
        "return_periods_yr": _return_periods_yr(ini, poes or ini.required("poes_disagg"))
    }


def _check_regions(setting: Setting | None, regions: set[str]) -> None:
    """Refuses a region name that seems to be a misspelling of a region with sources.

    Any other region without sources is harmless.
    """
    if setting and isinstance(given := setting.literal(), dict):
        for name in given.keys() - regions - {"default"}:
            for meant in nearest_names(str(name), regions - given.keys(), least_likeness=0.85):
                setting.fail(f"no source is in the region '{name}'. Did you mean {meant}?")


def _numbers_by_region(setting: Setting | None) -> dict[str, float]:
    given = setting.literal() if setting else {}
    by_region = given if isinstance(given, dict) else {"default": given}
    if setting and not all(isinstance(value, int | float) for value in by_region.values()):
        setting.fail("must be one number, or one for each tectonic region.")
    return by_region


def _limit_distances(setting: Setting, content: dict[str, Any]) -> None:
    given = setting.literal()
    if isinstance(given, dict) and list(given) == ["default"]:
        given = given["default"]
    if isinstance(given, list):
        content["hazard"]["max_distance_by_mag"] = given
        with contextlib.suppress(TypeError, ValueError):
            content["hazard"]["max_distance_km"] = max(km for _, km in given)
        return
    by_region = _numbers_by_region(setting)
    if "default" in by_region:
        content["hazard"]["max_distance_km"] = by_region["default"]
    for region in content["ground_motion"]:
        if region["region"] in by_region:
            region["max_distance_km"] = by_region[region["region"]]
        elif "default" not in by_region:
            setting.fail(f"has no distance for {region['region']}. Add one.")
