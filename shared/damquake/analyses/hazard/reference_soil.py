"""A study's mean hazard on a reference soil, such as the firm rock of the national maps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.hazard.checks import reference_soil_notices
from damquake.analyses.hazard.converged import HazardModel, converged_on_rock
from damquake.hazard.between_levels import with_points
from damquake.hazard.convergence import ConvergedHazard
from damquake.imt import PGV
from damquake.model.hazard_file import GivenCurve, HazardFile
from damquake.notices import Notice


def mean_hazard_on_soil(
    model: HazardModel,
    study_hazard: ConvergedHazard | None,
    sites: Sequence[int],
    vs30: float,
    imts: Sequence[str],
    return_periods_yr: Sequence[float],
    notify: Callable[[Notice], None],
) -> list[HazardFile]:
    """The mean curves of each site at a Vs30 in m/s, with a converged point at each return period.

    `sites` are rising indexes into the model's sites. A site's curves are taken from `study_hazard`
    if that has all the measures and the site has this Vs30. Otherwise they are computed.
    """
    by_site: dict[int, HazardFile] = {}
    on_same_soil = [site for site in sites if model.sites.vs30[site] == vs30]
    if on_same_soil and study_hazard is not None and set(imts) <= set(study_hazard.imts):
        files = _hazard_files(study_hazard, on_same_soil, imts, return_periods_yr)
        by_site |= zip(on_same_soil, files, strict=True)
    if remaining := [site for site in sites if site not in by_site]:
        reference = _reference_model(model, remaining, vs30, imts)
        curves = reference.compute(reference.sites, reference.settings, ())
        for notice in reference_soil_notices(curves, vs30):
            notify(notice)
        hazard = converged_on_rock(reference, curves, notify)
        files = _hazard_files(hazard, range(len(remaining)), imts, return_periods_yr)
        by_site |= zip(remaining, files, strict=True)
    return [by_site[site] for site in sites]


def _reference_model(
    model: HazardModel, sites: Sequence[int], vs30: float, imts: Sequence[str]
) -> HazardModel:
    """For the mean alone. The sites' basin depths are dropped, as they go with their own soil."""
    unknown = np.full(len(sites), np.nan)
    chosen = model.sites.chosen(np.array(sites))
    on_reference = replace(chosen, vs30=np.full(len(sites), vs30), z1_km=unknown, z2p5_km=unknown)
    mean_only = {"fractiles": (), "by_source": False, "by_gmm": False, "by_branch": False}
    levels = {imt: given for imt, given in model.settings.levels.items() if imt in imts}
    changes = {"imts": tuple(imts), "levels": levels, "return_periods_yr": ()}
    settings = model.settings.model_copy(update=mean_only | changes)
    return replace(model, sites=on_reference, settings=settings)


def _hazard_files(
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
