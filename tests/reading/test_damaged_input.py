"""Whatever is done to a file, reading it gives a study or an InputError that names a file."""

import os
import re
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from damquake.errors import InputError
from damquake.formats.hazard_file import read_hazard_file
from damquake.formats.json_output import json_bytes
from damquake.formats.sites import read_sites
from damquake.formats.xml import read_xml
from damquake.reading.inputs import read_input
from tests.formats.support import STUDY, read, refusal, write
from tests.formats.test_tables import CLEAN, EUROPEAN, TWINS
from tests.paths import ROOT

EXAMPLES = int(os.environ.get("DAMQUAKE_DAMAGED_EXAMPLES", "30"))
PIECES = [
    *"\n\t ,;:.-#\"'[]{}<>&*!|%=/\\?\0é",
    *("", "0", "-1", "1e999", "1e-320", "9" * 400, "nan", "null", "true", "[]", "{}", "[[1]]"),
    *("{a: 1}", '{"a": 1}', "&a ", "*a", "<<: ", "- ", "---\n", "<a/>", "&lt;", "file: x", "()"),
]
EDITS = st.lists(
    st.tuples(
        st.sampled_from(["word", "word", "insert", "copy", "drop line", "repeat line", "cut"]),
        st.integers(0, 2**32).map(lambda seed: seed * 2654435761 % 2**32 / 2**32),
        st.sampled_from(PIECES),
    ),
    min_size=1,
    max_size=3,
)


def damaged(text, edits):
    for kind, where, piece in edits:
        parts = text.splitlines(True) if "line" in kind else re.findall(r"(?s)[\w.-]+|\W", text)
        words = [at for at, part in enumerate(parts) if kind != "word" or re.match(r"[\w-]", part)]
        if not words:
            break
        at = words[int(where * len(words))]
        other = parts[int(where * 1000 % 1 * len(parts))]
        new = {
            "word": piece,
            "insert": piece + parts[at],
            "copy": other,
            "repeat line": parts[at] * 2,
        }
        text = "".join(
            [*parts[:at], new.get(kind, ""), *([] if kind == "cut" else parts[at + 1 :])]
        )
    return text


def read_or_refuse(reader, path):
    try:
        assert reader(path) is not None
    except InputError as error:
        assert error.problems
        assert all(problem.file and problem.message for problem in error.problems), error


USGS = {
    "config.json": """{"model": {"name": "Small", "surfaceSpacing": 1.0, "ruptureFloating": "ON",
 "ruptureVariability": false, "pointSourceType": "FINITE", "areaGridScaling": "UNIFORM_0P05"},
 "hazard": {"exceedanceModel": "TRUNCATION_UPPER_ONLY", "truncationLevel": 3.0, "imts": ["PGA"],
 "customImls": {"PGA": [0.01, 0.1, 1.0]}}, "site": {"vs30": 760.0}}""",
    "sites.csv": "name, lon, lat\nDam, -122.1, 38.1\n",
    "Fault/gmm.xml": """<GroundMotionModels>
<ModelSet maxDistance="300.0">
<Model id="BSSA_14" weight="1.0"/>
</ModelSet></GroundMotionModels>""",
    "Fault/faults.xml": """<FaultSourceSet name="Faults" id="-1" weight="1.0">
<Settings><SourceProperties ruptureScaling="NSHM_FAULT_WC94_LENGTH"/></Settings>
<Source name="Valley" id="1">
<IncrementalMfd type="GR" a="3.1" b="0.9" dMag="0.1" mMin="5.05" mMax="6.45" weight="0.5"/>
<IncrementalMfd type="SINGLE" rate="0.002" m="6.5" floats="false" weight="0.5"/>
<Geometry depth="0.0" dip="90.0" rake="0.0" width="12.0">
<Trace>-122.0,38.0,0.0 -122.0,38.2,0.0</Trace>
</Geometry></Source></FaultSourceSet>""",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    shutil.copytree(ROOT / "benchmarks/cascadia", folder / "cascadia")
    shutil.copytree(ROOT / "benchmarks/bay", folder / "bay")
    (folder / "usgs/Fault").mkdir(parents=True)
    files = {f"usgs/{name}": text for name, text in USGS.items()} | {
        "study.json": json_bytes(read(folder, STUDY).model_copy(update={"hazard": None}), indent=1),
        "sites.csv": CLEAN,
        "european.csv": EUROPEAN,
        "curve.txt": "Our dam\nPGA (g)   annual rate\n0.1  0.01\n0.2  0.002\n0.4  1e-4\n",
        "small.xml": '<?xml version="1.0"?>\n<a b="1">\n<c:d>2 3</c:d><!-- e --></a>',
    }
    for name, content in files.items():
        write(folder, name, content)
    return folder


@pytest.mark.parametrize(
    ("name", "reader", "entry"),
    [
        ("study.yaml", read_input, None),
        ("study.json", read_input, None),
        ("sites.csv", read_sites, None),
        ("european.csv", read_sites, None),
        ("curve.txt", read_hazard_file, None),
        ("small.xml", read_xml, None),
        ("cascadia/job.ini", read_input, None),
        ("cascadia/source_model.xml", read_input, "cascadia/job.ini"),
        ("cascadia/source_tree.xml", read_input, "cascadia/job.ini"),
        ("cascadia/gmm_tree.xml", read_input, "cascadia/job.ini"),
        ("bay/source_model.xml", read_input, "bay/site.ini"),
        *((f"usgs/{name}", read_input, "usgs") for name in USGS),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_text(folder, name, reader, entry):
    sound = (folder / name).read_text("utf-8")
    assert reader(folder / (entry or name))

    @settings(max_examples=EXAMPLES)
    @given(EDITS)
    def check(edits):
        write(folder, name, damaged(sound, edits))
        read_or_refuse(reader, folder / (entry or name))

    try:
        check()
    finally:
        write(folder, name, sound)


@settings(max_examples=EXAMPLES)
@given(st.sampled_from(["workbook", "utf-16", "cp1252"]), st.floats(0, 1), st.binary(max_size=40))
def test_damaged_bytes(folder, form, where, noise):
    at = int(where * len(TWINS[form]))
    path = write(folder, "noise", TWINS[form][:at] + noise + TWINS[form][at + len(noise) :])
    for reader in (read_sites, read_xml, read_input):
        read_or_refuse(reader, path)


@given(
    st.lists(st.tuples(st.floats(-180, 180), st.floats(-90, 90)), min_size=1, max_size=5),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    st.sampled_from(["{:.3f}", "{!r}", "{:.2e}"]),
    st.booleans(),
)
def test_a_table_is_read_as_written_or_else_called_ambiguous(folder, places, marks, form, headed):
    cells = [[form.format(value) for value in place] for place in places]
    rows = [["lon", "lat"]] * headed + cells
    text = "\n".join(marks[0].join(cell.replace(".", marks[1]) for cell in row) for row in rows)
    try:
        sites = read_sites(write(folder, "places.csv", text))
    except InputError as error:
        assert marks in ("\t,", " ,") and "may be" in str(error)
    else:
        assert [[site["lon"], site["lat"]] for site in sites] == [
            list(map(float, c)) for c in cells
        ]


@pytest.mark.parametrize(
    ("text", "words"),
    [('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"), ("<a>" * 100_000, "nested")],
    ids=["entities", "depth"],
)
def test_xml_limits(tmp_path, text, words):
    assert words in refusal(read_xml, write(tmp_path, "m.xml", text))[0].message


def test_xml_in_the_encoding_that_it_declares(tmp_path):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><a name="Łódź"/>'
    assert read_xml(write(tmp_path, "m.xml", text.encode("iso-8859-2"))).attribute("name") == "Łódź"


def test_a_usgs_folder_without_sites_says_how_to_give_them(folder, tmp_path):
    shutil.copytree(folder / "usgs", tmp_path / "usgs")
    sites = (tmp_path / "usgs/sites.csv").rename(tmp_path / "mine.csv")
    assert "--sites" in refusal(read_input, tmp_path / "usgs")[0].message
    assert read_input(tmp_path / "usgs", sites=sites).study.sites.sites().vs30 == [760]
