"""Each release's studies give the numbers that they gave then, apart from listed corrections.

A failure here means that a result has moved. If the old one was wrong, list it in corrections.py.
"""

from fnmatch import fnmatchcase

import pytest

from tests.compatibility.corrections import CORRECTIONS
from tests.compatibility.numbers import ROWS, changes, computed_tables, recorded_tables
from tests.compatibility.record import RELEASES


def case(path, marks=()):
    release, study = path.parents[1], path.name.partition(".")[0]
    return pytest.param(release, study, path, id=f"{release.name}/{study}", marks=marks)


CASES = [
    *(case(path) for path in sorted(RELEASES.glob("*/results/*"))),
    *(case(path, pytest.mark.verification) for path in sorted(RELEASES.glob("*/numbers/*"))),
]


@pytest.mark.parametrize(("release", "study", "recorded"), CASES)
def test_a_study_gives_its_recorded_numbers(release, study, recorded, tmp_path):
    computed = computed_tables(release / "studies" / f"{study}.yaml", tmp_path)
    unexplained = moved = changes(recorded_tables(recorded), computed)
    for correction in CORRECTIONS[release.name]:
        for pattern, largest_change in correction.moves.get(study, {}).items():
            covered = {key for key in moved if fnmatchcase(":".join(key), pattern)}
            assert covered, f"{pattern} no longer moves. Take it off the list."
            unexplained = {
                key: change
                for key, change in unexplained.items()
                if key not in covered or change > largest_change
            }
    assert unexplained == {}


def test_every_correction_is_of_a_recorded_study():
    recorded = {(release.name, study) for release, study, _ in (case.values for case in CASES)}
    listed = {
        (release, study)
        for release, corrections in CORRECTIONS.items()
        for correction in corrections
        for study in correction.moves
    }
    assert listed <= recorded


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["Dam", "0.50001", "rock"]], {}),
        ([["Dam", "0.4", "rock"]], {("uhs.csv", "sa_g"): pytest.approx(0.2)}),
        ([["Dam", "", "rock"]], {("uhs.csv", "sa_g"): 1}),
        ([["Weir", "0.5", "rock"]], {("uhs.csv", "site"): 1}),
        ([], {("uhs.csv", ROWS): 1}),
    ],
)
def test_what_counts_as_a_change(rows, expected):
    recorded = {"uhs.csv": [["site", "sa_g"], ["Dam", "0.5"]]}
    assert changes(recorded, {"uhs.csv": [["site", "sa_g", "ground"], *rows]}) == expected
