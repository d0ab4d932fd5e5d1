"""Notices about what a point-source simulation cannot represent."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.analyses.simulation.results import StochasticMotion
from damquake.analyses.simulation.schema import SimulationSection
from damquake.geometry.sites import Sites
from damquake.notices import Notice, caution

# From this magnitude, and within this distance, near-fault effects get a caution. A judgement.
_LARGE_MAG, _NEAR_KM = 7.0, 20.0
# The time step is too coarse if kappa leaves more than this fraction of the Fourier amplitude at
# the Nyquist frequency. The notice then names periods of fewer samples than this. Both are
# judgements.
_MOST_LEFT_AT_NYQUIST, _SAMPLES_PER_PERIOD = 0.05, 8
# For motions shorter than this, random vibration exceeds the mean of simulated records at long
# periods. docs/simulation.md gives the measured ratios.
_BRIEF_S = 1.5
# A site's Vs30 may differ from the model's by this factor without a notice. A judgement.
_VS30_FACTOR = 1.25


def section_notices(section: SimulationSection) -> Iterator[Notice]:
    for scenario in section.scenarios:
        if scenario.mag >= _LARGE_MAG and scenario.rrup_km <= _NEAR_KM:
            yield caution(
                "simulation-near-large-rupture",
                f"The simulation of M {scenario.mag:g} at {scenario.rrup_km:g} km is of a point "
                "source: it has no directivity, velocity pulse or fling. Real motions this close "
                "to a large rupture can have all three.",
            )
    dt_s = section.record_dt_s
    # Amplitudes fall as exp(-pi kappa f), and the Nyquist frequency is 1 / (2 dt).
    left_at_nyquist = math.exp(-math.pi * section.model.point_source().kappa_s / (2 * dt_s))
    if section.scenarios and section.records and left_at_nyquist > _MOST_LEFT_AT_NYQUIST:
        yield caution(
            "simulation-step-coarse",
            f"The simulated records' step of {dt_s:g} s cuts off frequencies that this rock "
            f"transmits, and lowers their spectra below {_SAMPLES_PER_PERIOD * dt_s:g} s. "
            "Shorten simulation.dt_s.",
        )


def duration_notices(motions: Sequence[StochasticMotion]) -> Iterator[Notice]:
    for motion in motions:
        if motion.duration_s < _BRIEF_S:
            yield caution(
                "simulation-brief-motion",
                f"The simulated motion of M {motion.mag:g} at {motion.rrup_km:g} km lasts "
                f"{motion.duration_s:.2g} s. At periods longer than that, random vibration "
                "overstates its spectrum, and can give about twice the mean of many records.",
            )


def vs30_notices(section: SimulationSection, sites: Sites) -> Iterator[Notice]:
    """Names the site whose Vs30 is furthest from that of the simulated GMM, if it is far."""
    vs30 = section.model.point_source().vs30
    ln_difference = np.abs(np.log(sites.vs30 / vs30))
    if ln_difference.max() > np.log(_VS30_FACTOR):
        site = int(ln_difference.argmax())
        yield caution(
            "simulated-gmm-ignores-vs30",
            f"The simulated GMM is for rock with a Vs30 of {vs30:g} m/s and has no site term: "
            f"the Vs30 of site {sites.name[site]}, {sites.vs30[site]:g} m/s, has no effect on it. "
            "Give simulation.model the site's own amplification, or add a site response.",
            section="simulation",
            site=sites.name[site],
        )
