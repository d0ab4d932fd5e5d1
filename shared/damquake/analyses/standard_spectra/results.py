"""USACE standard spectra."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from damquake.arrays import Floats
from damquake.model.target import TargetSpectrum

SiteClass = Literal["A", "B", "C", "D", "E"]


@dataclass(frozen=True)
class StandardSpectrum:
    """The horizontal and vertical standard spectra for one pair of Ss and S1, at one damping."""

    site_class: SiteClass
    """The NEHRP site class."""
    damping_percent: float
    """Percent of critical damping."""
    distance_km: float
    """Distance to the source, which sets the vertical factor."""
    ss_g: float
    """Spectral acceleration at 0.2 s on firm rock, 5% damping."""
    s1_g: float
    """Spectral acceleration at 1 s on firm rock, 5% damping."""
    fa: float
    """The site coefficient at short periods."""
    fv: float
    """The site coefficient at 1 s."""
    bs: float
    """The damping coefficient at short periods."""
    b1: float
    """The damping coefficient at 1 s."""
    vertical_factor: float
    """The ratio of vertical to horizontal acceleration at short periods."""
    t0_s: float
    """Where the plateau starts."""
    ts_s: float
    """Where the horizontal plateau ends."""
    tsv_s: float
    """Where the vertical plateau ends."""
    epga_g: float
    """Effective peak ground acceleration."""
    period_s: Floats
    """Periods."""
    horizontal_g: Floats
    """Horizontal spectral acceleration at each period."""
    vertical_g: Floats
    """Vertical spectral acceleration at each period."""
    site: str = ""
    """The site's name."""
    return_period_yr: float | None = None
    """The return period of Ss and S1, where known."""


@dataclass(frozen=True)
class StandardSpectraResults:
    """USACE standard spectra."""

    spectra: tuple[StandardSpectrum, ...]
    """The spectra, ordered by site, then return period, then damping."""
    origin: str
    """Where Ss and S1 come from."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""

    def targets(self) -> Iterator[TargetSpectrum]:
        """The horizontal spectra, as targets for time histories."""
        for spectrum in self.spectra:
            years = spectrum.return_period_yr
            name = "Standard" if years is None else f"Standard {years:g} yr"
            yield TargetSpectrum(
                "standard", name, spectrum.site, spectrum.period_s, spectrum.horizontal_g, years
            )


def joined(by_site: Sequence[StandardSpectraResults]) -> StandardSpectraResults:
    """The results of several sites as one, with each warning once."""
    spectra = tuple(spectrum for results in by_site for spectrum in results.spectra)
    warnings = dict.fromkeys(warning for results in by_site for warning in results.warnings)
    return StandardSpectraResults(spectra, by_site[0].origin, tuple(warnings))
