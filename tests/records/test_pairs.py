"""Two components are lined up by their stated times, and must be two horizontals."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from damquake.errors import InputError
from damquake.formats.records.reader import read_channels, read_record
from damquake.formats.records.writers import at2_text, two_column_text
from damquake.records.accelerogram import Accelerogram
from damquake.records.alignment import aligned, alignment_notices
from damquake.records.directions import direction_notices, vertical_evidence
from damquake.records.response_spectrum import response_spectrum, rotated_spectra
from damquake_services.cli.main import build_app
from damquake_services.runtime.wire.codec import decode, encode
from tests.records.test_headers import BURST_G
from tests.records.test_readers import G, spaced

WHOLE = np.pad(BURST_G, (100, 100))
LATER = 0.9 * WHOLE[100:]
"""Without the first second, in which nothing moves."""


def peak(values):
    return f"{np.abs(G * values).max():.3f}"


def columns(values, second, direction="090"):
    rows = "".join(f"{second + 0.01 * n:.2f},{value:.8f}\n" for n, value in enumerate(values))
    return f"time (s),acc {direction} (g)\n" + rows


def headed(values, second, direction="090"):
    start = "2019-12-31T23:59:59.5Z" if second == 0 else "2020-01-01T00:00:00.5Z"
    header = f"Start time: {start}\nComponent: {direction}\ndt = 0.01\nunits: g\n"
    return header + spaced(values.tolist(), ".8f", 1)


def rspmatch(values, second):
    header = f"Matched (g)\n{len(values):5d}      0.0100 {100 - 100 * second:7d}\n"
    return header + spaced(values.tolist(), "14.6E", 5)


def esm(values, second, direction="HNE"):
    return (
        f"EVENT_NAME: X\nEVENT_DATE_YYYYMMDD: 20200101\nSTATION_CODE: S\nSTREAM: {direction}\n"
        f"DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS: 20200101_16091{second}.870\n"
        f"SAMPLING_INTERVAL_S: 0.01\nNDATA: {len(values)}\nUNITS: cm/s^2\nPGA_CM/S^2: \n"
        "DATA_TYPE: ACCELERATION\n" + spaced((G * values).tolist(), "f", 1)
    )


def knet(values, second, direction="E-W"):
    return (
        "Origin Time       2020/01/01 00:00:00\nStation Code      MADE01\n"
        f"Record Time       2020/01/01 00:00:2{second}\nSampling Freq(Hz) 100Hz\n"
        f"Duration Time(s)  {len(values) // 100}\nDir.              {direction}\n"
        f"Scale Factor      1(gal)/10000\nMax. Acc. (gal)   {peak(values)}\nMemo.\n"
        + spaced([round(1e4 * G * value) for value in values], "9d", 8)
    )


def csmip(values, second, direction="90 Deg"):
    return (
        f"Corrected accelerogram   1-L1   Chan  1:  {direction}     from\n"
        + "text\n" * 3
        + f"1-L1     Start time:  8/24/14, 10:20: {second}.5 UTC (GPS)\ntext\ntext\n"
        + f"Peak acceleration =  {peak(values)}    cm/sec/sec  at   .040   sec.\n"
        + f" {len(values)} points of accel data equally spaced at  .010 sec, in cm/sec2. (8f10.5)\n"
        + spaced((G * values).tolist(), "10.5f", 8)
    )


def cosmos(values, second, direction=90):
    return (
        "Corrected acceleration    (Format v01.20 with 13 text lines)\n"
        + "text\n" * 6
        + f"Rcrd start time: 2018/11/30 17:29:3{second}.137 UTC (Q=5)\n"
        + f"Sta Chan   1:Other (Rcrdr Chan  1)\nProcessed: today, Max = {peak(values)} cm/sec2\n"
        + " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + spaced([direction if n == 53 else -999 for n in range(100)], "8d", 10)
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + spaced([10.0 if n == 61 else -999.0 for n in range(100)], "15.6f", 5)
        + f" {len(values)} acceleration pts, approx 0 secs, units=cm/sec2(04),Format=(1E15.6)\n"
        + spaced((G * values).tolist(), "15.6e", 1)
    )


def smc(values, second, direction=90):
    integers = {1: 1989, 2: 291, 3: 0, 4: 4, 5: second, 12: direction, 15: 0, 16: len(values)}
    return (
        "2 CORRECTED ACCELEROGRAM\n"
        + "*\n" * 10
        + spaced([integers.get(n, -32768) for n in range(48)], "10d", 8)
        + spaced([100.0 if n == 1 else 1.7e38 for n in range(50)], "15.7E", 5)
        + spaced((G * values).tolist(), "10.5f", 8)
    )


def at2(values, second, direction="090"):
    return at2_text(Accelerogram("", 0.01, values, f"Big, 1/1/1999, Dam, {direction}"))


@pytest.fixture
def read(tmp_path):
    def read(text, name="motion.dat"):
        (tmp_path / name).write_text(text)
        return read_record(tmp_path / name)

    return read


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("target.csv").write_text("period_s,psa_g\n0.5,0.5\n0.7,0.5\n")
    app = build_app()
    return lambda line: CliRunner().invoke(app, ["record", *line.split()], catch_exceptions=False)


def select(command, *files, more=""):
    headings = ",".join(("file_h1", "file_h2", "file_vertical")[: len(files)])
    table = f"earthquake,mag,rrup_km,vs30,{headings}\nE,7,20,800,{','.join(files)}\n"
    Path("table.csv").write_text(table)
    return command(
        "select table.csv --target target.csv --mag 7 --rrup-km 20 --out suite --set count=1 "
        f"--no-report {more}"
    )


@pytest.mark.parametrize("layout", [columns, headed, rspmatch, esm, knet, csmip, cosmos, smc])
@pytest.mark.parametrize("writer", [None, at2_text, two_column_text])
def test_a_later_start_is_kept_in_every_format_and_through_conversion(layout, writer, read):
    first, second = read(layout(WHOLE, 0)), read(layout(LATER, 1))
    if writer:
        first, second = (read(writer(read(writer(record)))) for record in (first, second))
    # The motion is along one line, so its strongest direction has the length of (1, 0.9).
    expected = np.hypot(1, 0.9) * response_spectrum(Accelerogram("", 0.01, WHOLE), [0.6])
    for pair in ((first, second), (second, first)):
        assert rotated_spectra(*pair, [0.6]).rotd100_g == pytest.approx(expected, rel=2e-3)
        assert [notice.code for notice in alignment_notices(pair)] == ["record-start-shifted"]


def test_starts_that_cannot_be_lined_up_are_refused_or_told(read):
    first = read(columns(WHOLE, 0))
    with pytest.raises(InputError, match="7 s apart, so one ends before"):
        aligned(first, read(columns(LATER, 7)))
    with pytest.raises(InputError, match=r"starts at 1 s, and .* states no start"):
        aligned(read(at2(WHOLE, 0)), read(columns(LATER, 1)))
    for other, code in (
        (replace(first, start_s=0.005), "record-start-between-samples"),
        (read(esm(WHOLE, 0)), "record-start-unknown"),
    ):
        assert [notice.code for notice in alignment_notices([first, other])] == [code]


def test_the_commands_line_up_a_pair_and_its_vertical(command):
    Path("a.csv").write_text(columns(WHOLE, 0))
    Path("b.csv").write_text(columns(LATER, 1))
    Path("c.csv").write_text(columns(0.5 * WHOLE[50:], 0.5, "up"))
    done = command("spectrum a.csv --pair b.csv --periods 0.6")
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert float(row["rotd100_g"]) == pytest.approx(np.hypot(1, 0.9) * float(row["psa_g"]))
    assert "b.csv starts 1 s after a.csv" in done.stderr

    command("match a.csv --pair b.csv --target target.csv --out m.AT2 --pair-out n.AT2")
    first, second = (read_record(Path(name)).acceleration_g for name in ("m.AT2", "n.AT2"))
    assert np.corrcoef(first, second)[0, 1] > 0.99

    done = select(command, "a.csv", "b.csv", "c.csv", more="--set component=geometric_mean")
    for row, share in zip(csv.DictReader(io.StringIO(done.stdout)), (1, 0.9, 0.5), strict=True):
        written = read_record(Path("suite", row["file"])).acceleration_g
        np.testing.assert_allclose(written, share * float(row["scale_factor"]) * WHOLE, atol=1e-6)


@pytest.mark.parametrize(
    ("layout", "verticals", "horizontals"),
    [
        (knet, ["U-D", 3, 6], ["N-S", "E-W", 1, 2, 4, 5]),
        (esm, ["HNZ", "HGZ", "Z"], ["HNE", "HNN", "HN1", "HN2"]),
        (csmip, ["Up", "DOWN", "Vert"], ["90 Deg", "H1", "3 Deg"]),
        (cosmos, [400, 401, 402], [90, 360, 700]),
        (smc, [0, 180], [90]),
        (at2, ["UP (CDMG STATION 47379)", "V (CWB)", "DWN", "VRT", "UD2", "-Z"], ["3", "6", "T"]),
        (columns, ["z", "UD", "vertical", "U-D"], ["x", "NS", "H2"]),
        (headed, ["UP", "HNZ", "Vertical"], ["090", "E"]),
    ],
)
def test_a_vertical_is_known_by_its_code_in_every_format(layout, verticals, horizontals, read):
    found = [
        direction
        for direction in (*verticals, *horizontals)
        if vertical_evidence(read(layout(WHOLE, 0, direction)))
    ]
    assert found == verticals


def test_a_files_name_tells_of_a_vertical_unless_its_header_gives_an_azimuth(read):
    names = ["GIL-UP.txt", "MADE01.UD2", "CI.ABC..HNZ.txt", "dam_V.csv", "a.V2", "setup.txt"]
    plain = columns(WHOLE, 0, "")
    assert [name for name in names if vertical_evidence(read(plain, name))] == names[:4]
    assert not vertical_evidence(read(at2(WHOLE, 0), "scaled-up.AT2"))


def test_only_the_verticals_of_the_reference_folder_are_taken_for_verticals(reference):
    folder = reference / "records"
    paths = [*folder.rglob("*.AT2")]
    paths += [
        path for name in ("smc", "knet", "esm", "csmip*") for path in folder.glob(f"{name}/*")
    ]
    records = [record for path in paths for record in read_channels(path)]
    assert sorted(record.name for record in records if vertical_evidence(record)) == [
        "0111b.smc",
        "CE58667.V2 Up",
        "ce36456p_CE36456.V2 UP",
        "us1000hyfh_akbmrp_AKBMR--n.1000hyfh.BNZ.--.acc.V2c",
    ]
    for row in csv.DictReader((folder / "peer/metadata.csv").read_text().splitlines()):
        pair = [
            read_record(folder / "peer" / row[key]) for key in ("file_h1", "file_h2") if row[key]
        ]
        assert not [*direction_notices(pair), *alignment_notices(pair)]


@pytest.mark.parametrize(
    ("layout", "directions", "code"),
    [
        (knet, (4, 5), None),
        (at2, ("N76W", "S14W"), None),
        (knet, (5, 6), "record-vertical-as-horizontal"),
        (knet, (1, 5), "record-pair-of-two-sensors"),
        (at2, ("090", "270"), "record-pair-not-at-right-angles"),
        (esm, ("HN2", "HN3"), "record-direction-unknown"),
        (knet, (4, 5, 5), "record-horizontal-as-vertical"),
    ],
)
def test_components_that_are_no_pair_are_told(layout, directions, code, read):
    records = [read(layout(WHOLE, 0, direction)) for direction in directions]
    codes = [notice.code for notice in direction_notices(records[:2], *records[2:])]
    assert codes == ([code] if code else [])


def test_a_start_time_survives_the_wire(read):
    record = read(esm(WHOLE, 1))
    assert (record.start_date, record.start_s) == ("2020-01-01", pytest.approx(58151.87))
    received = decode(Accelerogram, encode(record))
    assert (received.start_date, received.start_s) == (record.start_date, record.start_s)


def test_every_command_tells_of_a_numbered_vertical(command):
    Path("a").write_text(knet(WHOLE, 0, 5))
    Path("b").write_text(knet(0.9 * WHOLE, 0, 6))
    for done in (
        command("spectrum a --pair b --periods 0.6"),
        command("match a --pair b --target target.csv --out m.AT2 --pair-out n.AT2"),
        select(command, "a", "b"),
    ):
        assert "b is used as a horizontal, but its header reads like a vertical's" in done.stderr
