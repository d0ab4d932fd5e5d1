"""The hazard integral with no shortcut: every rupture, every GMM, and the normal tail itself."""

import numpy as np
from scipy.special import ndtr

from damquake.geometry.distances import COLUMNS
from damquake.gmm.scenarios import Scenarios
from damquake.model.sources.building import build_source_model
from damquake.sources.ruptures import Reach
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.local import LocalServices


def exceedance(epsilon, settings):
    if settings.truncation == "none":
        return ndtr(-epsilon)
    above = ndtr(-settings.truncation_sigmas)
    below = above if settings.truncation == "two_sided" else 0.0
    return np.clip((ndtr(-epsilon) - above) / (1 - above - below), 0, 1)


def mean_curves(study):
    """For each measure, [site, level]. The GMMs have one branch each."""
    settings, sites = study.hazard, study.sites.sites()
    regions = {gmms.region: gmms for gmms in study.ground_motion}
    levels = [np.log(settings.levels_of(imt)) for imt in settings.imts]
    totals = [np.zeros((len(sites), len(imt_levels))) for imt_levels in levels]
    service = LocalServices().ground_motion
    for source in build_source_model(study.sources).sources:
        region = regions[source.branches.region]
        rates = np.split(source.branches.mean_rates, np.cumsum(source.bin_counts)[:-1])
        for index in range(len(sites)):
            for geometry, bin_rates in zip(source.geometries, rates, strict=True):
                limit_km = region.max_distance_km or settings.max_distance_km
                for scenarios, rate in _every_rupture(
                    geometry, bin_rates, sites[index : index + 1], limit_km
                ):
                    for gmm in region.gmms:
                        motion = service.evaluate(
                            EvaluateRequest(gmm, settings.imts, scenarios)
                        ).motion
                        for total, ln_levels, median, sigma in zip(
                            totals, levels, motion.ln_median[0], motion.sigma[0], strict=True
                        ):
                            epsilon = (ln_levels[:, None] - median) / sigma
                            total[index] += gmm.weight * exceedance(epsilon, settings) @ rate
    return totals


def _every_rupture(geometry, bin_rates, site, limit_km):
    for ruptures in geometry.seen_from(site.lon[0], site.lat[0], Reach("", limit_km, step=0.0)):
        near = ruptures.distances_km[:, 0] <= limit_km
        shape = ruptures.shape[near]
        columns = dict(zip(COLUMNS, ruptures.distances_km[near].T, strict=True))
        for key in ("mag", "rake", "dip", "ztor_km", "zhyp_km", "width_km"):
            columns[key] = getattr(geometry.shapes, key)[shape]
        if near.any():
            yield (
                Scenarios(**columns, **site.soil),
                ruptures.share[near] * bin_rates[geometry.shapes.bin[shape]],
            )
