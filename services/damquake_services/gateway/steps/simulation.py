"""Point-source stochastic simulation."""

import itertools
import math

from damquake.analyses.simulation.results import SimulatedScenario, SimulationResults
from damquake.notices import caution
from damquake_services.contracts.simulation import SimulateRequest
from damquake_services.gateway.study_run import StudyRun

_LARGE_MAG, _NEAR_KM = 7.0, 20.0
_SAMPLES_PER_PERIOD = 8
_BRIEF_S = 1.5


def check(run: StudyRun) -> None:
    section = run.study.simulation
    assert section is not None
    for each in section.scenarios:
        if each.mag >= _LARGE_MAG and each.rrup_km <= _NEAR_KM:
            run.notify(
                caution(
                    "simulation-near-large-rupture",
                    f"The simulation of M {each.mag:g} at {each.rrup_km:g} km is of a point "
                    "source: it has no directivity, velocity pulse or fling, which so near a "
                    "rupture can have.",
                )
            )
    dt_s = section.record_dt_s
    # Amplitudes fall as exp(-pi kappa f), so this is what is left at the Nyquist frequency.
    left = math.exp(-math.pi * section.model.point_source().kappa_s / (2 * dt_s))
    if section.scenarios and section.records and left > 0.05:
        run.notify(
            caution(
                "simulation-step-coarse",
                f"The simulated records' step of {dt_s:g} s cuts off frequencies that this "
                f"rock transmits, and lowers their spectra below {_SAMPLES_PER_PERIOD * dt_s:g}"
                " s. Shorten simulation.dt_s.",
            )
        )


def run(run: StudyRun) -> None:
    section, service = run.study.simulation, run.peers.ground_motion
    assert section is not None
    request = SimulateRequest(section)
    motions = list(service.simulate_spectra(request))
    for motion in motions:
        if motion.duration_s < _BRIEF_S:
            run.notify(
                caution(
                    "simulation-brief-motion",
                    f"The simulated motion of M {motion.mag:g} at {motion.rrup_km:g} km lasts "
                    f"{motion.duration_s:.2g} s. At periods longer than that, random vibration "
                    "overstates its spectrum, by up to about twice the mean of many records.",
                )
            )
    records = []
    for record in service.simulate_records(request):
        records.append(record)
        run.progress("simulation", len(records) / (len(motions) * section.records))
    in_order = iter(records)
    run.results.simulation = SimulationResults(
        tuple(
            SimulatedScenario(motion, tuple(itertools.islice(in_order, section.records)))
            for motion in motions
        ),
        service.simulate_table(request) if section.table else None,
    )
