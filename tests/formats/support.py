import pytest

from damquake.errors import InputError
from damquake.reading.inputs import read_input

STUDY = """\
title: Ridge Dam
sites: {name: Ridge Dam, lon: -122.1, lat: 37.6, vs30: 760}
sources:
  - type: fault
    name: Valley
    trace: [[-122.0, 37.3], [-122.0, 37.9]]
    dip: 90
    bottom_km: 12
    rake: 0
    recurrence:
      type: characteristic
      b: {0.8: 0.5, 1.0: 0.5}
      char_mag: 6.8
      slip_rate_mm_yr: 2
ground_motion:
  gmms:
    BSSA14: 0.5
    CY14: 0.5
hazard:
  imts: [PGA, SA(1.0)]
  return_periods_yr: [475, 2475]
"""


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def edited(*pairs):
    text = STUDY
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def read(folder, text, name="study.yaml", **options):
    return read_input(write(folder, name, text), **options).study


def refusal(function, *arguments, **options):
    with pytest.raises(InputError) as caught:
        function(*arguments, **options)
    return caught.value.problems
