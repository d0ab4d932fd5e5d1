"""Simulated spectra, accelerograms and the table that serves as a GMM."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.analyses.simulation.results import SimulatedScenario
from damquake.formats.csv_text import csv_text
from damquake.formats.records.writers import at2_text

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    found, section = results.simulation, results.study.simulation
    assert found is not None and section is not None
    if found.scenarios:
        spectra = (row for scenario in found.scenarios for row in _spectra(scenario))
        yield "simulation_spectra.csv", csv_text("mag,rrup_km,spectrum,period_s,sa_g", spectra)
        fourier = (
            (motion.mag, motion.rrup_km, *point)
            for motion in (scenario.motion for scenario in found.scenarios)
            for point in zip(motion.frequency_hz, motion.fourier_g_s, strict=True)
        )
        yield "simulation_fourier.csv", csv_text("mag,rrup_km,frequency_hz,fourier_g_s", fourier)
    for simulated in (simulated for scenario in found.scenarios for simulated in scenario.records):
        yield f"simulation/{simulated.record.name}.AT2", at2_text(simulated.record)
    if (table := found.table) and section.table:
        places = itertools.product(table.imts, table.magnitudes, table.rrup_km)
        rows = (
            (*place, median, section.table.sigma_ln)
            for place, median in zip(places, table.medians.ravel(), strict=True)
        )
        yield "simulation_gmm.csv", csv_text("imt,mag,rrup_km,median,sigma_ln", rows)


def _spectra(scenario: SimulatedScenario) -> Iterator[tuple[object, ...]]:
    motion = scenario.motion
    spectra = {"random-vibration": motion.sa_g}
    if scenario.records:
        spectra["mean-of-records"] = scenario.mean_sa_g
    spectra |= {simulated.record.name: simulated.sa_g for simulated in scenario.records}
    for name, sa_g in spectra.items():
        for point in zip(motion.period_s, sa_g, strict=True):
            yield motion.mag, motion.rrup_km, name, *point
