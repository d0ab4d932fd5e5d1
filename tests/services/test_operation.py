"""Health, reflection, logs, metrics, and services on their own."""

import json
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from nats.aio.client import ServerVersion

from damquake.errors import InputError
from damquake.gmm.scenarios import Scenarios
from damquake.model.ground_motion import GmmChoice
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.contracts.refusals import ServiceError, UnavailableError
from damquake_services.local import LocalServices
from damquake_services.runtime.channels import Connection
from damquake_services.runtime.layout import check_server
from damquake_services.runtime.nats_server import free_port
from damquake_services.runtime.settings import read_settings
from damquake_services.runtime.stubs import Stub, resumed
from damquake_services.runtime.wire.calls import calls_of, full_name
from tests.services.fleet import SERVICE_TOKEN, Fleet, eventually
from tests.services.studies import assert_same, study


def channel_to(service):
    return grpc.insecure_channel(service.address, [("grpc.enable_http_proxy", 0)])


def is_serving(service):
    with channel_to(service) as channel:
        request = health_pb2.HealthCheckRequest(service=full_name(service.name))
        reply = health_pb2_grpc.HealthStub(channel).Check(request, 60)
    return reply.status == reply.SERVING


def stub_of(service, deadline_s=120):
    connection = Connection(service.name, service.address, SERVICE_TOKEN, None)
    return Stub(
        service.name,
        lambda call, request: connection.send(call, call.request.encode(request), deadline_s),
    )


def evaluation(model, vs30=760.0):
    columns = {"mag": [5.0, 7.0], "rrup_km": [3.0, 40.0], "rake": [0.0], "vs30": [vs30]}
    scenarios = Scenarios(**{name: np.array(values) for name, values in columns.items()})
    return EvaluateRequest(GmmChoice(model=model), ("PGA",), scenarios)


def test_every_service_has_health_and_reflection(fleet):
    for service in fleet.services:
        eventually(lambda service=service: is_serving(service))
        with channel_to(service) as channel:
            reflected, name = ProtoReflectionDescriptorDatabase(channel), full_name(service.name)
            assert name in reflected.get_services()
            (described,) = reflected.FindFileContainingSymbol(name).service
        assert len(described.method) == len(calls_of(service.name))


def test_health_follows_nats(tmp_path):
    with Fleet(tmp_path) as fleet:
        risk = fleet.add("risk").ready()
        eventually(lambda: is_serving(risk))
        fleet.nodes[0].kill()
        eventually(lambda: not is_serving(risk))
        assert risk.probe("/readyz").status_code == 503
        assert risk.probe("/healthz").status_code == 200
        assert risk.metric("damquake_nats_ready") == 0
        fleet.nodes[0].start()
        eventually(lambda: is_serving(risk))


def test_a_service_runs_alone_and_finishes_its_call_on_sigterm(tmp_path):
    with Fleet(tmp_path, nodes=[], drain_s=120) as fleet, ThreadPoolExecutor() as pool:
        service = fleet.add("ground-motion").ready()
        stub, request = stub_of(service), evaluation("Sadigh97")
        assert_same(stub.evaluate(request), LocalServices().ground_motion.evaluate(request))
        with fleet.holding() as reached:
            under_way = pool.submit(stub.evaluate, evaluation("Drill", vs30=555.0))
            reached()
            with pytest.raises(ServiceError, match="deadline_exceeded"):
                stub_of(service, deadline_s=0.5).evaluate(evaluation("Drill", vs30=555.0))
            service.process.terminate()
            eventually(lambda: "draining" in service.log.read_text())
            assert service.probe("/readyz").status_code == 503
        assert under_way.result().motion.sigma.tolist() == [[[0.6, 0.6]]]
        assert service.process.wait(120) == 0


def test_logs_are_json_with_the_job_and_metrics_count_it(fleet):
    gateway, client = fleet["gateway"], fleet.client()
    succeeded = 'damquake_jobs_total{state="succeeded"}'
    before = gateway.metric(succeeded)
    job = client.wait(client.submit(study(20), report=False).id)
    eventually(lambda: gateway.metric(succeeded) > before)
    lines = [json.loads(line) for service in fleet.services for line in service.log.open()]
    own = [line for line in lines if line.get("job_id") == job.id]
    assert sum(line["message"].startswith("computed") for line in own) == 20
    assert {line["service"] for line in own} == {"gateway", "hazard"}
    assert (
        fleet["ground-motion"].metric('damquake_calls_total{call="evaluate_quickly",status="ok"}')
        >= 20
    )


def test_calls_spread_over_the_replicas(fleet):
    workers = [service for service in fleet.services if service.name == "hazard"]
    name = 'damquake_calls_total{call="combine_source_curves",status="ok"}'
    before = [worker.metric(name) for worker in workers]
    for _ in range(4):
        fleet.client().run(study())
    assert all(worker.metric(name) > count for worker, count in zip(workers, before, strict=True))


def breaking(*attempts):
    """Attempts at a stream, each of which but the last breaks off after its replies."""
    waiting = list(attempts)

    def attempt():
        yield from waiting.pop(0)
        if waiting:
            raise UnavailableError("away")

    return resumed(attempt, calls_of("sources")["stream_scenarios"], 60)


def test_a_broken_stream_goes_on_without_gap_or_repeat():
    whole = [b"a", b"b", b"c"]
    assert list(breaking(whole[:2], [], whole[:1], whole)) == whole


@pytest.mark.parametrize("second", [[b"ab", b"c", b"d"], [b"a"]])
def test_a_stream_that_comes_back_different_is_not_spliced(second):
    with pytest.raises(UnavailableError, match="cut it differently"):
        list(breaking([b"a", b"b"], second))


def test_no_free_port_is_given_twice():
    assert len({free_port() for _ in range(1000)}) == 1000


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("DAMQUAKE_MAX_SITES", "many")
    with pytest.raises(InputError, match="DAMQUAKE_MAX_SITES: Input should be a valid integer"):
        read_settings()


def test_secrets_can_come_from_files(monkeypatch, tmp_path):
    (tmp_path / "DAMQUAKE_NATS_PASSWORD").write_text("from-a-file\n")
    monkeypatch.setenv("DAMQUAKE_SECRETS_DIR", str(tmp_path))
    settings = read_settings()
    assert settings.nats_password.get_secret_value() == "from-a-file"
    assert "from-a-file" not in repr(settings)


def test_a_store_of_a_later_format_is_left_alone(tmp_path):
    async def as_later_release(js):
        metadata = {"damquake_format_version": "2"}
        await js.add_stream(
            name="DAMQUAKE_EVENTS", subjects=["damquake.v1.events.>"], metadata=metadata
        )

    with Fleet(tmp_path) as fleet:
        fleet.ask_nats(as_later_release)
        risk = fleet.add("risk")
        eventually(lambda: "has format 2, and this release reads up to 1" in risk.log.read_text())
        assert not risk.is_ready()


def test_a_nats_server_that_is_too_old_is_named():
    check_server(ServerVersion("2.11.0"))
    with pytest.raises(ServiceError, match=r"release 2\.10\. Upgrade it to 2\.11 or later"):
        check_server(ServerVersion("2.10.29"))


def test_a_damaged_result_is_not_handed_out(fleet):
    client = fleet.client("ben")
    job = client.wait(client.submit(study(), report=False).id)

    async def lose_a_chunk(js):
        info = await (await js.object_store("damquake_results")).get_info(f"{job.id}/1/results")
        await js.purge_stream("OBJ_damquake_results", subject=f"$O.damquake_results.C.{info.nuid}")

    fleet.ask_nats(lose_a_chunk)
    with pytest.raises(ServiceError, match="damaged in the store"):
        client.results(job.id)
