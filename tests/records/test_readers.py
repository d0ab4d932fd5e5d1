import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from damquake.errors import InputError
from damquake.formats.records.reader import read_channels, read_record
from damquake.formats.records.writers import at2_text, two_column_text
from damquake.records.accelerogram import Accelerogram

G = 980.665
CM_S2 = [10.0, -120.5, -300.25, 110.25, 300.0, 0.5]
IN_G = [value / G for value in CM_S2]


def spaced(values, layout, per_line):
    rows = [values[at : at + per_line] for at in range(0, len(values), per_line)]
    return "".join("".join(format(value, layout) for value in row) + "\n" for row in rows)


def at2(sizes, kind="ACCELERATION TIME SERIES IN UNITS OF G"):
    return f"PEER\nMade up, 090\n{kind}\n{sizes}\n" + spaced(IN_G, "14.7E", 5)


def csmip(channel, direction):
    return (
        f"Corrected accelerogram   1-L1   Chan  {channel}:  {direction}     from\n"
        + "text\n" * 6
        + "Peak acceleration =  -300.250    cm/sec/sec  at   .040   sec.\n"
        + "     6 points of accel data equally spaced at  .020 sec, in cm/sec2. (8f10.5)\n"
        + spaced(CM_S2, "10.5f", 8)
        + "     6 points of veloc data equally spaced at  .020 sec, in cm/sec.  (8f10.7)\n"
        + spaced([1.0] * 6, "10.7f", 8)
        + "/&  ---  End of data for channel\n"
    )


def timed(heading, row="{:.2f} {:.9f}", values=IN_G):
    return heading + "".join(row.format(0.02 * n, value) + "\n" for n, value in enumerate(values))


FILES = {
    "new AT2": at2("NPTS=      6, DT=   .0200 SEC,"),
    "old AT2": at2(
        "6    0.0200    NPTS, DT", "ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS"
    ),
    "CSMIP": csmip(1, "90 Deg"),
    "COSMOS": (
        "Corrected acceleration    (Format v01.20 with 13 text lines)\n"
        + "text\n" * 7
        + "Sta Chan   1: 90 deg (Rcrdr Chan  1)\nProcessed: today, Max = -300.25 cm/sec2\n"
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + spaced([20.0 if n == 61 else -999.0 for n in range(100)], "15.6f", 5)
        + "       6 acceleration pts, approx 0 secs, units=cm/sec2(04),Format=(1E15.6)\n"
        + spaced(CM_S2, "15.6e", 1)
        + "End-of-data for Chan 1 acceleration\n"
    ),
    "SMC": (
        "2 CORRECTED ACCELEROGRAM\n"
        + "*\n" * 10
        + spaced([{15: 1, 16: 6}.get(n, -32768) for n in range(48)], "10d", 8)
        + spaced([50.0 if n == 1 else 1.7e38 for n in range(50)], "15.7E", 5)
        + "| a comment\n"
        + spaced(CM_S2, "10.5f", 8)
    ),
    "ESM": (
        "EVENT_NAME: X\nEVENT_DATE_YYYYMMDD: 20200101\nSTATION_CODE: S\nSTREAM: HNE\n"
        "SAMPLING_INTERVAL_S: 0.02\nNDATA: 6\nUNITS: cm/s^2\nPGA_CM/S^2: -300.25\n"
        "DATA_TYPE: ACCELERATION\nUSER5: \n" + spaced(CM_S2, "f", 1)
    ),
    "K-NET": (
        "Origin Time       2020/01/01\nStation Code      S\nSampling Freq(Hz) 50Hz\n"
        "Duration Time(s)  0.12\nDir.              E-W\nScale Factor      25(gal)/100\n"
        "Max. Acc. (gal)   300.250\nMemo.\n" + spaced([round(4 * v) + 7000 for v in CM_S2], "8d", 8)
    ),
    "headed": timed("# Made up\n# Time (s),Acceleration (g's)\n", "{:.2f},{:.9f}"),
    "time last": timed("acc (g),time (s)\n", "{1:.9f},{0:.2f}"),
    "gal": timed("t [s]\tacc [gal]\n", "{:.2f}\t{}", CM_S2),
    "decimal comma": timed("time_s;acceleration_g\n", "{:.2f};{:.9f}").replace(".", ","),
    "milliseconds": "time (ms) acc (m/s^2)\n"
    + "".join(f"{20 * n} {v / 100}\n" for n, v in enumerate(CM_S2)),
    "stated step": "dt = 0.02\nunits: cm/sec/sec\n" + spaced(CM_S2, "f", 1),
}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="motion.dat"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_every_format_gives_the_same_motion(kind, line_end, saved):
    record = read_record(saved(FILES[kind].replace("\n", line_end)))
    assert record.dt_s == pytest.approx(0.02, rel=1e-12)
    np.testing.assert_allclose(record.acceleration_g, IN_G, rtol=1e-5)


@pytest.mark.parametrize("kind", list(FILES)[:7])
def test_a_file_cut_anywhere_is_refused_or_whole(kind, saved):
    lines = FILES[kind].splitlines(keepends=True)
    for end in range(len(lines)):
        try:
            record = read_record(saved("".join(lines[:end])))
        except InputError as error:
            assert "motion.dat" in str(error)
        else:
            np.testing.assert_allclose(record.acceleration_g, IN_G, rtol=1e-5)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (at2("NPTS= 7, DT= .02 SEC"), ":4: the header states 7 values, but 6 follow"),
        (at2("NPTS= 5, DT= .02 SEC"), "states 5 values, but 6 follow"),
        (at2("NPTS= 6, DT= 0 SEC"), "time step of 0"),
        (at2("NPTS= 6, DT= .02 SEC", "VELOCITY TIME SERIES IN UNITS OF CM/S"), "holds velocity"),
        (FILES["new AT2"].replace("E-04", "E-O4"), ":6: .* is not a number"),
        (FILES["K-NET"].replace("25(gal)", "50(gal)"), "states a peak of 300.25"),
        (FILES["ESM"].replace(": ACCELERATION", ": VELOCITY"), "holds velocity"),
        (FILES["SMC"].replace("2 CORRECTED", "1 UNCORRECTED"), "type 2"),
        (timed(""), "states no unit: give --units"),
        (spaced(IN_G, "f", 1), "no unit.*and no time step"),
        (
            timed("time acc (g)\n", values=CM_S2),
            "peak is 300.2 g, which is implausible. Check the unit",
        ),
        (
            timed("time acc (g)\n", values=IN_G * 4).replace("0.20 ", "0.21 "),
            ":1[23]: the time step is",
        ),
        (
            timed("time acc (g)\n").replace("0.04 -0.3", "0.04 nan -0.3"),
            ":4: 'nan' is not a number",
        ),
        (timed("time (s), velocity (cm/s)\n"), "headed 'velocity'"),
        ("n acc (g)\n1 0.1\n2 0.2\n3 0.1\n", "step of 1 s is too long"),
        ("time,acc (g)\nn/a,0.1\n0.01,0.2\n0.02,0.1\n", ":2: 'n/a,0.1' is neither"),
        ("dt=0.01 units=g\n#DIV/0!\n0.2\n0.1\n", ":2: '#DIV/0!' is neither"),
        ("t,acc (g),remark\n0,0.1,ok\n0.01,0.2,ok\n0.02,0.1,ok\n", ":2: '0,0.1,ok' has text"),
        ("0.00 s 0.1 g\n0.01 s 0.2 g\n0.02 s 0.1 g\n", ":1: .* put the unit in the heading"),
        ("no numbers here\n", "holds no accelerogram"),
    ],
)
def test_faults_are_told_with_their_place(text, told, saved):
    with pytest.raises(InputError, match=told):
        read_record(saved(text))


def test_the_user_fills_in_but_never_overrules_the_file(saved):
    record = read_record(saved(spaced(CM_S2, "f", 1)), units="gal", dt_s=0.02)
    np.testing.assert_allclose(record.acceleration_g, IN_G)
    with pytest.raises(InputError, match="states its unit as g"):
        read_record(saved(FILES["new AT2"]), units="m/s2")
    with pytest.raises(InputError, match=r"states a step of 0\.02"):
        read_record(saved(FILES["new AT2"]), dt_s=0.01)
    assert read_record(saved(FILES["new AT2"]), dt_s=0.01, file_wins=True).dt_s == 0.02


def test_a_file_of_several_channels_needs_a_choice(saved):
    path = saved(csmip(1, "90 Deg") + csmip(2, "Up"))
    with pytest.raises(InputError, match=r"1 \(90 Deg\), 2 \(Up\)"):
        read_record(path)
    assert read_record(path, channel=2).name == "motion.dat Up"


def test_components_side_by_side_are_not_run_together(saved):
    time_s = np.arange(300) * 0.01
    series = 0.1 * np.sin(np.outer(time_s, [9, 13, 17]))
    channels = read_channels(
        saved(spaced(series.ravel().tolist(), "12.7f", 3)), units="g", dt_s=0.01
    )
    np.testing.assert_allclose(
        [channel.acceleration_g for channel in channels], series.T, atol=1e-7
    )
    wrapped = read_record(saved(spaced(series[:, 0].tolist(), "12.7f", 5)), units="g", dt_s=0.01)
    np.testing.assert_allclose(wrapped.acceleration_g, series[:, 0], atol=1e-7)


@given(
    st.lists(st.floats(-5, 5), min_size=2, max_size=23),
    st.sampled_from([0.005, 0.02, 0.0029, 1 / 256, 0.01 / 3]),
    st.sampled_from([at2_text, two_column_text]),
)
def test_what_is_written_reads_back(tmp_path_factory, values, dt_s, writer):
    path = tmp_path_factory.getbasetemp() / "written"
    path.write_text(writer(Accelerogram("x", dt_s, np.array(values), "Cañón\n1999, 090")), "utf-8")
    record = read_record(path)
    assert (record.dt_s, record.description) == (
        pytest.approx(dt_s, rel=1e-3 if writer is two_column_text else 1e-9),
        "Cañón 1999, 090",
    )
    np.testing.assert_allclose(record.acceleration_g, values, rtol=1e-7, atol=1e-98)


STATED = {
    "ce36456p_CE36456.V2": ([267.957, 94.805, 256.231], 0.02, [3251, 3250, 3250]),
    "CE58667.V2": ([27.114, 11.244, 26.411], 0.01, [7500] * 3),
    "us1000hyfh_*.V2c": ([6.852], 0.005, [42000]),
    "0111a.smc": ([104.4], 0.005, [6001]),
    "0111b.smc": ([48.3], 0.005, [6002]),
    "0111c.smc": ([70.4], 0.005, [6004]),
    "HI.ARS1..HNE*": ([0.300022], 0.005, [19128]),
    "HI.ARS1..HNN*": ([0.359017], 0.005, [19128]),
    "HL.DLFA*": ([0.227973], 0.005, [13876]),
    "AOM001*.EW": ([4.078], 0.01, [10200]),
    "AOM008*.EW": ([30.248], 0.01, [13800]),
    "AOM008*.NS": ([36.185], 0.01, [13800]),
}


@pytest.mark.parametrize("pattern", STATED)
def test_agency_files_have_the_peak_step_and_count_of_their_headers(pattern, reference):
    (path,) = (reference / "records").rglob(pattern)
    peaks, dt_s, counts = STATED[pattern]
    for record, peak, count in zip(read_channels(path), peaks, counts, strict=True):
        decimals = len(str(peak).split(".")[1])
        assert round(np.abs(record.acceleration_g).max() * G, decimals) == peak
        assert (record.dt_s, len(record.acceleration_g)) == (dt_s, count)


def test_every_peer_file_reads(reference):
    peer = reference / "records/peer"
    rows = list(csv.DictReader((peer / "at2-checks.csv").read_text().splitlines()))
    assert {peer / row["file"] for row in rows} == set(peer.rglob("*.AT2"))
    for row in rows:
        record = read_record(peer / row["file"])
        assert record.dt_s == float(row["header_dt"])
        assert len(record.acceleration_g) == int(row["header_npts"])
        assert np.abs(record.acceleration_g).max() == pytest.approx(
            float(row["max_abs_g"]), rel=1e-6
        )


@pytest.mark.parametrize(
    ("pattern", "supplied", "dt_s", "how"),
    [
        ("BM68elc.acc", {"units": "g", "dt_s": 0.01}, 0.01, {}),
        ("*MLS254*", {"units": "g", "dt_s": 0.005}, 0.005, {}),
        ("*MLS344*", {"units": "g", "dt_s": 0.005}, 0.005, {}),
        ("test_motion*", {"units": "g"}, 0.01, {"skiprows": 2}),
        ("ALCTENE*", {"units": "g"}, 0.01, {"usecols": 1}),
        ("Morgan*", {}, 0.005, {"usecols": 1, "delimiter": ","}),
        ("Northridge*", {}, 0.02, {"usecols": 1, "delimiter": ","}),
    ],
)
def test_plain_files_read_as_numpy_reads_them(pattern, supplied, dt_s, how, reference):
    (path,) = (reference / "records/text").rglob(pattern)
    record = read_record(path, **supplied)
    assert record.dt_s == dt_s
    np.testing.assert_array_equal(
        record.acceleration_g, np.loadtxt(path, encoding="utf-8-sig", **how).ravel()
    )
    if supplied:
        with pytest.raises(InputError, match="states no unit"):
            read_record(path)
