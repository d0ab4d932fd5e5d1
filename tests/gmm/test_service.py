from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pydantic import ValidationError

from damquake.errors import InputError
from damquake.gmm import batches, registry
from damquake.model.gmm_choices import BuiltModels
from damquake.model.ground_motion import GmmChoice
from tests.gmm.calls import evaluate, resolve
from tests.gmm.fingerprints import SCENARIOS

COLUMNS = vars(SCENARIOS)
IMTS = ("SA(1.0)", "PGA", "SA(0.33)")
PLAIN = evaluate("BSSA14", IMTS, components=True, **COLUMNS).motion


@pytest.mark.parametrize("model", registry.built_in(), ids=registry.address)
def test_chunks_shared_columns_and_the_order_of_measures_change_nothing(model, monkeypatch):
    name, columns = registry.address(model), COLUMNS | {"vs30": [520.0]}
    whole = evaluate(name, IMTS, **columns | {"vs30": np.full(len(SCENARIOS), 520.0)}).motion
    monkeypatch.setattr(batches, "VALUES_PER_CHUNK", 1)
    monkeypatch.setattr(batches, "_FEWEST_SCENARIOS_PER_CHUNK", 133)
    parts = evaluate(name, (*IMTS[::-1], "pga"), **columns).motion
    np.testing.assert_allclose(parts.ln_median[:, [2, 3, 0]], whole.ln_median, atol=1e-12)
    np.testing.assert_allclose(parts.sigma[:, [2, 3, 0]], whole.sigma, atol=1e-12)
    assert parts.tau is None
    assert parts.sigma.flags.c_contiguous


@pytest.mark.parametrize("model", registry.built_in(), ids=registry.address)
def test_the_declared_inputs_are_all_that_a_model_reads(model):
    name = registry.address(model)
    declared = {key: COLUMNS[key] for key in resolve(name).declaration.inputs}
    np.testing.assert_array_equal(
        evaluate(name, IMTS, **declared).motion.ln_median,
        evaluate(name, IMTS, **COLUMNS).motion.ln_median,
    )


def test_threads_share_a_model():
    lists = [IMTS, ("SA(0.123)",), ("PGV", "SA(2.2)")] * 10
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda imts: evaluate("CY14", imts, **COLUMNS).motion, lists))
    for imts, motion in zip(lists, found, strict=True):
        alone = registry.find("CY14")().evaluate(SCENARIOS, imts)
        np.testing.assert_array_equal(motion.ln_median, alone.ln_median)


def test_a_model_is_built_once_for_each_distinct_choice():
    models = BuiltModels()
    first = models.of(GmmChoice(model="I14"))
    assert models.of(GmmChoice(model="I14", weight=0.5, label="other")) is first
    assert models.of(GmmChoice(model="I14", sigma=0.5)) is not first


def test_empty_and_ragged_batches():
    assert evaluate("BSSA14", mag=[], rjb_km=[], rake=0, vs30=760).motion.sigma.shape == (1, 1, 0)
    with pytest.raises(InputError, match="rjb_km needs one value, or 3"):
        evaluate("BSSA14", mag=[5, 6, 7], rjb_km=[1, 2], rake=0, vs30=760)
    with pytest.raises(InputError, match="needs rjb_km"):
        evaluate("BSSA14", mag=6, rake=0, vs30=760)


def test_a_shifted_median_and_a_scaled_or_replaced_sigma():
    choice = {"model": "BSSA14", "ln_median_shift": -0.2, "sigma_factor": 1.1}
    scaled = evaluate(choice, IMTS, components=True, **COLUMNS).motion
    np.testing.assert_allclose(scaled.ln_median, PLAIN.ln_median - 0.2)
    for part in ("sigma", "tau", "phi"):
        np.testing.assert_allclose(getattr(scaled, part), 1.1 * getattr(PLAIN, part))
    replaced = evaluate({"model": "BSSA14", "sigma": 0.45}, IMTS, True, **COLUMNS).motion
    np.testing.assert_array_equal(replaced.ln_median, PLAIN.ln_median)
    assert np.all(replaced.sigma == 0.45)
    assert replaced.tau is None


def test_the_usgs_branches_on_both_sides_of_every_edge():
    # Petersen et al. (2014): by distance class, then by magnitude class.
    published = np.array([[0.37, 0.25, 0.40], [0.22, 0.23, 0.36], [0.22, 0.23, 0.33]])
    mag, rjb = np.meshgrid([5.99, 6, 6.99, 7 - 1e-15], [9.99, 10, 29.99, 30])
    expected = published[np.ix_([0, 1, 1, 2], [0, 1, 1, 2])].ravel()
    columns = {"mag": mag.ravel(), "rjb_km": rjb.ravel(), "rrup_km": 40, "rake": 0, "vs30": 760}
    choice = {"model": "I14", "added_epistemic": {}}
    plain, split = evaluate("I14", **columns).motion, evaluate(choice, **columns).motion
    np.testing.assert_allclose(
        (split.ln_median - plain.ln_median)[:, 0], np.outer([-1, 0, 1], expected)
    )
    assert np.all(split.sigma == plain.sigma)
    resolved = resolve(choice, IMTS)
    assert [branch.weight for branch in resolved.branches] == pytest.approx([0.185, 0.63, 0.185])
    assert {10, 30} <= set(resolved.declaration.distance_breaks_km)
    assert "rjb_km" in resolved.declaration.inputs
    with pytest.raises(InputError, match="needs rjb_km"):
        evaluate(choice, **columns | {"rjb_km": np.nan})


def test_added_branches_split_each_of_a_model_s_own():
    base = {"model": "NGA-East", "options": {"medians": "usgs17"}}
    choice = base | {"added_epistemic": {"ln_shifts": 0.1, "weights": [0.2, 0.5, 0.3]}}
    columns = {"mag": [5, 7], "rrup_km": 20, "vs30": 760}
    plain, split = (evaluate(gmm_choice, IMTS, **columns).motion for gmm_choice in (base, choice))
    np.testing.assert_allclose(split.ln_median[2::3], plain.ln_median + 0.1)
    np.testing.assert_allclose(split.sigma[2::3], plain.sigma)
    before, after = (
        np.array([b.weights for b in resolve(c, IMTS).branches]) for c in (base, choice)
    )
    np.testing.assert_allclose(after[2::3], 0.3 * before)


@pytest.mark.parametrize(
    "changes",
    [
        {"sigma": 0.5, "sigma_factor": 1.1},
        {"ln_median_shift": 20},
        {"added_epistemic": {"ln_shifts": [0.1, 0.2]}},
        {"added_epistemic": {"weights": [0.3, 0.3, 0.3]}},
        {"added_epistemic": {"rjb_edges_km": [30, 10]}},
    ],
)
def test_faulty_adjustments_are_refused(changes):
    with pytest.raises(ValidationError):
        GmmChoice(model="I14", **changes)
