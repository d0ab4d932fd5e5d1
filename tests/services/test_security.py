"""TLS, credentials between the services, and the rule for listening beyond loopback."""

import ssl
from pathlib import Path

import grpc
import httpx
import pytest

from damquake.errors import InputError
from damquake_services import Client
from damquake_services.contracts.ground_motion import ListModelsRequest
from damquake_services.contracts.refusals import UnavailableError
from damquake_services.runtime.channels import Connection
from damquake_services.runtime.security import Guard
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.wire.calls import calls_of
from tests.services.certificates import certificates
from tests.services.fleet import FOR_HAZARD, SERVICE_TOKEN, TOKENS, Fleet, eventually
from tests.services.nats_nodes import nats_nodes
from tests.services.studies import assert_same, study

CLIENTS = f"ana:{TOKENS['ana']}"


@pytest.mark.parametrize(
    ("is_gateway", "settings", "refusal"),
    [
        (True, {}, "Set DAMQUAKE_TOKENS"),
        (True, {"service_token": SERVICE_TOKEN}, "Set DAMQUAKE_TOKENS"),
        (False, {}, "Set DAMQUAKE_SERVICE_TOKEN"),
        (False, {"tokens": CLIENTS}, "need a credential for each other"),
        (True, {"tokens": ""}, "entry 1 is unusable"),
        (True, {"tokens": f"{CLIENTS},ben:brief"}, "entry 2 is unusable"),
        (True, {"tokens": f"{CLIENTS},ben:{TOKENS['ana']}"}, "entry 2 is unusable"),
        (True, {"tokens": f"a.*:{TOKENS['ana']}"}, "entry 1 is unusable"),
    ],
)
def test_no_listening_beyond_loopback_without_credentials(is_gateway, settings, refusal):
    with pytest.raises(InputError, match=refusal) as raised:
        Guard(Settings(host="0.0.0.0", **settings), is_gateway=is_gateway)
    assert TOKENS["ana"] not in str(raised.value)


def test_credentials_or_the_override_allow_it():
    assert Guard(Settings(host="0.0.0.0", tokens=CLIENTS), is_gateway=True).demands_token
    assert not Guard(Settings(host="0.0.0.0", allow_open=True), is_gateway=True).demands_token
    assert Settings().host == "127.0.0.1"


def test_a_client_sends_no_token_unencrypted_unless_told_to():
    with pytest.raises(InputError, match="would cross the network unencrypted"):
        Client("gateway.invalid:50051", token=TOKENS["ana"])


@pytest.fixture(scope="module")
def secured(tmp_path_factory):
    """TLS everywhere, with certificates as the services' only credential."""
    folder = tmp_path_factory.mktemp("tls")
    files = certificates(folder / "ours", "DNS:damquake", "IP:127.0.0.1")
    nodes = nats_nodes(folder, tls={**files, "verify": True})
    settings = {f"tls_{name}": path for name, path in files.items()}
    with Fleet(
        folder, nodes, service_token=None, nats_ca_file=files["ca_file"], **settings
    ) as fleet:
        yield fleet.start(*FOR_HAZARD)


def test_a_study_runs_with_tls_on_every_connection(secured):
    gateway, authority = secured["gateway"], secured.settings["tls_ca_file"]
    client = Client(gateway.address, token=TOKENS["ana"], ca_file=authority)
    assert_same(client.run(study()), Client().run(study()))
    listed = httpx.get(
        f"https://{gateway.http}/v1/jobs",
        headers={"Authorization": f"Bearer {TOKENS['ana']}"},
        verify=ssl.create_default_context(cafile=authority),
        trust_env=False,
        timeout=60,
    )
    assert listed.json()["jobs"][0]["state"] == "succeeded"
    with pytest.raises(UnavailableError):
        secured.client().get("0" * 32)


def test_a_service_answers_only_to_a_certificate_of_its_authority(secured, tmp_path):
    call = calls_of("ground-motion")["list_models"]

    def ask(*own_files):
        paths = (secured.settings["tls_ca_file"], *own_files)
        credentials = grpc.ssl_channel_credentials(*(Path(path).read_bytes() for path in paths))
        connection = Connection("it", secured["ground-motion"].address, TOKENS["ana"], credentials)
        (reply,) = connection.send(call, call.request.encode(ListModelsRequest()), 60)
        return call.response.decode(reply)

    assert ask(secured.settings["tls_key_file"], secured.settings["tls_cert_file"]).models
    foreign = certificates(tmp_path / "theirs", "DNS:damquake")
    for own_files in ((), (foreign["key_file"], foreign["cert_file"])):
        with pytest.raises(UnavailableError):
            ask(*own_files)


def test_a_wrong_nats_password_keeps_a_service_unready(secured):
    risk = secured.add("risk", nats_password="a-wrong-password")
    eventually(lambda: "authorization" in risk.log.read_text().lower())
    assert not risk.is_ready()
    assert "a-wrong-password" not in risk.log.read_text()
