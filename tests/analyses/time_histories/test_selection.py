import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from damquake.analyses.time_histories import subsets
from damquake.analyses.time_histories.schema import SuiteSettings
from damquake.analyses.time_histories.screening import screen
from damquake.analyses.time_histories.selection import select
from damquake.errors import InputError
from damquake.model.target import TargetSpectrum
from damquake.records.recording import Recording
from damquake.records.response_spectrum import rotated_spectra
from damquake.records.synthetic import synthetic_pair

PAIR = synthetic_pair("noise", 1, 0.3, 3.0)
PERIODS_S = np.geomspace(0.1, 1, 101)
OWN = TargetSpectrum(
    "cms", "own", "dam", PERIODS_S, rotated_spectra(*PAIR, PERIODS_S).rotd50_g, mag=7.1, rrup_km=20
)


def plan(**settings):
    return SuiteSettings(target="own", **settings).plan(OWN)


def recording(name, factor=1.0, **known):
    usual = {"earthquake": name, "mag": 7.1, "rrup_km": 20, "vs30": 760}
    return Recording(name, tuple(record.scaled(factor) for record in PAIR), **usual | known)


@pytest.mark.parametrize(
    ("method", "key", "inside", "outside"),
    [
        ("scale", "vs30", 600, 599),
        ("match", "vs30", 400, 399),
        ("scale", "mag", 6.85, 6.84),
        ("scale", "mag", 7.35, 7.36),
        ("match", "rrup_km", 10, 9.9),
        ("match", "rrup_km", 30, 30.1),
        ("scale", "factor", 1 / 1.99, 1 / 2.01),
        ("match", "factor", 1 / 2.99, 1 / 3.01),
        ("scale", "vs30", 760, None),
        ("scale", "mag", 7, None),
        ("scale", "rrup_km", 20, None),
    ],
)
def test_the_limits_of_appendix_f(method, key, inside, outside):
    library = [recording("out", **{key: outside}), recording("in", **{key: inside})]
    found = select(library, plan(method=method, count=1))
    assert [chosen.recording.name for chosen in found.chosen] == ["in"]
    assert [name for step in found.screening for name in step.removed] == ["out"]


def test_too_few_records_tell_what_each_rule_removed():
    library = [
        *(recording(f"soft {n}", vs30=300) for n in range(3)),
        *(recording(f"small {n}", mag=6) for n in range(2)),
        recording("weak", 0.1),
        *(recording(f"same {n}", earthquake="Big") for n in range(5)),
        replace(recording("absent"), horizontals=()),
    ]
    with pytest.raises(InputError) as raised:
        select(library, plan())
    for told in (
        "3 of 12 recordings qualify, and the suite needs 7",
        "'accelerograms available' (library) removed 1",
        "(min_vs30) removed 3",
        "(mag_tolerance) removed 2",
        "(min_rrup_km, max_rrup_km) removed 0",
        "(max_scale_factor) removed 1",
        "(max_per_earthquake) removed 2",
    ):
        assert told in str(raised.value)


def test_exclusions_name_recordings_or_earthquakes():
    library = [recording("RSN7"), recording("RSN77"), recording("a", earthquake="Big 1999")]
    left, _ = screen(library, plan(exclude=["7", "big 1999"]).rules)
    assert [kept.name for kept in left] == ["RSN77"]


def test_the_usable_band_screens_only_when_asked():
    library = [recording("filtered", lowest_usable_hz=1.2), recording("whole", lowest_usable_hz=0)]
    assert len(screen(library, plan().rules)[0]) == 2
    assert [kept.name for kept in screen(library, plan(usable_periods_only=True).rules)[0]] == [
        "whole"
    ]


def test_the_factor_undoes_a_known_scaling():
    (chosen,) = select([recording("weak", 0.625)], plan(count=1)).chosen
    assert chosen.scale_factor == pytest.approx(1.6)


def test_a_single_component_is_taken_once_from_each_recording():
    found = select([recording("a"), recording("b")], plan(count=2, component="single"))
    assert [len(chosen.recording.horizontals) for chosen in found.chosen] == [1, 1]
    with pytest.raises(InputError, match="2 of 2 recordings"):
        select([recording("a"), recording("b")], plan(count=3, component="single"))


def test_records_that_offset_each_other_beat_the_best_single_ones():
    residuals = np.array([[0.1, -0.1], [0.12, -0.12], [0.3, -0.3], [-0.3, 0.3]])
    assert subsets.best_subset(residuals, np.arange(4), 2, 1) == [2, 3]
    assert subsets.best_singly((residuals**2).sum(axis=1), np.arange(4), 2, 1) == [0, 1]
    assert subsets.best_subset(residuals, np.array([0, 1, 2, 2]), 2, 1) == [1, 3]


def _problem(seed, size):
    random = np.random.default_rng(seed)
    return random.normal(size=(size, 20)).cumsum(axis=1), np.arange(size) % 5


@given(st.integers(0, 10_000), st.integers(1, 3))
def test_the_subset_is_the_best_that_keeps_the_limit(seed, limit):
    residuals, groups = _problem(seed, 9)
    allowed = [
        list(rows)
        for rows in itertools.combinations(range(9), 4)
        if np.bincount(groups[list(rows)]).max() <= limit
    ]
    expected = min(allowed, key=lambda rows: np.linalg.norm(residuals[rows].mean(axis=0)))
    assert subsets.best_subset(residuals, groups, 4, limit) == expected


@pytest.mark.parametrize("seed", range(6))
def test_exchange_comes_close_to_enumeration(seed, monkeypatch):
    residuals, groups = _problem(seed, 20)
    exact = subsets.best_subset(residuals, groups, 7, 2)
    monkeypatch.setattr(subsets, "_MOST_ENUMERATED", 0)
    rows = subsets.best_subset(residuals, groups, 7, 2)
    assert len(set(rows)) == 7
    assert np.bincount(groups[rows]).max() <= 2
    misfit, least = (np.linalg.norm(residuals[subset].mean(axis=0)) for subset in (rows, exact))
    assert misfit <= 1.15 * least
