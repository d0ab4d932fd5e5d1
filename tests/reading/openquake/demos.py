"""OpenQuake's own classical demos, run by both programs. As a script, it prints the table.

DAMQUAKE_OPENQUAKE_PYTHON names a Python that has openquake.engine.
"""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from tests.studies import damquake, ground_motion_errors, read_curves

DEMOS = [
    "AreaSource",
    "PointSource",
    "MultiPoint",
    "SimpleFaultSource",
    "ComplexFaultSource",
    *(f"CharacteristicFaultSourceCase{number}" for number in (1, 2, 3)),
    *(f"LogicTreeCase{number}" for number in (1, 2, 3)),
]
SUBSTITUTES = {
    "ToroEtAl2002": "BooreEtAl2014",
    "Campbell2003": "ChiouYoungs2014",
    "AkkarEtAlRjb2014": "BooreEtAl2014",
    "AtkinsonBoore2006Modified2011": "AbrahamsonEtAl2014",
    "PezeshkEtAl2011NEHRPBC": "BooreAtkinson2008",
}


def prepared(python, demo, work):
    """A copy with supported GMMs, in which OpenQuake averages rates and simplifies no source."""
    folder = work / demo
    shutil.copytree(Path(python).parents[1] / "demos/hazard" / f"{demo}ClassicalPSHA", folder)
    for file in folder.glob("*.xml"):
        file.write_text(
            re.sub(r"\w+", lambda word: SUBSTITUTES.get(word[0], word[0]), file.read_text())
        )
    job = re.sub(
        r"(?m)^(pointsource_distance|ps_grid_spacing|export_dir|individual_rlzs|max) *=.*",
        "",
        (folder / "job.ini").read_text(),
    )
    (folder / "job.ini").write_text(
        job + "\n[added]\nuse_rates = true\npointsource_distance = 1000\nexport_dir = theirs\n"
    )
    return folder


def openquake_curves(python, folder):
    if not (folder / "theirs").exists():
        command = [Path(python).with_name("oq"), "run", "job.ini", "-e", "csv"]
        # One process, since tests already run side by side and each worker takes seconds to start.
        settings = {
            "CI": "1",
            "OQ_DISTRIBUTE": "no",
            "OQ_DATADIR": str(folder.absolute()),
        }
        done = subprocess.run(
            command,
            cwd=folder,
            env=os.environ | settings,
            check=False,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
    curves = {}
    for file in (folder / "theirs").glob("hazard_curve-mean-*.csv"):
        facts, header, *rows = csv.reader(file.read_text().splitlines())
        years, imt = re.search(r"investigation_time=([\d.]+), imt='(.*?)'", facts[-1]).groups()
        first = next(index for index, name in enumerate(header) if name.startswith("poe-"))
        levels = np.array([name[4:] for name in header[first:]], float)
        for row in rows:
            poes = np.array(row[first:], float)
            # Its probabilities are in single precision, which near one holds no rate.
            usable = poes < 0.9999
            place = (round(float(row[header.index(name)]), 3) for name in ("lon", "lat"))
            curves[*place, imt, "mean"] = levels[usable], -np.log1p(-poes[usable]) / float(years)
    return curves


def errors(python, demo, work):
    folder = work / demo if (work / demo).exists() else prepared(python, demo, work)
    expected = openquake_curves(python, folder)
    # Whether a node on a region's very border is a site is down to rounding, so take OpenQuake's.
    (first, *_) = (folder / "theirs").glob("hazard_curve-mean-*.csv")
    rows = csv.DictReader(first.read_text().splitlines()[1:])
    (folder / "sites.csv").write_text(
        "lon,lat\n" + "".join(f"{r['lon']},{r['lat']}\n" for r in rows)
    )
    done = damquake(
        "run",
        folder / "job.ini",
        "--sites",
        folder / "sites.csv",
        "--out",
        folder / "ours",
        "--no-report",
    )
    assert done.returncode == 0, done.stderr
    return ground_motion_errors(read_curves(folder / "ours/hazard_curves.csv"), expected)


if __name__ == "__main__":
    work = Path(sys.argv[1])
    print("| Demo | Values | 95% within | Worst |\n|---|---|---|---|")
    for demo in sys.argv[2:] or DEMOS:
        found = errors(os.environ["DAMQUAKE_OPENQUAKE_PYTHON"], demo, work)
        print(
            f"| {demo} | {len(found):,} | {np.quantile(found, 0.95):.2%} | {found.max():.2%} |",
            flush=True,
        )
