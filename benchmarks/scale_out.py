"""Two hazard workers against one, and warm services against the local command.

Every process has one compute thread. A worker's blocks also occupy the sources and ground-motion
services, so these come with it: n workers are n of each of the three. As these overlap, one worker
already uses more than one core. On a machine with few cores that hides the gain, so one worker is
also timed with all processes held to half the cores. Takes about two minutes.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import timing

from damquake.formats.inputs import read_input
from damquake.study.sites import SiteList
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

    def hold_to(self, cores):
        for _, process in self.processes:
            for thread in Path(f"/proc/{process.pid}/task").iterdir():
                with suppress(ProcessLookupError):
                    os.sched_setaffinity(int(thread.name), cores)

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


def job_seconds(client, study):
    start = time.perf_counter()
    job = client.wait(client.submit(study, report=False).id)
    seconds = time.perf_counter() - start
    client.delete(job.id)
    return seconds


def measured(label, services, client, study):
    before = services.cpu_seconds()
    seconds = job_seconds(client, study)
    used = {name: now - before[name] for name, now in services.cpu_seconds().items()}
    shares = ", ".join(f"{name} {cpu:.1f}" for name, cpu in used.items())
    print(f"{label}: {seconds:.1f} s; CPU {sum(used.values()):.1f} s ({shares})", flush=True)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=40, help="the job's length on one worker")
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

        local = timing.study(STUDY, env=environment).seconds
        remote = timing.study(STUDY, "--server", server, env=environment).seconds
        job = statistics.median(job_seconds(client, study) for _ in range(3))
        print(f"One site: local {local:.2f} s, --server {remote:.2f} s, the job alone {job:.2f} s")
        print(f"Warm services take {remote / local:.2f} times the local command's time")

        count = round(wanted_s * 16 / job_seconds(client, at_sites(study, 16)))
        one = measured(f"{count} sites, one worker", services, client, at_sites(study, count))
        cores, held = sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else [], None
        if len(cores) > 1:
            services.hold_to(cores[: len(cores) // 2])
            label = f"{count} sites, one worker on half the cores"
            held = measured(label, services, client, at_sites(study, count))
            services.hold_to(cores)
        services.add_worker()
        job_seconds(client, at_sites(study, 16))
        two = measured(f"{count} sites, two workers", services, client, at_sites(study, count))
        print(f"Two workers are {one / two:.2f} times as fast as one, on {os.cpu_count()} cores")
        if held:
            print(f"Twice the workers on twice the cores are {held / two:.2f} times as fast")


if __name__ == "__main__":
    main()
