"""Hazard curves."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem
from damquake.hazard.curves import HazardCurves, OutOfRange, join_sites
from damquake_services.contracts.sources import LocateSitesRequest
from damquake_services.gateway.study_run import StudyRun

_SITES_NAMED = 5


def check(run: StudyRun) -> None:
    study = run.study
    if not study.ground_motion:
        raise InputError("hazard needs GMMs. Add them.", key="ground_motion")
    if study.catalogues or study.fault_files:
        # The sources are not all there yet, so only the study's own can be checked.
        if study.sources:
            _least_distance_km(run, np.zeros(0), np.zeros(0))
    else:
        _check_sites_are_near_sources(run)


def _least_distance_km(run: StudyRun, lon: Floats, lat: Floats) -> Floats:
    return run.peers.sources.locate_sites(LocateSitesRequest(run.model, lon, lat)).least_distance_km


def _check_sites_are_near_sources(run: StudyRun) -> None:
    """A far site is a mistake if all are far, or if a usual slip of the pen explains it."""
    sites, default_km = run.sites, run.settings.max_distance_km
    reach_km = max(region.max_distance_km or default_km for region in run.study.ground_motion)
    far = np.flatnonzero(_least_distance_km(run, sites.lon, sites.lat) > reach_km)
    problems = []
    for site in far[:100]:
        lon, lat = float(sites.lon[site]), float(sites.lat[site])
        slips = {
            "Has the longitude lost its minus sign, or gained one?": (-lon, lat),
            "Has the latitude lost its minus sign, or gained one?": (lon, -lat),
            "Are latitude and longitude swapped?": (lat, lon),
        }
        near = _least_distance_km(run, *np.array(list(slips.values())).T) <= reach_km
        hints = [hint for hint, fits in zip(slips, near, strict=True) if fits]
        if len(far) == len(sites) or (hints and not run.is_grid):
            fix = hints[0] if hints else "Check its place, the sources', and max_distance_km."
            message = f"no source is within {reach_km:g} km of site {sites.name[site]}"
            key = "sites.grid" if run.is_grid else f"sites.points[{site}]"
            problems.append(Problem(f"{message} (lon {lon:g}, lat {lat:g}). {fix}", key))
    if problems:
        raise InputError(problems[:_SITES_NAMED])


def run(run: StudyRun) -> None:
    if run.study.catalogues or run.study.fault_files:
        _check_sites_are_near_sources(run)
    blocks: list[HazardCurves] = []
    done = 0
    for block in run.peers.hazard.compute_curves(run.problem):
        blocks.append(block)
        done += len(block.sites)
        run.progress("hazard", done / len(run.sites))
    curves = run.results.hazard = run.design_hazard = join_sites(blocks)

    reached = np.any([measure.mean[:, 0] > 0 for measure in curves.measures], axis=0)
    if names := [
        name for name, any_rate in zip(run.sites.name, reached, strict=True) if not any_rate
    ]:
        run.warn(
            f"{len(names)} site(s) have no hazard at any level, such as "
            f"{', '.join(names[:_SITES_NAMED])}: no source is within reach, or the levels are high."
        )
    if curves.out_of_range:
        run.warn(_out_of_range(curves.out_of_range))


def _out_of_range(uses: Sequence[OutOfRange]) -> str:
    count = sum(use.scenario_count for use in uses)
    shares = [f"{use.gmm} {use.largest_share:.1%}" for use in uses if use.largest_share >= 0.001]
    return (
        f"GMMs were used outside their valid range for {count:,} scenarios. Their largest share of "
        "the mean hazard at 100 to 100,000 years: "
        f"{', '.join(shares) or 'under 0.1% for each GMM'}."
    )
