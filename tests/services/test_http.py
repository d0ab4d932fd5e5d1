"""The gateway over HTTP."""

import hashlib
import json

import jsonschema
import pytest

from damquake_services import Client
from tests.services.studies import study, study_data, write_study


def test_a_job_over_http(fleet, tmp_path):
    http, text = fleet.http(), write_study(tmp_path).read_bytes()
    assert http.post("/v1/checks", content=text).json()["gmm_releases"][0]["model"] == "Sadigh97"
    key = {"Idempotency-Key": "over http"}
    accepted = http.post("/v1/jobs?report=false", content=text, headers=key)
    assert accepted.status_code == 202
    path, job_id = accepted.headers["Location"], accepted.json()["id"]
    assert http.post("/v1/jobs?report=false", content=text, headers=key).headers["Location"] == path
    assert http.post("/v1/jobs", json=study_data(2), headers=key).status_code == 409

    events = fleet.events_over_http(job_id)
    assert events[-1]["job"] == http.get(path).json()
    assert events[-1]["job"]["state"] == "succeeded"
    assert fleet.events_over_http(job_id, **{"Last-Event-ID": "2"}) == events[2:]
    assert http.get("/v1/jobs?page_size=1").json()["jobs"] == [events[-1]["job"]]

    for file in http.get(f"{path}/files").json()["files"]:
        content = http.get(f"{path}/files/{file['name']}").content
        assert hashlib.sha256(content).hexdigest() == file["sha256"]
    mean = http.get(f"{path}/files/results.json").json()["hazard"]["measures"][0]["mean"]
    assert mean == Client().run(study()).hazard.measures[0].mean.tolist()
    assert http.get(f"{path}/files/nothing.csv").status_code == 404

    assert http.delete(path).status_code == 204
    assert http.get(path).status_code == 404


def test_the_openapi_document_describes_what_is_sent_and_returned(fleet):
    http = fleet.http()
    document = http.get("/openapi.json").json()
    submit = document["paths"]["/v1/jobs"]["post"]

    def validate(value, described):
        schema = described["content"]["application/json"]["schema"]
        jsonschema.validate(value, schema | {"components": document["components"]})

    sent = json.loads(json.dumps(study_data()))
    validate(sent, submit["requestBody"])
    with pytest.raises(jsonschema.ValidationError):
        validate(sent | {"colour": "red"}, submit["requestBody"])
    job = http.post("/v1/jobs?report=false", json=sent).json()
    validate(job, submit["responses"]["202"])
    validate(http.post("/v1/jobs", json={"colour": "red"}).json(), submit["responses"]["422"])
    assert submit["security"]
    fleet.client().wait(job["id"])


@pytest.mark.parametrize(
    ("kind", "body", "line", "told"),
    [
        ("yaml", b"title: a\nsites: [1, 2\nhazard: {}", 2, "closing ]"),
        ("yaml", b"title: a\ntitle: b", 2, "also given on line 1"),
        ("yaml", b"title: a\nhazard:", 2, "has nothing after it"),
        ("yaml", b"title: a\nhazzard: {}", 2, "Did you mean hazard?"),
        ("yaml", b"", 0, "not a study"),
        ("json", b'{"title": "a"\n"hazard": {}}', 2, "is not JSON"),
        ("json", b'{"title": "a", "title": "b"}', 0, "'title' is given twice"),
        ("json", b"[" * 100_000, 0, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_body_that_is_no_study_is_refused_in_words(fleet, kind, body, line, told):
    headers = {"Content-Type": f"application/{kind}"}
    response = fleet.http().post("/v1/jobs", content=body, headers=headers)
    assert response.status_code == 422
    (problem,) = response.json()["problems"]
    assert told in problem["message"]
    assert problem["line"] == line


def test_a_misspelt_route_or_parameter_is_refused_like_any_mistake(fleet):
    http = fleet.http()
    (problem,) = http.post("/v1/jobs?reprot=false", json=study_data()).json()["problems"]
    assert (problem["key"], "Did you mean report?" in problem["message"]) == ("reprot", True)
    missing = http.get("/v1/jbos")
    assert missing.status_code == 404
    assert "GET /v1/jbos" in missing.json()["problems"][0]["message"]


def test_mistakes_keep_their_keys(fleet):
    http, data = fleet.http(), study_data()
    data["sources"] = [data["sources"][0] | {"rake": 400}]
    (problem,) = http.post("/v1/jobs", json=data).json()["problems"]
    assert problem["key"] == "sources[0].rake"
    assert problem["message"].startswith("400 is out of range")
    assert http.get("/v1/jobs?page_size=many").json()["problems"][0]["key"] == "page_size"
