"""Adds a published model's sources and GMMs to the study's own."""

from damquake.analyses.national_model import checks
from damquake.analyses.national_model.selection import own_reach_km, with_model_gmms
from damquake_services.contracts.national_model import SelectModelRequest
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    study = study_run.study
    assert study.national_model is not None
    digest, sites = checks.required_digest(study), study_run.sites
    request = SelectModelRequest(
        digest, sites.lon, sites.lat, study.national_model.exclude, own_reach_km(study)
    )
    selected = study_run.peers.sources.select_model(request)
    checks.check_any_source(study, sites, selected.facts.title, len(selected.part.sources))
    checks.check_names(study, selected.facts, selected.summary)
    study_run.study = with_model_gmms(study, selected.facts, selected.regions)
    study_run.published, study_run.results.national_model = selected.part, selected.summary
    study_run.notify(*checks.model_notices(study, sites, selected.facts, selected.uncovered_sites))
