"""Suites of accelerograms for the study's spectra."""

from damquake.analyses.time_histories import checks
from damquake.analyses.time_histories.results import RecordSuite, TimeHistoriesResults
from damquake.analyses.time_histories.suite import assembled, in_suite, planned_suites, suite_name
from damquake_services.contracts.time_histories import PrepareRecordRequest, SelectRecordsRequest
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    study_run.notify(*checks.check_section(study_run.study, lambda: study_run.sites.name))


def run(study_run: StudyRun) -> None:
    study, results, spectra = study_run.study, study_run.results, study_run.peers.spectra
    assert study.time_histories is not None
    library = study.time_histories.library.built()
    planned = planned_suites(study.time_histories, results.targets)
    suites: list[RecordSuite] = []
    for index, (settings, target, plan) in enumerate(planned):
        records = []
        with in_suite(index):
            selection = spectra.select_records(SelectRecordsRequest(library, plan))
            for done, chosen in enumerate(selection.chosen):
                fraction = (index + done / plan.rules.count) / len(planned)
                study_run.progress("time_histories", fraction)
                records.append(spectra.prepare_record(PrepareRecordRequest(chosen, plan)))
        suite = assembled(suite_name(settings, plan, suites), plan, selection.screening, records)
        study_run.notify(*checks.notices_in_study(suite, settings, target, study, results))
        suites.append(suite)
    study_run.notify(*checks.unchosen_vertical_notices(library, suites))
    results.time_histories = TimeHistoriesResults(tuple(suites))
