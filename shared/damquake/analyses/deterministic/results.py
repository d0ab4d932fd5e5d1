"""Results of the study's deterministic section."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.gmm.scenarios import Scenarios
from damquake.notices import Notice

PERCENTILES = ("median", "84th", "slip_rate")
"""The percentile axis of the results."""


@dataclass(frozen=True)
class DeterministicSpectra:
    """Earthquakes in the positions that give sites their strongest motion, in order of site."""

    site: Ints
    """[row]: index into the results' sites."""
    case: Ints
    """[row]: index into the results' cases."""
    source: tuple[str, ...]
    """[row]: the name under which the source is reported."""
    rupture: tuple[str, ...]
    """[row]: the source's own name, which differs within a group of alternatives."""
    scenarios: Scenarios
    """[row]: magnitude, distances and geometry."""
    slip_rate_mm_yr: Floats
    """[row]: the slip rate, or NaN if the source states none."""
    epsilon: Floats
    """[row]: standard deviations above the median that the slip rate calls for."""
    on_mapped_surface: Bools
    """[row]: whether the source is a fault or an interface."""
    hanging_wall: Bools
    """[row]: whether the site is on the hanging wall of a crustal rupture."""
    outside_valid_range: Bools
    """[row]: whether the earthquake is beyond the valid range of a GMM that counts."""
    gmm_weights: Floats
    """[row, GMM]: zero for another region's GMM, and for one that the hanging-wall rule drops."""
    ln_median: Floats
    """[row, measure]: the weighted mean of the GMMs' ln medians, of g (PGV of cm/s)."""
    sigma: Floats
    """[row, measure]: the weighted mean of the GMMs' standard deviations, in ln units."""
    gmm_ln_median: Floats
    """[row, GMM, measure]: each GMM's ln median, or NaN for a GMM of another region. The GMM axis
    is empty if only the controlling rows are kept."""
    gmm_sigma: Floats
    """[row, GMM, measure]: each GMM's standard deviation, laid out like gmm_ln_median."""
    estimated_return_period_yr: Floats
    """[row, percentile]: the return period that FERC (2018) Appendix B estimates from the slip
    rate. It is NaN except for a maximum earthquake with a slip rate."""

    @property
    def epsilons(self) -> Floats:
        """[row, percentile]: standard deviations above the median."""
        return np.column_stack([0 * self.epsilon, 0 * self.epsilon + 1, self.epsilon])

    @property
    def motion(self) -> Floats:
        """[row, percentile, measure], in g (PGV in cm/s)."""
        return np.exp(self.ln_median[:, None] + self.epsilons[..., None] * self.sigma[:, None])


@dataclass(frozen=True)
class DeterministicResults:
    """The deterministic analysis of the sources."""

    sites: tuple[str, ...]
    """Site names."""
    imts: tuple[str, ...]
    """The measures."""
    cases: tuple[str, ...]
    """'maximum', then each stated recurrence, such as '200 yr'."""
    percentile: Literal["median", "84th", "slip_rate"]
    """The percentile to design for."""
    gmm_names: tuple[str, ...]
    """The GMMs of every region."""
    spectra: DeterministicSpectra
    """Each source's earthquakes; on a grid of sites, only those that control."""
    controlling: Ints
    """[site, case, percentile, measure]: the row with the largest motion; -1 if there is none."""
    envelope: Floats
    """[site, case, percentile, measure]: that motion, in g (PGV in cm/s); NaN if there is none."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    return_period_yr: Floats | None = None
    """The envelope's return period on the mean hazard curve, in the same shape; NaN beyond it."""
    notices: tuple[Notice, ...] = ()
    """The warnings, with their severities and codes."""
    background_sources: tuple[str, ...] = ()
    """The sources among the spectra that are background seismicity of the national model."""
    searched: bool = False
    """Whether positions were searched for the strongest motion; release 0.1.0 took the closest."""
    row_return_period_yr: Floats | None = None
    """[row, measure]: the return period of each row's design motion on the mean hazard curve."""

    @property
    def percentile_index(self) -> int:
        return PERCENTILES.index(self.percentile)

    @property
    def design_motion(self) -> Floats:
        """[site, measure]: the largest motion of any maximum earthquake, at the percentile."""
        return self.envelope[:, 0, self.percentile_index]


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
    """The slip rate, or None if the source states none."""
    on_mapped_surface: bool
    """Whether the source is a fault or an interface, and not a point, an area or a grid."""
    is_model_background: bool = False
    """Whether the source is background seismicity of a published model."""


@dataclass(frozen=True)
class SourceEarthquakeBatch:
    """Earthquakes near a block of consecutive sites, in one or more positions for each site."""

    first_site: int
    """The block's first site, as an index into the request's."""
    site_count: int
    """How many sites the block has."""
    earthquakes: tuple[SourceEarthquake, ...]
    """The earthquakes that are near the block."""
    earthquake: Ints
    """[row]: index into earthquakes."""
    site: Ints
    """[row]: index within the block."""
    scenarios: Scenarios
    """[row]: the earthquake as the site sees it, with the site's soil."""
    warnings: tuple[str, ...] = ()
    """Sources near the block that give no earthquake, and why."""
    notices: tuple[Notice, ...] = ()
    """The warnings, with their severities and codes."""
