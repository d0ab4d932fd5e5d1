"""Where hazard is computed."""

import math
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, model_validator

from damquake.arrays import Floats
from damquake.geometry.sites import Sites
from damquake.schema.base import FromFile, Latitude, Longitude, Positive, Section
from damquake.schema.uncertain import within

MAX_SITES = 250_000
_FASTEST_VS30 = 4000
_FOOT_M = 0.3048


def _z1_in_km(z1_km: float) -> float:
    if not 0 <= z1_km <= 5:
        raise ValueError(
            f"{z1_km:g} is not a depth in km (0 to 5). If it is in metres, divide by 1000."
        )
    return z1_km


def _vs30_in_m_s(vs30: float) -> float:
    if _FASTEST_VS30 < vs30 <= _FASTEST_VS30 / _FOOT_M:
        raise ValueError(f"{vs30:g} m/s is too fast. If it is in ft/s, write {vs30 * _FOOT_M:.0f}.")
    return vs30


class Soil(Section):
    """The ground below a site."""

    vs30: (
        Annotated[float, AfterValidator(_vs30_in_m_s), within(80, _FASTEST_VS30, "m/s")] | None
    ) = None
    """Shear-wave velocity of the top 30 m, in m/s."""
    vs30_measured: bool | None = None
    """Whether Vs30 was measured; inferred unless given."""
    z1_km: Annotated[float, AfterValidator(_z1_in_km)] | None = None
    """Depth to 1.0 km/s; each GMM's own default from Vs30 unless given."""
    z2p5_km: Annotated[float, within(0, 20, "km")] | None = None
    """Depth to 2.5 km/s; each GMM's own default from Vs30 unless given."""


class Site(Soil):
    """One site."""

    name: str | None = None
    """Its name in the results; its number in the list unless given."""
    lon: Longitude
    """Degrees east."""
    lat: Latitude
    """Degrees north."""


class SiteGrid(Section):
    """Sites on a regular grid, row by row from the south-west corner."""

    west: Longitude
    """The first column's longitude."""
    east: Longitude
    """The limit to the east; across the 180th meridian, write 185 for -175."""
    south: Latitude
    """The first row's latitude."""
    north: Latitude
    """The limit to the north."""
    spacing_deg: Positive
    """The step in both directions."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.east < self.west or self.north < self.south:
            raise ValueError("east must be above west, and north above south.")
        columns = (self.east - self.west) / self.spacing_deg + 1
        count = columns * ((self.north - self.south) / self.spacing_deg + 1)
        if count > MAX_SITES:
            raise ValueError(f"{count:.3g} sites; the limit is {MAX_SITES:,}. Raise spacing_deg.")
        return self

    def _axis(self, first: float, last: float) -> Floats:
        count = math.floor((last - first) / self.spacing_deg + 1e-6) + 1
        return np.round(first + self.spacing_deg * np.arange(count), 8)

    def points(self) -> list[Site]:
        lons, lats = self._axis(self.west, self.east), self._axis(self.south, self.north)
        return [Site(lon=lon, lat=lat) for lat in lats for lon in lons]


class SiteList(Soil, FromFile):
    """A list or a grid of sites. Soil given here applies to sites that give none."""

    file_reader: ClassVar[str] = "damquake.formats.sites:attach"

    points: tuple[Site, ...] = ()
    """The sites."""
    grid: SiteGrid | None = None
    """A regular grid of sites, in place of points."""

    @model_validator(mode="after")
    def _check_sites(self) -> Self:
        if bool(self.points) == (self.grid is not None):
            raise ValueError("give one site's lon and lat, a list of sites, a file, or a grid.")
        if len(self.points) > MAX_SITES:
            raise ValueError(f"{len(self.points):,} sites; the limit is {MAX_SITES:,}.")
        if self.grid and self.vs30 is None:
            raise ValueError("the grid has no vs30. Add it, in m/s.")
        seen = set()
        for number, site in enumerate(self.points, 1):
            name = site.name or str(number)
            if site.vs30 is None and self.vs30 is None:
                raise ValueError(f"site {name} has no vs30. Add it, in m/s.")
            if name in seen:
                raise ValueError(f"two sites are named '{name}'. Rename one.")
            seen.add(name)
        return self

    def sites(self) -> Sites:
        points = self.grid.points() if self.grid else self.points

        def column(key: str, unknown: float) -> list[float]:
            default = unknown if getattr(self, key) is None else getattr(self, key)
            return [default if (own := getattr(site, key)) is None else own for site in points]

        return Sites(
            name=tuple(site.name or str(number) for number, site in enumerate(points, 1)),
            lon=np.array([site.lon for site in points]),
            lat=np.array([site.lat for site in points]),
            vs30=np.array(column("vs30", math.nan)),
            vs30_measured=np.array(column("vs30_measured", False), np.bool_),
            z1_km=np.array(column("z1_km", math.nan)),
            z2p5_km=np.array(column("z2p5_km", math.nan)),
        )


def _site_list(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return {"points": given}
    if isinstance(given, str):
        return {"file": given}
    keys = {str(key).lower() for key in given} if isinstance(given, dict) else set()
    return {"points": [given]} if keys & {"lon", "lat", "name"} else given


StudySites = Annotated[
    SiteList, BeforeValidator(_site_list, json_schema_input_type=Site | list[Site] | SiteList | str)
]
