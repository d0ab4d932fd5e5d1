"""Processes are killed, replaced and crowded while jobs run."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from damquake.errors import InputError
from damquake_services import Client
from damquake_services.contracts.gateway import PinnedRelease
from damquake_services.contracts.refusals import ServiceError
from tests.services.fleet import FOR_HAZARD, Fleet, eventually
from tests.services.nats_nodes import nats_nodes
from tests.services.studies import assert_same, drill_study, study

pytestmark = pytest.mark.verification

# The job cannot end while its 50th site is held, so every kill is certain to fall within it.
HELD = drill_study(100, held=50)


@pytest.fixture(scope="module")
def drilled(tmp_path_factory):
    with Fleet(tmp_path_factory.mktemp("drills"), ack_wait_s=5) as fleet:
        yield fleet.start(*FOR_HAZARD)


@pytest.fixture(scope="module")
def undisturbed(drilled):
    return drilled.client().run(HELD)


def assert_survives(fleet, disturb, expected):
    """A client watches throughout, and must see every event once."""
    client = fleet.client()
    with ThreadPoolExecutor() as pool:
        with fleet.holding() as reached:
            job = client.submit(HELD, report=False)
            watched = pool.submit(lambda: list(client.watch(job.id)))
            reached()
            eventually(lambda: client.get(job.id).step_fraction > 0)
            disturb()
        events = watched.result(600)
    assert [event.sequence for event in events] == list(range(1, len(events) + 1))
    assert events[-1].job.state == "succeeded", events[-1].job.failure
    assert_same(client.results(job.id), expected)
    return events[-1].job


@pytest.mark.parametrize("victim", ["hazard", "ground-motion", "sources", "gateway", "nats"])
def test_a_job_survives_sigkill(drilled, undisturbed, victim):
    process = drilled.nodes[0] if victim == "nats" else drilled[victim]

    def disturb():
        process.kill()
        process.start()

    job = assert_survives(drilled, disturb, undisturbed)
    assert job.lost_attempts >= (victim == "gateway")


def test_a_job_survives_sigkill_of_everything_at_once(drilled, undisturbed):
    def disturb():
        for process in (*drilled.services, *drilled.nodes):
            process.kill()
        for process in (*drilled.services, *drilled.nodes):
            process.start()

    assert_survives(drilled, disturb, undisturbed)


@pytest.mark.parametrize("is_graceful", [False, True])
def test_another_gateway_takes_over_and_keeps_the_finished_blocks(
    drilled, undisturbed, is_graceful
):
    first, computed = drilled["gateway"], 'damquake_blocks_total{outcome="computed"}'
    before = drilled["hazard"].metric(computed)
    with drilled.holding() as reached:
        job = drilled.client().submit(HELD, report=False)
        reached()
        second = drilled.add("gateway").ready()
        first.process.terminate() if is_graceful else first.process.kill()
        assert (first.process.wait(120) == 0) == is_graceful
        drilled.services.remove(first)
    client = drilled.client(gateway=second)
    job = client.wait(job.id)
    assert (job.attempt, job.lost_attempts) == (2, 0 if is_graceful else 1)
    assert_same(client.results(job.id), undisturbed)
    assert drilled["hazard"].metric(computed) - before == 34


def test_a_job_survives_the_loss_of_a_jetstream_leader(tmp_path, undisturbed):
    async def leader_of_events(js):
        return (await js.stream_info("DAMQUAKE_EVENTS")).cluster.leader

    with Fleet(tmp_path, nats_nodes(tmp_path, 3), ack_wait_s=5) as fleet:
        fleet.start(*FOR_HAZARD, "hazard")

        def kill_for_good():
            fleet.nodes[int(fleet.ask_nats(leader_of_events).removeprefix("n"))].kill()

        assert_survives(fleet, kill_for_good, undisturbed)


def test_the_numbers_do_not_depend_on_the_workers(tmp_path, drilled, undisturbed):
    with Fleet(tmp_path, threads=3) as fleet:
        fleet.start(*FOR_HAZARD, "hazard", "sources", "ground-motion")
        assert_same(fleet.client().run(HELD), undisturbed)
        assert_same(fleet.client().run(drill_study(1)), drilled.client().run(drill_study(1)))


def test_a_block_that_kills_its_workers_is_given_up(tmp_path):
    with Fleet(tmp_path, ack_wait_s=3, max_attempts=2) as fleet:
        client, worker = fleet.start(*FOR_HAZARD).client(), fleet["hazard"]
        with fleet.holding() as reached:
            job = client.submit(drill_study(2, held=1), report=False)
            for _ in range(2):
                reached()
                worker.kill()
                worker.start()
            with pytest.raises(ServiceError, match="sites 2 to 2 failed 2 times: its worker died"):
                client.wait(job.id)
            assert client.run(drill_study(2)).hazard is not None


def test_a_new_gmm_release_replaces_the_old_while_jobs_run(tmp_path):
    with Fleet(tmp_path, running_jobs=1, retry_s=30) as fleet:
        old = fleet.add("ground-motion", gmm_releases="Drill@1")
        fleet.start("sources", "hazard", "hazard", "spectra", "gateway")
        others, client = [service.process for service in fleet.services[1:]], fleet.client()
        old.ready()
        by_old = client.run(HELD)

        def newest():
            return client.check(HELD).study.ground_motion[0].gmms[0].release

        with fleet.holding() as reached:
            running, queued = (client.submit(HELD, report=False) for _ in range(2))
            reached()
            fleet.add("ground-motion", gmm_releases="Drill@2").ready()
            eventually(lambda: newest() == 2)
            later = client.submit(HELD, report=False)
            old.process.terminate()
            eventually(lambda: "draining" in old.log.read_text())
            with pytest.raises(InputError, match="Drill release 1 is being withdrawn"):
                eventually(lambda: not client.check(drill_study(1, model="Drill@1")))
            assert client.get(queued.id).state == "queued"
        jobs = [client.wait(job.id) for job in (running, queued, later)]
        assert old.process.wait(120) == 0

        assert [job.gmm_releases for job in jobs] == [
            (PinnedRelease("Drill", n),) for n in (1, 1, 2)
        ]
        assert [job.attempt for job in jobs] == [1, 1, 1]
        assert_same(client.results(running.id), by_old)
        assert_same(client.results(queued.id), by_old)
        by_new = client.results(later.id)
        assert_same(by_new, client.run(HELD))
        # Release 2 doubles every median, and so the motion at every return period.
        np.testing.assert_allclose(by_new.uhs.sa_g, 2 * by_old.uhs.sa_g, rtol=0.01)
        assert all(process.poll() is None for process in others)
        with pytest.raises(InputError, match=r"Drill release 1 is not on offer.*use release 2"):
            client.submit(by_old.study)


def test_200_jobs_from_20_clients(tmp_path):
    tokens = {f"client{n}": f"token-number-{n:08}" for n in range(20)}
    listed = ",".join(f"{name}:{token}" for name, token in tokens.items())
    studies = [study(1 + n % 3) for n in range(10)]
    expected = [Client().run(given) for given in studies[:3]]

    with Fleet(tmp_path, tokens=listed) as fleet:
        fleet.start(*FOR_HAZARD, "hazard", "gateway")
        gateways = [service for service in fleet.services if service.name == "gateway"]

        def as_client(number):
            with Client(gateways[number % 2].address, token=tokens[f"client{number}"]) as client:
                ids = [client.submit(given, report=False).id for given in studies]
                for index, job_id in enumerate(ids):
                    assert client.wait(job_id).attempt == 1
                    assert_same(client.results(job_id), expected[index % 3])
                assert [job.id for job in client.list()][:10] == ids[::-1]
                return ids

        def one_round():
            with ThreadPoolExecutor(20) as pool:
                ids = [job_id for own in pool.map(as_client, range(20)) for job_id in own]
            return ids, [
                service.metric("process_resident_memory_bytes") / 1e6 for service in fleet.services
            ]

        (ids, warm_mb), (more_ids, later_mb) = one_round(), one_round()
        logs = "".join(gateway.log.read_text() for gateway in gateways)
        begun = re.findall(r'"job_id": "(\w+)", "message": "attempt \d+ begins"', logs)
        assert len(set(ids)) == 200
        assert sorted(begun) == sorted(ids + more_ids)
        for service, before, after in zip(fleet.services, warm_mb, later_mb, strict=True):
            print(f"{service.name}: {before:.0f} MB after 200 jobs, {after:.0f} MB after 400")
            assert after < 1.1 * before
