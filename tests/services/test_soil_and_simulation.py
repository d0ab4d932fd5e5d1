from damquake_services import Client
from tests.analyses.site_response.support import section
from tests.services.studies import assert_same, study


def test_a_simulated_gmm_and_a_site_response_give_the_numbers_of_a_local_run(fleet):
    simulation = {
        "model": {"region": "western", "spreading_exponents": [1.0]},
        "periods_s": [1.0],
        "scenarios": {"mag": 6, "rrup_km": 20},
        "records": 2,
        "table": {"sigma_ln": 0.6},
    }
    given = study(
        2,
        ground_motion={"gmms": {"simulation": 0.5, "CY14": 0.5}},
        hazard={"imts": ["PGA", "SA(1.0)"]},
        simulation=simulation,
        site_response=section(randomisation={"profiles": 5}),
    )
    expected = Client().run(given)
    assert expected.site_response.hazard.curves.measures[0].mean[0, 20] > 0
    assert_same(fleet.client().run(given), expected)


def test_levels_are_refined_as_in_a_local_run(fleet):
    slope = {"yield_coefficient": 0.15, "period_s": 0.23, "imt": "SA(0.3)"}
    given = study(
        2,
        hazard={"imts": ["PGA", "SA(0.3)"], "truncation": "upper", "truncation_sigmas": 2},
        site_response=section(),
        risk={
            "samples": 200,
            "modes": {"name": "Cracking", "imt": "PGA", "events": {"median": 0.8, "beta_r": 0.2}},
            "slopes": slope,
        },
    )
    expected = Client().run(given)
    assert "uhs-between-levels" in {notice.code for notice in expected.notices}
    assert_same(fleet.client().run(given), expected)
