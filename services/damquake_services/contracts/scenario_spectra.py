"""The calls behind the study's scenario_spectra section."""

from typing import Protocol


class ScenarioSpectraCalls(Protocol):
    """Conditional mean, scaled median and design spectra."""
