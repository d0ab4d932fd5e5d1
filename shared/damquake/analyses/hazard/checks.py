"""Mistakes in a hazard study, and what a reviewer must be told about its curves."""

from collections.abc import Iterator, Sequence

import numpy as np

from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves, OutOfRange
from damquake.model.ground_motion import RegionGmms
from damquake.notices import Notice, caution, note

_SITES_NAMED = 5
# From this share of the mean hazard, the use of a GMM outside its valid range is a caution rather
# than a note. This is a judgement.
_NOTABLE_SHARE = 0.05


def check_has_gmms(regions: Sequence[RegionGmms]) -> None:
    if not regions:
        raise InputError("hazard needs GMMs. Add them.", key="ground_motion")


def curve_notices(curves: HazardCurves) -> Iterator[Notice]:
    """Sites without any hazard, and GMMs that were used outside their valid range."""
    has_hazard = np.any([measure.mean[:, 0] > 0 for measure in curves.measures], axis=0)
    if names := [curves.sites.name[site] for site in np.flatnonzero(~has_hazard)]:
        message = (
            f"{len(names)} site(s) have no hazard at any level, such as "
            f"{', '.join(names[:_SITES_NAMED])}. Either no source is within reach, or the lowest "
            "level is too high."
        )
        yield caution("no-hazard", message, site=names[0] if len(names) == 1 else "")
    if curves.out_of_range:
        yield _out_of_range_notice(curves.out_of_range)


def _out_of_range_notice(uses: Sequence[OutOfRange]) -> Notice:
    count = sum(use.scenario_count for use in uses)
    shares = [f"{use.gmm} {use.largest_share:.1%}" for use in uses if use.largest_share >= 0.001]
    message = (
        f"GMMs were used outside their valid range for {count:,} scenarios. Their largest share of "
        "the mean hazard at 100 to 100,000 years: "
        f"{', '.join(shares) or 'under 0.1% for each GMM'}. "
        "'damquake gmm list' gives the ranges."
    )
    if max(use.largest_share for use in uses) < _NOTABLE_SHARE:
        return note("gmm-range-slightly-passed", message)
    return caution("gmm-outside-range", message)


def reference_soil_notices(curves: HazardCurves, vs30: float) -> Iterator[Notice]:
    """For curves that were computed at a reference Vs30, in m/s, in place of the sites' own."""
    if uses := [f"{use.gmm} ({use.largest_share:.1%})" for use in curves.out_of_range]:
        message = (
            f"For the hazard at a Vs30 of {vs30:g} m/s, GMMs were used outside their valid range, "
            f"with up to these shares of the mean: {', '.join(uses)}."
        )
        yield caution("gmm-outside-range-on-reference-soil", message)
