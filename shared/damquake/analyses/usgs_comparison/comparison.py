"""The study's mean hazard beside the USGS's, for the same Vs30: FERC (2018), section 6.4."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from damquake.analyses.usgs_comparison.checks import Pairing
from damquake.analyses.usgs_comparison.results import ComparedMeasure, UsgsSiteComparison
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.curves import levels_at_rate
from damquake.model.hazard_file import GivenCurve, HazardFile


def study_curves(
    pairings: Sequence[Pairing],
    mean_hazard: Callable[[Sequence[int], float, Sequence[str]], list[HazardFile]],
) -> list[HazardFile]:
    """The study's own curves for each pairing.

    `mean_hazard` takes sites, a Vs30 and measures. Sites that share the last two are computed in
    one call.
    """
    groups: dict[tuple[float, tuple[str, ...]], set[int]] = defaultdict(set)
    for pairing in pairings:
        groups[pairing.vs30, pairing.imts].add(pairing.site)
    curves = {
        (site, vs30, imts): hazard
        for (vs30, imts), sites in groups.items()
        for site, hazard in zip(sorted(sites), mean_hazard(sorted(sites), vs30, imts), strict=True)
    }
    return [curves[pairing.site, pairing.vs30, pairing.imts] for pairing in pairings]


def compare_site(
    study: HazardFile, usgs: HazardFile, return_periods_yr: Sequence[float]
) -> UsgsSiteComparison:
    """Reads both sets of curves at the annual rate 1 / return period, for each of the study's.

    Motions are in g (PGV in cm/s), and are NaN where a curve does not reach the return period.
    """
    curves = study.at()
    if any(years <= 0 for years in return_periods_yr):
        raise InputError("give return periods above zero.", key="return_periods_yr")
    measures = []
    for own in curves:
        if own.imt is None or own.vs30 is None:
            raise InputError("give each of the study's curves its imt and vs30.", key="study")
        national = usgs.curve(own.imt)
        if national.vs30 not in (None, own.vs30):
            message = f"the two are for {own.vs30:g} and {national.vs30:g} m/s. Use one Vs30."
            raise InputError(message, key="usgs")
        points = (national.levels, national.rates, own.levels, own.rates)
        motions = (_motions(national, return_periods_yr), _motions(own, return_periods_yr))
        measures.append(ComparedMeasure(own.imt, *points, *motions))
    origin = usgs.origin or "USGS"
    return UsgsSiteComparison(curves[0].place, origin, curves[0].vs30 or 0.0, tuple(measures))


def _motions(curve: GivenCurve, return_periods_yr: Sequence[float]) -> Floats:
    if not len(curve.rates):
        return np.full(len(return_periods_yr), np.nan)
    return np.array(
        [levels_at_rate(curve.levels, curve.rates, 1 / years) for years in return_periods_yr]
    )
