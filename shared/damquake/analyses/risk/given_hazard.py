"""Turns the hazard curves that a dam is given into the loads of the risk integral."""

from collections.abc import Sequence

import numpy as np

from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT, LoadHazard
from damquake.analyses.risk.schema import Dam
from damquake.arrays import Floats
from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.model.hazard_file import GivenCurve, HazardFile
from damquake.notices import Notice, caution
from damquake.weights import normalised

_SAME_VS30_FACTOR = 1.1
"""Two Vs30 values within this factor count as the same ground. The value is a judgement."""


def _site_in(dam: Dam, given: HazardFile) -> str | None:
    """Which site of a hazard file is the dam's, or None if the study does not say."""
    if given.site:
        return given.site
    if dam.site and (len(given.places) > 1 or any(curve.site for curve in given.curves)):
        return dam.site
    return dam.name if dam.name in given.places else None


def given_site(dam: Dam) -> str:
    """The site name to report for a dam that does not use the study's own hazard."""
    first = dam.hazard[0] if dam.hazard else None
    return dam.site or (first and (_site_in(dam, first) or first.places[0])) or ""


def _ground_notices(given: HazardFile, name: str, vs30: float) -> list[Notice]:
    return [
        caution(
            "given-hazard-other-vs30",
            f"The given hazard curves for site {name} are for a Vs30 of {stated:g} m/s, and the "
            f"site's is {vs30:g}. The risk takes them as they are: give curves for the ground "
            "under the dam.",
            site=name,
        )
        for stated in dict.fromkeys(curve.vs30 for curve in given.curves)
        if stated and not 1 / _SAME_VS30_FACTOR <= stated / vs30 <= _SAME_VS30_FACTOR
    ]


def site_notices(dam: Dam, sites: Sites, is_lone: bool) -> list[Notice]:
    """Notices about given curves whose location or Vs30 differs from that of the dam's site.

    Curves that are far from the site raise an error instead.
    """
    named = [sites.name.index(name) for name in (dam.site, dam.name) if name in sites.name]
    if not named and not is_lone:
        return []  # A portfolio's dam that has its own curves needs no site of the study.
    own = sites[named[0] : named[0] + 1] if named else sites
    keyed = [("hazard", given) for given in dam.hazard]
    keyed += [(f"hazard_branches[{i}]", given) for i, given in enumerate(dam.hazard_branches)]
    notices = []
    for key, given in keyed:
        with errors_at(key):
            chosen = given.only(given.at(_site_in(dam, given))[0].place)
            if chosen.curves[0].is_located or len(own) == 1:
                places = chosen.places_for(own)
                distant = chosen.distance_warnings(own, places)
                notices += [caution("given-hazard-distant", text) for text in distant]
                for site in places:
                    notices += _ground_notices(chosen, own.name[site], own.vs30[site])
    return notices


def _curve(dam: Dam, files: Sequence[HazardFile], load: str, is_only_load: bool) -> GivenCurve:
    held = [
        (curve.imt or given.imt, given)
        for given in files
        for curve in given.at(_site_in(dam, given))
    ]
    fitting = [given for imt, given in held if imt == load]
    if not fitting and is_only_load and [imt for imt, _ in held] == [None]:
        fitting = list(files)
    if len(fitting) > 1:
        raise InputError(f"{load} is given {len(fitting)} times. Keep one.")
    if not fitting:
        names = ", ".join(imt or "a curve with no imt" for imt, _ in held)
        raise InputError(f"there is no {load}, only {names}. Give its curve, and name it by imt.")
    return fitting[0].curve(load, _site_in(dam, fitting[0]))


def _branch_rates(branch: GivenCurve, load: str, levels: Floats) -> Floats:
    """A branch's rates at the mean's levels. One that ends sooner is continued as a power law."""
    curve = LoadCurve.of(LoadHazard(load, branch.levels, branch.rates))
    own_levels = (branch.levels_g or branch.levels_cm_s)[: len(levels)]
    if len(own_levels) < len(levels) or not np.allclose(own_levels, levels):
        raise InputError(f"its levels of {load} are not the mean's. Give the same levels.")
    return np.exp(curve.ln_rate(np.log(levels)))


def given_hazard(dam: Dam) -> list[LoadHazard]:
    """The hazard of each load of shaking from the dam's given curves; empty if it has none."""
    loads = [load for load in dam.loads() if load != FAULT_DISPLACEMENT] if dam.hazard else []
    weights = normalised([b.weight for b in dam.hazard_branches]) if dam.hazard_branches else ()
    hazards = []
    for load in loads:
        with errors_at("hazard"):
            mean = _curve(dam, dam.hazard, load, len(loads) == 1)
            LoadCurve.of(LoadHazard(load, mean.levels, mean.rates))  # Refuses a flat curve.
        branches = np.zeros((len(weights), len(mean.levels)))
        for index, given in enumerate(dam.hazard_branches):
            with errors_at(f"hazard_branches[{index}]"):
                branch = _curve(dam, [given], load, len(loads) == 1)
                branches[index] = _branch_rates(branch, load, mean.levels)
        hazards.append(LoadHazard(load, mean.levels, mean.rates, branches, weights))
    return hazards
