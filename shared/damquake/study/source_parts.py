"""What several kinds of source are made of."""

from typing import Annotated, NamedTuple

from pydantic import Field

from damquake.study.base import Latitude, Longitude, Section
from damquake.study.ground_motion import DEFAULT_REGION
from damquake.study.uncertain import within

Depth = Annotated[float, within(0, 800, "km")]


class Point(NamedTuple):
    """A place, written [lon, lat]."""

    lon: Longitude
    """Degrees east."""
    lat: Latitude
    """Degrees north."""


Trace = Annotated[tuple[Point, ...], Field(min_length=2)]


class NamedSource(Section):
    """What every source has."""

    name: Annotated[str, Field(min_length=1)]
    """Its name in the results."""
    region: str = DEFAULT_REGION
    """The region under ground_motion whose GMMs apply."""
