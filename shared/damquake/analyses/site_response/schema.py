"""The keys of the site_response section: a soil profile, and how it is analysed."""

import itertools
import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from damquake.analyses.simulation.schema import (
    PointSourceModel,
    Rising,
    SimulatedEarthquake,
    SimulationSection,
)
from damquake.errors import InputError
from damquake.imt import period_s
from damquake.schema.base import FromFile, NonNegative, Positive, Section
from damquake.schema.uncertain import among, within

PUBLISHED_CURVES = {
    "seed_idriss_sand": "Seed & Idriss, Sand Mean",
    "idriss_sand": "Idriss (1990), Sand",
    "idriss_clay": "Idriss (1990), Clay",
    **{
        f"vucetic_dobry_pi_{pi}": f"Vucetic & Dobry (91), PI={pi}"
        for pi in (0, 15, 30, 50, 100, 200)
    },
    **{
        f"epri_{top}_{base}_ft": f"EPRI (93), {top}-{base} ft"
        for top, base in itertools.pairwise((0, 20, 50, 120, 250, 500, 1000))
    },
    "peninsular_0_50_ft": "Peninsular Range, Cohesionless 0-50 ft",
    "peninsular_50_500_ft": "Peninsular Range, Cohesionless 50-500 ft",
}
"""The published pairs of curves: from their name in a study to their name in pystrata."""

_PARAMETERS = {
    "darendeli": ("plasticity_index", "ocr"),
    "menq": ("uniformity_coefficient", "d50_mm"),
    "linear": ("damping_percent",),
    "own": ("own_curves",),
}
_MOST_SUBLAYERS = 300
# A sublayer is at most a quarter of a wavelength thick at this frequency.
_RESOLVED_HZ = 25.0

ShearVelocity = Annotated[float, within(40, 4000, "m/s")]
UnitWeight = Annotated[float, within(10, 32, "kN/m3")]
DampingPercent = Annotated[float, within(0, 35, "percent")]


class OwnSoilCurves(Section):
    """Curves from the project's own tests; linear in ln strain between their points."""

    strain_percent: Annotated[tuple[Positive, ...], Field(min_length=2, max_length=200)]
    """Rising shear strains."""
    modulus_ratio: tuple[Annotated[float, Field(gt=0, le=1)], ...]
    """G / Gmax at each strain."""
    damping_percent: tuple[DampingPercent, ...]
    """Damping at each strain."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.strain_percent) == len(self.modulus_ratio) == len(self.damping_percent):
            raise ValueError("give one modulus_ratio and one damping_percent for each strain.")
        if any(lower >= upper for lower, upper in itertools.pairwise(self.strain_percent)):
            raise ValueError("list the strains from lowest to highest, each once.")
        if any(first < second for first, second in itertools.pairwise(self.modulus_ratio)):
            raise ValueError("modulus_ratio rises with strain. Check its order.")
        if 0 < max(self.damping_percent) < 0.5:
            raise ValueError("the damping never reaches 0.5%. Give percentages, not fractions.")
        return self


class SoilLayer(Section):
    """One layer."""

    name: str = ""
    """Its name in the report."""
    thickness_m: Annotated[float, within(0.05, 2000, "m")]
    """Its thickness; the analysis divides it further."""
    vs_m_s: ShearVelocity
    """Small-strain shear-wave velocity."""
    unit_weight_kn_m3: UnitWeight
    """Total unit weight."""
    curves: Annotated[str, among((*_PARAMETERS, *PUBLISHED_CURVES))]
    """Modulus reduction and damping: darendeli, menq, linear, own, or a published pair."""
    plasticity_index: Annotated[float, within(0, 200)] | None = None
    """The plasticity index in percent, for darendeli curves."""
    ocr: Annotated[float, within(1, 50)] | None = None
    """The overconsolidation ratio, for darendeli curves. The default is 1."""
    uniformity_coefficient: Annotated[float, within(1, 300)] | None = None
    """The uniformity coefficient D60 / D10, for menq curves."""
    d50_mm: Annotated[float, within(0.05, 100, "mm")] | None = None
    """The median grain size, for menq curves."""
    damping_percent: DampingPercent | None = None
    """The damping of a linear layer."""
    own_curves: OwnSoilCurves | None = None
    """The table of modulus ratio and damping, for own curves."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for curves, keys in _PARAMETERS.items():
            for key in keys:
                is_given = getattr(self, key) is not None
                if is_given and curves != self.curves:
                    raise ValueError(
                        f"{key} has no effect on {self.curves}, only on {curves}. Remove it."
                    )
                if not is_given and curves == self.curves and key != "ocr":
                    raise ValueError(f"curves: {curves} needs {key}. Add it.")
        return self

    @property
    def sublayers(self) -> int:
        return math.ceil(self.thickness_m / (self.vs_m_s / (4 * _RESOLVED_HZ)))


class HalfSpace(Section):
    """The rock below the layers. The rock hazard is for its outcrop."""

    vs_m_s: ShearVelocity
    """Shear-wave velocity."""
    unit_weight_kn_m3: UnitWeight = 22.0
    """Total unit weight."""
    damping_percent: DampingPercent = 1.0
    """Damping."""


class SoilProfile(FromFile):
    """Layers on rock. Its file is a table with a row for each layer."""

    file_reader: ClassVar[str] = "damquake.analyses.site_response.inputs:attach"

    layers: Annotated[tuple[SoilLayer, ...], Field(min_length=1)]
    """The layers, from the surface down."""
    half_space: HalfSpace
    """The rock below."""
    water_table_m: NonNegative | None = None
    """Depth of the water table, for darendeli and menq. For dry soil, put it below the layers."""
    k0: Annotated[float, within(0.2, 3)] = 0.5
    """Horizontal over vertical effective stress, for darendeli and menq."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        by_stress = any(layer.curves in ("darendeli", "menq") for layer in self.layers)
        if by_stress and self.water_table_m is None:
            raise ValueError("darendeli and menq depend on effective stress. Add water_table_m.")
        if (count := sum(layer.sublayers for layer in self.layers)) > _MOST_SUBLAYERS:
            raise ValueError(
                f"the profile needs {count} sublayers, and the limit is {_MOST_SUBLAYERS}. Merge "
                "thin layers, or put the half-space higher."
            )
        return self

    @property
    def period_s(self) -> float:
        """Four times the travel time through the layers."""
        return 4 * sum(layer.thickness_m / layer.vs_m_s for layer in self.layers)

    @property
    def vs30(self) -> float:
        """30 m over the travel time through the top 30 m, which may reach into the half-space."""
        left_m, time_s = 30.0, 0.0
        for layer in self.layers:
            part_m = min(layer.thickness_m, left_m)
            left_m, time_s = left_m - part_m, time_s + part_m / layer.vs_m_s
        return 30.0 / (time_s + left_m / self.half_space.vs_m_s)


ROCK_RESULTS = ("hazard", "deaggregation", "scenario_spectra", "deterministic")
"""The analyses whose ground motion stays that of the rock when a study has a soil profile."""

_ROCK_PGA_G = (0.001, 0.01, 0.03, 0.06, 0.1, 0.15, 0.22, 0.33, 0.5, 0.7, 1.0, 1.5, 2.2, 3.0)
# The largest product of profiles, levels and sublayers. It bounds the running time.
_MOST_WORK = 150_000

SoilSigma = Annotated[float, within(0, 1)]


class ControlEarthquake(SimulatedEarthquake):
    """Gives the rock motion its spectral shape and duration. Take it from the deaggregation."""

    model: PointSourceModel
    """The stochastic model. It needs at least a region, as in {region: western}."""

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
    """The number of profiles to analyse."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    """The random seed for drawing them."""
    sigma_ln_vs: SoilSigma = 0.25
    """The standard deviation of each layer's ln velocity. The half-space does not vary."""
    correlation: Literal["A", "B", "C", "D"] = "C"
    """Toro's class for the correlation of layers: Vs30 above 750, 360 or 180 m/s, or below 180."""
    sigma_ln_depth: SoilSigma = 0.0
    """The standard deviation of the ln depth to the half-space. All layers stretch alike."""
    sigma_ln_strain: SoilSigma = 0.3
    """The standard deviation of a shift of each layer's curves along the ln strain axis."""
    sigma_ln_damping: Annotated[float, within(0, 0.6)] = 0.3
    """The standard deviation of each layer's ln small-strain damping."""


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
    """The levels of rock PGA to analyse. The default is 14 levels from 0.001 to 3 g."""
    randomisation: ProfileRandomisation | None = None
    """Write {} for the defaults. Without it, only the profile as given is analysed."""
    strain_ratio: Annotated[float, within(0.3, 1)] = 0.65
    """The ratio of the effective strain to the peak strain."""
    strain_limit_percent: Annotated[float, within(0.001, 3, "percent")] | None = None
    """The peak strain up to which the method is trusted. The default is 0.4, or 0.1 if linear."""
    added_sigma_ln: SoilSigma = 0.0
    """Scatter that the profiles do not show, such as that between records. The variances add."""
    least_amplification: Annotated[float, within(0.05, 2)] | None = None
    """A floor on the median amplification, often 0.5, as the method overdamps large strains."""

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
        return self.method == "linear" or all(
            layer.curves == "linear" for layer in self.profile.layers
        )

    @property
    def trusted_strain_percent(self) -> float:
        return self.strain_limit_percent or (0.1 if self.is_linear else 0.4)
