"""Real services, each a process of `damquake serve` on loopback."""

import asyncio
import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import nats

from damquake_services import Client
from damquake_services.runtime.nats_server import USER, free_port
from tests.services.nats_nodes import PASSWORD, nats_nodes

DAMQUAKE = (sys.executable, "-m", "damquake_services")
TOKENS = {name: f"secret-of-{name}-0123456789" for name in ("ana", "ben", "cho", "dev")}
SERVICE_TOKEN = "secret-of-the-services"
FOR_HAZARD = ("sources", "ground-motion", "hazard", "spectra", "gateway")
PATIENCE_S = 180
# Matrix products round alike only with as many threads as this process has.
BLAS_THREADS = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS", "1024")


def plain_environment():
    kept = {k: v for k, v in os.environ.items() if not k.startswith("DAMQUAKE_")}
    return kept | {"OPENBLAS_NUM_THREADS": BLAS_THREADS, "NO_PROXY": "*", "no_proxy": "*"}


def damquake(*arguments, **variables):
    command, environment = [*DAMQUAKE, *map(str, arguments)], plain_environment() | variables
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)


def eventually(condition, what="the condition"):
    until = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < until, f"{what} did not come about"
        time.sleep(0.05)
    return found


class Service:
    """Keeps its ports when it is started again."""

    def __init__(self, name, log, environment):
        self.name, self.log = name, log
        ports = {key: free_port() for key in ("PORT", "HTTP_PORT", "OPERATIONS_PORT")}
        self.address, self.http, self._operations = (f"127.0.0.1:{p}" for p in ports.values())
        self._environment = environment | {f"DAMQUAKE_{k}": str(v) for k, v in ports.items()}

    def start(self):
        with self.log.open("ab") as log:
            command = [*DAMQUAKE, "serve", self.name]
            self.process = subprocess.Popen(command, env=self._environment, stdout=log, stderr=log)
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def probe(self, path):
        return httpx.get(
            f"http://{self._operations}{path}", trust_env=False, verify=False, timeout=30
        )

    def is_ready(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return self.probe("/readyz").is_success
        except httpx.TransportError:
            return False

    def ready(self):
        eventually(self.is_ready, f"the readiness of {self.name}")
        return self

    def metric(self, name):
        found = re.search(rf"(?m)^{re.escape(name)} (\S+)$", self.probe("/metrics").text)
        return float(found[1]) if found else 0.0


class Fleet:
    def __init__(self, folder, nodes=None, **settings):
        self.folder, self.services = folder, []
        self.nodes = nats_nodes(folder) if nodes is None else nodes
        self.gate = folder / "gate"
        self.settings = {
            "nats_url": ",".join(f"nats://127.0.0.1:{node.port}" for node in self.nodes),
            "nats_user": USER,
            "nats_password": PASSWORD,
            "nats_replicas": len(self.nodes) or 1,
            "tokens": ",".join(f"{name}:{token}" for name, token in TOKENS.items()),
            "service_token": SERVICE_TOKEN,
            "threads": 1,
            "cache": folder / "cache",
        } | settings

    def __enter__(self):
        for node in self.nodes:
            node.start()
        return self

    def __exit__(self, *error):
        for service in self.services:
            service.kill()
        for node in self.nodes:
            node.remove()

    def __getitem__(self, name):
        return next(service for service in self.services if service.name == name)

    def add(self, name, **settings):
        given = {k: v for k, v in (self.settings | settings).items() if v is not None}
        paths = [str(Path(__file__).parent / "plug_in"), os.environ.get("PYTHONPATH")]
        environment = plain_environment() | {
            "DRILL_GATE": str(self.gate),
            "PYTHONPATH": os.pathsep.join(filter(None, paths)),
            **{f"DAMQUAKE_{key.upper()}": str(value) for key, value in given.items()},
        }
        log = self.folder / f"{name}-{len(self.services)}.log"
        self.services.append(Service(name, log, environment))
        return self.services[-1].start()

    def start(self, *names):
        for service in [self.add(name) for name in names]:
            service.ready()
        return self

    def client(self, name="ana", gateway=None):
        return Client((gateway or self["gateway"]).address, token=TOKENS[name])

    def http(self, name="ana"):
        return httpx.Client(
            base_url=f"http://{self['gateway'].http}",
            headers={"Authorization": f"Bearer {TOKENS.get(name, name)}"},
            trust_env=False,
            timeout=PATIENCE_S,
        )

    def events_over_http(self, job_id, **headers):
        response = self.http().get(f"/v1/jobs/{job_id}/events", headers=headers)
        assert response.headers["content-type"].startswith("text/event-stream")
        return [json.loads(data) for data in re.findall("(?m)^data: (.*)", response.text)]

    @contextmanager
    def holding(self):
        """Holds up the drill GMM at the site that is marked. Gives a wait until it is reached."""
        reached = self.gate.with_suffix(".reached")

        def wait():
            eventually(reached.exists, "the held site's turn")
            reached.unlink()

        reached.unlink(missing_ok=True)
        self.gate.touch()
        try:
            yield wait
        finally:
            self.gate.unlink()

    def ask_nats(self, question):
        """Runs an async function of a JetStream context, as another system would."""

        async def ask():
            urls = self.settings["nats_url"].split(",")
            async with await nats.connect(urls, user=USER, password=PASSWORD) as connection:
                return await question(connection.jetstream(timeout=30))

        return asyncio.run(ask())
