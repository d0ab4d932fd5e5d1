"""What the hazard calculation relies on in every active-crust model, and rules of the papers."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from damquake.errors import InputError
from damquake.gmm import basin, registry
from damquake.gmm.scenarios import Scenarios
from tests.gmm.crustal_scenarios import at_one_site, rows, sweep

NAMES = ["ASK14", "BSSA14", "CB14", "CY14", "I14", "Sadigh97", "AS08", "BA08", "CB08", "CY08"]
VARIANTS = [
    (name, options)
    for name in NAMES
    for options in itertools.chain(
        [{}],
        ({o.name: v} for o in registry.find(name).declaration.options for v in o.values[1:]),
    )
]
IMTS = ["SA(3.0)", "SA(0.1)", "PGA", "SA(0.75)", "SA(0.2)"]
SWEPT = sweep(300, seed=3)

every_model = pytest.mark.parametrize("name", NAMES)
every_variant = pytest.mark.parametrize(("name", "options"), VARIANTS, ids=str)


def motion(name, scenarios, imts=IMTS, **options):
    """[ln median and sigma, measure, scenario]"""
    with np.errstate(all="raise", under="ignore"):
        found = registry.find(name)(options).evaluate(scenarios, imts)
    values = np.array([found.ln_median[0], found.sigma[0]])
    assert np.isfinite(values).all()
    assert found.tau is None or (found.tau >= 0).all()
    return values


def same(first, second):
    assert_allclose(first, second, rtol=0, atol=1e-9)


def one(**columns):
    defaults = {"mag": 7, "rrup_km": 10, "rjb_km": 10, "rx_km": -10, "ry0_km": 0, "ztor_km": 0}
    defaults |= {"zhyp_km": 8, "dip": 90, "rake": 0, "width_km": 15, "vs30": 760}
    return Scenarios(**{k: np.array(x, float, ndmin=1) for k, x in (defaults | columns).items()})


@every_variant
def test_reads_only_the_inputs_that_it_declares(name, options):
    inputs = registry.find(name)(options).declaration.inputs
    declared = Scenarios(**{column: getattr(SWEPT, column) for column in inputs})
    same(motion(name, declared, **options), motion(name, SWEPT, **options))


@every_variant
def test_rx_and_ry0_matter_only_on_the_hanging_wall_of_a_dipping_rupture(name, options):
    vertical = replace(SWEPT, dip=np.array([90.0]))
    moved = replace(vertical, rx_km=SWEPT.rx_km[::-1], ry0_km=SWEPT.ry0_km[::-1])
    same(motion(name, moved, **options), motion(name, vertical, **options))

    footwall = replace(SWEPT, rx_km=-0.001 - np.abs(SWEPT.rx_km))
    moved = replace(footwall, rx_km=footwall.rx_km[::-1], ry0_km=SWEPT.ry0_km[::-1])
    same(motion(name, moved, **options), motion(name, footwall, **options))


@every_model
def test_the_hanging_wall_is_declared_where_it_is_modelled(name):
    sides = one(dip=45, rake=90, rx_km=[10, -7.07], rjb_km=[0, 7.07], rrup_km=7.07)
    over, beside = motion(name, sides, ["PGA"])[0, 0]
    reads_rrup = "rrup_km" in registry.find(name).declaration.inputs
    assert (reads_rrup and over > beside + 0.2) == registry.find(name).declaration.hanging_wall


@every_variant
@pytest.mark.parametrize("vs30", [190, 760, 1400])
def test_a_column_of_length_one_holds_for_every_row(name, options, vs30):
    short = at_one_site(SWEPT, vs30, z1_km=0.45, z2p5_km=2.5)
    full = Scenarios(**{k: np.resize(x, len(short)) for k, x in vars(short).items()})
    same(motion(name, short, **options), motion(name, full, **options))


@every_model
@pytest.mark.parametrize("varying", list(vars(SWEPT)))
def test_any_one_column_may_be_the_only_long_one(name, varying):
    fixed = one(mag=6, dip=40, rake=90, rx_km=5, rjb_km=0, rrup_km=3, vs30=300)
    short = replace(fixed, **{varying: np.resize(getattr(SWEPT, varying), 40)})
    full = Scenarios(**{k: np.resize(x, 40) for k, x in vars(short).items()})
    same(motion(name, short), motion(name, full))


@every_model
@pytest.mark.parametrize("vs30", [None, 270, 760])
def test_a_result_does_not_depend_on_the_rest_of_its_batch(name, vs30):
    """A long batch with runs of equal magnitude takes all the shortcuts; one row takes none."""
    few = rows(at_one_site(SWEPT, vs30) if vs30 else SWEPT, slice(25))
    batch = motion(name, rows(few, np.repeat(np.arange(25), 1000)))[..., ::1000]
    for row, (index, imt) in itertools.product(range(25), enumerate(IMTS)):
        same(motion(name, rows(few, [row]), [imt])[:, 0, 0], batch[:, index, row])


@every_model
def test_no_scenarios_give_no_motion(name):
    assert motion(name, at_one_site(rows(SWEPT, slice(0)), 400)).shape == (2, len(IMTS), 0)


@every_model
def test_leaves_its_input_as_it_was(name):
    frozen = Scenarios(**{key: x.copy() for key, x in vars(SWEPT).items()})
    for column in vars(frozen).values():
        column.flags.writeable = False
    same(motion(name, frozen), motion(name, SWEPT))


@every_model
def test_is_finite_on_the_rupture_and_well_beyond_its_range(name):
    grid = itertools.product(
        [2.5, 350 / 62, 9.5], [0, 1500], [5, 90], [0, 15], [100, 3000], [0, 9], [0, 40]
    )
    mag, km, dip, width, vs30, depth, ztor = np.array(list(grid)).T
    scenarios = one(mag=mag, rrup_km=km, rjb_km=km, rx_km=km, dip=dip, width_km=width, vs30=vs30)
    scenarios = replace(scenarios, z1_km=depth, z2p5_km=depth, ztor_km=ztor)
    assert (motion(name, scenarios, registry.find(name).declaration.imts)[1] > 0).all()


@pytest.mark.parametrize(
    ("name", "column", "typical"),
    [
        ("ASK14", "z1_km", basin.z1_ask14_km),
        ("BSSA14", "z1_km", basin.z1_cy14_km),
        ("CB14", "z2p5_km", basin.z2p5_cb14_km),
        ("CY14", "z1_km", basin.z1_cy14_km),
        ("AS08", "z1_km", basin.z1_as08_km),
        ("CY08", "z1_km", basin.z1_cy08_km),
    ],
)
def test_an_unknown_depth_is_the_one_typical_of_vs30(name, column, typical):
    unknown = replace(SWEPT, **{column: np.full(1, np.nan)})
    same(motion(name, unknown), motion(name, replace(SWEPT, **{column: typical(SWEPT.vs30)})))


@pytest.mark.parametrize("name", ["ASK14", "BSSA14", "CB14", "CY14"])
def test_usgs_basins_act_fully_when_deep_and_not_at_all_when_shallow(name):
    long, short = ["SA(1.0)", "SA(5.0)"], ["PGA", "PGV", "SA(0.5)"]
    deep, shallow = at_one_site(SWEPT, 300, 0.5, 3.5), at_one_site(SWEPT, 300, 0.3, 0.9)
    unknown = at_one_site(SWEPT, 300)
    same(motion(name, deep, long, basin="usgs2018"), motion(name, deep, long))
    same(motion(name, deep, short, basin="usgs2018"), motion(name, unknown, short))
    same(motion(name, shallow, long, basin="usgs2018"), motion(name, unknown, long))


def test_as08_holds_displacement_on_rock_beyond_the_corner_period():
    """At M 6 the corner is 3.55 s. OpenQuake leaves this part of the model out."""
    periods = np.array([3.0, 4.0, 5.0, 7.5, 10.0])
    imts, rock = [f"SA({period})" for period in periods], one(mag=6, vs30=1100)
    held = motion("AS08", rock, imts)[0, :, 0] + 2 * np.log(periods)
    free = motion("AS08", rock, imts, convention="openquake")[0, :, 0] + 2 * np.log(periods)
    same(held[0], free[0])
    same(held[1:], np.interp(np.log(10**0.55), np.log(periods), free))


def test_sadigh_takes_the_site_that_it_is_told_whatever_vs30():
    rock, soil = at_one_site(SWEPT, 751), at_one_site(SWEPT, 750)
    same(motion("Sadigh97", soil, site_class="rock"), motion("Sadigh97", rock))
    same(motion("Sadigh97", rock, site_class="soil"), motion("Sadigh97", soil))


def test_sadigh_gives_its_shortest_period_on_rock_alone():
    ln_median = 0.110 + 6 + 0.006 * 2.5**2.5 - 2.128 * np.log(10 + np.exp(1.29649 + 0.25 * 6))
    found = motion("Sadigh97", one(mag=6), ["SA(0.07)"], site_class="rock")
    same(found[:, 0, 0], [ln_median - 0.082 * np.log(12), 1.40 - 0.14 * 6])
    with pytest.raises(InputError, match=r"0\.075"):
        motion("Sadigh97", one(mag=6), ["SA(0.07)"])
