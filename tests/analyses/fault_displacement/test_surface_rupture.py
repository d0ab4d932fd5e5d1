"""The published relations between magnitude and rupture of the ground surface."""

import fdhpy
import numpy as np
import pytest
from scipy.special import expit

from damquake.analyses.fault_displacement.offsets import design_offsets
from damquake.analyses.fault_displacement.surface_rupture import (
    DISPLACEMENT_MODELS,
    SURFACE_RUPTURE_LOGITS,
    style_of,
    surface_rupture_probability,
)

# Youngs et al. (2003), appendix, as OpenQuake's displacement module lists it; Moss and Ross (2011).
LOGITS = {
    "WC93": (-12.51, 2.053),
    "Youngs03-great-basin": (-16.02, 2.685),
    "Youngs03-basin-and-range": (-18.71, 3.041),
    "Youngs03-cordillera": (-12.53, 1.921),
    "MossRoss11": (-7.30, 1.03),
}
# Intercept, slope and sigma of log10 m, for the average and then for the maximum displacement.
# Wells and Coppersmith (1994), Table 2B, as OpenQuake lists it; Moss and Ross as fdhpy does.
STRIKE_SLIP = ((-6.32, 0.90, 0.28), (-7.03, 1.03, 0.34))
NORMAL = ((-4.45, 0.63, 0.33), (-5.90, 0.89, 0.38))
ALL_STYLES = ((-4.80, 0.69, 0.36), (-5.46, 0.82, 0.42))
MOSS_ROSS = ((-2.2192, 0.3244, 0.17), (-3.1971, 0.5102, 0.31))


def test_the_chance_of_reaching_the_surface_is_the_published_logistic_curve():
    mags = np.array([5.0, 6.0, 7.5])
    assert set(SURFACE_RUPTURE_LOGITS) == {*LOGITS, "always"}
    for model, (intercept, slope) in LOGITS.items():
        expected = expit(intercept + slope * mags)
        assert surface_rupture_probability(model, mags) == pytest.approx(expected, rel=1e-12)
    assert surface_rupture_probability("always", mags).tolist() == [1, 1, 1]


@pytest.mark.parametrize("mag", [6.2, 7.2])
@pytest.mark.parametrize(
    ("style", "relations"),
    [
        ("strike-slip", (STRIKE_SLIP, ALL_STYLES)),
        ("normal", (NORMAL, ALL_STYLES)),
        ("reverse", (ALL_STYLES, MOSS_ROSS)),
    ],
)
def test_median_and_84th_percentile_offsets_are_the_published_ones(style, relations, mag):
    offsets = design_offsets([style], np.array([mag]), np.ones(1), None)
    for offset, lines in zip(offsets, relations, strict=True):
        expected = [a + b * mag + epsilon * sigma for a, b, sigma in lines for epsilon in (0, 1)]
        found = [offset.average_m, offset.average_84_m, offset.maximum_m, offset.maximum_84_m]
        assert np.log10(found) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("style", "rakes"),
    [
        ("strike-slip", (-180, -135, -45, 0, 45, 135, 180)),
        ("reverse", (45.1, 90, 134.9)),
        ("normal", (-134.9, -90, -45.1)),
    ],
)
def test_a_rake_within_45_degrees_of_horizontal_is_strike_slip(style, rakes):
    assert {style_of(rake) for rake in rakes} == {style}


@pytest.mark.parametrize("name", ["MossRoss11-average", "MossRoss11-maximum"])
def test_the_range_of_magnitude_of_moss_and_ross_is_fdhpys(name):
    theirs = fdhpy.MossRoss2011._CONDITIONS["style"]["reverse"]["magnitude"]
    assert DISPLACEMENT_MODELS[name].mag_range == theirs
