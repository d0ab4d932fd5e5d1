"""An earthquake of a deterministic analysis."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SourceEarthquake:
    """One earthquake that a source is taken to produce."""

    source: str
    """The name under which the source is reported."""
    rupture: str
    """The source's own name, which differs within a group of alternatives."""
    region: str
    """Its tectonic region."""
    recurrence_yr: float | None
    """Its stated recurrence; None for the maximum earthquake."""
    mag: float
    """Moment magnitude."""
    slip_rate_mm_yr: float | None
    """None where the source states none."""
    on_mapped_surface: bool
    """Whether the source is a fault or an interface, and not a point, an area or a grid."""
    is_model_background: bool = False
    """Whether the source is background seismicity of a published model."""
