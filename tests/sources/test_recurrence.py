import numpy as np
import pytest
from pydantic import ValidationError

from damquake.errors import InputError
from damquake.geometry.fault_surface import FaultSurface
from damquake.model.sources.rates import characteristic_mag, magnitude_rates
from damquake.model.sources.recurrence import Recurrence
from damquake.sources.floating import Floating
from damquake.sources.scaling import MAGNITUDE_FROM_SIZE, rupture_size_km
from tests.studies import place

SURFACE = FaultSurface.below(np.array([place(0, 0), place(0, 25)]), 90, 0, 12)
MOMENT_RATE = 3e11 * 25e5 * 12e5 * 0.2
TYPES = [
    {"type": "exponential", "b": 0.9, "max_mag": 6.53},
    {"type": "exponential", "b": 1.5, "max_mag": 6.5},
    {"type": "characteristic", "b": 0.9, "char_mag": 6.22},
    {"type": "truncated_normal", "char_mag": 6.2, "mag_sigma": 0.25, "max_mag": 6.5},
    {"type": "maximum_magnitude", "char_mag": 6.5},
    {"type": "tabulated", "mags": [6.0, 6.4], "relative_rates": [3, 1]},
]


def rates(**given):
    return magnitude_rates(Recurrence.model_validate(given), SURFACE, 0.0)


@pytest.mark.parametrize("shape", TYPES)
def test_the_bins_release_the_moment_of_the_slip_rate(shape):
    mags, annual = rates(**shape, slip_rate_mm_yr=2, min_mag=4, moment_from_mag=4, mag_step=0.01)
    assert annual @ 10 ** (1.5 * mags + 16.05) == pytest.approx(MOMENT_RATE, rel=1e-3)


@pytest.mark.parametrize("shape", TYPES)
def test_a_rate_is_that_of_all_magnitudes_that_count(shape):
    assert rates(**shape, annual_rate=0.04, rate_factor=0.5)[1].sum() == pytest.approx(0.02)


def test_exponential_rates_follow_youngs_and_coppersmith_equation_11():
    expected = MOMENT_RATE * (1.5 - 0.9) / 0.9 / 10 ** (1.5 * 6.5 + 16.05) * (10 ** (0.9 * 1.5) - 1)
    found = rates(type="exponential", b=0.9, max_mag=6.5, slip_rate_mm_yr=2)[1].sum()
    assert found == pytest.approx(expected, rel=1e-3)


def test_an_a_value_is_cumulative():
    mags, annual = rates(type="exponential", b=0.9, max_mag=7, a_value=3)
    assert annual[mags > 6].sum() == pytest.approx(10 ** (3 - 5.4) - 10 ** (3 - 6.3))


def test_the_characteristic_box_is_as_high_as_the_tail_one_unit_below_it():
    mags, annual = rates(
        type="characteristic", b=0.9, char_mag=7.25, recurrence_interval_yr=200, mag_step=0.01
    )
    assert (mags.max(), annual[mags > 7].sum()) == (pytest.approx(7.495), pytest.approx(1 / 200))
    assert annual[-1] == pytest.approx(np.interp(6.0, mags, annual), rel=1e-3)


@pytest.mark.parametrize(
    ("relation", "size", "rake", "expected"),
    [
        # Idriss, Archuleta and Abrahamson (2018), equations.
        ("WC94-surface-length", 100, 0, 7.40),
        ("WC94-subsurface-length", 100, 0, 7.36),
        ("WC94-area", 1000, 0, 7.01),
        ("WC94-maximum-displacement", 10, 0, 7.43),
        ("WC94-average-displacement", 1, 0, 6.93),
        ("Wyss79", 1000, 0, 7.15),
        ("HB14", 1000, 90, 7.0),
        ("HB14", 100, 180, 5.98),
        ("HB14", 10_000, 0, 8.30),
    ],
)
def test_magnitude_from_size(relation, size, rake, expected):
    assert MAGNITUDE_FROM_SIZE[relation].function(np.log10(size), rake) == pytest.approx(expected)


def test_the_fault_s_own_area_gives_its_magnitude():
    recurrence = Recurrence(type="maximum_magnitude", mag_from="WC94-area", mag_offset=0.2)
    assert characteristic_mag(recurrence, SURFACE, 0) == pytest.approx(4.27 + 0.98 * np.log10(300))


@pytest.mark.parametrize(
    ("room", "expected"),
    [((20, 50), (200**0.5, 50**0.5)), ((5, 50), (20, 5)), ((20, 10), (10, 10)), ((5, 10), (10, 5))],
)
def test_a_rupture_keeps_its_area_where_it_meets_an_edge(room, expected):
    assert rupture_size_km("PEER", 6.0, 0, 2, *room) == pytest.approx(expected)


@pytest.mark.parametrize("positions", ["continuous", "openquake", "usgs"])
@pytest.mark.parametrize("down_dip", ["uniform", "triangular", "full_width", "usgs"])
@pytest.mark.parametrize("mag", [5.0, 6.6, 8.0])
def test_floating_ruptures_stay_on_the_fault_and_share_its_rate(positions, down_dip, mag):
    groups = list(Floating("WC94", 2, 1, down_dip, positions, 0.2).place(mag, 0, 43.3, 17.2, 50, 0))
    assert sum(group.top_weights.sum() for group in groups) == pytest.approx(1)
    for group in groups:
        assert 0 <= group.starts_km.min() <= group.starts_km.max() <= 43.3 - group.length_km + 1e-9
        assert 0 <= group.tops_km.min() <= group.tops_km.max() <= 17.2 - group.width_km + 1e-9


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"type": "exponential", "max_mag": 7}, "needs b"),
        ({"type": "exponental", "b": 1}, "Did you mean exponential"),
        (
            {"type": "characteristic", "b": 1, "char_mag": 7, "max_mag": 7.5},
            "max_mag would have no effect",
        ),
        (TYPES[0] | {"annual_rate": 1, "slip_rate_mm_yr": 1}, "only one of"),
        (
            TYPES[2]
            | {"type": {"characteristic": 0.5, "exponential": 0.5}, "recurrence_interval_yr": 500},
            "whole recurrences",
        ),
        (TYPES[4] | {"a_value": 3}, "a_value cannot set"),
        ({"type": "tabulated", "mags": [6, 7], "annual_rate": 1}, "relative_rates"),
        ({"type": "maximum_magnitude", "mag_from": "WC94-average-displacement"}, "displacement_m"),
        (TYPES[4] | {"slip_rate_mm_yr": {2: 0.5, -1: 0.5}}, "out of range"),
    ],
)
def test_a_recurrence_that_makes_no_sense_is_refused(given, message):
    with pytest.raises(ValidationError, match=message):
        Recurrence.model_validate(given)


def test_a_maximum_below_the_minimum_is_refused():
    with pytest.raises(InputError, match="Lower min_mag"):
        rates(type="exponential", b=1, max_mag=4.8, annual_rate=1)
