"""The response of a soil profile, and hazard at its surface."""

from dataclasses import replace

import numpy as np

from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves, MeasureCurves, join_sites
from damquake.spectra.site_response_results import (
    ProfileResponse,
    SiteResponseResults,
    SoilHazard,
    SoilRateShares,
)
from damquake_services.contracts.site_response import (
    ComputeProfileResponseRequest,
    ComputeSoilHazardRequest,
)
from damquake_services.gateway.steps import site_response_cautions as cautions
from damquake_services.gateway.study_run import StudyRun

_RATES_AT_ONCE = 500_000
_WIDEST_LEVEL_RATIO = 3.4


def check(run: StudyRun) -> None:
    section, settings = run.study.site_response, run.settings
    assert section is not None
    section.earthquake.simulation(settings.imts)
    if run.study.hazard is not None:
        for imt in settings.imts:
            levels = settings.levels_of(imt)
            if len(levels) < 4 or (levels[1:] / levels[:-1]).max() > _WIDEST_LEVEL_RATIO:
                raise InputError(
                    f"soil hazard needs the whole rock curve of {imt}: four levels or more, and "
                    "two or more in each decade. Add levels, or leave them to the default.",
                    key="hazard.levels" if imt in settings.levels else "hazard.levels_g",
                )
    cautions.of_inputs(run, section)


def run(run: StudyRun) -> None:
    section, rock = run.study.site_response, run.results.hazard
    assert section is not None
    request = ComputeProfileResponseRequest(section, run.settings.imts)
    response = run.peers.spectra.compute_profile_response(request)
    cautions.of_response(run, section, response)
    if rock is None:
        run.results.site_response = SiteResponseResults(response)
        return
    soil = _soil_hazard(run, rock, response)
    run.design_hazard = soil.curves
    # The end branches are for the risk step alone, and would swell the results.
    lean = tuple(
        replace(m, end_branches=m.end_branches[:, :0].copy()) for m in soil.curves.measures
    )
    soil = replace(soil, curves=replace(soil.curves, measures=lean, end_branch_weights=()))
    run.results.site_response = SiteResponseResults(response, soil)
    cautions.of_hazard(run, rock, response, soil)


def _soil_hazard(run: StudyRun, rock: HazardCurves, response: ProfileResponse) -> SoilHazard:
    rates_per_site = sum(m.statistics[0].size + m.end_branches[0].size for m in rock.measures)
    step, blocks = max(_RATES_AT_ONCE // rates_per_site, 1), []
    for start in range(0, len(rock.sites), step):
        request = ComputeSoilHazardRequest(
            _block(rock, slice(start, start + step)), response.measures
        )
        blocks.append(run.peers.spectra.compute_soil_hazard(request))
        run.progress("site_response", min((start + step) / len(rock.sites), 1.0))
    names = [name for name in vars(blocks[0].shares[0]) if name != "imt"]
    shares = tuple(
        SoilRateShares(
            parts[0].imt, *(np.concatenate([vars(p)[name] for p in parts]) for name in names)
        )
        for parts in zip(*(block.shares for block in blocks), strict=True)
    )
    return SoilHazard(join_sites([block.curves for block in blocks]), shares)


def _block(rock: HazardCurves, sites: slice) -> HazardCurves:
    measures = []
    for each in rock.measures:
        mean, fractiles, branches = (
            a[sites] for a in (each.mean, each.fractiles, each.end_branches)
        )
        none = fractiles[:, :0]
        measures.append(
            MeasureCurves(each.imt, each.levels, mean, fractiles, none, none, none, branches)
        )
    weights = rock.end_branch_weights
    return HazardCurves(
        rock.sites[sites], tuple(measures), rock.fractiles, end_branch_weights=weights
    )
