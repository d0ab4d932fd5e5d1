"""Sites that share tables of exceedance get the same numbers through the services."""

import numpy as np

from damquake_services import Client
from tests.services.studies import assert_same, study, study_data


def two_soils(sharing):
    sites = study_data(6)["sites"]
    return study(
        sites=sites[:4] + [place | {"vs30": 400} for place in sites[4:]],
        ground_motion={"gmms": {"BSSA14": 0.5, "CY14": 0.5}},
        hazard={"imts": ["PGA"], "sharing": sharing},
    )


def test_a_job_that_shares_gives_the_numbers_of_a_local_run(fleet):
    expected = Client().run(two_soils("always"))
    shared = expected.hazard.measures[0].mean
    alone = Client().run(two_soils("never")).hazard.measures[0].mean
    assert (shared != alone).any(axis=1).all()
    np.testing.assert_allclose(shared, alone, rtol=0.01, atol=1e-9)
    assert_same(fleet.client().run(two_soils("always")), expected)
