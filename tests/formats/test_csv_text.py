import csv
import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from damquake.analyses.hazard import tables as hazard
from damquake.formats.csv_text import csv_text, scientific
from damquake.formats.hazard_curves import writer
from tests.studies import content, fault, point, run, site


def test_scientific_writes_what_python_writes():
    random = np.random.default_rng(1)
    powers = np.array([float(f"1e{power}") for power in range(-110, 111)])
    ties = (random.integers(10**6, 10**7, 5000) + 0.5) * 10.0 ** random.integers(-30, 3, 5000)
    edges = np.concatenate([powers, 0.99999995 * powers, ties])
    special = [0.0, -0.0, -1.5e-3, np.nan, np.inf, -np.inf, 5e-324, 1.7e308]
    values = np.concatenate(
        [10 ** random.uniform(-105, 3, 20_000), special, edges]
        + [np.nextafter(edges, side) for side in (0, np.inf)]
    )
    assert scientific(values) == [b"%.6e" % value for value in values.tolist()]


@given(st.text('=+-@ ,;"\n\r\ta1'))
def test_text_comes_back_whole_and_never_as_a_formula(text):
    _, (read, number) = csv.reader(io.StringIO(csv_text("a,b", [(text, -1.5)]), newline=""))
    assert read in (text, "'" + text)
    assert not read.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    assert number == "-1.5"


def test_each_row_of_a_hazard_table_has_its_own_rate(monkeypatch):
    monkeypatch.setattr(writer, "_ROWS_AT_ONCE", 25)
    sites = [site(km, name=name) for km, name in ((5, "Peña, upper"), (10, "=2"), (20, "5%"))]
    levels = {"PGA": [0.1, 0.2], "SA(1.0)": [0.01, 0.1, 0.3]}
    given = content(fault("@A"), point("B%s"), sites=sites, imts=list(levels), levels=levels)
    results = run(given)
    text = b"".join(dict(hazard.files(results))["hazard_by_source.csv"]).decode()
    found = [(row[0], *row[3:]) for row in csv.reader(io.StringIO(text))]
    assert found[1:] == [
        (name, measure.imt, str(level), source, f"{measure.by_source[at, number, step]:.6e}")
        for at, name in enumerate(("Peña, upper", "'=2", "5%"))
        for measure in results.hazard.measures
        for number, source in enumerate(("'@A", "B%s"))
        for step, level in enumerate(levels[measure.imt])
    ]
