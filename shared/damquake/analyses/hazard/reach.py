"""How far from a site ruptures count, and how coarsely they may be merged into scenarios."""

from collections.abc import Sequence

from damquake.analyses.hazard.schema import HazardSettings
from damquake.model.resolved_gmms import ResolvedRegion
from damquake.sources.ruptures import Reach

# Ruptures of one size and depth become one scenario if their distances agree within this fraction.
# The value is a judgement; docs/hazard.md gives the error that the tests allow it.
MERGING_STEP = 0.04
# Ruptures are not merged if a GMM's sigma is below the least value. Its own sigma is not known
# before it is evaluated, so the usual value stands in for it. Both are judgements, in ln units.
_USUAL_SIGMA, _LEAST_SIGMA = 0.55, 0.4
# The rate that merging may move across the cut-off of a truncated sigma: 0.5% of 1e-7 a year.
_ALLOWED_ANNUAL_RATE = 5e-10
# An estimate of how much the epsilon of a fixed level rises with one unit of ln distance.
_EPSILON_PER_LN_DISTANCE = 2.3
# Limits the size of one reply of the ground-motion service: scenarios x branches x measures.
_MOTIONS_AT_ONCE = 1_000_000


def reach_of(
    region: ResolvedRegion, settings: HazardSettings, breaks_km: Sequence[float], quadrature: bool
) -> Reach:
    """What the sources service needs to know to turn a region's ruptures into scenarios."""
    declarations = [model.declaration for model in region.gmms]
    step = MERGING_STEP / settings.fineness if _is_smooth(region, settings) else 0.0
    motions_per_row = max(len(model.branches) for model in region.gmms) * len(settings.imts)
    # Truncation makes the slope of exceedance against ln distance jump by about this much.
    kink = settings.variability.density_at_cut_off * _EPSILON_PER_LN_DISTANCE
    kink *= float(region.tree.weights.max())
    gmm_breaks_km = (km for declared in declarations for km in declared.distance_breaks_km)
    return Reach(
        region=region.given.region,
        max_distance_km=region.given.max_distance_km or settings.max_distance_km,
        max_distance_metric=region.given.max_distance_metric,
        limit_mags=tuple(limit.mag for limit in settings.max_distance_by_mag),
        limits_km=tuple(limit.distance_km for limit in settings.max_distance_by_mag),
        step=step,
        quadrature=quadrature,
        movable_annual_rate=_ALLOWED_ANNUAL_RATE / kink if kink > 1e-12 else None,
        batch_rows=min(max(_MOTIONS_AT_ONCE // motions_per_row, 100), Reach.batch_rows),
        inputs=tuple(sorted({name for declared in declarations for name in declared.inputs})),
        unrestricted_rx=any(declared.unrestricted_rx for declared in declarations),
        distance_breaks_km=tuple(sorted({*breaks_km, *gmm_breaks_km})),
    )


def _is_smooth(region: ResolvedRegion, settings: HazardSettings) -> bool:
    """Whether exceedance is known to change slowly with distance, as merging ruptures assumes.

    A project's own GMM may jump. With little scatter, each rupture either exceeds a level or does
    not, so its exact distance matters.
    """
    narrowest = settings.variability.least_sigma_factor
    return settings.truncation != "zero_sigma" and all(
        gmm.own is None
        and narrowest * (gmm.sigma or _USUAL_SIGMA * (gmm.sigma_factor or 1)) >= _LEAST_SIGMA
        for gmm in region.given.gmms
    )
