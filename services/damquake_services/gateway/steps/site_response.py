"""The response of a soil profile, and hazard at its surface."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.site_response.results import (
    SHARE_NAMES,
    ProfileResponse,
    SiteResponseResults,
    SoilHazard,
    SoilRateShares,
)
from damquake.hazard.convergence import CurvesWanted
from damquake.hazard.curves import MeanMotions, join_sites
from damquake_services.contracts.site_response import ComputeProfileResponseRequest
from damquake_services.gateway.steps import site_response_cautions as cautions
from damquake_services.gateway.study_run import StudyRun

# For more sites, the shares at the return periods are interpolated between the reported levels.
_MOST_SITES_WITH_EXACT_SHARES = 50


def check(run: StudyRun) -> None:
    section = run.study.site_response
    assert section is not None
    section.earthquake.simulation(run.settings.imts)
    cautions.of_inputs(run, section)


def run(run: StudyRun) -> None:
    section, rock = run.study.site_response, run.results.hazard
    assert section is not None
    request = ComputeProfileResponseRequest(section, run.settings.imts)
    earlier = run.earlier.profile_response() if run.earlier else None
    response = earlier or run.peers.spectra.compute_profile_response(request)
    cautions.of_response(run, section, response)
    if rock is None:
        run.results.site_response = SiteResponseResults(response)
        return
    levels, blocks = {measure.imt: measure.levels for measure in rock.measures}, []
    for sites in run.converged.soil_blocks:
        wanted = CurvesWanted(sites, levels, bool(rock.fractiles))
        blocks.append(run.converged.convolved(response.measures, wanted))
        run.progress("site_response", (int(sites[-1]) + 1) / len(rock.sites))
    curves = join_sites([block.curves for block in blocks])
    soil = SoilHazard(curves, _joined([block.shares for block in blocks]))
    run.results.site_response = SiteResponseResults(response, soil)
    if motions := run.converged.soil.mean_motions():
        soil = replace(soil, curves=replace(curves, mean_motions=motions))
        if len(rock.sites) <= _MOST_SITES_WITH_EXACT_SHARES:
            soil = replace(soil, shares_of_motions=_shares_of(run, response, motions))
        run.results.site_response = SiteResponseResults(response, soil)
    cautions.of_hazard(run, rock, response, soil)


def _shares_of(
    run: StudyRun, response: ProfileResponse, found: MeanMotions
) -> tuple[SoilRateShares, ...]:
    """Where the soil saturates, a share can go from none to all between two reported levels."""
    blocks = []
    for sites in run.converged.soil_blocks:
        by_imt = dict(zip(run.settings.imts, found.motions[sites].swapaxes(0, 1), strict=True))
        # Just below the motion, as a curve with no scatter may end at it.
        asked = {imt: np.nan_to_num(0.995 * own, nan=1.0) for imt, own in by_imt.items()}
        levels = {imt: np.unique(own) for imt, own in asked.items()}
        block = []
        for shares in run.converged.convolved(
            response.measures, CurvesWanted(sites, levels)
        ).shares:
            columns = np.searchsorted(levels[shares.imt], asked[shares.imt])
            parts = (np.take_along_axis(getattr(shares, name), columns, 1) for name in SHARE_NAMES)
            is_empty = np.isnan(by_imt[shares.imt])
            block.append(
                SoilRateShares(shares.imt, *(np.where(is_empty, np.nan, p) for p in parts))
            )
        blocks.append(block)
    return _joined(blocks)


def _joined(blocks: Sequence[Sequence[SoilRateShares]]) -> tuple[SoilRateShares, ...]:
    """Each measure's shares, from those of consecutive blocks of sites."""
    return tuple(
        SoilRateShares(
            parts[0].imt,
            *(np.concatenate([getattr(part, name) for part in parts]) for name in SHARE_NAMES),
        )
        for parts in zip(*blocks, strict=True)
    )
