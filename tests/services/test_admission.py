"""Submissions that race each other through two gateways, and gateways that die half-way."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from nats.js.errors import NotFoundError

from damquake_services import Client
from damquake_services.contracts.coordination import QueuedJob
from damquake_services.contracts.gateway import SubmitJobRequest
from damquake_services.contracts.refusals import LimitError
from damquake_services.gateway.job_rules import new_job, new_job_id
from damquake_services.gateway.job_store import JobStore
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.settings import Settings
from tests.services.fleet import Fleet, eventually
from tests.services.nats_nodes import nats_nodes
from tests.services.studies import study

LIMIT = 5


@pytest.fixture(scope="module", params=[1, pytest.param(3, marks=pytest.mark.verification)])
def stalled(request, tmp_path_factory):
    """Without a hazard worker, no job ends by itself."""
    folder = tmp_path_factory.mktemp("admission")
    with Fleet(folder, nats_nodes(folder, request.param), max_queued_jobs=LIMIT) as fleet:
        yield fleet.start("sources", "ground-motion", "gateway", "gateway")


@pytest.fixture
def store(stalled):
    own = {key: value for key, value in stalled.settings.items() if key.startswith("nats_")}
    bus = Bus(Settings(**own))
    bus.start()
    yield JobStore(bus)
    bus.close()


def submitted_at_once(fleet, client_name, keys):
    """For each key, its job's id, or None if the queue was full."""
    gateways = [service for service in fleet.services if service.name == "gateway"]
    clients, given = [fleet.client(client_name, gateway) for gateway in gateways], study()

    def submit(number):
        try:
            return clients[number % 2].submit(given, idempotency_key=keys[number]).id
        except LimitError:
            return None

    with ThreadPoolExecutor(len(keys)) as pool:
        return list(pool.map(submit, range(len(keys))))


def stored_requests(fleet):
    async def names(js):
        try:
            return {
                stored.name for stored in await (await js.object_store("damquake_results")).list()
            }
        except NotFoundError:  # The library's word for an empty bucket.
            return set()

    return {name.removesuffix("/request") for name in fleet.ask_nats(names)}


def test_the_limit_holds_exactly_and_a_refusal_leaves_nothing(stalled):
    client, all_accepted = stalled.client("ana"), set()
    for turn in range(3):
        keys = [f"{turn}-{number}" for number in range(24)]
        ids = submitted_at_once(stalled, "ana", keys)
        accepted = set(ids) - {None}
        all_accepted |= accepted
        assert len(accepted) == LIMIT
        assert {job.id for job in client.list()} == all_accepted == stored_requests(stalled)
        for job_id in accepted:
            client.cancel(job_id)
    another_study = client.submit(study(2), idempotency_key=keys[ids.index(None)])
    assert another_study.state == "queued"


def test_a_job_can_be_read_as_soon_as_either_of_two_has_begun_it(store):
    """The gateway that accepts a job races the one that takes it up, which drops a missing job."""
    checked = Client().check(study())

    def begun(job):
        store.log.begin(job)
        return store.log.get("dev", job.id)

    with ThreadPoolExecutor(2) as pool:
        for _ in range(50):
            job = new_job(new_job_id(), "dev", "", checked)
            assert list(pool.map(begun, [job, job])) == [job, job]


def test_twins_become_one_job(stalled):
    before = stored_requests(stalled)
    (job_id,) = set(submitted_at_once(stalled, "ben", ["twin"] * 16))
    assert [job.id for job in stalled.client("ben").list()] == [job_id]
    assert stored_requests(stalled) - before == {job_id}


def test_a_job_whose_gateway_died_before_the_key_was_claimed_runs_once(stalled, store):
    client, checked = stalled.client("cho"), Client().check(study())
    twins = [new_job(new_job_id(), "cho", "lost answer", checked) for _ in range(2)]
    for job in twins:
        store.put_request(job, SubmitJobRequest(checked.study, job.idempotency_key))
        assert store.enqueue(QueuedJob(job, "one hash"), LIMIT, is_small=True)
    eventually(lambda: store.unfinished_count("cho") == 1)
    eventually(lambda: [job.state for job in client.list()] == ["running"])
    (begun,) = client.list()
    assert [job.id for job in twins if store.has_request(job)] == [begun.id]
