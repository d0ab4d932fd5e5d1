import csv
from pathlib import Path

import numpy as np
import pytest

from damquake.reading.inputs import read_input
from tests.reading.openquake.small_jobs import job, point, written, youngs_coppersmith

TABLE = Path(__file__).with_name("youngs_coppersmith.csv")


def test_the_bins_are_openquake_s(tmp_path):
    rows = list(csv.DictReader(TABLE.read_text().splitlines()[1:]))
    mfds = [
        youngs_coppersmith(
            row["char_mag"],
            row["width"],
            f'{row["attribute"]}="{row["value"]}"',
            row["min_mag"],
            row["b"],
        )
        for row in rows
    ]
    files = job(*(point(mfd, name=f"p{number}") for number, mfd in enumerate(mfds)))
    for row, source in zip(rows, read_input(written(files, tmp_path)).study.sources, strict=True):
        mags, rates = source.recurrence[0].mags, source.recurrence[0].annual_rates
        expected = [float(row[key]) for key in ("bins", "annual_rate", "mean_mag")]
        found = [len(mags), sum(rates), np.average(mags, weights=rates)]
        assert found == pytest.approx(expected, rel=1e-7), row
