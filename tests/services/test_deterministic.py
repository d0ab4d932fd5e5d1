import numpy as np

from damquake_services import Client
from tests.analyses.deterministic.brute_force import random_study


def test_the_search_across_services_gives_the_numbers_of_a_local_run(fleet):
    given = random_study(0)
    expected, found = Client().run(given), fleet.client().run(given)
    assert found.deterministic.searched
    np.testing.assert_array_equal(found.deterministic.envelope, expected.deterministic.envelope)
    assert found.notices == expected.notices
    assert found.deterministic.notices == expected.deterministic.notices
