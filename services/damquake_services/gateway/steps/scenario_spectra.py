"""Conditional mean, scaled median and design spectra."""

from dataclasses import replace

import numpy as np

from damquake.analyses.deaggregation.schema import DeaggregationSection
from damquake.analyses.scenario_spectra import checks
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults, join_sites
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.analyses.uhs.spectra import uniform_hazard_spectra
from damquake_services.contracts.scenario_spectra import ComputeScenarioSpectraRequest as Request
from damquake_services.gateway.measures import check_by_calling
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    study, compute = study_run.study, study_run.peers.spectra.compute_scenario_spectra
    assert study.scenario_spectra is not None
    checks.check_section(study.scenario_spectra, study.hazard)
    section = study.scenario_spectra.with_default_periods(study_run.settings.imts)
    uhs = checks.uhs_without_sites(study_run.settings)
    keys = ("scenario_spectra",)
    check_by_calling(study_run, keys, lambda problem: compute(Request(problem, uhs, section)))


def _rock_uhs(study_run: StudyRun, site: int, years: tuple[float, ...]) -> UniformHazardSpectra:
    rock = study_run.converged.rock
    curves = replace(rock.reported.at_sites(np.array([site])), fractiles=())
    return uniform_hazard_spectra(
        curves, years, read=lambda asked, _: rock.motions(asked, [site], fractiles=False)
    )


def run(study_run: StudyRun) -> None:
    study, sites, settings = study_run.study, study_run.sites, study_run.settings
    assert study.scenario_spectra is not None
    section = study.scenario_spectra.with_default_periods(settings.imts)
    bins = (study.deaggregation or DeaggregationSection()).bins
    parts: list[ScenarioSpectraResults] = []
    for index, site in enumerate(sites.name):
        extra_yr = study_run.extra_return_periods_yr.get(site, ())
        uhs = _rock_uhs(study_run, index, section.return_periods_yr_for(settings, extra_yr))
        problem = replace(study_run.problem, sites=sites[index : index + 1])
        parts += study_run.peers.spectra.compute_scenario_spectra(
            Request(problem, uhs, section, bins)
        )
        study_run.progress("scenario_spectra", (index + 1) / len(sites))
    results = study_run.results.scenario_spectra = join_sites(parts)
    study_run.notify(*checks.result_notices(results, study_run.results.site_response is not None))
    if not study_run.is_grid:
        study_run.add_targets(*results.targets())
