"""The deployment files: their schemas, and their own commands run as plain processes."""

import os
import random
import re
import socket
import subprocess
import sys
import sysconfig
from contextlib import ExitStack

import pytest
from ruamel.yaml import YAML

from damquake_services import Client
from damquake_services.runtime import subjects
from damquake_services.runtime.settings import PREFIX, READ_ELSEWHERE, Settings
from damquake_services.runtime.wire.calls import SERVICES
from tests.paths import ROOT
from tests.services.certificates import certificates
from tests.services.fleet import SERVICE_TOKEN, TOKENS, eventually, plain_environment
from tests.services.nats_nodes import PASSWORD
from tests.services.studies import assert_same, study

COMPOSE = ROOT / "docker-compose.yml"
KUBERNETES = ROOT / "deploy" / "kubernetes"
SECRETS = {
    "DAMQUAKE_NATS_PASSWORD": PASSWORD,
    "DAMQUAKE_SERVICE_TOKEN": SERVICE_TOKEN,
    "DAMQUAKE_TOKENS": f"ana:{TOKENS['ana']}",
}


def manifests(*kinds):
    names = YAML(typ="safe").load(KUBERNETES / "kustomization.yaml")["resources"]
    assert {*names, "kustomization.yaml"} == {path.name for path in KUBERNETES.iterdir()}
    every = [
        manifest for name in names for manifest in YAML(typ="safe").load_all(KUBERNETES / name)
    ]
    return [manifest for manifest in every if not kinds or manifest["kind"] in kinds]


def test_the_compose_file_fits_its_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*command, COMPOSE], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_kubernetes_manifests_fit_their_schemas():
    import kubernetes_validate

    built_in = [manifest for manifest in manifests() if manifest["kind"] != "ScaledObject"]
    for manifest in built_in:
        kubernetes_validate.validate(manifest, kubernetes_validate.latest_version(), strict=True)
    deployed = {model["metadata"]["name"] for model in built_in if model["kind"] == "Deployment"}
    assert deployed == set(SERVICES)
    for scaled in manifests("ScaledObject"):
        watched = scaled["spec"]["triggers"][0]["metadata"]
        assert (watched["stream"], watched["consumer"]) == subjects.HAZARD_BLOCKS[:2]
        assert scaled["spec"]["scaleTargetRef"]["name"] in deployed


def test_every_setting_is_documented_and_every_deployed_one_exists():
    known = {f"{PREFIX}{name.upper()}" for name in (*Settings.model_fields, *READ_ELSEWHERE)}
    documented = set(
        re.findall(r"`(?:DAMQUAKE_)?([A-Z_]+)`", (ROOT / "docs/operations.md").read_text())
    )
    assert not {name.removeprefix(PREFIX) for name in known} - documented
    for path in (COMPOSE, *KUBERNETES.iterdir()):
        assert (
            not set(re.findall(r"DAMQUAKE_\w+", path.read_text()))
            - known
            - {subjects.BLOCKS_STREAM}
        )


def test_the_image_is_built_from_files_that_exist_and_runs_as_no_root():
    lines = [line.split() for line in (ROOT / "deploy/Dockerfile").read_text().splitlines()]
    copied = [
        name
        for line in lines
        if line[:1] == ["COPY"] and "--from" not in line[1]
        for name in line[1:-1]
    ]
    let_in = (ROOT / ".dockerignore").read_text().split()
    assert [name for name in copied if not (ROOT / name).exists() or f"!{name}" not in let_in] == []
    assert [line for line in lines if line[:1] == ["USER"]] == [["USER", "10001"]]


class Containers(ExitStack):
    """Processes in place of containers. Each has a loopback address, so the ports stay as given."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self._count = folder, 0
        self._network = f"127.{random.SystemRandom().randrange(1, 255)}.{os.getpid() % 250}"
        try:
            socket.create_server((self.new_address(), 0)).close()
        except OSError:
            pytest.skip("this system has only one loopback address")

    def new_address(self):
        self._count += 1
        return f"{self._network}.{self._count}"

    def environment(self, variables):
        path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
        return plain_environment() | {"PATH": path} | variables

    def run(self, command, variables):
        log = self.enter_context((self.folder / "containers.log").open("ab"))
        environment = self.environment(variables)
        process = self.enter_context(
            subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        )
        self.callback(process.kill)
        return process

    def wait_for(self, process, probe):
        def passes():
            assert process.poll() is None, (self.folder / "containers.log").read_text()
            return not subprocess.run(
                probe, env=self.environment({}), capture_output=True
            ).returncode

        eventually(passes, " ".join(probe))


def translated(text, names):
    return re.sub("|".join(map(re.escape, names)), lambda found: str(names[found[0]]), text)


def test_the_compose_files_commands_and_environment_run_a_study(tmp_path):
    text = re.sub(r"\$\{(\w+):\?[^}]*\}", lambda found: SECRETS[found[1]], COMPOSE.read_text())
    with Containers(tmp_path) as containers:
        started, hosts = [], {}
        for name, service in YAML(typ="safe").load(text)["services"].items():
            for _ in range(service.get("deploy", {}).get("replicas", 1)):
                own = hosts[name] = containers.new_address()
                names = {"0.0.0.0": own, "127.0.0.1": own, "//nats:": f"//{hosts['nats']}:"}
                names |= {"/etc/damquake": tmp_path, "/data": tmp_path / "data"}
                if name == "nats":
                    config = (ROOT / "deploy/nats.conf").read_text()
                    (tmp_path / "nats.conf").write_text(translated(config, names))
                process = containers.run(
                    [translated(word, names) for word in service["command"]],
                    {
                        key: translated(value, names)
                        for key, value in service["environment"].items()
                    },
                )
                probe = [translated(word, names) for word in service["healthcheck"]["test"][1:]]
                started.append((process, probe))
        assert set(hosts) == {"nats", *SERVICES}
        for process, probe in started:
            containers.wait_for(process, probe)
        client = Client(f"{hosts['gateway']}:50051", token=TOKENS["ana"])
        assert_same(client.run(study(3)), Client().run(study(3)))


def pod_environment(container, maps, fields):
    secrets = {"nats-password": PASSWORD, "tokens": SECRETS["DAMQUAKE_TOKENS"]}
    variables = {}
    for source in container.get("envFrom", ()):
        variables |= maps[source["configMapRef"]["name"]]
    for entry in container["env"]:
        source = entry.get("valueFrom", {})
        if "fieldRef" in source:
            variables[entry["name"]] = fields[source["fieldRef"]["fieldPath"]]
        elif "secretKeyRef" in source:
            variables[entry["name"]] = secrets[source["secretKeyRef"]["key"]]
        else:
            variables[entry["name"]] = translated(
                entry["value"], {f"$({k})": v for k, v in variables.items()}
            )
    return variables


@pytest.mark.verification
def test_the_manifests_commands_and_environment_run_a_study(tmp_path):
    maps = {manifest["metadata"]["name"]: manifest["data"] for manifest in manifests("ConfigMap")}
    with Containers(tmp_path) as containers:
        hosts = {f"nats-{n}.nats": containers.new_address() for n in range(3)}
        gateway = containers.new_address()
        named = (f"IP:{address}" for address in (*hosts.values(), gateway))
        tls = certificates(tmp_path / "tls", "DNS:damquake", *named)
        started = []
        for workload in manifests("StatefulSet", "Deployment"):
            (container,) = workload["spec"]["template"]["spec"]["containers"]
            for number in range(3 if workload["kind"] == "StatefulSet" else 1):
                pod = f"{container['name']}-{number}"
                own = gateway if pod == "gateway-0" else hosts.get(f"{pod}.nats")
                own, home = own or containers.new_address(), tmp_path / pod
                names = hosts | {
                    "0.0.0.0": own,
                    "/tls/": f"{tmp_path}/tls/",
                    "/data": home,
                    "/config": home,
                }
                home.mkdir()
                (home / "nats.conf").write_text(translated(maps["nats"]["nats.conf"], names))
                variables = pod_environment(
                    container, maps, {"metadata.name": pod, "status.podIP": own}
                )
                process = containers.run(
                    [translated(word, names) for word in container["command"]],
                    {key: translated(value, names) for key, value in variables.items()},
                )
                ports = {port["name"]: port["containerPort"] for port in container["ports"]}
                for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
                    asked = container[probe]["httpGet"]
                    url = f"http://{own}:{ports[asked['port']]}{asked['path']}"
                    code = f"import urllib.request as web; web.urlopen('{url}')"
                    started.append((process, ["python", "-c", code]))
        for process, probe in started:
            containers.wait_for(process, probe)
        client = Client(f"{gateway}:50051", token=TOKENS["ana"], ca_file=tls["ca_file"])
        assert_same(client.run(study(3)), Client().run(study(3)))
