"""Results of the study's catalogues section."""

from dataclasses import dataclass

from damquake.arrays import Bools, Floats
from damquake.model.sources.schema import Source


@dataclass(frozen=True)
class CatalogueTally:
    """One step from the rows of the files to the earthquakes that are fitted."""

    step: str
    """What was left out."""
    removed: int
    """The number of events that the step removed."""
    remaining: int
    """The number of events that remained."""


@dataclass(frozen=True)
class MagnitudeTally:
    """What became of the earthquakes of one magnitude scale."""

    mag_type: str
    """The scale."""
    rule: str
    """The conversion."""
    converted: int
    """Earthquakes that got a moment magnitude."""
    not_converted: int
    """Earthquakes with no rule, or outside its range."""


@dataclass(frozen=True)
class CatalogueEarthquakes:
    """The distinct earthquakes within the border, in order of time."""

    year: Floats
    """Decimal year."""
    lon: Floats
    """Degrees east."""
    lat: Floats
    """Degrees north."""
    mag: Floats
    """Moment magnitude."""
    mainshock: Bools
    """Whether declustering kept it."""
    fitted: Bools
    """Whether it is a mainshock within its magnitude's complete period."""


@dataclass(frozen=True)
class CatalogueFit:
    """Gutenberg and Richter's law, and the counts that it was fitted to."""

    a_value: float
    """log10 of the annual rate of magnitude zero or more, without an upper limit."""
    a_value_sigma: float
    """Its standard deviation."""
    b: float
    """The b-value, which is minus the slope of log10 rate against magnitude."""
    b_sigma: float
    """Its standard deviation."""
    correlation: float
    """The correlation between a and b."""
    branch_a_value: Floats
    """a on each branch of the logic tree."""
    branch_b: Floats
    """b on each branch."""
    branch_weight: Floats
    """The weight of each branch."""
    mag_edges: Floats
    """Edges of the magnitude bins."""
    duration_yr: Floats
    """[bin]: the length of its complete period."""
    counts: Floats
    """[bin]: earthquakes seen in that period."""
    expected_counts: Floats
    """[bin]: earthquakes that a and b predict."""


@dataclass(frozen=True)
class CatalogueAnalysis:
    """How one catalogue became a source."""

    name: str
    """The source's name."""
    tallies: tuple[CatalogueTally, ...]
    """Every event that was left out, and why."""
    magnitudes: tuple[MagnitudeTally, ...]
    """The conversions to moment magnitude."""
    earthquakes: CatalogueEarthquakes
    """The earthquakes."""
    complete_mags: Floats
    """Rising magnitudes."""
    complete_from_years: Floats
    """The year since which each of them is complete."""
    until_year: float
    """The end of observation."""
    fit: CatalogueFit
    """The recurrence."""
    cell_lon: Floats
    """[cell]: degrees east."""
    cell_lat: Floats
    """[cell]: degrees north."""
    cell_area_km2: Floats
    """[cell]: its area within the border."""
    cell_share: Floats
    """[kernel, cell]: its share of the source's rate."""
    annual_rate: float
    """Earthquakes a year from min_mag to max_mag, averaged over the logic tree."""


@dataclass(frozen=True)
class CatalogueResults:
    """Earthquake catalogues, each of which became a gridded source."""

    sources: tuple[Source, ...]
    """The source of each catalogue, as the hazard used it."""
    analyses: tuple[CatalogueAnalysis, ...]
    """How each source was made."""
