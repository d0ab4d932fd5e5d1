"""The choice of GMMs on the hanging wall and of the controlling row, on cases worked by hand."""

from types import SimpleNamespace

import numpy as np
import pytest

from damquake.analyses.deterministic.spectra import (
    hanging_wall_weights,
    largest_of_groups,
    on_hanging_wall,
    return_periods_yr,
)


def test_the_hanging_wall_starts_at_the_top_edge_of_a_dipping_rupture():
    dip, rx_km, rjb_km = np.array(
        [(45, 0, 0), (45, -0.1, 0.1), (89, 5, 5), (90, 5, 5), (45, 30, 20), (45, 31, 21)]
    ).T
    found = on_hanging_wall(SimpleNamespace(dip=dip, rx_km=rx_km, rjb_km=rjb_km), 20)
    assert found.tolist() == [True, False, True, False, True, False]


def test_on_the_hanging_wall_the_gmms_that_model_it_share_the_whole_weight():
    """Idriss, Archuleta and Abrahamson (2018), Appendix D."""
    weights, rows = np.array([0.2, 0.5, 0.3]), np.array([True, False])
    found = hanging_wall_weights(weights, np.array([True, False, True]), rows)
    assert found == pytest.approx(np.array([[0.4, 0, 0.6], weights]))
    assert hanging_wall_weights(weights, np.zeros(3, bool), rows)[0] == pytest.approx(weights)


def test_the_controlling_row_is_numpys_argmax_within_each_group():
    group = np.array([1, 1, 1, 2, 5, 5])
    motion = np.random.default_rng(1).integers(1, 4, (6, 2, 5)).astype(float)
    expected = [start + motion[start:end].argmax(axis=0) for start, end in ((0, 3), (3, 4), (4, 6))]
    assert np.array_equal(largest_of_groups(group, motion), expected)


def test_return_periods_on_a_power_law_reach_its_last_level():
    levels, motion = np.array([0.1, 1.0]), np.array([[0.1, 0.5, 1.0]])
    found = return_periods_yr(levels, 1e-4 * levels[None] ** -2.5, motion)
    assert found == pytest.approx(1e4 * motion**2.5)
