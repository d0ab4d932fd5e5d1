"""Conditional mean, scaled median and design spectra."""

from collections.abc import Sequence
from dataclasses import dataclass

from damquake.arrays import Floats
from damquake.gmm.scenarios import Scenarios
from damquake.model.target import TargetKind, TargetSpectrum
from damquake.notices import Notice, gravest_first, messages, with_plain_warnings

TARGET_KINDS: dict[str, TargetKind] = {
    "CMS": "cms",
    "Exact CMS": "cms",
    "Scaled median": "scaled_median",
    "Design": "design",
}
"""By the title with which a target's name starts."""


def target_name(title: str, conditioning_period_s: float, years: str) -> str:
    at = f"{conditioning_period_s:g} s" if conditioning_period_s else "PGA"
    return f"{title} {at} {years} yr"


@dataclass(frozen=True)
class ScenarioSpectrum:
    """The spectra that touch one UHS at one period. Arrays are [period]."""

    site: str
    """The site's name."""
    return_period_yr: float
    """The UHS's return period."""
    conditioning_period_s: float
    """Where the spectra touch it; zero is PGA."""
    source: str
    """The source of the model's rupture that the earthquake is based on."""
    region: str
    """The tectonic region, whose GMMs give the median and sigma."""
    earthquake: Scenarios
    """The controlling earthquake, in one row."""
    epsilon: float
    """Standard deviations from its median up to the UHS, at the conditioning period."""
    period_s: Floats
    """Rising periods; zero is PGA."""
    uhs_g: Floats
    """The mean UHS."""
    median_g: Floats
    """The earthquake's median: the weighted geometric mean over the GMMs."""
    sigma: Floats
    """Its standard deviation: the weighted mean over the GMMs."""
    correlation: Floats
    """Of epsilon with that at the conditioning period."""
    scaled_median_g: Floats
    """The median's shape, scaled to the UHS."""
    cms_g: Floats
    """The earthquake's conditional mean spectrum."""
    cms_sigma: Floats
    """Standard deviation of ln Sa about it."""
    design_g: Floats
    """The CMS, broadened so that those of all conditioning periods cover the UHS."""
    exact_cms_g: Floats
    """The conditional mean over all scenarios and GMMs; NaN if none can give the level."""
    exact_sigma: Floats
    """Standard deviation of ln Sa about it."""
    exact_mag: float
    """Mean magnitude of the scenarios, as the exact spectrum weighs them."""
    exact_rrup_km: float
    """Their mean distance."""

    def targets(self) -> list[TargetSpectrum]:
        years, period = self.return_period_yr, self.conditioning_period_s
        own = float(self.earthquake.mag[0]), float(self.earthquake.rrup_km[0])
        spectra = [
            ("CMS", self.cms_g, own),
            ("Exact CMS", self.exact_cms_g, (self.exact_mag, self.exact_rrup_km)),
            ("Scaled median", self.scaled_median_g, own),
            ("Design", self.design_g, own),
        ]
        return [
            TargetSpectrum(
                TARGET_KINDS[title],
                target_name(title, period, f"{years:g}"),
                self.site,
                self.period_s,
                g,
                years,
                period,
                *size,
            )
            for title, g, size in spectra
            if (g > 0).all()
        ]


@dataclass(frozen=True)
class ScenarioSpectraResults:
    """Conditional mean, scaled median and design spectra."""

    spectra: tuple[ScenarioSpectrum, ...]
    """By site, then return period, then conditioning period."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The warnings, with their severities and codes."""

    def targets(self) -> list[TargetSpectrum]:
        return [target for spectrum in self.spectra for target in spectrum.targets()]


def join_sites(parts: Sequence[ScenarioSpectraResults]) -> ScenarioSpectraResults:
    spectra = tuple(spectrum for part in parts for spectrum in part.spectra)
    notices = gravest_first(
        notice for part in parts for notice in with_plain_warnings(part.notices, part.warnings)
    )
    return ScenarioSpectraResults(spectra, messages(notices), notices)
