"""Hazard curves that were computed elsewhere, in the study itself or in a file that it names."""

from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import model_validator

from damquake.arrays import Floats
from damquake.errors import InputError, some_of, suggest
from damquake.geometry.sites import Sites
from damquake.geometry.sphere import distance_km
from damquake.hazard.curve_points import first_fault
from damquake.hazard.curves import level_at_rate
from damquake.imt import PGV
from damquake.schema.base import FromFile, Imt, Latitude, Longitude, Positive, one_or_many

SAME_PLACE_KM = 10.0
"""Curves this near a site are taken as its own. A 0.05-degree USGS cell is smaller."""
# Curves from farther away than this are used with a warning.
_CLOSE_KM = 1.0
_NAMES_LISTED = 20


class GivenCurve(FromFile):
    """One hazard curve: its points, or a file that holds it."""

    file_reader: ClassVar[str] = "damquake.formats.hazard_file:attach_curve"

    imt: Imt | None = None
    """The measure, where known."""
    site: str | None = None
    """The site's name, where known."""
    lon: Longitude | None = None
    """Degrees east, where known."""
    lat: Latitude | None = None
    """Degrees north, where known."""
    vs30: Positive | None = None
    """The Vs30 that it was computed for, in m/s, where known."""
    levels_g: tuple[float, ...] = ()
    """Rising levels of acceleration."""
    levels_cm_s: tuple[float, ...] = ()
    """Rising levels of PGV, in place of levels_g."""
    annual_rates: tuple[float, ...]
    """How often each level is exceeded. Zeros at the end are treated as missing values."""
    notes: tuple[str, ...] = ()
    """Warnings to carry into the results, such as what was assumed in reading it."""

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if self.levels_g if self.imt == PGV else self.levels_cm_s:
            raise ValueError("levels_cm_s goes with imt: PGV, and levels_g with any other.")
        levels = self.levels_g or self.levels_cm_s
        if len(levels) < 2 or len(levels) != len(self.annual_rates):
            raise ValueError("give two or more levels_g, and one of annual_rates for each.")
        if fault := first_fault(levels, self.annual_rates):
            raise ValueError(f"at point {fault[0] + 1}, {fault[1]}")
        return self

    @property
    def rates(self) -> Floats:
        """The annual rates above zero. A small rise that rounding caused is levelled off."""
        rates = np.minimum.accumulate(np.array(self.annual_rates))
        return rates[rates > 0]

    @property
    def levels(self) -> Floats:
        """The levels of those rates, in g (PGV in cm/s)."""
        return np.array(self.levels_g or self.levels_cm_s)[: len(self.rates)]

    @property
    def is_located(self) -> bool:
        return self.lon is not None and self.lat is not None

    @property
    def place(self) -> str:
        """The site's name, or else its coordinates, or else nothing."""
        return self.site or (f"{self.lon:g},{self.lat:g}" if self.is_located else "")

    def level_at(self, return_period_yr: float) -> float:
        """The level at a return period, interpolated in log-log space and never extrapolated."""
        levels, rates = self.levels, self.rates
        level = level_at_rate(levels, rates, 1 / return_period_yr) if len(rates) else None
        if level is None:
            span = f"{1 / rates[0]:,.1f} to {1 / rates[-1]:,.1f} years" if len(rates) else "nothing"
            raise InputError(
                f"the curve of {self.imt or 'the hazard'} covers {span}, and not "
                f"{return_period_yr:,g} years. Give a curve that reaches it, or another period."
            )
        return level

    def distance_km(self, lon: float, lat: float) -> float | None:
        if self.lon is None or self.lat is None:
            return None
        return float(distance_km(self.lon, self.lat, lon, lat))


class HazardFile(FromFile):
    """Hazard curves from a table, a USGS download or OpenQuake's export, or written out here."""

    file_reader: ClassVar[str] = "damquake.formats.hazard_file:attach"

    site: str | None = None
    """The one site to take, from a file of several."""
    imt: Imt | None = None
    """The one measure to take; or what a file that names no measure holds."""
    statistic: str = "mean"
    """The statistic to take from a file of several, such as fractile-0.85."""
    origin: str = ""
    """Where the curves come from, for the report."""
    curves: Annotated[tuple[GivenCurve, ...], one_or_many(GivenCurve)]
    """The curves."""

    @model_validator(mode="after")
    def _check_curves(self) -> Self:
        if not self.curves:
            raise ValueError("give a file, or at least one curve.")
        seen = set()
        for curve in self.curves:
            if (curve.place, curve.imt) in seen:
                raise ValueError(
                    f"two curves are for {curve.imt or 'an unnamed measure'} at the same site. "
                    "Give each its own imt or site."
                )
            seen.add((curve.place, curve.imt))
        return self

    @property
    def places(self) -> tuple[str, ...]:
        """Each site's name, or else its coordinates; one empty name if the curves give neither."""
        return tuple(dict.fromkeys(curve.place for curve in self.curves))

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings for whoever uses these curves."""
        return tuple(dict.fromkeys(note for curve in self.curves for note in curve.notes))

    def at(self, site: str | None = None) -> tuple[GivenCurve, ...]:
        """The curves of one site: the one named, the one under `site`, or the only one."""
        site, places = site or self.site, self.places
        if places == ("",) or (site is None and len(places) == 1):
            return self.curves
        if site is None:
            named = some_of(places, _NAMES_LISTED)
            raise InputError(f"the hazard is for {len(places):,} sites: {named}. Choose a site.")
        if site not in places:
            raise InputError(f"the hazard has no site '{site}'. {suggest(site, places[:1000])}")
        return tuple(curve for curve in self.curves if curve.place == site)

    def place_for(self, name: str, lon: float, lat: float) -> str | None:
        """The place in this file that matches a study's site, or None.

        A place with coordinates must be near the site. One without must have the site's name.
        """
        candidates = self.at() if self.site else self.curves
        near = [
            (curve.place != name, km, curve.place)
            for curve in candidates
            if (km := curve.distance_km(lon, lat)) is not None and km <= SAME_PLACE_KM
        ]
        unlocated = {curve.place for curve in candidates if not curve.is_located}
        return name if name in unlocated else min(near)[2] if near else None

    def places_for(self, sites: Sites) -> dict[int, str]:
        """The matching place for each site that has one, by index. At least one site must."""
        curves = self.at() if self.site else self.curves
        lone = len({curve.place for curve in curves}) == 1
        if lone and len(sites) == 1 and not curves[0].is_located:
            return {0: curves[0].place}
        found = enumerate(map(self.place_for, sites.name, sites.lon, sites.lat))
        if places := {site: place for site, place in found if place is not None}:
            return places
        if (km := curves[0].distance_km(sites.lon[0], sites.lat[0])) is None:
            raise InputError("the curves do not say which site they are for. Give each its site.")
        raise InputError(
            f"the curves are for lon {curves[0].lon:g}, lat {curves[0].lat:g}, {km:,.0f} km from "
            f"site {sites.name[0]}. Give curves from within {SAME_PLACE_KM:g} km of a site."
        )

    def distance_warnings(self, sites: Sites, places: dict[int, str]) -> list[str]:
        """Warns of curves from over 1 km away, which matters near a fault.

        `places` is the result of `places_for`.
        """
        curve_at = {curve.place: curve for curve in self.curves}
        return [
            f"The given hazard curves for site {sites.name[site]} are from {km:.1f} km away."
            for site, place in places.items()
            if (km := curve_at[place].distance_km(sites.lon[site], sites.lat[site]) or 0)
            > _CLOSE_KM
        ]

    def only(self, place: str) -> "HazardFile":
        """A copy with only the curves of one place."""
        curves = tuple(curve for curve in self.curves if curve.place == place)
        return self.model_copy(update={"site": None, "curves": curves})

    def curve(self, imt: str | None = None, site: str | None = None) -> GivenCurve:
        """The curve of a measure, or the only one. It has two or more rates above zero.

        A lone curve of no stated measure is taken to be of the measure asked for.
        """
        curves, imt = self.at(site), imt or self.imt
        names = ", ".join(curve.imt or self.imt or "an unnamed measure" for curve in curves)
        if imt is None and len(curves) > 1:
            raise InputError(f"the hazard has {len(curves)} measures: {names}. Choose an imt.")
        unnamed = self.imt or (imt if len(curves) == 1 else None)
        fitting = [curve for curve in curves if imt in (None, curve.imt or unnamed)]
        if not fitting or (imt == PGV and not fitting[0].levels_cm_s):
            raise InputError(f"the hazard has no {imt}, only {names}. Give a curve of {imt}.")
        if len(fitting[0].rates) < 2:
            raise InputError(
                f"the curve of {imt or names} has fewer than two rates above zero. Add levels."
            )
        return fitting[0]
