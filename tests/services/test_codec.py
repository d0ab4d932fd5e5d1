import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from damquake.errors import InputError
from damquake.gmm.scenarios import GroundMotion
from damquake.study import Study
from damquake_services.contracts.gateway import SubmitJobRequest
from damquake_services.contracts.ground_motion import EvaluateResponse
from damquake_services.runtime.wire import codec
from damquake_services.runtime.wire.calls import calls_of
from tests.services.studies import AREA, FAULT, assert_same, study

SHAPES = arrays.array_shapes(min_dims=1, max_dims=4, min_side=0, max_side=7)


def there_and_back(value):
    return codec.decode(type(value), codec.encode(value))


def as_message(value):
    return codec.parse(type(value).__name__, codec.encode(value))


@given(arrays.arrays(np.float64, SHAPES), arrays.arrays(np.bool_, SHAPES), st.booleans())
def test_arrays_keep_their_shape_and_every_bit(numbers, flags, transposed):
    numbers = numbers.T if transposed else numbers
    sent = EvaluateResponse(GroundMotion(numbers, numbers, tau=numbers[:0]), flags)
    received = there_and_back(sent)
    assert_same(received, sent)
    assert received.motion.ln_median.tobytes() == numbers.tobytes()
    assert received.motion.sigma.flags.writeable


def test_arrays_are_ordinary_repeated_fields_to_other_clients():
    numbers = np.arange(600.0).reshape(2, 300)
    message = as_message(GroundMotion(numbers, numbers))
    assert list(message.sigma.shape) == [2, 300]
    assert list(message.sigma.values) == list(range(600))
    del message.sigma.values[-1]
    with pytest.raises(InputError, match="sigma: 599 values do not fill the shape"):
        codec.read(GroundMotion, message)


def test_a_study_returns_as_it_was_written():
    models = [{"name": "a", "weight": 0.4, "sources": [FAULT]}]
    models.append({"name": "b", "weight": 0.6, "sources": [AREA]})
    sent = study(
        3,
        sources=[FAULT, {"type": "alternatives", "name": "Either", "models": models}],
        hazard={"levels": {"SA(1.0)": [0.1, 0.2], "PGA": [0.3]}, "seed": 0, "by_gmm": False},
    )
    received = there_and_back(sent)
    assert received == sent
    assert list(received.hazard.levels) == ["SA(1.0)", "PGA"]
    assert received.hazard.model_fields_set == {"levels", "seed", "by_gmm"}


@pytest.mark.parametrize("key", ["fractiles", "return_periods_yr"])
def test_an_empty_list_differs_from_none(key):
    assert getattr(there_and_back(study(hazard={key: []})).hazard, key) == ()
    assert getattr(there_and_back(study(hazard={})).hazard, key) != ()


def test_what_another_client_leaves_unset_takes_the_default():
    message = codec.message_class("SubmitJobRequest")()
    message.study.hazard.SetInParent()
    request = codec.read(SubmitJobRequest, message)
    assert request.report
    assert request.study == Study.model_validate({"hazard": {}})


def test_mistakes_are_told_together_with_their_keys():
    message = as_message(SubmitJobRequest(study()))
    message.study.sources[0].fault.rake.number = 400
    message.study.sources[1].area.ClearField("bottom_km")
    with pytest.raises(InputError) as raised:
        codec.read(SubmitJobRequest, message)
    rake, bottom = raised.value.problems
    assert (rake.key, bottom.key) == ("sources[0].rake", "sources[1].bottom_km")
    assert rake.message.startswith("400 is out of range")


def test_a_named_file_is_refused(tmp_path):
    (tmp_path / "sites.csv").write_text("name,lon,lat,vs30\nA,-122,38,760\n")
    message = codec.message_class("Study")()
    message.sites.file = str(tmp_path / "sites.csv")
    with pytest.raises(InputError, match=r"sites: .*a server does not open files"):
        codec.read(Study, message)


def test_a_missing_number_is_not_taken_for_zero():
    message = as_message(study())
    message.sources[0].fault.trace[1].ClearField("lat")
    with pytest.raises(InputError, match=r"sources\[0\].trace\[1\].lat: is missing"):
        codec.read(Study, message)


def test_a_field_of_a_later_release_is_refused_not_ignored():
    payload = calls_of("gateway")["submit_job"].request
    message = as_message(SubmitJobRequest(study()))
    assert payload.decode_whole(message.SerializeToString()).study == study()
    message.study.hazard.MergeFromString(b"\xf8\x3f\x01")  # Field 1023 is 1.
    with pytest.raises(InputError, match="fields that this server does not know"):
        payload.decode_whole(message.SerializeToString())
