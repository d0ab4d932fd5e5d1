"""A fault file whose property names a shapefile has cut to ten letters."""

from pathlib import Path

import pytest

from damquake_services import Client

DATA = Path(__file__).with_name("data")


def test_it_gives_the_hazard_of_the_file_with_whole_names():
    cut, whole = (Client().run(DATA / f"{name}.yaml").uhs for name in ("short", "full"))
    column = cut.return_periods_yr.index(10_000)
    pga_g = cut.sa_g[0, column, 0, 0]
    assert pga_g == whole.sa_g[0, column, 0, 0]
    # Release 0.1.0 gave this for the whole names, by straight lines between its levels.
    assert pga_g == pytest.approx(1.82, rel=0.01)
