"""Catalogues, fault files and fault displacement, through real services."""

from damquake.reading.inputs import read_input
from damquake_services import Client
from tests.paths import EXAMPLES
from tests.services.studies import assert_same


def test_the_services_give_the_numbers_of_a_local_run(fleet):
    (catalogue,) = read_input(EXAMPLES / "catalogue.yaml").study.catalogues
    faults = read_input(EXAMPLES / "fault-displacement.yaml", imts=["PGA"]).study
    coarse = catalogue.model_copy(update={"spacing_km": 25.0})
    given = faults.model_copy(update={"catalogues": (coarse,)})
    expected = Client().run(given)
    assert len(expected.hazard.source_names) == 4
    client = fleet.client()
    job = client.submit(given, report=False)
    assert list(client.watch(job.id))[-1].job.state == "succeeded"
    assert_same(client.results(job.id), expected)
