from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pystrata
import pytest
from scipy.fft import irfft, rfft, rfftfreq

from damquake.analyses.simulation.point_source import REGIONS
from damquake.analyses.simulation.stochastic_records import simulated_records
from damquake.analyses.site_response import waves as soil_column
from damquake.analyses.site_response.columns import base_column
from damquake.analyses.site_response.randomisation import (
    TORO_CORRELATION,
    layer_correlations,
    velocity_epsilons,
)
from damquake.analyses.site_response.schema import PUBLISHED_CURVES, SoilProfile
from damquake.records.accelerogram import Accelerogram
from damquake.records.response_spectrum import response_spectrum
from tests.analyses.site_response.support import layer, response, section


def layer_on_rock(hz, damping, rock_damping, thickness_m=20, vs=250):
    """Kramer (1996), section 7.2.1.3: a damped layer on elastic rock."""
    soil, rock = (
        speed * np.sqrt(np.sqrt(1 - 4 * ratio**2) + 2j * ratio)
        for speed, ratio in ((vs, damping), (760, rock_damping))
    )
    phase = 2 * np.pi * hz * thickness_m / soil
    return 1 / (np.cos(phase) + 1j * (18 * soil) / (22 * rock) * np.sin(phase))


@pytest.mark.parametrize(("percent", "rock_percent"), [(0, 0), (5, 1), (20, 0)])
def test_a_uniform_layer_gives_the_closed_form(percent, rock_percent):
    soil = layer(curves="linear", damping_percent=percent)
    found = response(section(soil, rock={"vs_m_s": 760, "damping_percent": rock_percent}))
    expected = np.abs(layer_on_rock(found.frequency_hz, percent / 100, rock_percent / 100))
    print(np.abs(found.transfer_function / expected - 1).max())
    assert found.transfer_function == pytest.approx(expected, rel=1e-9)


def test_a_layer_of_the_rock_itself_changes_nothing():
    soil = layer(curves="linear", damping_percent=0, vs_m_s=760, unit_weight_kn_m3=22)
    given = section(soil, rock={"vs_m_s": 760, "damping_percent": 0})
    for amplification in response(given, ("PGA", "PGV", "SA(0.01)", "SA(10)")).measures:
        assert amplification.median == pytest.approx(1, rel=1e-9)


def test_amplification_by_random_vibration_is_near_that_of_records():
    periods = [0, 0.1, 0.2, 0.32, 0.5, 1, 2]
    imts = tuple(f"SA({period})" for period in periods)
    found = response(section(layer(curves="linear", damping_percent=5)), imts)
    source, on_rock, on_soil = REGIONS["western"], [], []
    for record in simulated_records(source, source.motion(6, 15, periods), 0.005, 60, seed=1):
        size = len(record.record.acceleration_g)
        spectrum = rfft(record.record.acceleration_g) * layer_on_rock(
            rfftfreq(size, 0.005), 0.05, 0.01
        )
        on_soil.append(response_spectrum(Accelerogram("", 0.005, irfft(spectrum, size)), periods))
        on_rock.append(record.sa_g)
    ratios = [m.median[0] for m in found.measures] / (np.mean(on_soil, 0) / np.mean(on_rock, 0))
    print(ratios.round(3))
    assert ratios == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("pga_g", [0.05, 0.3])
def test_equivalent_linear_agrees_with_pystratas_own_iteration(pga_g):
    clay = layer(curves="darendeli", plasticity_index=20, ocr=2)
    found = response(section(clay, water_table_m=3, rock_pga_g=[0.01, pga_g]))

    depths_m = np.arange(8) * 2.5 + 1.25
    stresses = (18 * depths_m - 9.80665 * np.maximum(depths_m - 3, 0)) * 2 / 3
    strains = np.logspace(-7, -1, 61)
    soils = [pystrata.site.DarendeliSoilType(18, 20, 2, kpa, strains=strains) for kpa in stresses]
    rock = pystrata.site.Layer(pystrata.site.SoilType("Rock", 22, None, 0.01), 0, 760)
    profile = pystrata.site.Profile([*(pystrata.site.Layer(s, 2.5, 250) for s in soils), rock])
    given = REGIONS["western"].motion(6, 15, [0])
    unscaled = pystrata.motion.RvtMotion(given.frequency_hz, given.fourier_g_s, given.duration_s)
    fourier = given.fourier_g_s * pga_g / unscaled.calc_peak()
    motion = pystrata.motion.RvtMotion(given.frequency_hz, fourier, given.duration_s)
    waves = pystrata.propagation.EquivalentLinearCalculator(max_iterations=100)
    outcrop = profile.location("outcrop", index=-1)
    waves(motion, profile, outcrop)
    transfer = waves.calc_accel_tf(outcrop, profile.location("within", index=0))
    sa_ratio = motion.calc_osc_accels([1 / 0.3], 0.05, transfer) / motion.calc_osc_accels([1 / 0.3])
    expected = [motion.calc_peak(transfer) / pga_g, sa_ratio[0]]

    ours = [measure.median[1] for measure in found.measures]
    theirs = [100 * layer.strain_max for layer in profile[:-1]]
    print(np.divide(ours, expected), np.abs(found.strain_percent[1] / theirs - 1).max())
    assert ours == pytest.approx(expected, rel=0.005)
    assert found.strain_percent[1] == pytest.approx(theirs, rel=0.01)
    assert not found.unconverged.any()


def test_strain_in_a_slow_motion_is_the_static_one():
    """Stress is then the weight above times the acceleration."""
    given = section(layer(curves="linear", damping_percent=0, thickness_m=2, vs_m_s=700))
    expected = 100 * (18 * 1.0 * 0.3) / (18 / 9.80665 * 700**2)
    assert response(given).strain_percent[2] == pytest.approx([expected], rel=0.02)


def test_deep_soft_soil_overflows_nothing():
    soil = layer(curves="linear", damping_percent=30, thickness_m=280, vs_m_s=100)
    found = response(section(soil))
    expected = np.abs(layer_on_rock(found.frequency_hz[:200], 0.3, 0.01, 280, 100))
    assert found.transfer_function[:200] == pytest.approx(expected, rel=1e-6)
    assert 0 < found.measures[0].median[0] < 0.1
    assert (found.strain_percent > 0).all()


def test_an_iteration_that_does_not_settle_is_counted(monkeypatch):
    monkeypatch.setattr(soil_column, "_MOST_ITERATIONS", 2)
    assert response(section()).unconverged.tolist() == [0, 1, 1]


@pytest.mark.parametrize("name", PUBLISHED_CURVES)
def test_published_curves_soften_and_are_fractions(name):
    profile = SoilProfile.model_validate(section(layer(curves=name))["profile"])
    curves = base_column(profile).curves[0]
    assert curves.modulus_ratio[0] == pytest.approx(1, abs=0.01)
    assert (np.diff(curves.modulus_ratio) <= 0).all()
    assert 0 < curves.damping[0] < 0.03 < curves.damping[-1] < 0.3


def test_own_curves_are_in_percent():
    own = {"strain_percent": [0.001, 0.1], "modulus_ratio": [1, 0.5], "damping_percent": [2, 12]}
    profile = SoilProfile.model_validate(section(layer(curves="own", own_curves=own))["profile"])
    modulus, damping = base_column(profile).properties(np.full(8, 1e-4))[:, 0]
    assert (modulus, damping) == pytest.approx((0.75, 0.07))


def test_layer_velocities_have_toros_correlation():
    for name, ours in TORO_CORRELATION.items():
        theirs = pystrata.variation.ToroVelocityVariation.PARAMS[f"USGS {name}"]
        assert ours == tuple(theirs[key] for key in ("rho_0", "delta", "rho_200", "b"))
    by_depth = 0.98 * (10 / 200) ** 0.344
    first = (1 - by_depth) * 0.99 * np.exp(-10 / 3.9) + by_depth
    rho = layer_correlations(np.array([10.0, 10.0, 900.0]), "C")
    assert rho == pytest.approx([first, 0.98])
    drawn = velocity_epsilons(np.random.default_rng(1), 20_000, rho)
    assert np.corrcoef(drawn.T)[0] == pytest.approx([1, first, first * 0.98], abs=0.02)


def randomised(seed):
    layers = [layer(curves="linear", damping_percent=3, vs_m_s=vs) for vs in (200, 400)]
    return response(section(*layers, randomisation={"seed": seed, "sigma_ln_depth": 0.1}))


def test_profiles_have_the_stated_medians_and_scatter():
    found = randomised(1)
    assert np.exp(np.log(found.vs_m_s).mean(axis=0)) == pytest.approx([200, 400])
    assert np.log(found.vs_m_s).std(axis=0, ddof=1) == pytest.approx(0.25)
    assert np.log(found.base_depth_m[:, 1] / 40).std(ddof=1) == pytest.approx(0.1)
    assert (found.measures[1].sigma_ln > 0.05).all()


def test_profiles_depend_on_the_seed_alone():
    first = randomised(7)
    np.random.seed(99)
    state = np.random.get_state()[1].copy()
    with ThreadPoolExecutor(3) as pool:
        again, other, once_more = pool.map(randomised, [7, 8, 7])
    assert np.array_equal(np.random.get_state()[1], state)
    for repeat in (again, once_more):
        assert np.array_equal(repeat.measures[1].median, first.measures[1].median)
    assert not np.array_equal(other.vs_m_s, first.vs_m_s)
