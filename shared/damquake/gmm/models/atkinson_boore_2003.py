"""Atkinson and Boore (2003), with the erratum of 2008."""

from collections.abc import Iterator, Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import Declaration, Option, Setting, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.subduction import LN_10, LN_GAL_PER_G
from damquake.gmm.terms import Term, linear, periods_s, ramp
from damquake.imt import PGA

_TABLES = {name: CoefficientTable(f"ab03_{name}.csv") for name in ("interface", "slab")}
_SATURATION_MAG = {"interface": 8.5, "slab": 8.0}
_DEEPEST_KM = 100.0

# The interface data at 2.5 and 5 Hz were partly swapped; the erratum mixes the two equations.
_SWAPPED = {"SA(0.2)": "SA(0.4)", "SA(0.4)": "SA(0.2)"}
_SWAPPED_SHARE = 0.667

_REGION = Option("region", ("global", "cascadia", "japan"), "The constant c1 of Table 3.")
_ERRATUM = Option(
    "erratum", ("applied", "ignored"), "The 2008 correction of the medians at 0.2 and 0.4 s."
)


def _declaration(setting: Setting) -> Declaration:
    return Declaration(
        name=f"AB03-{setting}",
        release=1,
        citation="Atkinson and Boore (2003), Bull. Seismol. Soc. Am. 93(4), 1703-1729; "
        "erratum (2008), 98(5), 2567-2569",
        setting=setting,
        component="random horizontal",
        inputs=("mag", "rrup_km", "zhyp_km", "vs30"),
        imts=_TABLES[setting].imts,
        valid_ranges=(
            ValidRange("mag", 6.0 if setting == "slab" else 5.5, _SATURATION_MAG[setting]),
            ValidRange("rrup_km", 0.0, 300.0),
            ValidRange("zhyp_km", 0.0, _DEEPEST_KM),
        ),
        options=(_REGION,) if setting == "slab" else (_REGION, _ERRATUM),
    )


def _soil_terms(
    c: Coefficients, imts: Sequence[str], vs30: Floats, rock_pga_gal: Floats
) -> Iterator[Term]:
    """The amplification of NEHRP classes C, D and E relative to class B.

    As rock PGA rises from 100 to 500 cm/s2, it fades to nothing at 2 Hz and above. At 1 Hz and
    below it is unaffected.
    """
    removable = ramp(1 / np.maximum(periods_s(imts), 0.5), 1.0, 2.0)
    strong = ramp(rock_pga_gal, 100.0, 500.0)
    for amplification, in_class in (
        (c.c5, (vs30 > 360) & (vs30 <= 760)),
        (c.c6, (vs30 >= 180) & (vs30 <= 360)),
        (c.c7, vs30 < 180),
    ):
        if in_class.any():
            yield LN_10 * amplification, in_class
            yield -LN_10 * amplification * removable, in_class * strong


class _AB03(GroundMotionModel):
    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        setting, count = self.declaration.setting, len(scenarios)
        mag = np.minimum(scenarios.mag, _SATURATION_MAG[setting])
        depth_km = np.minimum(scenarios.zhyp_km, _DEEPEST_KM)
        near_field_km = 0.00724 * np.exp(LN_10 * 0.507 * mag)
        distance_km = np.sqrt(scenarios.rrup_km**2 + near_field_km**2)
        log_spreading = 0.301 - 0.01 * mag if setting == "slab" else 1.2 - 0.18 * mag
        spreading = np.exp(LN_10 * log_spreading) * np.log(distance_km)

        def rock_terms(c: Coefficients) -> tuple[Term, ...]:
            return (
                (LN_10 * getattr(c, f"c1_{self.options['region']}"), 1.0),
                (LN_10 * c.c2, mag),
                (LN_10 * c.c3, depth_km),
                (LN_10 * c.c4, distance_km),
                (-1.0, spreading),
            )

        table = _TABLES[setting]
        rock_pga_gal = np.exp(linear(count, *rock_terms(table.at([PGA])))[0])
        c = self._median_coefficients(imts)
        soil_terms = _soil_terms(c, imts, scenarios.vs30, rock_pga_gal)
        ln_median = linear(count, *rock_terms(c), *soil_terms, (-1.0, LN_GAL_PER_G))
        spread = table.at(imts)
        return GroundMotion(ln_median, LN_10 * spread.sigma, LN_10 * spread.tau, LN_10 * spread.phi)

    def _median_coefficients(self, imts: Sequence[str]) -> Coefficients:
        table = _TABLES[self.declaration.setting]
        own = table.at(imts)
        if self.options.get("erratum") != "applied":
            return own
        # The equation is linear in its coefficients, so mixing them mixes the medians.
        swapped = vars(table.at([_SWAPPED.get(imt, imt) for imt in imts]))
        return Coefficients(
            {name: c + _SWAPPED_SHARE * (swapped[name] - c) for name, c in vars(own).items()}
        )


class AB03Interface(_AB03):
    declaration = _declaration("interface")


class AB03Slab(_AB03):
    declaration = _declaration("slab")


MODELS = (AB03Interface, AB03Slab)
