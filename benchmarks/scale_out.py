"""Two hazard workers against one, and warm services against the local command.

Every process has one compute thread. A worker's blocks also occupy the sources and ground-motion
services, so these come with it: n workers are n of each of the three. A job runs on one worker,
twice on two, and on one again, so that a drift in the machine's speed cancels. Takes six minutes.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import timing

from damquake.model.ground_motion import AddedEpistemic
from damquake.model.sites import SiteList
from damquake.reading.inputs import read_input
from damquake_services import Client
from damquake_services.runtime import nats_server

STUDY = Path(__file__).parent / "bay" / "site.ini"
ONE_THREAD = {"DAMQUAKE_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Services(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder, self.processes = folder, []
        port, password = nats_server.free_port(), nats_server.password_in(folder)
        self._environment = os.environ | ONE_THREAD
        self._environment |= {
            "DAMQUAKE_NATS_URL": f"nats://127.0.0.1:{port}",
            "DAMQUAKE_NATS_USER": nats_server.USER,
            "DAMQUAKE_NATS_PASSWORD": password,
        }
        config = nats_server.write_config(folder, port, password)
        self._run("nats", nats_server.find_binary(), "--config", config)

    def _run(self, name, *command):
        log = self._folder / f"{len(self.processes)}.log"
        with log.open("w") as file:
            process = subprocess.Popen(command, env=self._environment, stderr=file)
        self.enter_context(process)
        self.callback(process.kill)
        self.processes.append((name, process))
        return log

    def serve(self, name, *options):
        log = self._run(name, sys.executable, "-m", "damquake_services", "serve", name, *options)
        while "JetStream answers" not in log.read_text():
            if self.processes[-1][1].poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.1)

    def add_worker(self):
        for name in ("sources", "ground-motion", "hazard"):
            self.serve(name)

    def remove_worker(self):
        for _ in range(3):
            _, process = self.processes.pop()
            process.terminate()
            process.wait()

    def cpu_seconds(self):
        """By service, where the system tells."""
        used = {}
        for name, process in self.processes if sys.platform == "linux" else ():
            ticks = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
            used[name] = used.get(name, 0) + sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
        return used


def at_sites(study, count):
    (dam,) = study.sites.points
    points = [
        dam.model_copy(
            update={
                "name": str(n),
                "lon": dam.lon + n % 20 / 100,
                "lat": dam.lat - n // 20 / 100,
                "vs30": 500.0 + n,
            }
        )
        for n in range(count)
    ]
    return study.model_copy(update={"sites": SiteList(**dict(study.sites) | {"points": points})})


def with_added_epistemic(study):
    """Three branches of each GMM's median, as in the USGS's model."""
    (region,) = study.ground_motion
    gmms = [gmm.model_copy(update={"added_epistemic": AddedEpistemic()}) for gmm in region.gmms]
    region = region.model_copy(update={"gmms": tuple(gmms)})
    return study.model_copy(update={"ground_motion": (region,)})


def job_seconds(client, study):
    start = time.perf_counter()
    job = client.wait(client.submit(study, report=False).id)
    seconds = time.perf_counter() - start
    client.delete(job.id)
    return seconds


def stolen_seconds():
    """How long a virtual machine's cores have waited for the host. Much of it spoils a run."""
    if sys.platform != "linux":
        return 0.0
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def measured(label, services, client, study):
    before, stolen = services.cpu_seconds(), -stolen_seconds()
    seconds = job_seconds(client, study)
    stolen += stolen_seconds()
    used = {name: now - before[name] for name, now in services.cpu_seconds().items()}
    shares = ", ".join(f"{name} {cpu:.1f}" for name, cpu in used.items())
    cpu = f"CPU {sum(used.values()):.1f} s ({shares}), and {stolen:.1f} s stolen"
    print(f"{label}: {seconds:.1f} s; {cpu}", flush=True)
    return seconds


def two_against_one(name, services, client, study, wanted_s):
    count = round(wanted_s * 16 / job_seconds(client, at_sites(study, 16)))
    job, label = at_sites(study, count), f"{name}, {count} sites"
    one = measured(f"{label}, one worker", services, client, job)
    services.add_worker()
    job_seconds(client, at_sites(study, 16))
    two = sum(measured(f"{label}, two workers", services, client, job) for _ in range(2))
    services.remove_worker()
    one += measured(f"{label}, one worker", services, client, job)
    print(f"{label}: two workers are {one / two:.2f} times as fast as one", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=55, help="the job's length on one worker")
    wanted_s = parser.parse_args().seconds
    study = read_input(STUDY).study
    with tempfile.TemporaryDirectory() as folder, Services(Path(folder)) as services:
        port = str(nats_server.free_port())
        services.add_worker()
        services.serve("spectra")
        services.serve("gateway", "--port", port, "--http-port", "0")
        server, environment = f"127.0.0.1:{port}", os.environ | ONE_THREAD
        client = Client(server)
        job_seconds(client, study)

        commands = timing.in_turns((STUDY,), (STUDY, "--server", server), env=environment)
        local, remote = (command.seconds for command in commands)
        job = statistics.median(job_seconds(client, study) for _ in range(3))
        print(f"One site: local {local:.2f} s, --server {remote:.2f} s, the job alone {job:.2f} s")
        print(f"Warm services take {remote / local:.2f} times the local command's time")

        two_against_one("5 GMMs", services, client, study, wanted_s)
        two_against_one("15 GMM branches", services, client, with_added_epistemic(study), wanted_s)


if __name__ == "__main__":
    main()
