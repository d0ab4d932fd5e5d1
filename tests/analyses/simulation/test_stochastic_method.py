import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pygmm
import pytest

from damquake.analyses.simulation.point_source import REGIONS
from damquake.analyses.simulation.schema import PointSourceModel
from damquake.analyses.simulation.stochastic_records import simulated_records, window

PERIODS_S = (0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0)
STEP_S = {"western": 0.005, "eastern": 0.0025}


def brune_g_s(mag, hz, path, beta, stress_bar, kappa_s, amplification):
    """Boore (2003), equations 1 to 4, 8 and 20, in cgs units; `path` has spreading per km."""
    moment = 10 ** (1.5 * mag + 16.05)
    corner = 4.9e6 * beta * (stress_bar / moment) ** (1 / 3)
    radiation = 0.55 * 2 * math.sqrt(0.5) / (4 * math.pi * 2.8 * (beta * 1e5) ** 3 * 1e5)
    source = radiation * moment * (2 * np.pi * hz) ** 2 / (1 + (hz / corner) ** 2)
    return source * path * amplification * np.exp(-np.pi * kappa_s * hz) / 980.665


def test_fourier_spectra_of_both_regions_follow_the_equations():
    km = math.hypot(150, 10 ** (0.15 * 6 - 0.05))
    hz = np.array([0.51, 1.25, 6.05])
    path = (40 / km) ** 0.5 / 40 * np.exp(-np.pi * hz * km / (180 * hz**0.45 * 3.5))
    expected = brune_g_s(6, hz, path, 3.5, 100, 0.04, np.array([1.42, 1.74, 2.58]))
    assert REGIONS["western"].fourier_g_s(6, 150, hz) == pytest.approx(expected, rel=1e-6)
    hz = np.array([0.5, 3.0, 14.0])
    path = (130 / km) ** 0.5 / 70 * np.exp(-np.pi * hz * km / (680 * hz**0.36 * 3.6))
    expected = brune_g_s(6, hz, path, 3.6, 150, 0.006, np.array([1.07, 1.13, 1.15]))
    assert REGIONS["eastern"].fourier_g_s(6, 150, hz) == pytest.approx(expected, rel=1e-6)


def test_every_parameter_of_a_project_takes_effect():
    model = PointSourceModel(
        region="eastern",
        stress_bar=300,
        kappa_s=0.02,
        q0=400,
        q_exponent=0,
        spreading_exponents=[1.3],
        amplification_hz=[1, 100],
        amplification=[1, 3],
        vs30=900,
        pseudo_depth_km=60,
    )
    hz = np.array([0.1, 10.0])
    path = 100**-1.3 * np.exp(-np.pi * hz * 100 / (400 * 3.6))
    expected = brune_g_s(7, hz, path, 3.6, 300, 0.02, np.array([1, 2]))
    assert model.point_source().fourier_g_s(7, 80, hz) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("mag", "km"), [(6, 10), (7, 1), (7, 30), (7.5, 1), (6, 100)])
def test_the_western_model_is_near_recorded_motion(mag, km):
    """Within one standard deviation of CY14; a pseudo-depth that is too deep fails at 1 km."""
    distances = {"dist_jb": km, "dist_rup": km, "dist_x": -km}
    scenario = pygmm.Scenario(mag=mag, v_s30=620, mechanism="SS", dip=90, **distances)
    recorded = pygmm.ChiouYoungs2014(scenario)
    motion = REGIONS["western"].motion(mag, km, [0, 0.2, 1])
    expected = [recorded.pga, *recorded.interp_spec_accels([0.2, 1]), recorded.pgv]
    assert np.abs(np.log([*motion.sa_g, motion.pgv_cm_s]) - np.log(expected)).max() < 0.6


def mean_over_random_vibration(region, mag, km, count):
    motion = REGIONS[region].motion(mag, km, PERIODS_S)
    records = simulated_records(REGIONS[region], motion, STEP_S[region], count, seed=1)
    return np.mean([simulated.sa_g for simulated in records], axis=0) / motion.sa_g


@pytest.mark.parametrize("region", REGIONS)
def test_records_agree_with_random_vibration(region):
    assert mean_over_random_vibration(region, 6.5, 20, 100) == pytest.approx(1, abs=0.15)


@pytest.mark.verification
@pytest.mark.parametrize("region", REGIONS)
def test_records_agree_with_random_vibration_over_magnitude_and_distance(region):
    cases = [(5, 50), (5.5, 10), (6, 3), (6.5, 20), (7, 50), (7.5, 100), (8, 200)]
    ratios = [mean_over_random_vibration(region, m, km, 100 if m < 7.5 else 60) for m, km in cases]
    errors = np.abs(np.array(ratios) - 1).max(axis=1)
    print(region, dict(zip(cases, np.round(errors, 3).tolist(), strict=True)))
    assert max(errors) < 0.15


def test_the_window_holds_nine_tenths_of_its_energy_within_the_duration():
    time_s = np.arange(0, 60, 0.01)
    energy = np.cumsum(window(time_s, 7.0) ** 2)
    start_s, end_s = np.interp([0.05, 0.95], energy / energy[-1], time_s)
    assert end_s - start_s == pytest.approx(7.0, rel=0.02)


def records_of(seed, count=2, mag=6.0):
    source = REGIONS["western"]
    motion = source.motion(mag, 20, [1.0])
    return [simulated.record for simulated in simulated_records(source, motion, 0.005, count, seed)]


@pytest.mark.parametrize("mag", [4.0, 6.0, 8.0])
def test_a_record_starts_and_ends_at_rest(mag):
    for record in records_of(3, mag=mag):
        for series in (record.acceleration_g, record.velocity_cm_s, record.displacement_cm):
            assert np.abs(series[[0, -1]]).max() < 0.02 * np.abs(series).max()


def test_records_depend_on_the_seed_alone():
    first, second = records_of(5)
    np.random.seed(99)
    state = np.random.get_state()[1].copy()
    with ThreadPoolExecutor(4) as pool:
        repeats = list(pool.map(records_of, [5, 6, 5, 6], [3] * 4))
    assert np.array_equal(np.random.get_state()[1], state)
    for again in repeats[::2]:
        assert np.array_equal(again[1].acceleration_g, second.acceleration_g)
    for other in (second, repeats[1][0]):
        assert abs(np.corrcoef(first.acceleration_g, other.acceleration_g)[0, 1]) < 0.4


def test_the_libraries_load_only_when_used():
    code = (
        "import sys, damquake.study, damquake_services.spectra.service, "
        "damquake_services.ground_motion.service, damquake_services.gateway.steps.ground_motion;"
        "print([name for name in ('pyrvt', 'pystrata', 'scipy') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"
