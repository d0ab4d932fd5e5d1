"""The study's mean hazard on a reference soil, such as the firm rock of the national maps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from damquake.geometry.sites import Sites
from damquake.hazard.curves import HazardCurves, join_sites
from damquake.imt import PGV
from damquake.study.hazard_file import GivenCurve, HazardFile
from damquake_services.gateway.study_run import StudyRun


def mean_hazard_on(
    run: StudyRun, sites: Sequence[int], vs30: float, imts: Sequence[str]
) -> list[HazardFile]:
    """For each of some sites. It is computed anew unless the study's own hazard is just that."""
    own, chosen = run.results.hazard, Sites.joined([run.sites[at : at + 1] for at in sites])
    reusable = own is not None and set(imts) <= {each.imt for each in own.measures}
    anew = [at for at, own_vs30 in enumerate(chosen.vs30) if not reusable or own_vs30 != vs30]
    found = {} if own is None else {at: (own, site) for at, site in enumerate(sites)}
    if anew:
        computed = _computed(run, Sites.joined([chosen[at : at + 1] for at in anew]), vs30, imts)
        found |= {at: (computed, row) for row, at in enumerate(anew)}
    return [_as_given(*found[at], imts) for at in range(len(sites))]


def _computed(run: StudyRun, sites: Sites, vs30: float, imts: Sequence[str]) -> HazardCurves:
    unknown = np.full(len(sites), np.nan)
    on_reference = replace(sites, vs30=np.full(len(sites), vs30), z1_km=unknown, z2p5_km=unknown)
    mean_only = {"fractiles": (), "by_source": False, "by_gmm": False, "by_branch": False}
    levels = {imt: given for imt, given in run.settings.levels.items() if imt in imts}
    settings = run.settings.model_copy(update=mean_only | {"imts": tuple(imts), "levels": levels})
    problem = replace(run.problem, sites=on_reference, settings=settings, end_branch_imts=())
    curves = join_sites(list(run.peers.hazard.compute_curves(problem)))
    if uses := [f"{use.gmm} ({use.largest_share:.1%})" for use in curves.out_of_range]:
        run.warn(
            f"For the hazard at a Vs30 of {vs30:g} m/s, GMMs were used outside their valid range, "
            f"with up to these shares of the mean: {', '.join(uses)}."
        )
    return curves


def _as_given(curves: HazardCurves, site: int, imts: Sequence[str]) -> HazardFile:
    place = {"site": curves.sites.name[site], "vs30": float(curves.sites.vs30[site])}
    given = []
    for measure in map(curves.measure, imts):
        key = "levels_cm_s" if measure.imt == PGV else "levels_g"
        points = {key: measure.levels.tolist(), "annual_rates": measure.mean[site].tolist()}
        given.append(GivenCurve.model_validate(place | points | {"imt": measure.imt}))
    origin = f"the study's mean hazard at a Vs30 of {place['vs30']:g} m/s"
    return HazardFile(origin=origin, curves=tuple(given))
