"""Hazard runs beside OpenQuake's, and how their time grows.

python benchmarks/hazard.py --oq path/to/oq [--jobs site coarse cascadia portfolio]
"""

import argparse
import os
import re
import shutil
import tempfile
from pathlib import Path

import numpy as np
from timing import damquake, in_turns, study, timed

HERE = Path(__file__).parent
JOBS = {
    "site": "bay/site.ini",
    "coarse": "bay/coarse.ini",
    "cascadia": "cascadia/job.ini",
    "portfolio": "bay/portfolio.ini",
}


def openquake(oq, job):
    return timed([oq, "run", job.name, "-e", "csv"], cwd=job.parent, env=os.environ | {"CI": "1"})


def warm_up(oq, job):
    """OpenQuake's first run compiles, which is not counted."""
    small = job.with_name("warm.ini")
    small.write_text(job.read_text().replace("maximum_distance = 300", "maximum_distance = 10"))
    openquake(oq, small)


def beside_openquake(folder, oq, jobs):
    site = (folder / "bay/site.ini").read_text()
    coarse = site.replace("mesh_spacing = 1\n", "mesh_spacing = 2\n").replace(
        "discretization = 5", "discretization = 10"
    )
    (folder / "bay/coarse.ini").write_text(coarse)
    if oq:
        warm_up(oq, folder / "bay/coarse.ini")
    for name in jobs:
        ours = study(folder / JOBS[name])
        line = f"{name}: damquake {ours}"
        if oq:
            theirs = openquake(oq, folder / JOBS[name])
            line += f"; OpenQuake {theirs}; {theirs.seconds / ours.seconds:.0f} times faster"
        print(line, flush=True)


def write_sites(path, lon, lat, vs30):
    np.savetxt(
        path, np.column_stack([lon, lat, vs30]), "%.4f", ",", header="lon,lat,vs30", comments=""
    )
    return path


def growth(bay):
    random = np.random.default_rng(1)
    lon, lat = np.loadtxt(bay / "portfolio.csv", delimiter=",", skiprows=1).T
    soils = write_sites(bay / "soils.csv", lon, lat, random.uniform(450, 1200, len(lon)))
    portfolio, own_soils, on_map = in_turns(
        (bay / "portfolio.ini",), (bay / "portfolio.ini", "--sites", soils), (bay / "map.ini",)
    )

    def report(name, timing, base, base_name):
        print(
            f"{name}: {timing}; {timing.seconds / base.seconds:.2f} times {base_name}", flush=True
        )

    print(f"portfolio: {portfolio}")
    report("a Vs30 for each dam", own_soils, portfolio, "the portfolio")
    report("map", on_map, portfolio, "the portfolio")
    lon, lat = (
        np.repeat(degrees, 10) + random.uniform(-0.05, 0.05, 1000) for degrees in (lon, lat)
    )
    for name, vs30 in (("one Vs30", 0 * lon + 760), ("own Vs30", random.uniform(450, 1200, 1000))):
        many = write_sites(bay / "many.csv", lon, lat, vs30)
        timing = study(bay / "portfolio.ini", "--sites", many, repeats=1)
        report(f"ten times the sites, {name}", timing, portfolio, "the portfolio")

    model = (bay / "source_model.xml").read_text()
    head, sources, tail = re.split(r"(?<=Crust\">)|(?=</sourceGroup>)", model)
    copies = (
        re.sub(r'id="(\d+)"', rf'id="\1-{n}"', sources).replace("Ratio>2<", f"Ratio>{2 + n / 20}<")
        for n in range(10)
    )
    (bay / "source_model.xml").write_text(head + "".join(copies) + tail)
    report(
        "ten times the sources", study(bay / "portfolio.ini", repeats=1), portfolio, "the portfolio"
    )
    (bay / "source_model.xml").write_text(model)

    nine = study(logic_tree_study(bay / "nine.yaml", 3))
    print(f"25 sources of 9 branches, 5 GMMs: {nine}")
    report("ten times the branches", study(logic_tree_study(bay / "ninety.yaml", 30)), nine, "that")


def logic_tree_study(path, slip_rates):
    slip = {round(1 + step / slip_rates, 3): 1 / slip_rates for step in range(slip_rates)}
    faults = [
        f"- {{type: fault, name: F{n}, trace: [[{n / 20 - 0.6}, -0.3], "
        f"[{n / 20 - 0.5}, 0.3]], dip: {40 + 2 * n},"
        " dip_direction: E, bottom_km: 14, rake: 90, recurrence: {type: characteristic, b: 0.9,"
        f" char_mag: {{6.8: 0.2, 7.0: 0.6, 7.2: 0.2}}, slip_rate_mm_yr: {slip}}}}}\n"
        for n in range(25)
    ]
    path.write_text(
        "sites: {lon: 0, lat: 0, vs30: 760}\nhazard: {}\n"
        "ground_motion: {gmms: {ASK14: 0.2, BSSA14: 0.2, CB14: 0.2, CY14: 0.2, I14: 0.2}}\n"
        "sources:\n" + "".join(faults)
    )
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--oq", help="OpenQuake's oq command; without it, only damquake is timed")
    parser.add_argument("--jobs", nargs="*", choices=JOBS, default=["site", "coarse", "cascadia"])
    parser.add_argument(
        "--growth", action="store_true", help="also the map, and ten times the work"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for model in ("bay", "cascadia"):
            shutil.copytree(HERE / model, folder / model)
        print(f"--help: {damquake('--help', repeats=7)}")
        cold = os.environ | {"NUMBA_CACHE_DIR": str(folder / "compiled")}
        first, second = (study(folder / "bay/site.ini", repeats=1, env=cold) for _ in range(2))
        print(f"a first run, which compiles, takes {first.seconds - second.seconds:.1f} s longer")
        beside_openquake(folder, arguments.oq, arguments.jobs)
        if arguments.growth:
            growth(folder / "bay")


if __name__ == "__main__":
    main()
