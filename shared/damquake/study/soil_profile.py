"""Horizontal layers of soil on an elastic half-space."""

import itertools
import math
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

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
"""Our names for pystrata's."""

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
    """For darendeli, in percent."""
    ocr: Annotated[float, within(1, 50)] | None = None
    """For darendeli: the overconsolidation ratio, 1 unless given."""
    uniformity_coefficient: Annotated[float, within(1, 300)] | None = None
    """For menq."""
    d50_mm: Annotated[float, within(0.05, 100, "mm")] | None = None
    """For menq: the median grain size."""
    damping_percent: DampingPercent | None = None
    """For linear."""
    own_curves: OwnSoilCurves | None = None
    """For own."""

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

    file_reader: ClassVar[str] = "damquake.formats.attachments.soil_profile:attach"

    layers: Annotated[tuple[SoilLayer, ...], Field(min_length=1)]
    """From the surface down."""
    half_space: HalfSpace
    """The rock below."""
    water_table_m: NonNegative | None = None
    """Depth of the water table, which darendeli and menq need; below the layers, if dry."""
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
        left_m, time_s = 30.0, 0.0
        for layer in self.layers:
            part_m = min(layer.thickness_m, left_m)
            left_m, time_s = left_m - part_m, time_s + part_m / layer.vs_m_s
        return 30.0 / (time_s + left_m / self.half_space.vs_m_s)
