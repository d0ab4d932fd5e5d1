"""A system of fault sections with listed ruptures, such as California's."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from damquake.geometry.compass import dips_right
from damquake.model.sources.parts import Depth, NamedSource, Trace
from damquake.schema.base import Section
from damquake.schema.columns import FloatColumn, IntColumn, WithColumns, absent, all_within
from damquake.schema.uncertain import within


class FaultSection(Section):
    """A piece of a fault."""

    fault: str | None = None
    """The name under which its ruptures are reported; the system's unless given."""
    trace: Trace
    """[lon, lat] points above the top edge."""
    dip: Annotated[float, within(1, 90, "degrees")]
    """Degrees below horizontal."""
    dip_azimuth: Annotated[float, within(0, 360, "degrees")] | None = None
    """The direction of the dip, in degrees east of north; needed unless it is vertical."""
    top_km: Depth
    """Depth of the top edge."""
    bottom_km: Depth
    """Depth of the bottom edge."""
    aseismic_fraction: Annotated[float, within(0, 0.99)] = 0.0
    """The fraction of its width, at the top, that creeps and does not break."""

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if self.dip < 90 and self.dip_azimuth is None:
            raise ValueError("a dipping section needs its dip_azimuth.")
        # A short section in a bend may run nearly along its fault's direction of dip.
        dips_right(self.trace, "right" if self.dip == 90 else str(self.dip_azimuth), least_angle=5)
        if self.top_km >= self.bottom_km:
            raise ValueError("bottom_km must be deeper than top_km.")
        return self


class SystemRuptures(WithColumns):
    """Columns with one entry for each rupture."""

    mag: Annotated[FloatColumn, all_within(2, 10)]
    """Magnitude."""
    annual_rate: Annotated[FloatColumn, all_within(0, 1000)]
    """Occurrences a year."""
    rake: Annotated[FloatColumn, all_within(-180, 180)]
    """Degrees."""
    sections: IntColumn
    """The sections that break, counted from 0: a list for each rupture, or all lists joined."""
    section_counts: Annotated[IntColumn, all_within(1, 1e6)] = absent()
    """The length of each rupture's list, if sections holds the lists end to end."""
    dip: Annotated[FloatColumn, all_within(1, 90)] = absent()
    """Degrees; the mean of its sections by area unless given."""
    ztor_km: Annotated[FloatColumn, all_within(0, 800)] = absent()
    """Depth of the top; the mean of its sections by area unless given."""
    width_km: Annotated[FloatColumn, all_within(0.01, 1000)] = absent()
    """Down-dip width; the mean of its sections by area unless given."""

    @model_validator(mode="before")
    @classmethod
    def _join_lists(cls, given: Any) -> Any:
        lists = given.get("sections") if isinstance(given, dict) else None
        if isinstance(lists, list) and lists and all(isinstance(listed, list) for listed in lists):
            joined = [index for listed in lists for index in listed]
            return given | {"sections": joined, "section_counts": list(map(len, lists))}
        return given

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        count = len(self.mag)
        needed = (self.annual_rate, self.rake, self.section_counts)
        optional = (self.dip, self.ztor_km, self.width_km)
        if not count or any(len(column) != count for column in needed):
            raise ValueError("give each rupture its mag, annual_rate, rake and list of sections.")
        if any(len(column) not in (0, count) for column in optional):
            raise ValueError("give dip, ztor_km and width_km for every rupture or for none.")
        if self.section_counts.sum() != len(self.sections):
            raise ValueError("section_counts must add up to the length of sections.")
        return self


class SystemSource(NamedSource):
    """Ruptures that each break some sections. Each counts for the fault nearest to the site."""

    type: Literal["system"] = "system"
    """The kind of source."""
    sections: Annotated[tuple[FaultSection, ...], Field(min_length=1)]
    """The sections."""
    ruptures: SystemRuptures
    """The ruptures."""
    convention: Literal["nearest_section", "openquake"] = "nearest_section"
    """Rx, Ry0 and the hypocentre: the nearest section's, or OpenQuake's for several planes."""

    @model_validator(mode="after")
    def _check_sections(self) -> Self:
        used = self.ruptures.sections
        if not 0 <= used.min() <= used.max() < len(self.sections):
            raise ValueError(f"ruptures.sections must be from 0 to {len(self.sections) - 1}.")
        return self
