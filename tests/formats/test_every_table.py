"""Each reader of tables, on its clean table's twins and on damaged copies."""

import pkgutil
import re

import pytest
from hypothesis import given, settings

from damquake.formats.hazard_file import read_hazard_file
from damquake.formats.json_output import json_bytes
from damquake.formats.records.library_table import read_library_table
from damquake.formats.records.target_table import read_target
from damquake.formats.scenario_table import read_scenarios
from tests.formats.support import write
from tests.formats.test_tables import workbook
from tests.paths import ROOT
from tests.reading.test_damaged_input import EDITS, EXAMPLES, damaged, read_or_refuse

TABLES = {
    "grid_points": "lon,lat,annual_rate\n-120.5,38.1,0.0015\n-120.4,38.2,0.025",
    "gmm_coefficients": "imt,c1,c2\nPGA,-0.624,1.25\n0.2,0.153,1.1",
    "gmm_table": "imt,mag,rrup_km,median\nPGA,5.5,1.5,0.3\nPGA,5.5,99,0.01\n"
    "PGA,7.5,1.5,0.65\nPGA,7.5,99,0.02",
    "soil_profile": "curves,thickness_m,vs_m_s,unit_weight_kn_m3,plasticity_index\n"
    "darendeli,5.5,250,18.5,0\ndarendeli,12,400,19.25,15",
    "reservoir_duration": "level_m,fraction_exceeded\n100.5,1\n110,0.5\n120.25,0.02",
    "dynamic_analyses": "load,failures,runs\n0.2,0,10\n0.45,3,10\n0.8,9,10",
    "catalogue": "time,latitude,longitude,mag,magType\n1989-10-18T00:04:15Z,37.04,-121.88,6.9,mw\n"
    "1990-04-18,36.93,-121.66,5.4,ml",
    "curve": "level_g,annual_rate\n0.1,0.015\n0.2,0.0025\n0.4,0.000125",
    "curves": "site,lon,lat,imt,level,statistic,annual_rate\nDam,-122.1,37.6,PGA,0.1,mean,0.015\n"
    "Dam,-122.1,37.6,PGA,0.2,mean,0.0025",
    "target": "period_s,psa_g\n0.01,0.22\n0.2,0.55\n1,0.2",
    "library": "name,earthquake,mag,rrup_km,vs30,file_h1\n753,Loma Prieta,6.93,3.85,462.24,a.AT2\n"
    "765,Loma Prieta,6.93,9.64,1428.14,c.AT2",
    "scenarios": "mag,rrup_km,vs30,rake\n6.5,10.5,760,0\n7.25,100,360,-90",
}
READERS = {
    "curve": lambda path: read_hazard_file(path).curves,
    "curves": lambda path: read_hazard_file(path).curves,
    "target": read_target,
    "library": lambda path: [row.known for row in read_library_table(path)],
    "scenarios": lambda path: read_scenarios(path, ())[0],
}
ATTACHERS = {
    "sites": "formats.sites:attach",
    "grid_points": "formats.grid_points:attach",
    "gmm_coefficients": "formats.own_gmm:attach_coefficients",
    "gmm_table": "formats.own_gmm:attach_table",
    "soil_profile": "analyses.site_response.inputs:attach",
    "reservoir_duration": "analyses.risk.inputs:attach_duration_curve",
    "dynamic_analyses": "analyses.risk.inputs:attach_analyses",
    "catalogue": "analyses.catalogues.inputs:attach",
    "fault_file": "analyses.fault_files.inputs:attach",
}


def reader_of(kind):
    if kind in READERS:
        return READERS[kind]
    attach = pkgutil.resolve_name(f"damquake.{ATTACHERS[kind]}")
    return lambda path: attach(path, {})


def twins(text):
    header, body = text.split("\n", 1)
    european = re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))
    rows = [
        [float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell for cell in line.split(",")]
        for line in text.split("\n")
    ]
    return {
        "bom.csv": text.encode("utf-8-sig"),
        "unicode.txt": text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "european.csv": ("Données du barrage\r\r" + european.replace("\n", "\r")).encode("cp1252"),
        "gaps.csv": f"Our table\n\n{header}\n,,\n{body}\n\n",
        "book.xlsx": workbook([["Our table"], [], *rows]),
    }


@pytest.mark.parametrize("kind", TABLES)
def test_twins(tmp_path, kind):
    def read(name, content):
        return json_bytes(reader_of(kind)(write(tmp_path, name, content)))

    clean = read("clean.csv", TABLES[kind])
    for name, content in twins(TABLES[kind]).items():
        assert read(name, content) == clean, name


@pytest.mark.parametrize("kind", [*TABLES, "fault_file"])
def test_damaged(tmp_path, kind):
    sound = TABLES.get(kind) or (ROOT / "examples/faults-made-up.geojson").read_text("utf-8")

    @settings(max_examples=EXAMPLES)
    @given(EDITS)
    def check(edits):
        read_or_refuse(reader_of(kind), write(tmp_path, "damaged", damaged(sound, edits)))

    check()
