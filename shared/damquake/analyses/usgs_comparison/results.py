"""The comparison with the USGS national hazard."""

from dataclasses import dataclass

from damquake.arrays import Floats


@dataclass(frozen=True)
class ComparedMeasure:
    """One measure's mean hazard, by the USGS and by the study for the same Vs30."""

    imt: str
    """PGA, PGV or SA(period)."""
    usgs_levels: Floats
    """Levels of the USGS curve, in g (PGV in cm/s)."""
    usgs_annual_rates: Floats
    """The annual rate at which each of those levels is exceeded."""
    study_levels: Floats
    """Levels of the study's curve."""
    study_annual_rates: Floats
    """The annual rate at which each of those levels is exceeded."""
    usgs_motion: Floats
    """[return period]: the USGS's motion; NaN where its curve does not reach."""
    study_motion: Floats
    """[return period]: the study's motion; NaN where its curve does not reach."""

    @property
    def ratio(self) -> Floats:
        """[return period]: the study's motion over the USGS's."""
        return self.study_motion / self.usgs_motion


@dataclass(frozen=True)
class UsgsSiteComparison:
    """One site against one download."""

    site: str
    """The site's name."""
    origin: str
    """The USGS model and its file."""
    vs30: float
    """The Vs30 of the study's curves, in m/s. It is the download's, if that states one."""
    measures: tuple[ComparedMeasure, ...]
    """The measures that both have."""


@dataclass(frozen=True)
class UsgsComparisonResults:
    """The comparison with the USGS national hazard."""

    return_periods_yr: tuple[float, ...]
    """The return periods compared."""
    comparisons: tuple[UsgsSiteComparison, ...]
    """The comparisons, ordered by download, then site."""
