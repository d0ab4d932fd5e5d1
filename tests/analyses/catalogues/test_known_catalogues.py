"""Two catalogues that 0.1.0 misread, each beside a twin that says the same in plainer words."""

from pathlib import Path

import pytest

from damquake_services import Client

DATA = Path(__file__).with_name("data")


@pytest.mark.parametrize(
    ("study", "twin", "annual_rate"), [("zeros", "blanks", 0.617), ("short", "long", 0.667)]
)
def test_a_catalogue_gives_the_rate_of_its_twin(study, twin, annual_rate):
    (own,), (plain,) = (
        Client().run(DATA / f"{name}.yaml").catalogues.analyses for name in (study, twin)
    )
    assert own.annual_rate == plain.annual_rate == pytest.approx(annual_rate, abs=0.0005)
