"""What the gateway refuses, in gRPC and HTTP alike. The gRPC calls use the bare contracts."""

import grpc
import pytest
from grpc import StatusCode

from damquake_services.contracts.gateway import SubmitJobRequest
from damquake_services.runtime.wire import codec
from tests.services.fleet import SERVICE_TOKEN, TOKENS
from tests.services.nats_nodes import PASSWORD
from tests.services.studies import FAULT, drill_study, study, study_data


def refusal(fleet, rpc, request, token=TOKENS["ana"], service="gateway"):
    """The code, and the problems as key: message."""
    path = f"/damquake.v1.{service.title().replace('-', '')}Service/{rpc}"
    headers = [("authorization", f"Bearer {token}")] if token else []
    with grpc.insecure_channel(fleet[service].address, [("grpc.enable_http_proxy", 0)]) as channel:
        with pytest.raises(grpc.RpcError) as raised:
            list(channel.unary_stream(path)(request.SerializeToString(), 120, headers))
        trailer = dict(raised.value.trailing_metadata())["damquake-refusal-bin"]
    problems = codec.parse("Refusal", trailer).problems
    return raised.value.code(), [f"{problem.key}: {problem.message}" for problem in problems]


def told(response):
    return response.status_code, [
        f"{p['key']}: {p['message']}" for p in response.json()["problems"]
    ]


def submission(given=None):
    return codec.parse("SubmitJobRequest", codec.encode(SubmitJobRequest(given or study())))


def assert_refused_alike(fleet, request, data, code, status, words, client="ana"):
    found_code, problems = refusal(fleet, "SubmitJob", request, TOKENS.get(client, client))
    assert found_code == code
    assert words in problems[0]
    assert told(fleet.http(client).post("/v1/jobs", json=data)) == (status, problems)


@pytest.mark.parametrize("token", ["not-one-of-the-tokens", SERVICE_TOKEN, TOKENS["ana"][:-1]])
def test_a_wrong_token(fleet, token):
    code, words = StatusCode.UNAUTHENTICATED, "token is missing or unknown"
    assert_refused_alike(fleet, submission(), study_data(), code, 401, words, token)


def test_no_token(fleet):
    empty = codec.message_class("ListJobsRequest")()
    assert refusal(fleet, "ListJobs", empty, None)[0] == StatusCode.UNAUTHENTICATED
    assert (
        refusal(fleet, "ListModels", empty, None, "ground-motion")[0] == StatusCode.UNAUTHENTICATED
    )
    assert fleet.http().get("/v1/jobs", headers={"Authorization": ""}).status_code == 401


def test_another_clients_job_is_as_if_it_were_not_there(fleet):
    ana, http = fleet.client("ana"), fleet.http("cho")
    job = ana.wait(ana.submit(study(), idempotency_key="both use this", report=False).id)
    routes = {
        "GetJob": ("GET", ""),
        "WatchJob": ("GET", "/events"),
        "CancelJob": ("POST", "/cancel"),
        "DeleteJob": ("DELETE", ""),
        "ListFiles": ("GET", "/files"),
        "DownloadFile": ("GET", "/files/results.json"),
        "GetResults": ("GET", "/files/results.json"),
        "StreamResults": ("GET", "/files/results.json"),
    }
    for job_id in (job.id, "*", f"ana.{job.id}"):
        problems = [f"job_id: you have no job '{job_id}'. List your jobs."]
        for rpc, (method, path) in routes.items():
            request = codec.message_class(f"{rpc}Request")()
            getattr(request, "job_reference", request).job_id = job_id
            if rpc == "DownloadFile":
                request.name = "results.json"
            assert refusal(fleet, rpc, request, TOKENS["cho"]) == (StatusCode.NOT_FOUND, problems)
            assert told(http.request(method, f"/v1/jobs/{job_id}{path}")) == (404, problems)
    cho = fleet.client("cho")
    own = cho.wait(cho.submit(study(), idempotency_key="both use this", report=False).id)
    assert own.id != job.id
    assert list(cho.list()) == [own]
    assert ana.get(job.id) == job


def test_an_oversize_study(fleet):
    data = study_data(description="x" * 8_100_000)
    request = submission()
    request.study.description = data["description"]
    words = "limit of 8 MB (DAMQUAKE_MAX_STUDY_MB)"
    assert_refused_alike(fleet, request, data, StatusCode.RESOURCE_EXHAUSTED, 413, words)
    unannounced = (b"#" * 100_000 for _ in range(90))
    assert fleet.http().post("/v1/jobs", content=unannounced).status_code == 413


def test_a_small_text_that_expands_beyond_the_limit(fleet):
    lines = ["a0: &a0 [1, 1]", *(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]" for n in range(40))]
    status, (problem,) = told(fleet.http().post("/v1/jobs", content="\n".join(lines)))
    assert (status, "with its aliases written out" in problem) == (422, True)


def test_a_study_that_names_a_file_on_the_server(fleet, tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text("name,lon,lat,vs30\nDam,-122.1,37.78,760\n")
    request = submission()
    request.study.sites.Clear()
    request.study.sites.file = str(path)
    data, code = study_data(sites={"file": str(path)}), StatusCode.INVALID_ARGUMENT
    assert_refused_alike(fleet, request, data, code, 422, "a server does not open files")


GRID = {"west": -123, "east": -122, "south": 37, "north": 38, "spacing_deg": 0.02}
LEVELS = {
    "imts": [f"SA({n / 100})" for n in range(10, 110)],
    "levels_g": [n / 100 for n in range(1, 1000)],
}
FINE_FAULTS = [FAULT | {"name": str(n), "ruptures": {"spacing_km": 0.05}} for n in range(20)]


@pytest.mark.parametrize(
    ("changes", "code", "status", "words"),
    [
        ({"sites": {"grid": GRID, "vs30": 760}}, "RESOURCE_EXHAUSTED", 413, "DAMQUAKE_MAX_SITES"),
        ({"site_count": 500, "hazard": LEVELS}, "RESOURCE_EXHAUSTED", 413, "limit is 1,000 MB"),
        ({"sources": FINE_FAULTS}, "RESOURCE_EXHAUSTED", 413, "the limit is 100,000,000"),
    ],
)
def test_limits_are_named(fleet, changes, code, status, words):
    request, data = submission(study(**changes)), study_data(**changes)
    assert_refused_alike(fleet, request, data, StatusCode[code], status, words)


def test_a_full_queue_stops_one_client_only(fleet):
    dev = fleet.client("dev")
    with fleet.holding():
        jobs = [dev.submit(drill_study(1, held=0), idempotency_key=str(n)) for n in range(6)]
        code, words = StatusCode.RESOURCE_EXHAUSTED, "DAMQUAKE_MAX_QUEUED_JOBS"
        assert_refused_alike(fleet, submission(), study_data(), code, 429, words, "dev")
        assert dev.submit(drill_study(1, held=0), idempotency_key="0").id == jobs[0].id
        other = fleet.client("ben").submit(study(), report=False)
        for job in jobs:
            dev.cancel(job.id)
    assert fleet.client("ben").wait(other.id).state == "succeeded"
    assert dev.run(study()).hazard is not None


def test_many_mistakes_fit_the_trailer_that_other_libraries_allow(fleet):
    sources = [FAULT | {"name": str(n), "region": "mars"} for n in range(300)]
    code, problems = refusal(fleet, "SubmitJob", submission(study(sources=sources)))
    assert code == StatusCode.INVALID_ARGUMENT
    assert problems[0].startswith("sources[0].region")
    assert "more mistakes did not fit" in problems[-1]


def test_no_secret_is_in_a_log_or_on_a_command_line(fleet):
    fleet.http("a-wrong-secret-0123456789").get("/v1/jobs")
    fleet.client().run(study())
    for service in fleet.services:
        visible = service.log.read_text() + " ".join(service.process.args)
        assert "listening on" in visible
        for secret in (*TOKENS.values(), SERVICE_TOKEN, PASSWORD, "a-wrong-secret"):
            assert secret not in visible
