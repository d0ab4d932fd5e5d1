"""The response of a soil profile, and hazard at its surface."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves, MeasureCurves, join_sites
from damquake.spectra.site_response_results import (
    SHARE_NAMES,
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

_RATES_AT_ONCE = 2_000_000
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
    soil = replace(soil, curves=_with_end_branches_of((), soil.curves))
    run.results.site_response = SiteResponseResults(response, soil)
    cautions.of_hazard(run, rock, response, soil)


def _soil_hazard(run: StudyRun, rock: HazardCurves, response: ProfileResponse) -> SoilHazard:
    curves, shares, done = [], [], 0
    for block in _rock_blocks(run, rock):
        request = ComputeSoilHazardRequest(block, response.measures, run.settings.fractile_rule)
        soil = run.peers.spectra.compute_soil_hazard(request)
        curves.append(_with_end_branches_of(run.end_branch_imts, soil.curves))
        shares.append(soil.shares)
        done += len(block.sites)
        run.progress("site_response", done / len(rock.sites))
    return SoilHazard(join_sites(curves), tuple(map(_joined, zip(*shares, strict=True))))


def _rock_blocks(run: StudyRun, rock: HazardCurves) -> Iterator[HazardCurves]:
    """Consecutive blocks of sites. The first is one site, which shows how many fit in a block."""
    start, step = 0, 1
    while start < len(rock.sites):
        sites = slice(start, start + step)
        block = _computed_again(run, sites) if rock.fractiles else _part(rock, sites)
        yield block
        start += step
        rates_per_site = sum(m.statistics[0].size + m.end_branches[0].size for m in block.measures)
        step = max(_RATES_AT_ONCE // rates_per_site, 1)


def _computed_again(run: StudyRun, sites: slice) -> HazardCurves:
    """With the end branches of every measure, which are too many to hold for all sites at once."""
    settings = run.settings.model_copy(
        update={"by_source": False, "by_gmm": False, "by_branch": False}
    )
    problem = replace(
        run.problem, sites=run.sites[sites], settings=settings, end_branch_imts=settings.imts
    )
    return join_sites(list(run.peers.hazard.compute_curves(problem)))


def _part(rock: HazardCurves, sites: slice) -> HazardCurves:
    """The mean and the end branches of some sites."""
    measures = []
    for each in rock.measures:
        mean, branches = each.mean[sites], each.end_branches[sites]
        none = branches[:, :0]
        measures.append(
            MeasureCurves(each.imt, each.levels, mean, none, none, none, none, branches)
        )
    weights = rock.end_branch_weights
    return HazardCurves(rock.sites[sites], tuple(measures), end_branch_weights=weights)


def _with_end_branches_of(imts: Collection[str], curves: HazardCurves) -> HazardCurves:
    measures = tuple(
        each if each.imt in imts else replace(each, end_branches=each.end_branches[:, :0].copy())
        for each in curves.measures
    )
    weights = curves.end_branch_weights if imts else ()
    return replace(curves, measures=measures, end_branch_weights=weights)


def _joined(blocks: Sequence[SoilRateShares]) -> SoilRateShares:
    columns = (np.concatenate([getattr(block, name) for block in blocks]) for name in SHARE_NAMES)
    return SoilRateShares(blocks[0].imt, *columns)
