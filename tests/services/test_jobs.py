"""Jobs through the Client, which behaves alike with and without a server."""

import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from damquake.errors import InputError
from damquake_services import Client
from damquake_services.contracts.gateway import JobReference, PinnedRelease
from damquake_services.contracts.refusals import ConflictError, NotFoundError, ServiceError
from damquake_services.runtime.remote_gateway import RemoteGateway
from damquake_services.runtime.wire import codec
from tests.services.fleet import TOKENS, eventually
from tests.services.studies import assert_same, drill_study, study, study_data, write_study


@pytest.fixture(params=["in process", "on a server"])
def client(request):
    is_local = request.param == "in process"
    with Client() if is_local else request.getfixturevalue("fleet").client() as client:
        yield client


@pytest.mark.parametrize("site_count", [1, 3, 70])
def test_the_services_give_the_numbers_of_a_local_run(fleet, site_count):
    gmms = {"gmms": {"ASK14": 0.5, "CY14": 0.5}}
    given = study(site_count, ground_motion=gmms, hazard={"imts": ["PGA", "SA(1.0)"]})
    expected = Client().run(given)
    assert expected.hazard.measures[0].mean.min(axis=0)[10] > 0
    assert_same(fleet.client().run(given), expected)


def test_a_job_from_submission_to_deletion(client, tmp_path):
    job = client.submit(write_study(tmp_path), report=False)
    assert (job.state, job.title) == ("queued", "Ridge Dam")
    assert job.gmm_releases == (PinnedRelease("Sadigh97", 1),)

    events = list(client.watch(job.id))
    assert [event.sequence for event in events] == list(range(1, len(events) + 1))
    assert events[0].job == job
    assert {"hazard", "uhs"} <= {event.job.step for event in events}
    assert events[-1].job.state == "succeeded"
    assert client.get(job.id) == client.cancel(job.id) == events[-1].job
    for seen in (0, 2, len(events)):
        assert list(client.watch(job, after_sequence=seen)) == events[seen:]

    path, results = tmp_path / "study.yaml", client.results(job)
    assert results.input_sha256 == {"study.yaml": hashlib.sha256(path.read_bytes()).hexdigest()}
    assert_same(results, Client().run(path))
    files = client.files(job.id)
    assert files["hazard_curves.csv"].startswith(b"site,lon,lat,imt,level")
    assert "report.html" not in files
    assert list(json.loads(files["manifest.json"])["input_sha256"]) == ["study.yaml"]

    client.delete(job.id)
    for call in (client.get, client.results, client.delete, client.wait):
        with pytest.raises(NotFoundError, match=job.id):
            call(job.id)


def test_a_key_stands_for_one_job(client):
    with ThreadPoolExecutor(4) as pool:
        jobs = list(
            pool.map(
                lambda _: client.submit(study(), idempotency_key="k.1 *", report=False), "abcd"
            )
        )
    (job_id,) = {job.id for job in jobs}
    assert client.wait(job_id).attempt == 1
    assert client.submit(study(), idempotency_key="k.1 *", report=False).state == "succeeded"
    with pytest.raises(ConflictError, match=f"different request, which became job {job_id}"):
        client.submit(study(2), idempotency_key="k.1 *", report=False)
    client.delete(job_id)
    assert (
        client.wait(client.submit(study(2), idempotency_key="k.1 *", report=False).id).id != job_id
    )


def test_jobs_are_listed_newest_first_over_pages(client):
    ids = [client.submit(study(), report=False).id for _ in range(5)]
    listed = [job.id for job in client.list(page_size=2)]
    assert listed[:5] == ids[::-1]
    assert len(set(listed)) == len(listed)
    with pytest.raises(InputError, match="page_size: is out of range"):
        next(client.list(page_size=0))
    for job_id in ids:
        client.wait(job_id)


def test_a_mistake_is_refused_at_submission_with_its_place(client, tmp_path):
    path = write_study(tmp_path, study_data(ground_motion={"gmms": "ASK41"}))
    for call in (client.submit, client.check, client.run):
        with pytest.raises(InputError) as raised:
            call(path)
        (problem,) = raised.value.problems
        assert (problem.file, problem.key) == (str(path), "ground_motion.gmms")
        assert "Did you mean ASK14?" in problem.message


def test_a_mistake_that_shows_only_in_computing_keeps_its_key(client):
    hazard = {"imts": "PGA", "levels_g": [0.001, 0.002], "return_periods_yr": 10_000}
    job = client.submit(study(hazard=hazard))
    with pytest.raises(InputError, match=r"hazard.return_periods_yr: the highest level"):
        client.wait(job.id)
    assert client.get(job.id).state == "failed"
    with pytest.raises(ConflictError, match="has no results"):
        client.results(job.id)


def test_hundreds_of_mistakes_all_arrive(fleet):
    sources = [study_data()["sources"][0] | {"name": str(n), "region": "mars"} for n in range(300)]
    with pytest.raises(InputError) as raised:
        fleet.client().check(study(sources=sources))
    assert {f"sources[{n}].region" for n in range(300)} <= {p.key for p in raised.value.problems}


def stored_messages(fleet):
    async def count(js):
        infos = await js.streams_info()
        return {info.config.name: info.state.messages for info in infos}

    return fleet.ask_nats(count)


def is_idle(fleet):
    counts = stored_messages(fleet)
    return not counts["DAMQUAKE_JOBS"] and not counts["DAMQUAKE_BLOCKS"] and counts


def test_cancelling_stops_the_work_and_deleting_leaves_nothing(fleet):
    client, before = fleet.client(), eventually(lambda: is_idle(fleet))
    finished = client.wait(client.submit(study(), report=False).id)
    with fleet.holding() as reached:
        job = client.submit(drill_study(1000, held=30))
        reached()
        with pytest.raises(ConflictError, match="Cancel it first"):
            client.delete(job.id)
        assert client.cancel(job.id).state == "cancelled"
        eventually(lambda: is_idle(fleet))
    with pytest.raises(ServiceError, match="was cancelled"):
        client.wait(job.id)
    assert client.get(job.id).step_fraction < 1
    client.delete(job.id)
    client.delete(finished.id)
    eventually(lambda: all(n <= before[name] for name, n in stored_messages(fleet).items()))


def test_waiting_can_time_out_and_the_job_goes_on(fleet):
    client = fleet.client()
    with fleet.holding():
        job = client.submit(drill_study(1, held=0), report=False)
        with pytest.raises(TimeoutError, match=f"job {job.id} is still"):
            client.wait(job, timeout_s=0.3)
    assert client.wait(job, timeout_s=600).state == "succeeded"


def test_what_is_no_study_is_told_so():
    with pytest.raises(TypeError, match="a dict is not a study"):
        Client().check(study_data())


def test_a_small_job_passes_large_ones(fleet):
    client = fleet.client()
    large = [client.submit(drill_study(2000), report=False) for _ in range(3)]
    eventually(lambda: client.get(large[0].id).step == "hazard")
    assert client.run(study()).uhs is not None
    states = [client.cancel(job.id) for job in large]
    assert [job.state for job in states] == ["cancelled"] * 3
    assert states[2].attempt == 0  # The gateway's two places for large jobs were taken.


def test_reports_are_written_side_by_side(fleet):
    client = fleet.client()
    jobs = [client.submit(study(title=title)) for title in ("Upper Dam", "Lower Dam")]
    upper, lower = (client.files(client.wait(job)) for job in jobs)
    assert b"Upper Dam" in upper["report.html"]
    assert b"Lower Dam" in lower["report.html"]
    figures = [name for name in upper if name.startswith("figures/")]
    assert figures
    assert [name for name in figures if upper[name] != lower[name]] == []


def test_a_block_that_always_fails_ends_its_job_and_no_other(fleet):
    client = fleet.client()
    failing = client.submit(drill_study(20, failing=7), report=False)
    sound = client.submit(drill_study(20), report=False)
    reason = "sites 8 to 8 failed 3 times: .*ZeroDivisionError: this soil always fails"
    with pytest.raises(ServiceError, match=reason):
        client.wait(failing.id)
    assert client.wait(sound.id).attempt == 1
    eventually(lambda: is_idle(fleet))


def test_results_larger_than_any_message_are_streamed(fleet):
    levels = [0.001 * 1.009**n for n in range(1000)]
    given = study(40, hazard={"imts": "PGA", "levels_g": levels})
    client = fleet.client()
    job = client.wait(client.submit(given, report=False).id)
    results = client.results(job.id)
    assert len(codec.encode(results)) > 5_000_000
    assert_same(results, Client().run(given))
    assert len(client.files(job.id)["hazard_curves.csv"]) > 5_000_000
    gateway = RemoteGateway(fleet["gateway"].address, TOKENS["ana"], None)
    with pytest.raises(ConflictError, match="Use StreamResults"):
        gateway.get_results(JobReference(job.id))


def test_another_system_reads_the_events_from_nats(fleet):
    client = fleet.client("ben")
    job = client.wait(client.submit(study(), report=False).id)
    count = len(list(client.watch(job.id)))

    async def read(js):
        events = await js.subscribe(f"damquake.v1.events.ben.{job.id}", ordered_consumer=True)
        return [(await events.next_msg(30)).data for _ in range(count)]

    messages = [codec.message_class("JobEvent").FromString(data) for data in fleet.ask_nats(read)]
    assert [message.sequence for message in messages] == list(range(1, count + 1))
    assert messages[-1].job.state == messages[-1].job.STATE_SUCCEEDED


def test_a_job_that_fails_late_keeps_what_it_finished_for_those_who_ask(client):
    given = study(hazard={"imts": ["PGA"], "levels_g": [1e-4, 1e-3], "return_periods_yr": [1e4]})
    job, kept = client.submit(given, report=False), []
    with pytest.raises(InputError, match="Add higher levels"):
        client.wait(job)
    assert client.get(job).state == "failed" and client.get(job).has_partial_results
    with pytest.raises(ConflictError, match="Set partial"):
        client.results(job)
    with pytest.raises(ConflictError):
        client.files(job)
    assert client.results(job, partial=True).unfinished == ("uhs",)
    assert json.loads(client.files(job, partial=True)["manifest.json"])["partial"] is True

    with pytest.raises(InputError):
        client.run(given, on_partial=kept.append)
    assert kept[0].hazard is not None


def test_a_job_reuses_earlier_results(client):
    earlier = client.run(study())
    later = client.run(study().model_copy(update={"title": "Renamed"}), reuse=earlier)
    assert later.reused == ("hazard", "uhs")
    assert (later.uhs.sa_g == earlier.uhs.sa_g).all()
