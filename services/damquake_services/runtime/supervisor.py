"""`damquake up`: NATS and the six services as child processes, each restarted if it dies."""

import ctypes
import os
import secrets
import signal
import sqlite3
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from damquake.errors import InputError
from damquake_services.contracts.refusals import ServiceError
from damquake_services.runtime import nats_server
from damquake_services.runtime.security import Guard
from damquake_services.runtime.settings import GATEWAY_PORT, PREFIX, Settings
from damquake_services.runtime.wire.calls import SERVICES

_START_S = 180.0
_RESTART_PAUSE_S = 1.0
_WATCH_INTERVAL_S = 0.5
_HOST = "127.0.0.1"


def _end_with_parent() -> None:
    set_parent_death_signal = 1
    ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGTERM)


@dataclass
class _Child:
    name: str
    command: Sequence[str]
    environment: dict[str, str]
    log: Path
    operations_port: int = 0

    def start(self) -> None:
        self.started = time.monotonic()
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # Ctrl-C is for the parent, which stops them in order.
                preexec_fn=_end_with_parent if sys.platform == "linux" else None,
            )

    def is_ready(self) -> bool:
        if self.process.poll() is not None:
            last_line = self.log.read_text(errors="replace").strip().rpartition("\n")[2]
            raise ServiceError(f"{self.name} stopped while starting: {last_line} (see {self.log})")
        if not self.operations_port:
            return True
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            direct.open(f"http://{_HOST}:{self.operations_port}/readyz", timeout=2).close()
        except OSError:
            return False
        return True


def _port(wanted: int, option: str) -> int:
    try:
        return nats_server.checked_port(wanted) if wanted else nats_server.free_port()
    except OSError:
        raise InputError(f"port {wanted} cannot be used. Choose a free one.", key=option) from None


def _locked(data: Path) -> sqlite3.Connection:
    """Uses SQLite for a file lock that works on every system and ends with the process."""
    try:
        (data / "logs").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{data}: {error.strerror}. Name a folder.", key="--data") from None
    lock = sqlite3.connect(data / "lock", timeout=0)
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError:
        message = f"another `damquake up` is using {data}. Stop it, or name another folder."
        raise InputError(message, key="--data") from None
    return lock


def _children(settings: Settings, data: Path, workers: int, ports: dict[str, int]) -> list[_Child]:
    password = nats_server.password_in(data)
    config = nats_server.write_config(data, ports["nats"], password)
    command = [nats_server.find_binary(), "--config", str(config)]
    children = [_Child("nats", command, dict(os.environ), data / "logs" / "nats.log")]
    shared = {
        "host": _HOST,
        "advertise_host": _HOST,
        "http_port": ports["http"],
        "nats_url": f"nats://{_HOST}:{ports['nats']}",
        "nats_user": nats_server.USER,
        "nats_password": password,
        "nats_replicas": 1,
        "release_drain_s": 0,
    }
    if settings.tokens and not settings.service_token:
        shared["service_token"] = secrets.token_hex(24)
    for service in SERVICES:
        for number in range(1, 1 + (workers if service == "hazard" else 1)):
            name = f"{service}-{number}" if service == "hazard" else service
            probe = nats_server.free_port()
            own = shared | {"port": ports.get(service, 0), "operations_port": probe}
            environment = os.environ | {f"{PREFIX}{k.upper()}": str(v) for k, v in own.items()}
            if service != "gateway" and settings.tls_ca_file is None:
                environment = {k: v for k, v in environment.items() if f"{PREFIX}TLS_" not in k}
            command = [sys.executable, "-m", "damquake_services", "serve", service]
            children.append(
                _Child(name, command, environment, data / "logs" / f"{name}.log", probe)
            )
    return children


def _wait_until_ready(children: Sequence[_Child], is_stopping: Callable[[], bool]) -> None:
    until = time.monotonic() + _START_S
    while not is_stopping() and (late := [child for child in children if not child.is_ready()]):
        if time.monotonic() > until:
            raise ServiceError(f"{late[0].name} did not become ready (see {late[0].log})")
        time.sleep(0.1)


def _stop(children: Sequence[_Child], grace_s: float) -> None:
    """Stops each service before the services that it calls, and NATS last."""
    order = {"gateway": 0, "hazard": 1, "nats": 3}
    for turn in range(4):
        group = [child for child in children if order.get(child.name.partition("-")[0], 2) == turn]
        for child in group:
            child.process.terminate()
        for child in group:
            with suppress(subprocess.TimeoutExpired):
                child.process.wait(grace_s)
            child.process.kill()
            child.process.wait()


def run_all(settings: Settings, data: Path, workers: int, nats_port: int) -> None:
    Guard(settings.model_copy(update={"host": _HOST}), is_gateway=True)  # Tells of mistakes here.
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, getattr(signal, "SIGHUP", signal.SIGTERM)):
        signal.signal(number, lambda received, frame: signals.append(received))
    with closing(_locked(data)):
        ports = {
            "gateway": _port(GATEWAY_PORT if settings.port is None else settings.port, "--port"),
            "http": _port(settings.http_port, "--http-port"),
            "nats": _port(nats_port, "--nats-port"),
        }
        started: list[_Child] = []
        try:
            for child in _children(settings, data, workers, ports):
                child.start()
                started.append(child)
            _wait_until_ready(started, lambda: bool(signals))
            scheme = "https" if settings.tls_cert_file else "http"
            print(f"gRPC  {_HOST}:{ports['gateway']}")
            print(f"HTTP  {scheme}://{_HOST}:{ports['http']}")
            print(f"NATS  nats://{_HOST}:{ports['nats']}")
            print(f"Ready. Jobs and logs are in {data}. Ctrl-C stops everything.", flush=True)
            while not signals:
                time.sleep(_WATCH_INTERVAL_S)
                for child in started:
                    is_due = time.monotonic() - child.started > _RESTART_PAUSE_S
                    if child.process.poll() is not None and is_due:
                        print(
                            f"{child.name} stopped; restarting (see {child.log})", file=sys.stderr
                        )
                        child.start()
        finally:
            _stop(started, settings.drain_s + 5)
