"""The functions on accelerograms."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import damquake
from damquake import InputError, match_record, measure_record, read_record, response_spectrum
from damquake.formats.records.writers import at2_text
from damquake.records.synthetic import synthetic_pair
from tests.calculations.commands import (
    PRINTED,
    codes_of,
    column,
    messages_of,
    run,
    saved,
    warnings_of,
)

G_CM_S2 = 980.665
TARGET = {"period_s": [0.2, 0.5, 1.0], "target_g": [0.6, 0.45, 0.25]}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["name,earthquake,mag,rrup_km,vs30,file_h1,file_h2,owner"]
    for seed in range(1, 5):
        for number, record in enumerate(synthetic_pair(f"S{seed}", seed, 0.25, 6), 1):
            (tmp_path / f"{seed}-{number}.AT2").write_text(at2_text(record))
        rows.append(f"S{seed},Event {seed},7,20,760,{seed}-1.AT2,{seed}-2.AT2,Town")
    (tmp_path / "library.csv").write_text("\n".join([*rows, "S5,Lost,7,20,760,a.AT2,b.AT2,Town"]))
    saved(tmp_path / "target.csv", period_s=TARGET["period_s"], psa_g=TARGET["target_g"])
    return tmp_path


def psa_by_scipy_g(record, period_s):
    omega = 2 * math.pi / period_s
    oscillator = ([omega**2], [1, 0.1 * omega, omega**2])
    return np.abs(signal.lsim(oscillator, record.acceleration_g, record.time_s)[1]).max()


def test_resonance_amplifies_by_one_over_twice_the_damping():
    wave_g = 0.1 * np.sin(2 * math.pi * np.arange(8001) * 0.005)
    spectrum = response_spectrum(0.6 * wave_g, pair_g=0.8 * wave_g, dt_s=0.005, period_s=[0, 1])
    assert_allclose(spectrum.psa_g, [0.06, 0.6], rtol=1e-3)
    assert_allclose(spectrum.rotd100_g, [0.1, 1], rtol=1e-3)
    # Motion along one line projects as a cosine, whose median is that of 45 degrees.
    assert_allclose(spectrum.rotd50_g, np.array([0.1, 1]) / math.sqrt(2), rtol=1e-3)


def test_a_rectangular_pulse_has_newmark_s_displacement():
    """d = V^2 / (2 g N) (1 - N / A), for a pulse of A = 0.5 g that lasts 0.5 s."""
    pulse_g = np.r_[np.full(5001, 0.5), np.zeros(5000)]
    measured = measure_record(pulse_g, dt_s=1e-4, yield_g=0.2)
    velocity_cm_s = 0.25 * G_CM_S2
    exact_cm = velocity_cm_s**2 / (2 * G_CM_S2 * 0.2) * (1 - 0.2 / 0.5)
    assert measured.sliding[0].normal_cm == pytest.approx(exact_cm, rel=1e-3)
    assert measured.sliding[0].reversed_cm == 0
    assert measured.arias_m_s == pytest.approx(math.pi / 2 * 9.80665 * 0.25 * 0.5, rel=1e-3)
    assert codes_of(measured) == ["record-drifts"]


def test_the_spectrum_gives_the_command_s_numbers_and_warnings(folder):
    rough_g = np.random.default_rng(1).normal(0, 0.1, (2, 300))
    for name, samples_g in zip("ab", rough_g, strict=True):
        np.savetxt(f"{name}.txt", samples_g)
    words = ("a.txt", "--pair", "b.txt", "--units", "g", "--dt", 0.02, "--periods", "0,0.05,1")
    done = run("record", "spectrum", *words)
    first, second = (read_record(f"{name}.txt", units="g", dt_s=0.02) for name in "ab")
    spectrum = response_spectrum(first, pair_g=second, period_s=[0, 0.05, 1])
    for name in ("psa_g", "pair_psa_g", "rotd50_g", "rotd100_g"):
        assert_allclose(getattr(spectrum, name), column(done, name), rtol=PRINTED)
    assert messages_of(spectrum) == warnings_of(done) != set()
    undamped = response_spectrum(first, period_s=1, damping_percent=0.05)
    assert "damping-nearly-none" in codes_of(undamped)


def test_the_measures_give_the_command_s_numbers(folder):
    words = ("record", "measures", "1-1.AT2")
    answer = json.loads(run(*words, "--yield-g", 0.1).stdout)
    measured = measure_record(read_record("1-1.AT2"), yield_g=[0.1])
    assert [vars(block) for block in measured.sliding] == answer.pop("sliding")
    names = answer.keys() - {"description", "dt_s", "count"}
    assert all(getattr(measured, name) == answer[name] for name in names)
    in_time, fourier = run(*words, "--series", "time"), run(*words, "--series", "fourier")
    for name in ("time_s", "velocity_cm_s", "displacement_cm", "husid"):
        assert_allclose(getattr(measured, name), column(in_time, name), rtol=PRINTED)
    amplitude_cm_s = column(fourier, "amplitude_cm_s")
    assert_allclose(measured.fourier_amplitude_cm_s, amplitude_cm_s, rtol=PRINTED)


def test_what_was_assumed_in_reading_follows_the_record(tmp_path):
    (tmp_path / "a.acc").write_text("Matched motion\n6 0.005 2\n0 0 0.1 -0.2 0.1 0\n")
    record = read_record(tmp_path / "a.acc", units="g")
    assert codes_of(record) == ["input-note"]
    assert record.notices[0] in response_spectrum(record, period_s=1).notices


def test_a_match_fits_by_scipy_and_is_the_command_s(folder):
    done = run("record", "match", "1-1.AT2", "--target", "target.csv", "--out", "out.AT2")
    backwards = {key: values[::-1] for key, values in TARGET.items()}
    match = match_record(read_record("1-1.AT2"), **backwards)
    assert match.matched
    fitted_g = [psa_by_scipy_g(match.record, period_s) for period_s in TARGET["period_s"]]
    assert_allclose(fitted_g, TARGET["target_g"], rtol=0.05)
    assert match.worst_misfit_percent == json.loads(done.stdout)["worst_misfit_percent"]
    assert_allclose(match.record.acceleration_g, read_record("out.AT2").acceleration_g, atol=1e-7)
    assert messages_of(match) == warnings_of(done)


def test_a_match_that_falls_short_is_critical(folder):
    cliff = {"period_s": [0.5, 0.51], "target_g": [2, 0.02]}
    match = match_record(read_record("1-1.AT2"), pair_g=read_record("1-2.AT2"), **cliff)
    assert not match.matched
    assert match.pair is not None
    assert (match.notices[0].severity, match.notices[0].code) == ("critical", "record-match-failed")


def test_a_selection_gives_the_command_s_files_and_warnings(folder):
    words = ("library.csv", "--target", "target.csv", "--mag", 7, "--rrup-km", 20, "--no-report")
    run("record", "select", *words, "--set", "count=3", "--set", "name=A", "--out", "command")
    results = damquake.select_records(
        folder / "library.csv", **TARGET, mag=7, rrup_km=20, count=np.int64(3), name="A"
    )
    damquake.write_results(results, "function", report=False)
    tables = sorted((folder / "command").glob("*.csv"))
    assert len(tables) == 6
    for table in tables:
        lines = (folder / "function" / table.name).read_text().splitlines(keepends=True)
        # The command prints what it assumed in reading, and the function keeps it as a notice.
        written = "".join(line for line in lines if not line.startswith("caution,input-note,"))
        assert written.replace("Given spectrum", "target") == table.read_text(), table.name
    assert {"input-note", "library-files-missing"} <= set(codes_of(results))


def test_a_recording_of_half_the_target_is_doubled(folder):
    record = read_record("1-1.AT2")
    period_s = np.geomspace(0.5, 0.6, 9)
    target_g = [2 * psa_by_scipy_g(record, period) for period in period_s]
    h1 = {"dt_s": record.dt_s, "acceleration_g": record.acceleration_g}
    library = {"recordings": [{"name": "A", "mag": 7, "rrup_km": 20, "vs30": 760, "h1": h1}]}
    settings = {"count": 1, "component": "single", "max_scale_factor": 3}
    results = damquake.select_records(
        library, period_s=period_s, target_g=target_g, mag=7, rrup_km=20, **settings
    )
    assert results.time_histories.suites[0].records[0].scale_factor == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("change", "told"),
    [({"cuont": 3}, "^cuont: .*count"), ({"exclude": ["S9"]}, "^exclude: "), ({"mag": 70}, "^mag")],
)
def test_a_mistake_in_a_selection_names_its_keyword(change, told, folder):
    with pytest.raises(InputError, match=told):
        damquake.select_records("library.csv", **TARGET | {"mag": 7, "rrup_km": 20} | change)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"acceleration_g": [0, np.nan, 0]}, r"acceleration_g\[1\]: is nan"),
        ({"acceleration_g": np.zeros((9, 2))}, "shape"),
        ({"acceleration_g": [0, 250, 0]}, "acceleration_g: .*250 g"),
        ({"dt_s": None}, "dt_s: "),
        ({"dt_s": 5}, "5 s"),
        ({"dt_s": 0}, "0 s"),
        ({"pair_g": [0, 0.1, 0]}, "same accelerogram"),
        ({"period_s": [-1, 0.5, 1]}, "-1"),
        ({"damping_percent": 100}, "100%"),
    ],
)
@pytest.mark.parametrize("function", [response_spectrum, match_record])
def test_a_mistake_in_a_motion_is_refused(function, change, told):
    given = {"acceleration_g": [0, 0.1, 0], "dt_s": 0.01, "period_s": TARGET["period_s"]}
    with pytest.raises(InputError, match=told):
        function(**given | (TARGET if function is match_record else {}) | change)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"target_g": [600, 450, 250]}, r"target_g\[0\]: is 600"),
        ({"component": "rotd50"}, "only with pair_g"),
        ({"max_period_s": 3}, "beyond the target"),
        ({"dt_s": 0.05}, "its own step"),
    ],
)
def test_a_mistake_in_a_match_is_refused(change, told, folder):
    with pytest.raises(InputError, match=told):
        match_record(read_record("1-1.AT2"), **TARGET | change)
