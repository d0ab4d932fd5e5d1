"""Hazard curves."""

from damquake.analyses.hazard.checks import check_has_gmms, curve_notices
from damquake.hazard.curves import HazardCurves, join_sites
from damquake_services.contracts.sources import DescribeSourcesRequest
from damquake_services.gateway.derived_sources import with_derived_sources
from damquake_services.gateway.placement import check_placement
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    check_has_gmms(study_run.study.ground_motion)
    if with_all_sources := with_derived_sources(study_run):
        check_placement(with_all_sources)
    elif study_run.study.sources:
        study_run.peers.sources.describe_sources(DescribeSourcesRequest(study_run.model))


def run(study_run: StudyRun) -> None:
    blocks: list[HazardCurves] = []
    sites_done = 0
    for block in study_run.peers.hazard.compute_curves(study_run.problem):
        blocks.append(block)
        sites_done += len(block.sites)
        study_run.progress("hazard", sites_done / len(study_run.sites))
    study_run.results.hazard = join_sites(blocks)
    study_run.notify(*curve_notices(study_run.results.hazard))
