"""Hazard curves."""

from collections.abc import Sequence

import numpy as np

from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves, OutOfRange, join_sites
from damquake.notices import Notice, caution, note
from damquake_services.contracts.sources import DescribeSourcesRequest
from damquake_services.gateway.derived_sources import with_derived_sources
from damquake_services.gateway.placement import check_placement
from damquake_services.gateway.study_run import StudyRun

_SITES_NAMED = 5
_NOTABLE_SHARE = 0.05


def check(run: StudyRun) -> None:
    study = run.study
    if not study.ground_motion:
        raise InputError("hazard needs GMMs. Add them.", key="ground_motion")
    if whole := with_derived_sources(run):
        check_placement(whole)
    elif study.sources:
        run.peers.sources.describe_sources(DescribeSourcesRequest(run.model))


def run(run: StudyRun) -> None:
    blocks: list[HazardCurves] = []
    done = 0
    for block in run.peers.hazard.compute_curves(run.problem):
        blocks.append(block)
        done += len(block.sites)
        run.progress("hazard", done / len(run.sites))
    curves = run.results.hazard = join_sites(blocks)

    reached = np.any([measure.mean[:, 0] > 0 for measure in curves.measures], axis=0)
    if names := [
        name for name, any_rate in zip(run.sites.name, reached, strict=True) if not any_rate
    ]:
        run.notify(
            caution(
                "no-hazard",
                f"{len(names)} site(s) have no hazard at any level, such as "
                f"{', '.join(names[:_SITES_NAMED])}: no source is within reach, or the levels are "
                "high.",
                site=names[0] if len(names) == 1 else "",
            )
        )
    if curves.out_of_range:
        run.notify(_out_of_range(curves.out_of_range))


def _out_of_range(uses: Sequence[OutOfRange]) -> Notice:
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
