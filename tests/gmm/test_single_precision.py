import numpy as np
import pytest

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.gmm.batches import evaluate_batch, evaluate_quickly
from tests.gmm.fingerprints import _scenarios


def variants(model):
    yield {}
    for option in model.declaration.options:
        yield from ({option.name: value} for value in option.values[1:4])


@pytest.mark.parametrize("model_class", registry.built_in(), ids=registry.address)
def test_single_precision_rounds_by_less_than_a_hundredth_of_a_percent(model_class):
    scenarios, compared = _scenarios(), 0
    for options in variants(model_class):
        try:
            model = model_class(options)
            imts = model.declaration.imts[::3]
            double = evaluate_batch(model, scenarios, imts)
        except InputError:
            continue
        single = evaluate_quickly(model, scenarios, imts, single=True)
        np.testing.assert_allclose(
            single.ln_median, double.ln_median, rtol=0, atol=1e-4, err_msg=str(options)
        )
        np.testing.assert_allclose(single.sigma, double.sigma, rtol=1e-5, err_msg=str(options))
        compared += 1
    assert compared
