import csv
import math

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.formats.records.reader import read_record
from damquake.records.accelerogram import Accelerogram
from damquake.records.measures import fourier_amplitude, husid, measure
from damquake.records.sliding_block import block_sliding
from damquake.records.synthetic import synthetic_pair

G = 980.665
OMEGA = 2 * math.pi
COSINE = Accelerogram("cosine", 0.001, 0.2 * np.cos(OMEGA * np.arange(20_001) * 0.001))


def test_measures_of_a_cosine():
    found = measure(COSINE)
    assert found.pga_g == 0.2
    assert found.pgv_cm_s == pytest.approx(0.2 * G / OMEGA, rel=1e-4)
    assert found.pgd_cm == pytest.approx(2 * 0.2 * G / OMEGA**2, rel=1e-4)
    assert found.arias_m_s == pytest.approx(math.pi / (2 * 9.80665) * (0.2 * 9.80665) ** 2 * 10)
    assert found.cav_m_s == pytest.approx(2 / math.pi * 0.2 * 9.80665 * 20, rel=1e-4)
    assert (found.d5_75_s, found.d5_95_s) == pytest.approx((14, 18))
    assert (found.final_velocity_cm_s, found.final_displacement_cm) == pytest.approx(
        (0, 0), abs=1e-8
    )


def test_husid_curve_and_bracket_of_a_ramp():
    ramp = Accelerogram("ramp", 0.001, np.linspace(0, 0.2, 10_001))
    np.testing.assert_allclose(husid(ramp), (ramp.time_s / 10) ** 3, atol=1e-7)
    assert measure(ramp).bracketed_s == pytest.approx(7.5, abs=0.002)
    assert measure(ramp, bracket_g=0.3).bracketed_s == 0


def test_fourier_amplitude_of_a_decay():
    decay = Accelerogram("decay", 0.0005, 0.1 * np.exp(-np.arange(40_000) * 0.0005))
    frequency_hz, amplitude = fourier_amplitude(decay)
    expected = 0.1 * G / np.hypot(1, OMEGA * frequency_hz)
    np.testing.assert_allclose(amplitude[:200], expected[:200], rtol=1e-3)


def test_a_record_of_zeros_has_no_duration():
    with pytest.raises(InputError, match="zero throughout"):
        measure(Accelerogram("still", 0.01, np.zeros(10)))


@pytest.mark.parametrize("quiet_samples", [0, 30_000])
def test_a_rectangular_pulse_slides_as_newmark_found(quiet_samples):
    pulse = Accelerogram("pulse", 1e-4, np.pad(np.full(5001, 0.5), (0, quiet_samples)))
    velocity = 0.5 * G * 0.5
    sliding = block_sliding(pulse, 0.1)
    assert sliding.normal_cm == pytest.approx(
        velocity**2 / (2 * G * 0.1) * (1 - 0.1 / 0.5), rel=1e-3
    )
    assert sliding.reversed_cm == 0
    assert block_sliding(pulse, 0.51).normal_cm == 0


@pytest.mark.parametrize("yield_g", [0.03, 0.15])
def test_sliding_agrees_with_stepping_the_block(yield_g):
    record = synthetic_pair("noise", 2, 0.4, 3.0)[0]
    fine, velocity, slid = record.subdivided(100), 0.0, 0.0
    for ground_g in fine.acceleration_g.tolist():
        velocity = max(velocity + (ground_g - yield_g) * G * fine.dt_s, 0)
        slid += velocity * fine.dt_s
    assert block_sliding(record, yield_g).normal_cm == pytest.approx(slid, rel=2e-3)
    assert block_sliding(record.scaled(-1), yield_g).reversed_cm == pytest.approx(slid, rel=2e-3)


def test_velocity_and_displacement_agree_with_csmip(reference):
    record = read_record(reference / "records/csmip-cosmos-v2/CE58667.V2", channel=1)
    # The header's peaks include its initial velocity and displacement.
    velocity = record.velocity_cm_s - 0.0014181
    displacement = record.displacement_cm - 0.0014181 * record.time_s + 0.0022269
    assert (velocity.min(), displacement.max()) == pytest.approx((-2.8904, 1.0863), rel=0.005)


def test_arias_and_duration_agree_with_peer(reference):
    peer = reference / "records/peer"
    text = (peer / "search-results/hazard_level_7/_SearchResults.csv").read_text()
    compared = 0
    for row in csv.reader(text.splitlines(), skipinitialspace=True):
        if len(row) == 22 and (peer / "new-header" / row[19]).is_file():
            pair = [measure(read_record(peer / "new-header" / name.strip())) for name in row[19:21]]
            # The report gives, to one decimal, the greater of the two components.
            assert max(measures.arias_m_s for measures in pair) == pytest.approx(
                float(row[8]), abs=0.06, rel=0.01
            )
            assert max(measures.d5_95_s for measures in pair) == pytest.approx(
                float(row[7]), abs=0.05, rel=0.005
            )
            compared += 1
    assert compared >= 5
