"""The ranking of the logic tree's choices, on power laws."""

from types import SimpleNamespace

import numpy as np
import pytest

from damquake.hazard.sensitivity import ranked_branch_sets
from damquake.sources.tree import BranchSet


def test_choices_that_scale_a_power_law_rank_by_their_coefficient_of_variation():
    levels_g = np.geomspace(0.01, 10, 13)
    mean = 1e-3 * (levels_g / 0.2) ** -2
    factors = np.array([0.9, 1.1, 0.5, 3.0])
    curves = SimpleNamespace(
        levels=levels_g, mean=mean[None], by_branch=np.outer(factors, mean)[None]
    )
    choices = [
        BranchSet("narrow", ("a", "b"), (0.5, 0.5)),
        BranchSet("wide", ("a", "b"), (0.8, 0.2)),
    ]
    wide, narrow = ranked_branch_sets(curves, choices, 0, 1000)
    assert (wide.rate_variation, narrow.rate_variation) == pytest.approx((1.0, 0.1))
    assert wide.levels == pytest.approx(0.2 * np.sqrt([0.5, 3.0]))
