"""Declusters and fits with OpenQuake's toolkit, in its own interpreter. Both ends of the pipe."""

import json
import os
import subprocess
import sys
import time

import numpy as np


def toolkit(python, jobs):
    """For each job of events, completeness and until_year: mainshocks, b, its sigma and a."""
    text = json.dumps(jobs, default=np.ndarray.tolist)
    done = subprocess.run(
        [python, __file__], input=text, capture_output=True, text=True, env=os.environ | {"CI": "1"}
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def _analyse(job):
    from openquake.hmtk.seismicity.catalogue import Catalogue
    from openquake.hmtk.seismicity.declusterer.dec_gardner_knopoff import GardnerKnopoffType1
    from openquake.hmtk.seismicity.declusterer.distance_time_windows import GardnerKnopoffWindow
    from openquake.hmtk.seismicity.occurrence.weichert import Weichert

    decimal = np.array(job["year"])
    year = (np.floor(decimal).astype(int) - 1970).astype("datetime64[Y]")
    first_day = year.astype("datetime64[D]")
    days = ((year + 1).astype("datetime64[D]") - first_day).astype(int)
    day = first_day + (decimal % 1 * days + 1e-6).astype(int)
    month = day.astype("datetime64[M]")
    data = {
        "year": year.astype(int) + 1970,
        "month": month.astype(int) % 12 + 1,
        "day": (day - month).astype(int) + 1,
        "dtime": decimal,
        "longitude": np.array(job["lon"]),
        "latitude": np.array(job["lat"]),
        "magnitude": np.array(job["mag"]),
    }
    catalogue = Catalogue()
    catalogue.data.update(data)
    start = time.process_time()
    config = {"time_distance_window": GardnerKnopoffWindow(), "fs_time_prop": 1.0}
    main = GardnerKnopoffType1().decluster(catalogue, config)[1] == 0
    catalogue.data.update({key: column[main] for key, column in data.items()})
    catalogue.end_year = job["until_year"] - 1
    table = np.array([(year, float(mag)) for mag, year in job["completeness"].items()])
    config = {"magnitude_interval": 0.1, "reference_magnitude": 0.0}
    b, b_sigma, _, _, a, _ = Weichert()._calculate(catalogue, config, table)
    seconds = time.process_time() - start
    return {"mainshocks": int(main.sum()), "a": a, "b": b, "b_sigma": b_sigma, "seconds": seconds}


if __name__ == "__main__":
    print(json.dumps([_analyse(job) for job in json.load(sys.stdin)]))
