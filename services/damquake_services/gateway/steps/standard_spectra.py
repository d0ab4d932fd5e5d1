"""USACE standard spectra."""

from damquake.analyses.standard_spectra.checks import chosen_site_class
from damquake.analyses.standard_spectra.results import StandardSpectraResults
from damquake.analyses.standard_spectra.rock_motions import ROCK_IMTS
from damquake.analyses.standard_spectra.schema import StandardSpectraSection
from damquake.analyses.standard_spectra.spectrum import ROCK_VS30
from damquake.error_keys import errors_at
from damquake.errors import InputError, some_of
from damquake.model.hazard_file import HazardFile
from damquake.model.target import TargetSpectrum
from damquake.notices import caution
from damquake_services.contracts.standard_spectra import ComputeStandardSpectraRequest
from damquake_services.gateway.reference_hazard import mean_hazard_on
from damquake_services.gateway.steps import hazard as hazard_step
from damquake_services.gateway.study_run import StudyRun
from damquake_services.motions import resolve_regions

_KEY = "standard_spectra"


def check(run: StudyRun) -> None:
    study, section = run.study, run.study.standard_spectra
    assert section is not None
    if run.is_grid:
        raise InputError("standard spectra are for a site or a list, not a grid.", key=_KEY)
    if section.site_class == "from_vs30" and study.sites is None and not study.site_response:
        raise InputError("from_vs30 needs sites. Add them, or name the class.", key=_KEY)
    if section.rock or section.hazard:
        # So little is computed that doing it is the best check.
        for request in _requests(run, section):
            _compute(run, request)
        return
    if not (study.sources or study.catalogues or study.fault_files or study.national_model):
        message = "give Ss and S1 under rock, their curves under hazard, or sources in the study."
        raise InputError(message, key=_KEY)
    hazard_step.check(run)
    resolve_regions(run.peers, study.ground_motion, ROCK_IMTS)


def _requests(
    run: StudyRun, section: StandardSpectraSection
) -> list[ComputeStandardSpectraRequest]:
    if run.study.sites is None:
        with errors_at(f"{_KEY}.hazard"):
            name = section.hazard.at()[0].site if section.hazard else None
        return [_request(run, section, name or "1", None)]
    return [
        _request(
            run,
            section.model_copy(update={"hazard": hazard}),
            run.sites.name[site],
            float(run.sites.vs30[site]),
        )
        for site, hazard in _hazard_by_site(run, section).items()
    ]


def _request(
    run: StudyRun, section: StandardSpectraSection, site: str, vs30: float | None
) -> ComputeStandardSpectraRequest:
    response = run.study.site_response
    profile = response.profile if response else None
    site_class, notices = chosen_site_class(section.site_class, site, vs30, profile)
    run.notify(*notices)
    return ComputeStandardSpectraRequest(
        section.model_copy(update={"site_class": site_class}), site
    )


def _hazard_by_site(run: StudyRun, section: StandardSpectraSection) -> dict[int, HazardFile | None]:
    sites = run.sites
    if section.rock:
        if len(sites) > 1:
            message = (
                f"these are one site's, and the study has {len(sites):,}. Give hazard instead."
            )
            raise InputError(message, key=f"{_KEY}.rock")
        return {0: None}
    if section.hazard is None:
        years = section.wanted_return_periods_yr
        return dict(enumerate(mean_hazard_on(run, range(len(sites)), ROCK_VS30, ROCK_IMTS, years)))
    with errors_at(f"{_KEY}.hazard"):
        places = section.hazard.places_for(sites)
    for warning in section.hazard.distance_warnings(sites, places):
        run.notify(caution("hazard-file-place", warning))
    if missing := [name for site, name in enumerate(sites.name) if site not in places]:
        run.notify(
            caution(
                "standard-curves-missing",
                f"There are no standard spectra for {some_of(missing)}: {_KEY}.hazard has no "
                "curves for them.",
            )
        )
    return {site: section.hazard.only(place) for site, place in places.items()}


def _compute(run: StudyRun, request: ComputeStandardSpectraRequest) -> StandardSpectraResults:
    with errors_at(_KEY, f"at site {request.site}, " if run.study.sites else ""):
        results = run.peers.spectra.compute_standard_spectra(request)
    for warning in results.warnings:
        run.notify(caution("standard-rock-motions", warning))
    return results


def run(run: StudyRun) -> None:
    section = run.study.standard_spectra
    assert section is not None
    by_site = []
    for request in _requests(run, section):
        by_site.append(_compute(run, request))
        # A target is 5%-damped and has its corners, whatever the section reports.
        usual = request.section.model_copy(update={"damping_percent": (5.0,), "periods_s": None})
        for each in _compute(run, ComputeStandardSpectraRequest(usual, request.site)).spectra:
            years = each.return_period_yr
            name = "Standard" if years is None else f"Standard {years:g} yr"
            run.add_targets(
                TargetSpectrum("standard", name, each.site, each.period_s, each.horizontal_g, years)
            )
    spectra = tuple(each for results in by_site for each in results.spectra)
    warnings = tuple(dict.fromkeys(each for results in by_site for each in results.warnings))
    run.results.standard_spectra = StandardSpectraResults(spectra, by_site[0].origin, warnings)
