"""Results of the study's scenario_spectra section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ScenarioSpectraResults:
    """Conditional mean, scaled median and design spectra."""
