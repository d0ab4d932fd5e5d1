"""One earthquake right below the site, so that its hazard has a closed form."""

import numpy as np
import pytest
from scipy.stats import norm

from damquake.errors import InputError
from damquake.model.ground_motion import GmmChoice
from damquake.study import Study
from damquake_services.client import Client
from damquake_services.contracts.ground_motion import ResolveModelResponse
from damquake_services.runtime.wire import codec
from tests.gmm.calls import evaluate, resolve
from tests.gmm.test_own_models import formula, power_law, table
from tests.studies import content, point, site

LEVELS = np.array([0.03, 0.1, 0.3, 1.0, 3.0])
RATE = 0.01


def run(gmms, imts=("PGA",), mag=7.0, depth_km=20.0):
    source = {
        "type": "point",
        "name": "below",
        "lon": 10,
        "lat": 45,
        "depths": {"depth_km": depth_km},
        "mechanisms": {"rake": 0, "dip": 90, "strike": 0},
        "top_km": depth_km - 1e-4,
        "bottom_km": depth_km + 1e-4,
        "recurrence": {"type": "tabulated", "mags": [mag], "annual_rates": [RATE]},
    }
    study = {
        "sites": {"lon": 10, "lat": 45, "vs30": 760},
        "sources": [source],
        "ground_motion": {"gmms": gmms},
        "hazard": {"imts": imts, "levels_g": LEVELS.tolist(), "return_periods_yr": 200},
    }
    return Client().run(Study.model_validate(study))


def curve(weights, ln_medians, sigmas):
    return RATE * np.dot(weights, norm.sf(np.log(LEVELS), np.c_[ln_medians], np.c_[sigmas]))


def test_the_lecture_s_model_with_the_usgs_branches():
    results = run(formula() | {"added_epistemic": {}}, depth_km=86.29)
    expected = curve([0.185, 0.63, 0.185], np.log(0.13649) + np.array([-0.4, 0, 0.4]), 0.4424)
    assert results.hazard.measures[0].mean[0, :4] == pytest.approx(expected[:4], rel=5e-3)


def test_beyond_a_table_stops_a_study_or_warns():
    with pytest.raises(InputError, match=r"covers mag from 5 to 8, and a scenario has mag 8\.2"):
        run(table(), mag=8.2)
    results = run(table(beyond="hold") | {"model": "CY14"}, mag=8.2)
    expected = curve([1], np.log(power_law(8, 20)), 0.6)
    assert results.hazard.measures[0].mean[0, :4] == pytest.approx(expected[:4], rel=5e-3)
    warnings = " ".join(results.warnings)
    assert "outside their valid range" in warnings
    assert "CY14 is the project's own model here" in warnings


def test_the_check_names_a_site_out_of_range_and_mixed_settings():
    def warnings(vs30, gmms):
        return (
            Client()
            .check(Study.model_validate(content(point(), gmms=gmms, sites=site(vs30=vs30))))
            .warnings
        )

    assert not warnings(1000, {"ASK14": 0.5, "CY14": 0.5})
    (told,) = warnings(1100, {"ASK14": 0.5, "CY14": 0.5})
    assert "ASK14 is valid for a vs30 of 180 to 1000" in told
    (told,) = warnings(760, {"AG20-interface": 0.5, "KBCG20-slab": 0.5})
    assert "AG20-interface for interface, KBCG20-slab for slab" in told


def test_nga_east_is_summed_with_each_measure_s_own_weights():
    imts = ("PGA", "SA(0.3)", "SA(1.0)")
    motion = evaluate("NGA-East", imts, mag=7, rrup_km=20, rjb_km=0, vs30=760).motion
    weights = np.array([branch.weights for branch in resolve("NGA-East", imts).branches])
    for at, measure in enumerate(run("NGA-East", imts).hazard.measures):
        expected = curve(weights[:, at], motion.ln_median[:, at, 0], motion.sigma[:, at, 0])
        assert measure.mean[0] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    "choice",
    [
        formula(valid_ranges={"mag": [4, 8]}) | {"vertical": "GA11", "sigma_factor": 0.9},
        table(beyond="hold") | {"added_epistemic": {"ln_shifts": 0.2}, "ln_median_shift": -0.1},
        {"model": "NGA-East", "added_epistemic": {}},
        {"model": "I14", "added_epistemic": {"ln_shifts": [0.1, 0.2, 0.3], "rjb_edges_km": []}},
    ],
)
def test_a_choice_crosses_the_wire_whole(choice):
    resolved = resolve(choice, ["PGA"])
    assert codec.decode(ResolveModelResponse, codec.encode(resolved)) == resolved
    assert GmmChoice.model_validate(resolved.gmm.model_dump()) == resolved.gmm
