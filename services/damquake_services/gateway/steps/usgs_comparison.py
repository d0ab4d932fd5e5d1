"""The comparison with the USGS national hazard."""

from functools import partial

from damquake.analyses.usgs_comparison.checks import check_section, difference_notices, paired_sites
from damquake.analyses.usgs_comparison.comparison import study_curves
from damquake.analyses.usgs_comparison.results import UsgsComparisonResults
from damquake_services.contracts.usgs_comparison import CompareWithUsgsRequest
from damquake_services.gateway.reference_hazard import mean_hazard_on
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    check_section(study_run.study)
    paired_sites(study_run.study, study_run.sites, study_run.notify)


def run(study_run: StudyRun) -> None:
    section = study_run.study.usgs_comparison
    assert section is not None
    pairings = paired_sites(study_run.study, study_run.sites, study_run.notify)
    years = tuple(dict.fromkeys(section.return_periods_yr))
    own = study_curves(pairings, partial(mean_hazard_on, study_run, return_periods_yr=years))
    comparisons = tuple(
        study_run.peers.spectra.compare_with_usgs(CompareWithUsgsRequest(curves, pair.usgs, years))
        for curves, pair in zip(own, pairings, strict=True)
    )
    study_run.results.usgs_comparison = results = UsgsComparisonResults(years, comparisons)
    study_run.notify(*difference_notices(section, results))
