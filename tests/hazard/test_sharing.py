"""Sites of one soil that share tables of exceedance get what each gets alone."""

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.hazard.site_blocks import site_blocks
from damquake.sources.distance_nodes import DistanceNodes
from damquake.sources.ruptures import Reach
from damquake.study import Study
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.contracts.sources import SourceSpec, StreamSharedScenariosRequest
from damquake_services.hazard import shared_sites
from damquake_services.local import LocalServices
from tests.studies import content, fault, place, point, run, site

PLACES_KM = [(0, 0), (4, 3), (-9, 14), (22, -6), (-48, 2), (30, 75), (-112, -8), (150, 60)]
SITES = [site(*place_km, name=str(place_km)) for place_km in PLACES_KM]
RECURRENCE = {"type": "exponential", "b": 0.9, "max_mag": 7, "mag_step": 0.25, "annual_rate": 0.02}
QUICK_GMMS = ("BSSA14", "CB14", "AB03-slab")
GMMS = [
    pytest.param(name, marks=[] if name in QUICK_GMMS else [pytest.mark.verification])
    for name in sorted({model.declaration.name for model in registry.available()})
]


def dipping(**changes):
    trace = [place(0, -25), place(3, 0), place(-2, 20)]
    given = {"trace": trace, "dip": 50, "dip_direction": "right", "recurrence": RECURRENCE}
    return fault(rake=90, **given | changes)


def zone(**changes):
    given = point("Zone", ruptures={"scaling": "WC94"}, recurrence=RECURRENCE, spacing_km=4)
    del given["lon"], given["lat"]
    border = [place(*corner_km) for corner_km in [(-70, -40), (10, -50), (20, 30), (-60, 45)]]
    mechanisms = {"rake": 90, "dip": 45, "strike": 30}
    return given | {"type": "area", "border": border, "mechanisms": mechanisms} | changes


def shared_and_alone(*sources, sites=SITES, **settings):
    return [
        run(content(*sources, sites=sites, sharing=sharing, **settings)).hazard
        for sharing in ("always", "never")
    ]


def assert_within_one_percent(shared, alone, statistics=("mean",)):
    for first, second in zip(shared.measures, alone.measures, strict=True):
        for name in statistics:
            found, expected = getattr(first, name), getattr(second, name)
            assert found.max() > 0
            np.testing.assert_allclose(found, expected, rtol=0.01, atol=1e-9, err_msg=name)


@pytest.mark.parametrize("gmm", GMMS)
def test_every_gmm(gmm):
    for source in (dipping(), zone()):
        settings = {"imts": ["PGA", "SA(1.0)"], "fractiles": [], "max_distance_km": 300}
        assert_within_one_percent(*shared_and_alone(source, gmms=gmm, **settings))


def test_every_statistic_of_a_logic_tree():
    recurrence = RECURRENCE | {"b": {0.8: 0.3, 1.0: 0.7}, "max_mag": {6.5: 0.5, 7.0: 0.5}}
    any_strike = {"rake": 0, "dip": 90}
    sources = (
        dipping(recurrence=recurrence, dip={50: 0.4, 90: 0.6}),
        zone(recurrence=recurrence, mechanisms=any_strike),
    )
    shared, alone = shared_and_alone(*sources, gmms={"ASK14": 0.6, "I14": 0.4})
    assert not np.array_equal(shared.measures[0].mean, alone.measures[0].mean)
    assert_within_one_percent(
        shared, alone, ("mean", "fractiles", "by_source", "by_gmm", "by_branch")
    )
    shares = [
        {use.gmm: use.largest_share for use in hazard.out_of_range} for hazard in (shared, alone)
    ]
    assert shares[0]["I14"] == pytest.approx(shares[1]["I14"], abs=0.05)


@pytest.mark.parametrize(
    "settings",
    [
        {"max_distance_km": 160},
        {"max_distance_by_mag": [[5.5, 40], [7, 120]]},
        {"truncation": "two_sided", "truncation_sigmas": 2},
        {"truncation": "zero_sigma"},
        {"mixture": [{"weight": 0.5, "sigma_factor": factor} for factor in (0.8, 1.2)]},
    ],
    ids=lambda settings: "-".join(settings),
)
def test_limits_and_scatter(settings):
    shared, alone = shared_and_alone(dipping(), zone(), gmms="CY14", fractiles=[], **settings)
    assert_within_one_percent(shared, alone, ("mean", "by_source"))
    rates = shared.measures[0].by_source
    assert rates.min() >= 0
    assert (np.diff(rates) <= 0).all()


def test_sources_that_do_not_fit_in_memory_are_computed_site_by_site(monkeypatch):
    monkeypatch.setattr(shared_sites, "_MOST_VALUES_HELD", 4 * len(SITES) * 56)
    shared, alone = shared_and_alone(dipping(), zone(), fractiles=[])
    assert_within_one_percent(shared, alone, ("by_source",))
    first, second = (hazard.measures[0].by_source for hazard in (shared, alone))
    assert not np.array_equal(first[:, 0], second[:, 0])
    np.testing.assert_array_equal(first[:, 1], second[:, 1])


def test_each_site_keeps_its_own_soil():
    sites = [
        place_of_site | {"vs30": vs30}
        for place_of_site, vs30 in zip(SITES, [300, 300, 760, 300], strict=False)
    ]
    assert_within_one_percent(*shared_and_alone(dipping(), sites=sites, gmms="BSSA14"))


def problem_at(vs30s, **settings):
    sites = [site(index / 10, 0, name=str(index), vs30=vs30) for index, vs30 in enumerate(vs30s)]
    study = Study.model_validate(content(fault(), sites=sites, **settings))
    model = SourceSpec(study.sources)
    return HazardProblem(study.sites.sites(), model, study.ground_motion, study.hazard)


def test_long_runs_of_one_soil_share_however_many_workers_there_are():
    problem = problem_at([400] * 255 + [760] * 300 + [500] * 7)
    for wanted_count in (1, 8, 64):
        blocks = site_blocks(problem.sites, problem.settings.sharing, wanted_count)
        covered = [index for block in blocks for index in range(block.first, block.end)]
        assert covered == list(range(562))
        assert [block.first for block in blocks if block.shared] == [255, 330, 405, 480]
    for block in blocks:
        part = problem.of_block(block)
        inner = site_blocks(part.sites, part.settings.sharing, 8)
        assert [inner_block.shared for inner_block in inner] == (
            [True] if block.shared else [False] * len(inner)
        )


@pytest.mark.parametrize(
    ("vs30s", "source", "nodes_km", "key"),
    [
        ([760, 400], 0, range(8), "sites"),
        ([760], 1, range(8), "source"),
        ([760], 0, range(1, 9), "nodes"),
    ],
)
def test_the_sources_service_refuses_what_cannot_be_shared(vs30s, source, nodes_km, key):
    problem = problem_at(vs30s)
    nodes = DistanceNodes(np.array(nodes_km, float), np.zeros(7, bool))
    request = StreamSharedScenariosRequest(
        problem.model, problem.sites, source, Reach("", 100), nodes
    )
    with pytest.raises(InputError) as refusal:
        list(LocalServices().sources.stream_shared_scenarios(request))
    assert refusal.value.problems[0].key == key
