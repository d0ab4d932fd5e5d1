"""Conditional mean, scaled median and design spectra."""

from damquake.study.base import Section


class ScenarioSpectraSection(Section):
    """Conditional mean, scaled median and design spectra."""
