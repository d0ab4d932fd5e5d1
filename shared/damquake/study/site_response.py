"""The response of a soil profile, and hazard at its surface."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from damquake.analyses.simulation.schema import (
    PointSourceModel,
    Rising,
    SimulatedEarthquake,
    SimulationSection,
)
from damquake.errors import InputError
from damquake.imt import period_s
from damquake.schema.base import Section
from damquake.schema.uncertain import within
from damquake.study.soil_profile import SoilProfile

ROCK_RESULTS = ("hazard", "deaggregation", "scenario_spectra", "deterministic")
"""The analyses whose ground motion stays that of the rock when a study has a soil profile."""

_ROCK_PGA_G = (0.001, 0.01, 0.03, 0.06, 0.1, 0.15, 0.22, 0.33, 0.5, 0.7, 1.0, 1.5, 2.2, 3.0)
_MOST_WORK = 150_000

SoilSigma = Annotated[float, within(0, 1)]


class ControlEarthquake(SimulatedEarthquake):
    """Gives the rock motion its spectral shape and duration. Take it from the deaggregation."""

    model: PointSourceModel
    """The stochastic model; at the least, {region: western}."""

    def simulation(self, imts: Sequence[str]) -> SimulationSection:
        """The simulation that gives its motion at some measures."""
        periods = sorted({period for imt in imts if (period := period_s(imt))}) or [1.0]
        if periods[0] < 0.01 or periods[-1] > 10 or len(periods) > 100:
            raise InputError(
                "a site response takes up to 100 periods, from 0.01 to 10 s. Remove the others.",
                key="hazard.imts",
            )
        scenario = SimulatedEarthquake(mag=self.mag, rrup_km=self.rrup_km)
        return SimulationSection(model=self.model, periods_s=tuple(periods), scenarios=(scenario,))


class ProfileRandomisation(Section):
    """Lognormal variations of the profile, whose medians are the values given."""

    profiles: Annotated[int, Field(ge=5, le=500)] = 30
    """How many to analyse."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    """Seeds them."""
    sigma_ln_vs: SoilSigma = 0.25
    """Of each layer's velocity. The half-space does not vary."""
    correlation: Literal["A", "B", "C", "D"] = "C"
    """Toro's correlation of layers, for a Vs30 above 750, 360 or 180 m/s, or below that."""
    sigma_ln_depth: SoilSigma = 0.0
    """Of the depth to the half-space; all layers stretch alike."""
    sigma_ln_strain: SoilSigma = 0.3
    """Of a shift of each layer's curves along the strain axis."""
    sigma_ln_damping: Annotated[float, within(0, 0.6)] = 0.3
    """Of each layer's small-strain damping."""


class SiteResponseSection(Section):
    """The response of a soil profile, and hazard at its surface."""

    profile: SoilProfile
    """The soil, at every site of the study."""
    earthquake: ControlEarthquake
    """The rock motion, which is scaled to each level."""
    method: Literal["equivalent_linear", "linear"] = "equivalent_linear"
    """Whether modulus and damping follow the strain, or keep their small-strain values."""
    rock_pga_g: Annotated[
        tuple[Annotated[float, within(1e-4, 10, "g")], ...],
        Field(min_length=2, max_length=60),
        Rising,
    ] = _ROCK_PGA_G
    """The levels to analyse; unless given, 14 from 0.001 to 3 g."""
    randomisation: ProfileRandomisation | None = None
    """Write {} for the defaults. Without it, only the profile as given is analysed."""
    strain_ratio: Annotated[float, within(0.3, 1)] = 0.65
    """Effective over peak strain."""
    strain_limit_percent: Annotated[float, within(0.001, 3, "percent")] | None = None
    """Peak strain up to which the method is trusted; unless given, 0.4, or 0.1 if linear."""
    added_sigma_ln: SoilSigma = 0.0
    """Scatter that the profiles do not show, such as that between records; joins in quadrature."""
    least_amplification: Annotated[float, within(0.05, 2)] | None = None
    """A floor on the median, against the method's overdamping at large strain; often 0.5."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        profiles = self.randomisation.profiles if self.randomisation else 1
        sublayers = sum(layer.sublayers for layer in self.profile.layers)
        if profiles * len(self.rock_pga_g) * sublayers > _MOST_WORK:
            raise ValueError(
                f"{profiles} profiles, {len(self.rock_pga_g)} levels and {sublayers} sublayers "
                f"multiply to more than {_MOST_WORK:,}. Ask for fewer profiles or levels."
            )
        return self

    @property
    def is_linear(self) -> bool:
        return self.method == "linear" or all(e.curves == "linear" for e in self.profile.layers)

    @property
    def trusted_strain_percent(self) -> float:
        return self.strain_limit_percent or (0.1 if self.is_linear else 0.4)
