"""The study's mean hazard on a reference soil, such as the firm rock of the national maps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.geometry.sites import Sites
from damquake.hazard.between_levels import with_points
from damquake.hazard.convergence import ConvergedHazard
from damquake.hazard.curves import join_sites
from damquake.imt import PGV
from damquake.model.hazard_file import GivenCurve, HazardFile
from damquake.notices import caution
from damquake_services.gateway.converged import converged_on_rock
from damquake_services.gateway.study_run import StudyRun


def mean_hazard_on(
    run: StudyRun,
    sites: Sequence[int],
    vs30: float,
    imts: Sequence[str],
    return_periods_yr: Sequence[float] = (),
) -> list[HazardFile]:
    """For each of some sites, in rising order, with a converged point at each return period.

    It is computed anew unless the study's own hazard is just that.
    """
    own = run.results.hazard
    reusable = own is not None and set(imts) <= {measure.imt for measure in own.measures}
    same = [site for site in sites if reusable and run.sites.vs30[site] == vs30]
    found: dict[int, HazardFile] = {}
    if same:
        found |= zip(
            same, _as_given(run.converged.rock, same, imts, return_periods_yr), strict=True
        )
    if anew := [site for site in sites if site not in found]:
        hazard = _computed(run, run.sites.chosen(np.array(anew)), vs30, imts)
        found |= zip(
            anew, _as_given(hazard, range(len(anew)), imts, return_periods_yr), strict=True
        )
    return [found[site] for site in sites]


def _computed(run: StudyRun, sites: Sites, vs30: float, imts: Sequence[str]) -> ConvergedHazard:
    unknown = np.full(len(sites), np.nan)
    on_reference = replace(sites, vs30=np.full(len(sites), vs30), z1_km=unknown, z2p5_km=unknown)
    mean_only = {"fractiles": (), "by_source": False, "by_gmm": False, "by_branch": False}
    levels = {imt: given for imt, given in run.settings.levels.items() if imt in imts}
    changes = {"imts": tuple(imts), "levels": levels, "return_periods_yr": ()}
    settings = run.settings.model_copy(update=mean_only | changes)
    problem = replace(run.problem, sites=on_reference, settings=settings, end_branch_imts=())
    curves = join_sites(list(run.peers.hazard.compute_curves(problem)))
    if uses := [f"{use.gmm} ({use.largest_share:.1%})" for use in curves.out_of_range]:
        message = (
            f"For the hazard at a Vs30 of {vs30:g} m/s, GMMs were used outside their valid range, "
            f"with up to these shares of the mean: {', '.join(uses)}."
        )
        run.notify(caution("gmm-outside-range-on-reference-soil", message))
    return converged_on_rock(run.peers, problem, curves, run.notify)


def _as_given(
    hazard: ConvergedHazard,
    sites: Sequence[int],
    imts: Sequence[str],
    return_periods_yr: Sequence[float],
) -> Iterator[HazardFile]:
    curves, years = hazard.reported, sorted(set(return_periods_yr))
    motions = hazard.motions(years, sites, imts, fractiles=False)
    for row, site in enumerate(sites):
        place = {"site": curves.sites.name[site], "vs30": float(curves.sites.vs30[site])}
        given = []
        for measure in map(curves.measure, imts):
            levels, rates = with_points(
                measure.levels,
                measure.mean[site],
                motions[measure.imt][row, 0],
                1 / np.array(years),
            )
            key = "levels_cm_s" if measure.imt == PGV else "levels_g"
            points = {key: levels.tolist(), "annual_rates": rates.tolist()}
            given.append(GivenCurve.model_validate(place | points | {"imt": measure.imt}))
        origin = f"the study's mean hazard at a Vs30 of {place['vs30']:g} m/s"
        yield HazardFile(origin=origin, curves=tuple(given))
