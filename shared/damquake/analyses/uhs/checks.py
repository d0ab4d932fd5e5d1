"""Mistakes in asking for uniform hazard spectra, and what a reviewer must be told about them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.analyses.hazard.schema import HazardSettings
from damquake.analyses.uhs.results import SiteReturnPeriod, UniformHazardSpectra
from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s
from damquake.notices import Notice, caution, note

# A difference from plain interpolation that a reviewer would notice. This is a judgement.
_NOTABLE_DIFFERENCE = 0.02


def check_return_periods(
    sites: Sequence[str], common_yr: Sequence[float], risk_targeted: Sequence[SiteReturnPeriod]
) -> None:
    if unknown := {target.site for target in risk_targeted}.difference(sites):
        raise InputError(
            f"the curves have no site '{min(unknown)}'. Name one of their sites.",
            key="risk_targeted",
        )
    for years in (*common_yr, *(target.return_period_yr for target in risk_targeted)):
        if not 0 < years < math.inf:
            raise InputError(f"{years:g} is not a return period. Give years above zero.")


def check_levels_reach(settings: HazardSettings, curves: HazardCurves) -> None:
    """Refuses a return period that the study gives, if its motion is above the highest level."""
    if settings.beyond_levels != "refuse":
        return
    return_period_yr = max(settings.return_periods_yr or (0.0,))
    for measure in curves.measures:
        if period_s(measure.imt) is not None and measure.mean[:, -1].max() * return_period_yr > 1:
            raise InputError(
                f"the highest level of {measure.imt}, {measure.levels[-1]:g} g, is exceeded more "
                f"often than once in {return_period_yr:g} years. Add higher levels.",
                key="hazard.return_periods_yr",
            )


def gap_notices(uhs: UniformHazardSpectra, *, below_soil: bool = False) -> Iterator[Notice]:
    """Values that are empty, because a curve does not reach their return period."""
    title = "rock's uniform hazard spectra" if below_soil else "uniform hazard spectra"
    risk_targeted_g = (spectra.sa_g.ravel() for spectra in uhs.risk_targeted)
    sa_g = np.concatenate([uhs.sa_g.ravel(), *risk_targeted_g])
    if missing := int(np.isnan(sa_g).sum()):
        message = (
            f"{missing:,} of {sa_g.size:,} values of the {title} are empty, because their hazard "
            "curve does not reach that return period. Widen hazard.levels_g, unless the "
            "earthquakes within reach are rarer than that."
        )
        yield caution("uhs-empty", message)


def coarse_level_notices(
    uhs: UniformHazardSpectra, interpolated: UniformHazardSpectra
) -> Iterator[Notice]:
    """Explains a difference that anyone who checks the spectra against the curves will find.

    `interpolated` holds the mean spectra from straight lines between the reported levels.
    """
    largest = np.nan_to_num(np.abs(interpolated.sa_g / uhs.sa_g[:, :, :1] - 1)).max(initial=0.0)
    if largest > _NOTABLE_DIFFERENCE:
        message = (
            "The uniform hazard spectra follow the hazard between its reported levels. Straight "
            "lines in log-log between those levels, as OpenQuake draws them, give mean motions "
            f"that are off by up to {largest:.0%}."
        )
        yield note("uhs-between-levels", message)
