"""Whatever stands above the samples of a plain file is understood, or refused by name."""

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.formats.records.reader import read_channels, read_record
from damquake.formats.text import recording_notes
from tests.records.test_readers import G, spaced

TIME_S = 0.01 * np.arange(200)
BURST_G = 0.2 * np.sin(np.pi * TIME_S / 2) ** 2 * np.cos(2 * np.pi * (TIME_S - 1) / 0.6)
COLUMN = spaced((G * BURST_G).tolist(), ".4f", 1)
FIVES = spaced((G * BURST_G).tolist(), "14.5E", 5)
SEVENS = spaced([*(G * BURST_G), 0, 0, 0], "14.5E", 7)


def timed(separator=" ", first_s=0.0, per_s=1):
    pairs = zip(per_s * (TIME_S + first_s), G * BURST_G, strict=True)
    return "".join(f"{time:.2f}{separator}{value:.4f}\n" for time, value in pairs)


@pytest.fixture
def read(tmp_path):
    def read(text, **given):
        (tmp_path / "motion.txt").write_text(text, "utf-8")
        return read_record(tmp_path / "motion.txt", **given)

    return read


def assert_is_the_burst(record):
    assert record.dt_s == pytest.approx(0.01, rel=1e-9)
    np.testing.assert_allclose(record.acceleration_g, BURST_G, atol=1e-6)


@pytest.mark.parametrize("body", [COLUMN, FIVES, timed(), timed("\t", 0.01)], ids=range(4))
@pytest.mark.parametrize(
    "above",
    [
        "200 0.01\n",
        "0.01 200\n",
        "200\n0.01\n",
        "0.01\n200\n",
        "200, 0.01\n",
        "2.0000E+02\n1.0000E-02\n",
        "A title\n  200      0.0100       0\n",
        "  Time history matched to spectrum:cms.tgt\n  200      0.0100      20\n",
        "NPTS DT\n200 0.01\n",
        "200 0.01 ! npts, dt\n",
        "0.01 200 DT, NPTS\n",
        "200\ndt = 0.01\n",
        "200 0.01\nAcceleration\n",
        "NPTS,200\nDT,0.01\n",
        "Frequency: 100 Hz\n",
        "200 points at 0.01 s\n",
        "Number of points: 200\nTime step (s): 0.01\n",
        "200 = NPTS\n0.01 = DT\n",
        "# dt 0.01\n",
        "dt 0.01\n",
        "sampling rate: 100 Hz\n",
        "Sampling frequency (Hz) = 100\n",
        "100 samples per second\n",
        "sample interval (ms): 10\n",
        "dt = 1/100\n",
        "dt = 0,01\n",
        "DT=0.01, NPTS=200, scale factor = 1.0\n",
    ],
)
def test_count_and_step_are_understood_in_any_order(above, body, read):
    assert_is_the_burst(read(above + body, units="cm/s2"))


@pytest.mark.parametrize(
    "text", ["200\n" + COLUMN, "200\n" + SEVENS, "0.01\n" + FIVES], ids=range(3)
)
def test_a_count_or_a_step_alone_is_no_sample(text, read):
    assert_is_the_burst(read(text, units="cm/s2", dt_s=0.01))


@pytest.mark.parametrize(
    "text",
    [
        "time (s),acc (cm/s²)\n" + timed(","),
        "time_s,acc_cm_s2\n" + timed(","),
        "time_s,acc_x_cmps2\n" + timed(","),
        "t/s,a/gal\n" + timed(","),
        "time,acceleration cm/s2\n" + timed(","),
        "time,acceleration\ns,cm/s2\n" + timed(","),
        "time acc\n(sec) (cm/sec/sec)\n" + timed(),
        "time acc\nms gal\n" + timed(per_s=1000),
        "time [msec];acc [Gal]\n" + timed(";", 1.99, 1000),
        "Units: s, cm/s2\n" + timed(),
        "Units: cm/s2 (corrected)\n" + timed(),
        "PGA (g): 0.2\ntime (s) acc (cm/s2)\n" + timed(),
        "El Centro, scaled to 0.2 g, Vs30 = 760 m/s\nAll values in cm/s/s\n" + timed(),
        "Peak velocity 20 cm/s\nunits = gal\n" + timed(),
        "200 0.01\n# units: cm/s2\n" + COLUMN,
        "PEER\nMade up\nACCELERATION IN CM/S2\nNPTS= 200, DT= .01 SEC\n" + FIVES,
    ],
    ids=lambda text: text[:30],
)
def test_a_unit_is_found_wherever_it_is_stated(text, read):
    assert_is_the_burst(read(text))
    with pytest.raises(InputError, match="states its unit as cm/s2"):
        read(text, units="mg")


def test_each_column_has_its_own_unit_and_direction(tmp_path):
    rows = "".join(f"{t:.2f},{a:.8f},{G * a:.5f}\n" for t, a in zip(TIME_S, BURST_G, strict=True))
    (tmp_path / "two.csv").write_text("time (s),N-S (g),U-D (cm/s2)\n" + rows)
    channels = read_channels(tmp_path / "two.csv")
    assert [channel.description for channel in channels] == ["N-S", "U-D"]
    for channel in channels:
        assert_is_the_burst(channel)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("250\n0.01\n" + COLUMN, ":1: 250 looks like a count"),
        ("0.01\n150\n" + COLUMN, ":2: 150 looks like a count"),
        ("250 0.01\n" + timed(), ":1: 250 looks like a count"),
        ("400 0.01\n" + timed(), ":1: the count is 400, but 200 rows with times follow"),
        ("title\n250 0.01 0\n" + FIVES, ":2: 250 looks like a count"),
        ("200 100\n" + COLUMN, "meaning of 100 beside it"),
        ("200 0.01 9.81\n" + COLUMN, "meaning of 9.81 beside it"),
        ("200\n0.01\n2\n" + COLUMN, "meaning of 2 beside it"),
        ("20\n" + COLUMN, ":1: 20 looks like a count"),
        (spaced(TIME_S.tolist(), ".2f", 1), "rises evenly, as time does"),
        ("9.81\n" + COLUMN, ":1: 9.81 differs from the samples"),
        ("0.0000\nlost\n" + COLUMN, ":2: 'lost' is text among the samples"),
        ("ScaleFactor=2\n" + COLUMN, "scale factor"),
        ("acc in 0.001 g\n" + COLUMN, "'0.001 g' is not a known unit"),
        ("acc (metres per second squared)\n" + COLUMN, "not a known unit"),
        ("time (1/100 s),acc\n" + timed(","), "its time is in '1/100 s"),
        ("0.01\n" + COLUMN, ":1: 0.01 may be the time step"),
        ("980.6650\n" + COLUMN, ":1: 980.665 stands alone"),
        (COLUMN + "1000\n", ":201: 1000 stands alone"),
        (COLUMN.replace("196.1330", "-999"), ":101: -999 looks like a placeholder"),
        ("npts: 250\n" + COLUMN, ":1: the header states 250 samples, but 200 follow"),
        ("200 0.02\n" + timed(), "two time steps, 0.01 and 0.02"),
        ("dt = 0.01\nsampling rate = 200\n" + COLUMN, "two time steps, 0.01 and 0.005"),
        ("fs = 50 Hz\n" + COLUMN, r"states a step of 0.02 s"),
        ("Scale factor: 2.5\n" + COLUMN, ":1: .* states a scale factor"),
        ("title\nmultiply by 0.001\n" + COLUMN, ":2: .* states a scale factor"),
        ("time,acc (g x 100)\n" + timed(","), "scale factor"),
        ("time,acc (g) \N{MULTIPLICATION SIGN} 1000\n" + timed(","), "scale factor"),
        ("time,acc (g/10)\n" + timed(","), "scale factor"),
        ("time,acc*100\n" + timed(","), "scale factor"),
        ("time,acc (10^-3 g)\n" + timed(","), "scale factor"),
        ("time,acc (10⁻³ g)\n" + timed(","), "not a known unit"),
        ("time,acc (0.001 g)\n" + timed(","), "'0.001 g' is not a known unit"),
        ("time,acc (1e-3 g)\n" + timed(","), "'1e-3 g' is not a known unit"),
        ("time,acc (µg)\n" + timed(","), "not a known unit"),
        ("time,acc_ug\n" + timed(","), "not a known unit"),
        ("time,acc (counts)\n" + timed(","), "'counts' is not a known unit"),
        ("time,v (cm/s)\n" + timed(","), "'cm/s' is not a known unit"),
        ("time,x\ns,cm/s\n" + timed(","), "'cm/s' is not a known unit"),
        ("units of 0.01 g\n" + COLUMN, "'0.01 g' is not a known unit"),
        ("units: g\ntime,acc (m/s2)\n" + timed(","), "the units g and m/s2"),
        ("time (min),acc\n" + timed(","), "its time is in 'min'"),
        ("Velocity time history\nStation 5\n" + COLUMN, "mentions velocity"),
        ("frequency (Hz),amplitude\n" + timed(","), "headed 'frequency'"),
        ("PEER\nX\nIN UNITS OF G x 1000\nNPTS= 200, DT= .01 SEC\n" + FIVES, ":3: .* scale factor"),
        ("PEER\nX\nACC\nNPTS= 200, DT= .01 SEC, SCALE= 2\n" + FIVES, ":4: .* scale factor"),
    ],
    ids=lambda text: text[:30],
)
def test_what_might_change_the_samples_is_refused_by_name(text, told, read):
    with pytest.raises(InputError, match=told):
        read(text, units="cm/s2", dt_s=0.01)


@pytest.mark.parametrize(
    "title",
    [
        "SCALED BY 2.5000: Loma Prieta, 10/18/1989, Gilroy Array #1, 090",
        "MATCHED TO UHS 2475 yr (soil): Chi-Chi, Taiwan, 9/20/1999, TCU078, E",
        "MATCHED TO spectrum x 1.5 (g).csv: Kobe",
        "Imperial Valley 1940 (M 6.9), 0.35g, El Centro (USGS STATION 117)",
        "Imperial Valley-06, 10/15/1979, Delta, 262",
        "Station G 12, filtered 0.1-25 Hz, shear-wave velocity 400 m/s",
        "Simulated, western point source, M 6.5, Rrup 20 km, seed 1, number 1",
    ],
)
def test_an_ordinary_title_changes_nothing(title, read):
    with recording_notes() as notes:
        record = read(f"# {title}\n# Time (s) Acceleration (cm/s2)\n" + timed())
    assert_is_the_burst(record)
    assert (record.description, notes) == (title, [])


def test_what_had_to_be_assumed_is_told(read):
    with recording_notes() as notes:
        read("title\n200 0.0013 0\n" + FIVES, units="cm/s2")
        read("PGA (gal) = 196\n" + timed())
        read("Start time: 5 past noon\n" + timed(), units="cm/s2")
    for told, message in zip(("looks rounded", "only unit", "not understood"), notes, strict=True):
        assert told in message
