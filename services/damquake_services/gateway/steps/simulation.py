"""Point-source stochastic simulation."""

from itertools import islice

from damquake.analyses.simulation.checks import duration_notices, section_notices
from damquake.analyses.simulation.results import SimulatedScenario, SimulationResults
from damquake.analyses.simulation.simulated_gmm import with_simulated_tables
from damquake_services.contracts.simulation import SimulateRequest
from damquake_services.gateway.study_run import StudyRun


def fill_simulated_tables(study_run: StudyRun) -> None:
    """The ground-motion step calls this, because it needs the tables before this step's turn."""
    study_run.study, notices = with_simulated_tables(
        study_run.study,
        lambda section: study_run.peers.ground_motion.simulate_table(SimulateRequest(section)),
    )
    study_run.notify(*notices)


def check(study_run: StudyRun) -> None:
    assert study_run.study.simulation is not None
    study_run.notify(*section_notices(study_run.study.simulation))


def run(study_run: StudyRun) -> None:
    section, service = study_run.study.simulation, study_run.peers.ground_motion
    assert section is not None
    request = SimulateRequest(section)
    motions = list(service.simulate_spectra(request))
    study_run.notify(*duration_notices(motions))
    records = []
    for record in service.simulate_records(request):
        records.append(record)
        study_run.progress("simulation", len(records) / (len(motions) * section.records))
    in_order = iter(records)
    scenarios = tuple(
        SimulatedScenario(motion, tuple(islice(in_order, section.records))) for motion in motions
    )
    table = service.simulate_table(request) if section.table else None
    study_run.results.simulation = SimulationResults(scenarios, table)
