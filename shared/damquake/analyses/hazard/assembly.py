"""From the statistics of the logic tree at each site to the curves that the settings ask for."""

from collections.abc import Sequence

import numpy as np

from damquake.analyses.hazard.schema import HazardSettings
from damquake.arrays import Floats, Ints
from damquake.geometry.sites import Sites
from damquake.hazard.curves import HazardCurves, MeasureCurves, OutOfRange
from damquake.hazard.statistics import SiteStatistics, Statistics, Wanted

# The use of a GMM outside its valid range is judged where the mean rate is between these, that is
# at return periods of 100 to 100,000 years.
_RATES_OF_INTEREST = (1e-5, 1e-2)


def wanted_statistics(settings: HazardSettings, end_branch_imts: Sequence[str]) -> Wanted:
    return Wanted(
        fractiles=settings.fractiles,
        fractile_rule=settings.fractile_rule,
        by_source=settings.by_source,
        by_gmm=settings.by_gmm,
        by_branch=settings.by_branch,
        end_branches=bool(end_branch_imts),
        most_end_branches=settings.end_branches,
        seed=settings.seed,
    )


def assembled_curves(
    sites: Sites,
    by_site: Sequence[SiteStatistics],
    outside_range_counts: Ints,
    statistics: Statistics,
    settings: HazardSettings,
    levels_by_measure: Sequence[Floats],
    end_branch_imts: Sequence[str],
) -> HazardCurves:
    """Stacks the sites, and cuts their single axis of levels into one for each measure.

    `outside_range_counts` is [GMM]: the number of scenarios outside its valid range.
    """
    stacked = {
        name: np.array([getattr(at_site, name) for at_site in by_site]) for name in vars(by_site[0])
    }
    outside_rates = stacked.pop("outside_range")
    measures, first = [], 0
    for imt, levels in zip(settings.imts, levels_by_measure, strict=True):
        curves = {name: rates[..., first : first + len(levels)] for name, rates in stacked.items()}
        if imt not in end_branch_imts:
            curves["end_branches"] = curves["end_branches"][:, :0]
        copies = {name: rates.copy() for name, rates in curves.items()}
        measures.append(MeasureCurves(imt, levels, **copies))
        first += len(levels)

    mean = stacked["mean"][:, None]
    is_of_interest = (mean >= _RATES_OF_INTEREST[0]) & (mean <= _RATES_OF_INTEREST[1])
    shares = np.divide(outside_rates, mean, out=np.zeros_like(outside_rates), where=is_of_interest)
    uses = zip(statistics.gmm_names, outside_range_counts, shares.max(axis=(0, 2)), strict=True)
    paths = statistics.paths if end_branch_imts else None
    return HazardCurves(
        sites=sites,
        measures=tuple(measures),
        fractiles=settings.fractiles,
        source_names=statistics.source_names if settings.by_source else (),
        gmm_names=statistics.gmm_names if settings.by_gmm else (),
        branch_sets=statistics.branch_sets,
        end_branch_weights=tuple(paths.weights.tolist()) if paths else (),
        out_of_range=tuple(
            OutOfRange(name, int(count), float(share)) for name, count, share in uses if count
        ),
    )
