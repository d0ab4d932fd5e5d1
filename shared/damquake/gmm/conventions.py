"""Options that the active-crust models share."""

from collections.abc import Mapping

from damquake.gmm.declaration import Option
from damquake.gmm.faulting import QUADRANTS, RakeBounds

CONVENTION = Option(
    "convention",
    ("paper", "openquake", "usgs"),
    "Whose reading to follow where OpenQuake or the USGS's nshmp-haz departs from the paper.",
)

BASIN = Option(
    "basin",
    ("paper", "usgs2018"),
    "usgs2018 applies the given depth only in deep basins and above 0.5 s, "
    "as the 2018 national model does.",
)


def rake_bounds(options: Mapping[str, str], paper: RakeBounds) -> RakeBounds:
    """The paper's bounds, or those that nshmp-haz gives every model."""
    return QUADRANTS if options["convention"] == "usgs" else paper
