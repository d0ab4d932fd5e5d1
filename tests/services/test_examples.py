"""Every kind of section gives the same files through the services as in one process."""

import json

import pytest

from damquake.errors import InputError
from damquake.formats.model_cache import write_cached
from damquake.model.sources.packed_model import digest_of
from damquake.writing.files import result_files
from damquake_services import Client
from tests.paths import ROOT
from tests.services.fleet import FOR_HAZARD, Fleet
from tests.services.studies import assert_same, on_model, packed


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    with Fleet(tmp_path_factory.mktemp("examples")) as fleet:
        yield fleet.start(*FOR_HAZARD, "risk")


def assert_as_local(client, given):
    job = client.wait(client.submit(given, report=False).id)
    expected = Client().run(given)
    assert_same(client.results(job.id), expected)
    files, expected_files = client.files(job.id), result_files(expected, {}, report=False)
    manifests = [json.loads(folder.pop("manifest.json")) for folder in (files, expected_files)]
    assert manifests[0]["study"] == manifests[1]["study"]
    assert set(files) == set(expected_files)
    assert [name for name in files if files[name] != expected_files[name]] == []


@pytest.mark.verification
@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.yaml")), ids=lambda path: path.stem)
def test_an_example(services, path):
    assert_as_local(services.client(), path)


def test_the_client_sends_a_national_model_that_the_server_lacks(fleet):
    content = packed("From the cache")
    path = f"/v1/models/{digest_of(content)}"
    with pytest.raises(InputError, match=digest_of(content)[:8]):
        fleet.client().check(on_model(content))
    assert fleet.http().get(path).json() == {"registered": False}
    write_cached(digest_of(content), content)
    assert_as_local(fleet.client(), on_model(content))
    assert fleet.http().get(path).json() == {"registered": True}


def test_a_model_put_over_http_is_kept_in_jetstream(fleet):
    content = packed("Over HTTP")
    assert fleet.http().put("/v1/models", content=content).json() == {"digest": digest_of(content)}
    assert fleet.client().run(on_model(content)).national_model.title == "Over HTTP"

    async def stored(js):
        return (await (await js.object_store("damquake_models")).get(digest_of(content))).data

    assert fleet.ask_nats(stored) == content
    assert fleet.http().put("/v1/models", content=b"no model").status_code == 422
