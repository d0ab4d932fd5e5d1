"""Every scaling relation at two magnitudes or sizes, which fixes its intercept and its slope."""

import math

import pytest

from damquake.sources.scaling import MAGNITUDE_FROM_SIZE, SIZE_FROM_MAGNITUDE, rupture_size_km

# The median areas that OpenQuake 3.26.2 gives: relation, rake, and km2 at M 6 and at M 8.
AREAS_KM2 = [
    ("WC94", 0, 95.49926, 6025.596),
    ("WC94", 90, 77.62471, 7079.458),
    ("WC94", -90, 112.2018, 4897.788),
    ("WC94-all", 0, 93.32543, 6165.95),
    ("PEER", 0, 100, 10000),
    ("Leonard14", 0, 102.3293, 10232.93),
    ("Leonard14", 90, 100, 10000),
    ("Leonard14", -90, 100, 10000),
    ("Leonard14-stable", 0, 66.06934, 6606.934),
    ("Leonard14-stable", 90, 64.56542, 6456.542),
    ("Leonard14-stable", -90, 64.56542, 6456.542),
    ("Somerville01", 0, 43.05266, 4305.266),
    ("Thingbaijam17", 0, 146.5548, 11220.18),
    ("Thingbaijam17", 90, 85.50667, 10715.19),
    ("Thingbaijam17", -90, 198.1527, 8184.648),
    ("Thingbaijam17-interface", 90, 252.3481, 19952.62),
    ("Strasser10-interface", 90, 172.1869, 13803.84),
    ("Strasser10-slab", -90, 130.3167, 7852.356),
    ("AH17-interface", 90, 134.8963, 11220.18),
    ("AH17-slab", -90, 74.13102, 6165.95),
    ("point", 0, 0.0001, 0.0001),
]
LENGTHS_KM = {
    # OpenQuake's surface rupture length for all styles.
    "WC94-length": {6.0: 8.317638, 8.0: 199.5262},
    # M = 4.94 + 1.39 log10 L, as in the USGS's nshmp-haz.
    "Geomatrix95-interface": {7.72: 100, 9.11: 1000},
}
# Size, rake and magnitude.
MAGNITUDES = {
    # Idriss, Archuleta and Abrahamson (2018), equations.
    "WC94-surface-length": [(1, 0, 5.08), (100, 0, 7.40)],
    "WC94-subsurface-length": [(1, 0, 4.38), (100, 0, 7.36)],
    "WC94-area": [(1, 0, 4.07), (1000, 0, 7.01)],
    "WC94-maximum-displacement": [(1, 0, 6.69), (10, 0, 7.43)],
    "WC94-average-displacement": [(1, 0, 6.93), (10, 0, 7.75)],
    "Wyss79": [(1, 0, 4.15), (1000, 0, 7.15)],
    "HB14": [(10, 90, 5.0), (10_000, -90, 8.0), (100, 0, 5.98), (10_000, 0, 8.30)],
    # OpenQuake 3.26.2.
    "Strasser10-interface": [(100, 90, 6.133), (10_000, 90, 7.825)],
    "Strasser10-slab": [(100, -90, 6.016), (10_000, -90, 7.978)],
}


def area_km2(scaling, mag, rake):
    return math.prod(rupture_size_km(scaling, mag, rake, 1.5, math.inf))


def magnitude(relation, size, rake):
    return MAGNITUDE_FROM_SIZE[relation].function(math.log10(size), rake)


def test_no_relation_lacks_a_check():
    checked = {row[0] for row in AREAS_KM2} | set(LENGTHS_KM) | {"AH17-interface-bilinear"}
    assert set(SIZE_FROM_MAGNITUDE) == checked
    assert set(MAGNITUDE_FROM_SIZE) == set(MAGNITUDES)


@pytest.mark.parametrize(("scaling", "rake", "at_six_km2", "at_eight_km2"), AREAS_KM2)
def test_areas_are_those_of_openquake(scaling, rake, at_six_km2, at_eight_km2):
    found = [area_km2(scaling, mag, rake) for mag in (6.0, 8.0)]
    assert found == pytest.approx([at_six_km2, at_eight_km2], rel=1e-6)


def test_the_bilinear_area_of_allen_and_hayes_is_that_of_openquake_around_its_hinge():
    found = [area_km2("AH17-interface-bilinear", mag, 90) for mag in (7.5, 8.62, 8.64, 9.5)]
    assert found == pytest.approx([3388.442, 78777.1, 80984.14, 149623.6], rel=1e-6)


@pytest.mark.parametrize(
    ("rakes", "expected_km2"),
    [
        ((-180, -135, -45, 45, 135, 180), 95.49926),
        ((45.1, 134.9), 77.62471),
        ((-134.9, -45.1), 112.2018),
    ],
)
def test_a_rake_within_45_degrees_of_horizontal_is_strike_slip(rakes, expected_km2):
    for rake in rakes:
        assert area_km2("WC94", 6.0, rake) == pytest.approx(expected_km2, rel=1e-6)


@pytest.mark.parametrize("scaling", LENGTHS_KM)
def test_a_relation_of_length_takes_its_width_from_the_aspect_ratio(scaling):
    for mag, length_km in LENGTHS_KM[scaling].items():
        found = rupture_size_km(scaling, mag, 0, 2.0, math.inf)
        assert found == pytest.approx((length_km, length_km / 2), rel=1e-6)


def test_a_relation_of_length_stops_at_the_edges_of_the_fault():
    assert rupture_size_km("Geomatrix95-interface", 7.72, 90, 2.0, 30) == pytest.approx((100, 30))
    assert rupture_size_km("Geomatrix95-interface", 7.72, 90, 2.0, 90, 80) == pytest.approx(
        (80, 50)
    )


def test_a_shift_of_one_in_log10_gives_ten_times_the_area():
    found = rupture_size_km("PEER", 6.0, 0, 2.5, math.inf, log10_shift=1.0)
    assert found == pytest.approx((50, 20))


@pytest.mark.parametrize("relation", MAGNITUDES)
def test_magnitudes_are_the_published_ones(relation):
    for size, rake, expected in MAGNITUDES[relation]:
        assert magnitude(relation, size, rake) == pytest.approx(expected, abs=1e-9)


def test_hanks_and_bakun_change_their_slope_at_537_square_kilometres():
    for sizes_km2, slope in (((500, 536), 1.0), ((538, 580), 1.25)):
        lower, upper = (magnitude("HB14", size, 0) for size in sizes_km2)
        assert (upper - lower) / math.log10(sizes_km2[1] / sizes_km2[0]) == pytest.approx(slope)
