"""Results of the study's scenario_spectra section."""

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
"""The kind of each target, by the title with which its name starts."""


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
    """The period at which the spectra touch the UHS; zero is PGA."""
    source: str
    """The source of the model's rupture that the earthquake is based on."""
    region: str
    """The tectonic region, whose GMMs give the median and sigma."""
    earthquake: Scenarios
    """The controlling earthquake, in one row."""
    epsilon: float
    """Standard deviations from the earthquake's median to the UHS, at the conditioning period."""
    period_s: Floats
    """Rising periods; zero is PGA."""
    uhs_g: Floats
    """The mean UHS."""
    median_g: Floats
    """The earthquake's median: the weighted geometric mean over the GMMs."""
    sigma: Floats
    """The standard deviation of ln Sa: the weighted mean over the GMMs."""
    correlation: Floats
    """The correlation of epsilon with the epsilon at the conditioning period."""
    scaled_median_g: Floats
    """The median's shape, scaled to the UHS."""
    cms_g: Floats
    """The earthquake's conditional mean spectrum."""
    cms_sigma: Floats
    """Standard deviation of ln Sa about the CMS."""
    design_g: Floats
    """The CMS, broadened so that those of all conditioning periods cover the UHS."""
    exact_cms_g: Floats
    """The conditional mean over all scenarios and GMMs; NaN if none can give the level."""
    exact_sigma: Floats
    """Standard deviation of ln Sa about the exact CMS."""
    exact_mag: float
    """Mean magnitude of the scenarios, with the weights of the exact CMS."""
    exact_rrup_km: float
    """Mean Rrup of the scenarios, with the same weights."""

    def targets(self) -> list[TargetSpectrum]:
        years, period = self.return_period_yr, self.conditioning_period_s
        controlling = float(self.earthquake.mag[0]), float(self.earthquake.rrup_km[0])
        spectra = [
            ("CMS", self.cms_g, controlling),
            ("Exact CMS", self.exact_cms_g, (self.exact_mag, self.exact_rrup_km)),
            ("Scaled median", self.scaled_median_g, controlling),
            ("Design", self.design_g, controlling),
        ]
        return [
            TargetSpectrum(
                TARGET_KINDS[title],
                target_name(title, period, f"{years:g}"),
                self.site,
                self.period_s,
                sa_g,
                years,
                period,
                *mag_and_rrup,
            )
            for title, sa_g, mag_and_rrup in spectra
            if (sa_g > 0).all()
        ]


@dataclass(frozen=True)
class ScenarioSpectraResults:
    """Conditional mean, scaled median and design spectra."""

    spectra: tuple[ScenarioSpectrum, ...]
    """Ordered by site, then return period, then conditioning period."""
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
