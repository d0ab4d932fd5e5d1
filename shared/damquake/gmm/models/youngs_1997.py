"""Youngs, Chiou, Silva and Humphrey (1997): separate relations for rock and deep soil."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from damquake.gmm.coefficients import CoefficientTable
from damquake.gmm.declaration import Declaration, Option, Setting, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import Term, linear

_ROCK_VS30 = 760.0
_SIGMA_LEVELS_OFF_MAG = 8.0


@dataclass(frozen=True)
class _Relation:
    """The relation for rock or for soil, from Table 2. H is the hypocentre's depth in km.

    ln SA = constant + per_mag M + c1 + c2 (10 - M)^3 + per_depth_km H + slab (for slab events)
            + c3 ln(Rrup + near_field_km exp(near_field_per_mag M))
    """

    constant: float
    per_mag: float
    near_field_km: float
    near_field_per_mag: float
    per_depth_km: float
    slab: float
    table: CoefficientTable

    def terms(self, scenarios: Scenarios, imts: Sequence[str], *, slab: bool) -> tuple[Term, ...]:
        c, mag = self.table.at(imts), scenarios.mag
        distance_km = scenarios.rrup_km + self.near_field_km * np.exp(self.near_field_per_mag * mag)
        below_ten = 10 - mag
        return (
            (self.constant + self.slab * slab + c.c1, 1.0),
            (1.0, self.per_mag * mag + self.per_depth_km * scenarios.zhyp_km),
            (c.c2, below_ten * below_ten * below_ten),
            (c.c3, np.log(distance_km)),
        )


_ROCK = _Relation(
    0.2418, 1.414, 1.7818, 0.554, 0.00607, 0.3846, CoefficientTable("youngs97_rock.csv")
)
_SOIL = _Relation(
    -0.6687, 1.438, 1.097, 0.617, 0.00648, 0.3643, CoefficientTable("youngs97_soil.csv")
)


def _declaration(setting: Setting) -> Declaration:
    return Declaration(
        name=f"Youngs97-{setting}",
        release=1,
        citation="Youngs, Chiou, Silva and Humphrey (1997), Seismol. Res. Lett. 68(1), 58-73",
        setting=setting,
        component="geometric mean",
        inputs=("mag", "rrup_km", "zhyp_km", "vs30"),
        imts=_ROCK.table.imts,
        valid_ranges=(
            ValidRange("mag", 5.0, 8.2),
            ValidRange("rrup_km", 10.0, 500.0),
            ValidRange("zhyp_km", 0.0, 229.0 if setting == "slab" else 50.0),
        ),
        options=(
            Option(
                "site_class",
                ("from_vs30", "rock", "soil"),
                "from_vs30 takes rock from 760 m/s and deep soil below. Soil alone reaches 4 s.",
            ),
        ),
    )


class _Youngs97(GroundMotionModel):
    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        if self.options["site_class"] == "soil":
            self.declaration = replace(self.declaration, imts=_SOIL.table.imts)

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        slab, site_class = self.declaration.setting == "slab", self.options["site_class"]
        on_rock = scenarios.vs30 >= _ROCK_VS30
        if site_class != "from_vs30":
            on_rock = np.array([site_class == "rock"])
        terms: list[Term] = [
            (coefficient, np.multiply(predictor, applies))
            for relation, applies in ((_ROCK, on_rock), (_SOIL, ~on_rock))
            if applies.any()
            for coefficient, predictor in relation.terms(scenarios, imts, slab=slab)
        ]
        # Table 2 gives rock and soil the same sigma.
        c, count = _SOIL.table.at(imts), len(scenarios)
        sigma = linear(count, (c.c4, 1.0), (c.c5, np.minimum(scenarios.mag, _SIGMA_LEVELS_OFF_MAG)))
        return GroundMotion(linear(count, *terms), sigma)


class Youngs97Interface(_Youngs97):
    declaration = _declaration("interface")


class Youngs97Slab(_Youngs97):
    declaration = _declaration("slab")


MODELS = (Youngs97Interface, Youngs97Slab)
