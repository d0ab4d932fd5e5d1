"""NATS for the tests: a container where a Docker engine answers, and else the local binary."""

import os
import subprocess
from pathlib import Path

from damquake_services.runtime import nats_server

PASSWORD = "7-secret-of-nats"
IMAGE = "nats:2.11"


def docker_answers():
    """DAMQUAKE_TEST_NATS=binary keeps the tests from asking."""
    if os.environ.get("DAMQUAKE_TEST_NATS") == "binary":
        return False
    if not (os.environ.get("DOCKER_HOST") or Path("/var/run/docker.sock").exists()):
        return False
    import docker

    try:
        return docker.from_env(timeout=5).ping()
    except (docker.errors.DockerException, OSError):
        return False


class BinaryNode:
    def __init__(self, folder, **config):
        folder.mkdir()
        self.port, self.log = nats_server.free_port(), folder / "nats.log"
        self._config = nats_server.write_config(folder, self.port, PASSWORD, **config)

    def start(self):
        with self.log.open("ab") as log:
            command = [nats_server.find_binary(), "--config", self._config]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)

    def kill(self):
        self.process.kill()
        self.process.wait()

    remove = kill


class ContainerNode:
    def __init__(self):
        from testcontainers.core.container import DockerContainer

        self.port, self._is_created = nats_server.free_port(), False
        self._container = DockerContainer(IMAGE).with_bind_ports(4222, self.port)
        self._container.with_command(f"--jetstream --user {nats_server.USER} --pass {PASSWORD}")

    def start(self):
        (self._container.get_wrapped_container() if self._is_created else self._container).start()
        self._is_created = True

    def kill(self):
        self._container.get_wrapped_container().kill()
        self._container.get_wrapped_container().wait()

    def remove(self):
        self._container.stop()


def nats_nodes(folder, count=1, **config):
    """A cluster, or a server with a configuration of its own, is always made of binaries."""
    if count == 1:
        in_container = not config and docker_answers()
        return [ContainerNode() if in_container else BinaryNode(folder / "nats", **config)]
    routes = [f"127.0.0.1:{nats_server.free_port()}" for _ in range(count)]
    cluster = {"name": "test", "routes": [f"nats://{route}" for route in routes]}
    return [
        BinaryNode(folder / f"n{n}", server_name=f"n{n}", cluster=cluster | {"listen": route})
        for n, route in enumerate(routes)
    ]
