"""The deaggregation of one site's mean hazard: FERC R20.10.2."""

from collections.abc import Sequence

import numpy as np

from damquake.analyses.deaggregation.results import (
    DeaggregationResults,
    DeaggregationTrend,
    MagnitudeRates,
)
from damquake.analyses.deaggregation.schema import (
    DEFAULT_DISTANCE_EDGES_KM,
    DEFAULT_MAG_WIDTH,
    MAX_EDGES,
    DeaggregationBinning,
    DeaggregationTarget,
)
from damquake.analyses.hazard.schema import HazardSettings
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.hazard.deaggregation import BinEdges, bin_of, even_edges
from damquake.hazard.epsilon_tail import RATE, EpsilonTail
from damquake.hazard.shares import Deaggregation
from damquake.imt import canonical
from damquake.model.ground_motion import RegionGmms
from damquake.model.site_scenarios import ScenarioModel, SiteScenarios

# Magnitude bins of equal width go up to this value, which is beyond any earthquake.
_HIGHEST_MAG = 12.0


def bin_edges(
    bins: DeaggregationBinning, regions: Sequence[RegionGmms], settings: HazardSettings
) -> BinEdges:
    """The edges that the study asks for. Distance bins of equal width cover the longest reach."""
    distance_km = np.array(bins.distance_edges_km or DEFAULT_DISTANCE_EDGES_KM, np.float64)
    if width_km := bins.distance_width_km:
        reach_km = max(region.max_distance_km or settings.max_distance_km for region in regions)
        if reach_km / width_km > MAX_EDGES:
            raise InputError(
                f"{width_km:g} km makes more than {MAX_EDGES:,} bins out to {reach_km:g} km. "
                "Widen them, or list distance_edges_km.",
                key="deaggregation.bins.distance_width_km",
            )
        distance_km = even_edges(width_km, reach_km)
    mag = bins.mag_edges or even_edges(bins.mag_width or DEFAULT_MAG_WIDTH, _HIGHEST_MAG)
    return BinEdges(
        np.array(mag, np.float64), distance_km, np.array(bins.epsilon_edges), bins.edge_rule
    )


def deaggregate_site(
    model: ScenarioModel,
    site: Sites,
    targets: Sequence[DeaggregationTarget],
    bins: DeaggregationBinning,
    edges: BinEdges,
) -> DeaggregationResults:
    """Splits the rate at which each level is exceeded among the site's scenarios.

    A scenario with a mean annual rate r contributes, on a GMM branch of weight w,

        r w P(epsilon > (ln level - ln median) / sigma)

    exceedances a year. The level of a return period is the one at which the contributions add up
    to its rate. Levels are in g (PGV in cm/s), and `site` holds one site.
    """
    tail = EpsilonTail(model.variability, edges.epsilon, bins.epsilon == "exceeding")
    scenarios, (name,) = SiteScenarios(model, site), site.name
    groups = scenarios.groups(edges, bins.distance)
    cases, trends = list[Deaggregation](), list[DeaggregationTrend]()
    for target in targets:
        imt = canonical(target.imt)
        contributions = scenarios.contributions(imt)
        all_years = sorted({*target.return_periods_yr, *target.trend_return_periods_yr})
        solved = np.exp(contributions.ln_levels_at(1 / np.array(all_years, np.float64)))
        wanted: list[tuple[float, float | None]] = [
            *((solved[all_years.index(years)], years) for years in target.return_periods_yr),
            *((level, None) for level in target.levels),
        ]
        ln_levels = np.log([level for level, _ in wanted])
        by_level = contributions.sums_by_level(ln_levels, groups.of_scenario, groups.traits, tail)
        cases += [
            groups.deaggregation(sums, name, imt, float(level), years, bins.least_mode_fraction)
            for sums, (level, years) in zip(by_level, wanted, strict=True)
        ]
        if target.trend_return_periods_yr:
            by_level = contributions.sums_by_level(
                np.log(solved), groups.of_scenario, groups.traits
            )
            means = list(map(groups.mean, by_level))
            has_mean = np.array([mean is not None for mean in means])
            reached = np.array(all_years, np.float64)[has_mean], solved[has_mean]
            trends.append(DeaggregationTrend(name, imt, *reached, tuple(filter(None, means))))
    return DeaggregationResults(
        bins.distance, bins.epsilon, bins.epsilon_edges, tuple(cases), tuple(trends)
    )


def rates_by_magnitude(
    model: ScenarioModel, site: Sites, imt: str, levels: Sequence[float], mag_width: float
) -> MagnitudeRates:
    """The same contributions at many levels, summed in bins of magnitude alone."""
    scenarios = SiteScenarios(model, site)
    mag, rates = scenarios.column("mag"), scenarios.rates.annual_rate
    group = bin_of(even_edges(mag_width, mag.max(initial=0)), mag)
    sums = scenarios.contributions(imt).sums(np.log(levels), group)
    total = np.bincount(group, rates)
    used = total > 0
    mags = np.bincount(group, rates * mag)[used] / total[used]
    return MagnitudeRates(site.name[0], mags, np.ascontiguousarray(sums[:, used, 0, RATE]))
