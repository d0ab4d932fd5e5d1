"""What each release has stored in JetStream opens whole, and bears its format version."""

import base64
import hashlib
import json

import pytest

from damquake.writing.files import result_files
from damquake_services.contracts.refusals import ServiceError
from tests.services.fleet import FOR_HAZARD, Fleet
from tests.services.job_store_archive import ARCHIVES, restore
from tests.services.studies import study

HEADER = "Damquake-Format-Version"


@pytest.fixture(scope="module", params=sorted(ARCHIVES.iterdir()), ids=lambda path: path.name)
def restored(request, tmp_path_factory):
    with Fleet(tmp_path_factory.mktemp("restored")) as fleet:
        archive = restore(fleet, request.param)
        yield fleet.start(*FOR_HAZARD), archive


def assert_holds(found, stored, place):
    """All that was stored is there and unchanged. A later release may have added keys."""
    if isinstance(stored, dict):
        assert set(stored) <= set(found), place
        for key, value in stored.items():
            assert_holds(found[key], value, f"{place}.{key}")
    elif isinstance(stored, list):
        assert len(found) == len(stored), place
        for index, pair in enumerate(zip(found, stored, strict=True)):
            assert_holds(*pair, f"{place}[{index}]")
    else:
        assert found == stored, place


def test_the_jobs_are_listed_with_every_event(restored):
    fleet, archive = restored
    listed = {job.id: job.state for job in fleet.client().list()}
    assert set(listed) == {*archive["events"], archive["unfinished"]}
    assert {listed[event] for event in archive["events"]} == {"succeeded", "failed", "cancelled"}
    for job_id, events in archive["events"].items():
        assert_holds(fleet.events_over_http(job_id), events, job_id)


def test_the_files_and_the_typed_results_are_whole(restored):
    fleet, archive = restored
    files = fleet.client().files(archive["succeeded"])
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert hashes == {file["name"]: file["sha256"] for file in archive["files"]}

    # The stored JSON is the old release's own account of what its protobuf held.
    results = fleet.client().results(archive["succeeded"])
    rewritten = result_files(results, results.input_sha256, report=False)
    then, now = (json.loads(folder["results.json"]) for folder in (files, rewritten))
    assert {"hazard", "uhs", "deaggregation", "deterministic", "risk"} <= set(then)
    del then["format_version"]
    assert_holds(now, then, "results")
    then, now = (json.loads(folder["manifest.json"]) for folder in (files, rewritten))
    for part in ("study", "input_sha256"):
        assert_holds(now[part], then[part], part)


def test_the_key_still_stands_for_its_job(restored):
    fleet, archive = restored
    again = fleet.http().post("/v1/jobs?report=false", **archive["submission"])
    assert again.json().get("id") == archive["succeeded"], again.text


def test_the_unfinished_job_ends_on_its_stored_model(restored):
    fleet, archive = restored
    results = fleet.client().results(fleet.client().wait(archive["unfinished"]))
    assert results.national_model.title == "Stored model"
    assert results.hazard.measure("PGA").mean[0, 0] > 0


def test_all_that_is_stored_bears_a_format_version(restored):
    for stream in restored[1]["streams"]:
        is_bucket = stream["config"]["name"].startswith("OBJ_")
        assert is_bucket or stream["config"]["metadata"]["damquake_format_version"]
        assert stream["messages"]
        for subject, headers, content in stream["messages"]:
            if not is_bucket:
                assert int(headers[HEADER]) >= 1, subject
            elif ".M." in subject:  # An object's description; the other messages are its chunks.
                assert int(json.loads(base64.b64decode(content))["headers"][HEADER][0]) >= 1


def test_what_a_later_release_stored_is_not_misread(fleet):
    client = fleet.client("ben")
    job = client.wait(client.submit(study(), report=False))
    subject = f"damquake.v1.events.ben.{job.id}"

    async def later_results(js):
        bucket = await js.object_store("damquake_results")
        info = await bucket.get_info(f"{job.id}/1/results")
        info.headers = {HEADER: ["2"]}
        await bucket.update_meta(info.name, info)

    fleet.ask_nats(later_results)
    with pytest.raises(ServiceError, match="has format 2, and this release reads up to 1"):
        client.results(job)
    fleet.ask_nats(lambda js: js.publish(subject, b"unknown", headers={HEADER: "2"}))
    try:
        with pytest.raises(ServiceError, match="has format 2, and this release reads up to 1"):
            client.get(job)
    finally:
        fleet.ask_nats(lambda js: js.purge_stream("DAMQUAKE_EVENTS", subject=subject))
