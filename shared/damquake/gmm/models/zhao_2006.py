"""Zhao et al. (2006), for interface and slab events, with its magnitude-squared correction."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.gmm import usgs_subduction as usgs
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import Declaration, Option, Setting, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.models.abrahamson_gregor_addo_2016 import BCHydro16Interface, BCHydro16Slab
from damquake.gmm.models.atkinson_macias_2009 import AM09
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.subduction import LN_GAL_PER_G
from damquake.gmm.terms import Runs, Term, linear

_TABLES = {name: CoefficientTable(f"zhao06_{name}.csv") for name in ("interface", "slab")}
_DEPTH_TERM_KM = (15.0, 125.0)
_NEAREST_KM = 0.1  # The slab's term in ln distance has no value at zero.

_USGS_NEAREST_KM = 1.0
_USGS_INTERFACE_DEPTH_KM = 20.0
_USGS_GAPS = ("SA(0.02)", "SA(0.03)", "SA(0.075)", "SA(0.75)")
_LONGEST = "SA(5.0)"
_USGS_EXTRAPOLATED = ("SA(7.5)", "SA(10.0)")


def _declaration(setting: Setting) -> Declaration:
    slab = setting == "slab"
    return Declaration(
        name=f"Zhao06-{setting}",
        release=1,
        citation="Zhao et al. (2006), Bull. Seismol. Soc. Am. 96(3), 898-913",
        setting=setting,
        component="geometric mean",
        inputs=("mag", "rrup_km", "zhyp_km", "vs30"),
        imts=_TABLES[setting].imts,
        valid_ranges=(
            ValidRange("mag", 5.0, 8.3),
            ValidRange("rrup_km", 15.0 if slab else 0.0, 300.0),
            ValidRange("zhyp_km", 0.0, 162.0 if slab else 50.0),
        ),
        options=(
            Option(
                "region",
                ("japan", "cascadia"),
                "cascadia applies the site factors of Canada's 2015 hazard maps.",
            ),
            Option(
                "convention",
                ("paper", "usgs"),
                "usgs follows nshmp-haz: three site classes, a depth of 20 km (interface) or Ztor "
                "(slab), its interface sigma, its periods, and its extrapolation to 7.5 and 10 s.",
            ),
            usgs.BASIN_OPTION,
        ),
    )


def _site_terms(c: Coefficients, vs30: Floats) -> tuple[Term, ...]:
    """The terms for the site classes of Table 2: hard rock, then classes I to IV."""
    return (
        (c.ch, vs30 > 1100),
        (c.c1, (vs30 > 600) & (vs30 <= 1100)),
        (c.c2, (vs30 > 300) & (vs30 <= 600)),
        (c.c3, (vs30 > 200) & (vs30 <= 300)),
        (c.c4, vs30 <= 200),
    )


def _usgs_site_terms(c: Coefficients, vs30: Floats) -> tuple[Term, ...]:
    return (c.c1, vs30 >= 600), (c.c2, (vs30 >= 300) & (vs30 < 600)), (c.c3, vs30 < 300)


class _Zhao06(GroundMotionModel):
    _usgs_guides: tuple[type[GroundMotionModel], ...]
    """The models, equally weighted, whose spectral shape the USGS borrows beyond 5 s."""

    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        paper = self.declaration
        self._slab = paper.setting == "slab"
        self._usgs = self.options["convention"] == "usgs"
        basin_inputs = usgs.basin_inputs(paper.name, self.options)
        if self._usgs:
            depth = ("ztor_km",) if self._slab else ()
            mag_range, rrup_range, depth_range = paper.valid_ranges
            depth_ranges = (replace(depth_range, input=name) for name in depth)
            self.declaration = replace(
                paper,
                inputs=("mag", "rrup_km", *depth, "vs30", *basin_inputs),
                imts=usgs.USGS_IMTS,
                valid_ranges=(mag_range, rrup_range, *depth_ranges),
            )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        if not self._usgs:
            return self._tabulated(scenarios, imts)
        return usgs.fill_linearly_in_period(
            lambda at: self._extrapolated(scenarios, at), imts, _USGS_GAPS
        )

    def _tabulated(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        c, mag = _TABLES[self.declaration.setting].at(imts), scenarios.mag
        rrup_km = np.maximum(scenarios.rrup_km, _USGS_NEAREST_KM if self._usgs else _NEAREST_KM)
        ln_median = linear(
            len(scenarios),
            (-1.0, usgs.USGS_LN_GAL_PER_G if self._usgs else LN_GAL_PER_G),
            (c.a, mag),
            (c.b, rrup_km),
            (c.e, np.clip(self._depth_km(scenarios), *_DEPTH_TERM_KM) - _DEPTH_TERM_KM[0]),
            (np.log(c.cascadia), float(self.options["region"] == "cascadia")),
            *self._event_terms(c, mag, rrup_km),
            *(_usgs_site_terms if self._usgs else _site_terms)(c, scenarios.vs30),
        )
        mags = Runs(mag)
        for row, scale_km, per_mag in zip(ln_median, c.c, c.d, strict=True):
            row -= np.log(rrup_km + mags.spread(scale_km * np.exp(per_mag * mags.values)))
        if self.options["basin"] == "usgs2018":
            usgs.add_deep_basin(ln_median, imts, scenarios.z2p5_km)
        tau = c.tau_usgs if self._usgs and not self._slab else c.tau
        return GroundMotion(ln_median, np.hypot(tau, c.phi), tau, c.phi)

    def _depth_km(self, scenarios: Scenarios) -> Floats:
        if not self._usgs:
            return scenarios.zhyp_km
        return scenarios.ztor_km if self._slab else np.array([_USGS_INTERFACE_DEPTH_KM])

    def _event_terms(self, c: Coefficients, mag: Floats, rrup_km: Floats) -> tuple[Term, ...]:
        """The terms of eq. 1 for the type of event, and its correction by eq. 5."""
        if self._slab:
            above = mag - 6.5
            return (c.s + c.w, 1.0), (c.ssl, np.log(rrup_km)), (c.p, above), (c.q, above * above)
        return ((c.s_usgs if self._usgs else c.s) + c.w, 1.0), (c.q, (mag - 6.3) ** 2)

    def _extrapolated(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        """The motion with the USGS's extrapolation to 7.5 and 10 s.

        ln median and sigma at 5 s are each multiplied by the guide models' ratio of their value at
        the longer period to their value at 5 s.
        """
        rows = [row for row, imt in enumerate(imts) if imt in _USGS_EXTRAPOLATED]
        motion = self._tabulated(
            scenarios, [_LONGEST if imt in _USGS_EXTRAPOLATED else imt for imt in imts]
        )
        if not rows:
            return motion
        options = {key: self.options[key] for key in ("convention", "basin")}
        guide_imts = [_LONGEST, *(imts[row] for row in rows)]
        guides = [guide(options).predict(scenarios, guide_imts) for guide in self._usgs_guides]
        ln_guide = np.sum([guide.ln_median for guide in guides], axis=0)
        if (ln_guide[0] >= 0).any():
            raise InputError(
                f"{self.declaration.name}: the USGS's extrapolation beyond 5 s divides by ln SA(5) "
                "and fails where that reaches 1 g. Leave out those periods or choose another model."
            )
        motion.ln_median[rows] *= ln_guide[1:] / ln_guide[0]
        sigma_guide = np.sum([guide.sigma for guide in guides], axis=0)
        growth = np.ones((len(imts), 1))
        growth[rows] = sigma_guide[1:] / sigma_guide[0]
        tau, phi = (None if part is None else growth * part for part in (motion.tau, motion.phi))
        return GroundMotion(motion.ln_median, growth * motion.sigma, tau, phi)


class Zhao06Interface(_Zhao06):
    declaration = _declaration("interface")
    _usgs_guides = (BCHydro16Interface, AM09)


class Zhao06Slab(_Zhao06):
    declaration = _declaration("slab")
    _usgs_guides = (BCHydro16Slab,)


MODELS = (Zhao06Interface, Zhao06Slab)
