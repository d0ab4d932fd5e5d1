"""Conditional mean, scaled median and design spectra."""

from dataclasses import replace

import numpy as np

from damquake.analyses.deaggregation.schema import DeaggregationBinning
from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.analyses.scenario_spectra.epsilon_correlation import correlation
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults
from damquake.analyses.scenario_spectra.schema import ScenarioSpectraSection
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.analyses.uhs.spectra import uniform_hazard_spectra
from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake.imt import nearest_measures, period_s, spectral
from damquake.notices import gravest_first, messages, with_plain_warnings
from damquake_services.contracts.scenario_spectra import ComputeScenarioSpectraRequest
from damquake_services.gateway.measures import check_by_calling, warn_if_on_rock
from damquake_services.gateway.study_run import StudyRun

_KEY = "scenario_spectra"
_USUAL_PERIODS_S = (0.2, 1.0)


def _section(run: StudyRun) -> ScenarioSpectraSection:
    section = run.study.scenario_spectra
    assert section is not None
    if section.conditioning_periods_s:
        return section
    usual = nearest_measures(run.settings.imts, _USUAL_PERIODS_S)
    return section.model_copy(update={"periods_s": tuple(map(period_s, usual))})


def conditioning_periods_s(run: StudyRun) -> tuple[float, ...]:
    """Empty where the hazard has no spectral period, which the check tells."""
    if all(period_s(imt) is None for imt in run.settings.imts):
        return ()
    return _section(run).conditioning_periods_s


def check(run: StudyRun) -> None:
    if run.study.hazard is None:
        raise InputError("scenario spectra need the hazard. Add hazard: {}.", key=_KEY)
    if run.settings.truncation == "zero_sigma":
        raise InputError("they need scatter. Remove truncation: zero_sigma.", key=_KEY)
    periods = sorted(p for imt in run.settings.imts if (p := period_s(imt)) is not None)
    if len(periods) < 2:
        raise InputError("scenario spectra need several periods. Add them.", key="hazard.imts")
    section = _section(run)
    for period in section.conditioning_periods_s:
        if period not in periods:
            raise InputError(
                f"the hazard has no {spectral(period)}. Add it to hazard.imts.",
                key=f"{_KEY}.{'periods_s' if period in section.periods_s else 'scenarios'}",
            )
        with errors_at(f"{_KEY}.correlation"):
            correlation(section.correlation, np.array(periods), period)
    no_uhs = UniformHazardSpectra((), (), (), np.array(periods), np.zeros((0, 0, 0, len(periods))))
    check_by_calling(
        run,
        (_KEY,),
        lambda problem: run.peers.spectra.compute_scenario_spectra(
            ComputeScenarioSpectraRequest(problem, no_uhs, section)
        ),
    )


def _rock_uhs(run: StudyRun, site: int, years: tuple[float, ...]) -> UniformHazardSpectra:
    rock = run.converged.rock
    curves = replace(rock.reported.at_sites(np.array([site])), fractiles=())
    return uniform_hazard_spectra(
        curves, years, read=lambda asked, _: rock.motions(asked, [site], fractiles=False)
    )


def run(run: StudyRun) -> None:
    section, spectra = _section(run), run.peers.spectra
    years = section.return_periods_yr or run.settings.return_periods_yr or DEFAULT_RETURN_PERIODS_YR
    bins = run.study.deaggregation.bins if run.study.deaggregation else DeaggregationBinning()
    parts: list[ScenarioSpectraResults] = []
    for site, name in enumerate(run.sites.name):
        own = tuple(dict.fromkeys([*years, *run.extra_return_periods_yr.get(name, ())]))
        uhs = _rock_uhs(run, site, own)
        problem = replace(run.problem, sites=run.sites[site : site + 1])
        parts += spectra.compute_scenario_spectra(
            ComputeScenarioSpectraRequest(problem, uhs, section, bins)
        )
        run.progress("scenario_spectra", (site + 1) / len(run.sites))
    notices = gravest_first(
        notice for part in parts for notice in with_plain_warnings(part.notices, part.warnings)
    )
    results = run.results.scenario_spectra = ScenarioSpectraResults(
        tuple(spectrum for part in parts for spectrum in part.spectra), messages(notices), notices
    )
    run.notify(*notices)
    warn_if_on_rock(run, "The scenario spectra are")
    if not run.is_grid:
        run.add_targets(*(target for each in results.spectra for target in each.targets()))
