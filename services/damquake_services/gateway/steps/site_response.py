"""The response of a soil profile, and hazard at its surface."""

from functools import partial

from damquake.analyses.site_response import checks
from damquake.analyses.site_response.results import SiteResponseResults
from damquake_services.contracts.site_response import ComputeProfileResponseRequest
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    study = study_run.study
    assert study.site_response is not None
    study.site_response.earthquake.simulation(study_run.settings.imts)
    study_run.notify(*checks.profile_notices(study.site_response.profile))
    if study.hazard is not None and study.sites is not None:
        study_run.notify(*checks.site_notices(study.site_response, study_run.sites))


def run(study_run: StudyRun) -> None:
    section, results = study_run.study.site_response, study_run.results
    assert section is not None
    request = ComputeProfileResponseRequest(section, study_run.settings.imts)
    earlier = study_run.earlier.profile_response() if study_run.earlier else None
    response = earlier or study_run.peers.spectra.compute_profile_response(request)
    study_run.notify(*checks.response_notices(section, response))
    if results.hazard is None:
        results.site_response = SiteResponseResults(response)
        return
    hazard, progress = study_run.converged, partial(study_run.progress, "site_response")
    soil = hazard.soil_over_rock.on_reported_levels(response.measures, progress)
    results.site_response = SiteResponseResults(response, soil)  # hazard.soil starts from these.
    soil = hazard.soil_over_rock.with_motions(response.measures, soil, hazard.soil.mean_motions())
    results.site_response = SiteResponseResults(response, soil)
    study_run.notify(*checks.soil_hazard_notices(study_run.study, soil))
    study_run.notify(*checks.spectral_shape_notices(study_run.settings, hazard.rock, response))
