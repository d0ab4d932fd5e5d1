"""Kuehn, Bozorgnia, Campbell and Gregor (2020), NGA-Subduction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import Declaration, Option, Setting, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.subduction import (
    EPISTEMIC_SIGNS,
    LN_10,
    Z_95TH_PERCENTILE,
    require_region,
    soft_rows,
    soil_share,
)
from damquake.gmm.terms import SOIL_N, Runs, Term, floored_at_pga, linear, with_pga
from damquake.imt import PGA

_SETTINGS = ("interface", "slab")
_TABLES = {setting: CoefficientTable(f"kbcg20_{setting}.csv") for setting in _SETTINGS}
_REFERENCE_DEPTH_KM = {"interface": 15.0, "slab": 50.0}
_BREAK_DEPTH_KM = {"interface": 30.0, "slab": 80.0}
_LEVEL_DEPTH_KM = 300.0  # The depth term is constant to rounding long before this.
_MAG_HINGE_WIDTH = 0.1
_ROCK_VS30 = 1100.0

_EPISTEMIC_REGIONS = ("global", "cascadia")
_EPISTEMIC_TABLES = {
    (setting, region): CoefficientTable(f"kbcg20_epistemic_{setting}_{region}.csv")
    for setting in _SETTINGS
    for region in _EPISTEMIC_REGIONS
}


class _Region(NamedTuple):
    columns: str
    """The ending of its coefficients' names."""
    interface_break_mag: float
    slab_break_mag: float


_REGIONS = {
    "global": _Region("global", 7.9, 7.6),
    "alaska_2020": _Region("alaska", 8.6, 7.2),
    "aleutian_2020": _Region("alaska", 8.0, 8.0),
    "cascadia": _Region("cascadia", 8.0, 7.2),
    "central_america_north": _Region("central_america", 7.4, 7.4),
    "central_america_south": _Region("central_america", 7.5, 7.6),
    "japan_pacific": _Region("japan", 8.5, 7.6),
    "japan_philippine": _Region("japan", 7.7, 7.6),
    "new_zealand_north": _Region("new_zealand", 8.3, 7.6),
    "new_zealand_south": _Region("new_zealand", 8.0, 7.6),
    "south_america_north": _Region("south_america", 8.5, 7.3),
    "south_america_south": _Region("south_america", 8.6, 7.2),
    "taiwan": _Region("taiwan", 7.1, 7.7),
}
_BREAK_FALLS_WITH_PERIOD = ("japan", "south_america")
_BACKARC_REGIONS = tuple(
    name
    for name, region in _REGIONS.items()
    if region.columns in ("central_america", "japan", "south_america")
)
_BACKARC_SHARES = {"none": 0.0, "quarter": 0.25, "half": 0.5, "three_quarters": 0.75}


class _Basin(NamedTuple):
    """A region's typical basin depth, as a logistic function of ln Vs30.

    It falls from exp(ln_deepest_m) metres on the softest soil to 10 m on rock.
    """

    input: str
    ln_deepest_m: float
    ln_middle_vs30: float
    width: float

    def ln_depth_ratio(self, scenarios: Scenarios) -> Floats:
        """Ln of the site's depth over the typical one; zero where it is unknown."""
        depth_km = getattr(scenarios, self.input)
        if (depth_km <= 0).any():
            raise InputError(
                f"KBCG20 takes the logarithm of {self.input}, which must be above zero. "
                "Leave it out to use the depth that is typical of the Vs30."
            )
        soft = 1 / (1 + np.exp((np.log(scenarios.vs30) - self.ln_middle_vs30) / self.width))
        ln_typical_m = LN_10 + (self.ln_deepest_m - LN_10) * soft
        return np.where(np.isnan(depth_km), 0.0, np.log(1000 * depth_km) - ln_typical_m)


_BASINS = {
    "cascadia": _Basin("z2p5_km", math.log(4000), math.log(600), 0.27081459),
    "japan": _Basin("z2p5_km", 7.68936854, 6.3091864, 0.75286702),
    "new_zealand": _Basin("z1_km", 6.85978968, 5.74569278, 0.91563524),
    "taiwan": _Basin("z1_km", 6.30560665, 6.11049921, 0.43671102),
}

_BASIN = Option(
    "basin", ("from_depth", "seattle"), "seattle takes that basin's own term, whatever the depth."
)
_BACKARC = Option(
    "backarc_path",
    tuple(_BACKARC_SHARES),
    "The share of every path that lies behind the volcanic arc.",
)
_EPISTEMIC = Option(
    "epistemic",
    tuple(EPISTEMIC_SIGNS),
    "The 5th or 95th percentile of the global or the Cascadia median.",
)


def _declaration(setting: Setting) -> Declaration:
    slab = setting == "slab"
    return Declaration(
        name=f"KBCG20-{setting}",
        release=1,
        citation="Kuehn, Bozorgnia, Campbell and Gregor (2020), PEER report 2020/04",
        setting=setting,
        component="RotD50",
        inputs=("mag", "rrup_km", "ztor_km", "vs30"),
        imts=_TABLES[setting].imts,
        valid_ranges=(
            ValidRange("mag", 5.0, 8.5 if slab else 9.5),
            ValidRange("rrup_km", 10.0, 1000.0),
            ValidRange("ztor_km", 0.0, 200.0 if slab else 50.0),
            ValidRange("vs30", 150.0, 1500.0),
        ),
        options=(
            Option(
                "region",
                tuple(_REGIONS),
                "Cascadia and Japan also read Z2.5; New Zealand and Taiwan, Z1.0. The two ending "
                "in 2020 lack the authors' revision of September 2021.",
            ),
            _BASIN,
            _BACKARC,
            _EPISTEMIC,
        ),
    )


def _add_smooth_hinges(ln_median: Floats, bends: Floats, values: Floats, knees: Floats) -> None:
    """Adds bend times ln(1 + exp(value - knee)), for each measure's bend and knee."""
    runs = Runs(values)
    growth = np.exp(runs.values)
    hinge, hinge_knee = growth, math.nan
    for row, bend, knee in zip(ln_median, bends, knees[:, 0], strict=True):
        if knee != hinge_knee:
            hinge, hinge_knee = np.log(1 + growth * math.exp(-knee)), knee
        row += runs.spread(bend * hinge)


def _add_spreading(ln_median: Floats, c: Coefficients, scenarios: Scenarios) -> None:
    mags = Runs(scenarios.mag)
    above_six = LN_10 * (mags.values - 6)
    for row, nft1, nft2, theta2, theta3 in zip(
        ln_median, c.nft1, c.nft2, c.theta2, c.theta3, strict=True
    ):
        near_field_km = mags.spread(np.exp(LN_10 * nft1 + nft2 * above_six))
        row += (theta2 + theta3 * scenarios.mag) * np.log(scenarios.rrup_km + near_field_km)


def _median_uncertainty(c: Coefficients, scenarios: Scenarios) -> Floats:
    """The epistemic standard deviation of ln median, from the authors' table.

    It is interpolated linearly in magnitude and distance, and is constant beyond the table's edges.
    """
    nodes = np.array([name.split("_") for name in vars(c)], dtype=np.float64)
    mags, distances_km = np.unique(nodes[:, 0]), np.unique(nodes[:, 1])
    grid = np.hstack(list(vars(c).values())).reshape(-1, len(mags), len(distances_km))

    def cell(values: Floats, edges: Floats) -> tuple[np.ndarray, Floats]:
        position = np.interp(values, edges, np.arange(len(edges)))
        first = np.minimum(position.astype(np.int64), len(edges) - 2)
        return first, position - first

    (i, up), (j, out) = cell(scenarios.mag, mags), cell(scenarios.rrup_km, distances_km)
    smaller = grid[:, i, j] * (1 - out) + grid[:, i, j + 1] * out
    larger = grid[:, i + 1, j] * (1 - out) + grid[:, i + 1, j + 1] * out
    return np.asarray(smaller + up * (larger - smaller))


class _KBCG20(GroundMotionModel):
    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        declared, self._region = self.declaration, _REGIONS[self.options["region"]]
        require_region(declared.name, self.options, _BASIN, ("cascadia",))
        require_region(declared.name, self.options, _BACKARC, _BACKARC_REGIONS)
        require_region(declared.name, self.options, _EPISTEMIC, _EPISTEMIC_REGIONS)
        if self._region.columns in _BASINS and self.options["basin"] == "from_depth":
            depth = _BASINS[self._region.columns].input
            self.declaration = replace(declared, inputs=(*declared.inputs, depth))

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        setting, measures = self.declaration.setting, with_pga(imts)
        c, pga = _TABLES[setting].at(measures), measures.index(PGA)
        site_slope, ln_vs30 = self._regional(c, "theta7") + c.k2 * SOIL_N, np.log(scenarios.vs30)
        basin = self._basin_terms(c, scenarios)
        ztor_km = np.minimum(scenarios.ztor_km, _LEVEL_DEPTH_KM)
        ln_median = linear(
            len(scenarios),
            (self._regional(c, "theta1") - site_slope * np.log(c.k1), 1.0),
            (c.theta4, scenarios.mag - 6),
            (c.theta9, ztor_km - _REFERENCE_DEPTH_KM[setting]),
            (site_slope, ln_vs30),
            *self._anelastic_terms(c, scenarios.rrup_km),
            *basin,
        )
        width = _MAG_HINGE_WIDTH
        mag_bends, mag_knees = (c.theta5 - c.theta4) * width, self._break_mags(c) / width
        _add_smooth_hinges(ln_median, mag_bends, scenarios.mag / width, mag_knees)
        _add_smooth_hinges(ln_median, -c.theta9, ztor_km, _BREAK_DEPTH_KM[setting] + c.delta_zb)
        _add_spreading(ln_median, c, scenarios)

        # Rock PGA is the linear PGA computed above, at 1100 m/s and without its basin term.
        ln_rock_pga = ln_median[pga] + site_slope[pga] * (math.log(_ROCK_VS30) - ln_vs30)
        ln_rock_pga -= sum(np.asarray(slope)[pga] * depth for slope, depth in basin)
        share = soil_share(ln_rock_pga)
        for row, soft in soft_rows(c.k2, c.k1, scenarios.vs30):
            ln_median[row] += c.k2[row] * np.log(1 + soft * share)
        motion = GroundMotion(ln_median, np.hypot(c.tau, c.phi), c.tau, c.phi)
        motion = floored_at_pga(motion, imts, up_to_s=0.1)
        if sign := EPISTEMIC_SIGNS[self.options["epistemic"]]:
            table = _EPISTEMIC_TABLES[setting, self.options["region"]]
            shift = sign * Z_95TH_PERCENTILE * _median_uncertainty(table.at(imts), scenarios)
            motion = replace(motion, ln_median=motion.ln_median + shift)
        return motion

    def _regional(self, c: Coefficients, name: str) -> Floats:
        column: Floats = getattr(c, f"{name}_{self._region.columns}")
        return column

    def _break_mags(self, c: Coefficients) -> Floats:
        region, slab = self._region, self.declaration.setting == "slab"
        at_short_periods = region.slab_break_mag if slab else region.interface_break_mag
        return at_short_periods + c.delta_mb * (region.columns in _BREAK_FALLS_WITH_PERIOD)

    def _anelastic_terms(self, c: Coefficients, rrup_km: Floats) -> tuple[Term, ...]:
        share = _BACKARC_SHARES[self.options["backarc_path"]]
        if not share:
            return ((self._regional(c, "theta6"), rrup_km),)
        behind, before = self._regional(c, "theta6x1"), self._regional(c, "theta6x2")
        return (c.theta6xc, 1.0), (share * behind + (1 - share) * before, rrup_km)

    def _basin_terms(self, c: Coefficients, scenarios: Scenarios) -> tuple[Term, ...]:
        if self.options["basin"] == "seattle":
            return ((c.seattle, 1.0),)
        if self._region.columns not in _BASINS:
            return ()
        ln_ratio = _BASINS[self._region.columns].ln_depth_ratio(scenarios)
        return (self._regional(c, "theta11"), 1.0), (self._regional(c, "theta12"), ln_ratio)


class KBCG20Interface(_KBCG20):
    declaration = _declaration("interface")


class KBCG20Slab(_KBCG20):
    declaration = _declaration("slab")


MODELS = (KBCG20Interface, KBCG20Slab)
