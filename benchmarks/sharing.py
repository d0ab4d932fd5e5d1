"""What sites of one soil gain by sharing tables, in CPU time within a process. Takes two minutes.

python benchmarks/sharing.py
"""

import time
from pathlib import Path

import numpy as np

from damquake import read_study
from damquake.model.sites import SiteList
from damquake_services import Client

HERE = Path(__file__).parent


def around_its_site(study, side):
    (dam,) = study.sites.points
    steps = (np.arange(side) - side / 2) * 0.08
    points = [
        dam.model_copy(update={"name": f"{x} {y}", "lon": dam.lon + x, "lat": dam.lat + y})
        for x in steps.tolist()
        for y in steps.tolist()
    ]
    return study.model_copy(update={"sites": SiteList(**dict(study.sites) | {"points": points})})


def first_sites(study, count):
    sites = study.sites.model_copy(update={"points": study.sites.points[:count]})
    return study.model_copy(update={"sites": sites})


def cpu_seconds_and_rates(study, sharing):
    study = study.model_copy(
        update={"hazard": study.hazard.model_copy(update={"sharing": sharing})}
    )
    client = Client()
    client.run(first_sites(study, 1))
    start = time.process_time()
    measures = client.run(study).hazard.measures
    return time.process_time() - start, np.concatenate(
        [measure.mean for measure in measures], axis=None
    )


def main():
    jobs = {
        "400 sites of the bay map": first_sites(read_study(HERE / "bay/map.ini"), 400),
        "the 100-site portfolio": read_study(HERE / "bay/portfolio.ini"),
        "400 sites in Cascadia": around_its_site(read_study(HERE / "cascadia/job.ini"), 20),
    }
    for name, study in jobs.items():
        alone_s, alone = cpu_seconds_and_rates(study, "never")
        shared_s, shared = cpu_seconds_and_rates(study, "always")
        counted = alone >= 1e-7
        worst = np.abs(shared[counted] / alone[counted] - 1).max()
        print(
            f"{name}: {shared_s:.1f} s shared, {alone_s:.1f} s alone, {alone_s / shared_s:.1f} "
            f"times; rates differ by up to {worst:.2%}",
            flush=True,
        )


if __name__ == "__main__":
    main()
