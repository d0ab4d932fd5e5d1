"""The steps, or cells, of the integration over the load.

A cell is a range of annual rates of exceedance, so modes on different measures can share the cells.
A coarse survey first finds the loads at which the failures occur, and those get fine cells. No
derivation of the steps and thresholds is recorded. The tests check the resulting rates against
closed forms.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.analyses.risk.numerics.fragility import Conditions
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import load_unit
from damquake.arrays import Bools, Floats, Ints
from damquake.errors import InputError

_REACH_LN = 10.0
"""How far a curve is continued beyond each end, in ln load."""
_HIGHEST_LN_RATE = 60.0
"""A curve is continued no further than this ln rate, to avoid overflow."""
_LOWEST_LN_RATE = -600.0
"""A curve is continued no further than this ln rate, to avoid underflow."""
_SURVEY_STEP = 0.2
"""The width of a coarse cell, in ln load."""
_FINE_STEP = 0.01
"""The width of a fine cell, in ln load."""
_NEGLIGIBLE = 1e-5
"""The share of the failures at either end that is left in coarse cells."""
_UNBOUNDED = 1e-4
"""If a larger share of the failures lies at the lowest loads, the integral has not converged."""


def _reach(curve: LoadCurve) -> tuple[float, float]:
    """The lowest and highest ln load to which a curve is continued."""
    lowest, highest = curve.ln_level(np.array([_HIGHEST_LN_RATE, _LOWEST_LN_RATE]))
    return (
        max(curve.ln_levels[0] - _REACH_LN, lowest),
        min(curve.ln_levels[-1] + _REACH_LN, highest),
    )


def _lattice(low: float, high: float, step: float) -> Floats:
    return np.linspace(low, high, int(np.ceil((high - low) / step)) + 1)


@dataclass(frozen=True)
class LoadCells:
    """Each cell runs from its edge to the next, and the last to a rate of zero."""

    curves: Mapping[str, LoadCurve]
    ln_rate_edges: Floats
    """The logarithms of the annual rates at the edges, in falling order."""
    active: Mapping[str, tuple[float, float]]
    """For each measure, the ln loads between which nearly all failures lie."""

    @cached_property
    def annual_rate(self) -> Floats:
        return -np.diff(np.exp(self.ln_rate_edges), append=0.0)

    @cached_property
    def ln_rate(self) -> Floats:
        """The logarithm of the rate of exceedance in the middle of each cell."""
        edges = self.ln_rate_edges
        return np.append((edges[:-1] + edges[1:]) / 2, edges[-1] - math.log(2))

    def ln_load(self, imt: str, ln_rate: Floats) -> Floats:
        return np.clip(self.curves[imt].ln_level(ln_rate), *_reach(self.curves[imt]))

    def conditions(self, imt: str, pool_m: Floats) -> Conditions:
        return Conditions(self.ln_load(imt, self.ln_rate), self.ln_rate, pool_m[:, None])

    def loaded(self, imt: str) -> Bools:
        """False in the cells that are more frequent than any load of this measure."""
        curve = self.curves[imt]
        return curve.ln_level(self.ln_rate) >= _reach(curve)[0]

    def beyond(self, imt: str) -> tuple[Bools, Bools]:
        """The cells below the curve's first point, and those above its last."""
        ln_rates = self.curves[imt].ln_rates
        return self.ln_rate > ln_rates[0], self.ln_rate < ln_rates[-1]

    def thinned(self, step: float) -> tuple["LoadCells", Ints]:
        """Merges the cells over the active loads into cells about `step` wide in ln load.

        Returns the wide cells and, for each present cell, the index of the wide cell that holds it
        or is nearest. A step of zero keeps the active cells as they are.
        """
        edges = self.ln_rate_edges
        strides = [
            np.diff(np.clip(self.ln_load(imt, edges), *span)) for imt, span in self.active.items()
        ]
        travelled = np.r_[0.0, np.cumsum(np.max(strides, axis=0))]
        wanted = _lattice(0, travelled[-1], step) if step else np.unique(travelled)
        marks = np.searchsorted(travelled, wanted[1:] - 1e-12)
        kept = np.unique(np.r_[np.count_nonzero(travelled == 0) - 1, marks])
        holder = np.maximum(np.searchsorted(kept, np.arange(len(edges)), "right") - 1, 0)
        return LoadCells(self.curves, edges[kept], self.active), holder


def _cells(
    curves: Mapping[str, LoadCurve],
    ln_loads: Mapping[str, Floats],
    active: Mapping[str, tuple[float, float]],
    ln_rates: Iterable[float] = (),
) -> LoadCells:
    edges = [np.array(list(ln_rates), float)]
    for imt, curve in curves.items():
        low, high = _reach(curve)
        own = np.r_[_lattice(low, high, _SURVEY_STEP), curve.ln_levels, ln_loads.get(imt, ())]
        edges.append(curve.ln_rate(np.clip(own, low, high)))
    return LoadCells(curves, np.unique(np.concatenate(edges))[::-1], active)


Integrand = tuple[str, str, Callable[[LoadCells], Floats]]
"""A name for messages, a measure, and the chance of failure in each cell."""


def cells_for(
    curves: Mapping[str, LoadCurve],
    integrands: Sequence[Integrand],
    knots: Mapping[str, Sequence[float]],
    rates: Sequence[float] = (),
) -> LoadCells:
    """Fine cells where a first, coarse pass finds failures, with edges at the knots and rates."""
    ln_knots = {imt: np.log(np.array(loads, float)) for imt, loads in knots.items()}
    active: dict[str, tuple[float, float]] = {}
    for name, imt, chance in integrands:
        curve = curves[imt]
        survey = _cells({imt: curve}, ln_knots, {})
        so_far = np.cumsum(chance(survey) * survey.annual_rate)
        ln_load = survey.ln_load(imt, survey.ln_rate)
        if so_far[-1] > 0:
            lowest = so_far[ln_load < _reach(curve)[0] + 1].max(initial=0.0)
            if lowest > _UNBOUNDED * so_far[-1]:
                raise InputError(
                    f"the failure rate of {name} keeps growing at loads far below the hazard "
                    f"curve's first level, {np.exp(curve.ln_levels[0]):.3g} {load_unit(imt)}. Give "
                    "the fragility a load below which nothing fails, or give the curve lower "
                    "levels."
                )
            ends = np.searchsorted(so_far / so_far[-1], [_NEGLIGIBLE, 1 - _NEGLIGIBLE])
            low, high = ln_load[ends] + np.array([-1.5, 1.5]) * _SURVEY_STEP
        else:
            low, high = curve.ln_levels[-1] - _SURVEY_STEP, curve.ln_levels[-1]
        known = active.get(imt, (low, high))
        active[imt] = (min(low, known[0]), max(high, known[1]))
    fine = {
        imt: np.r_[_lattice(*span, _FINE_STEP), ln_knots.get(imt, ())]
        for imt, span in active.items()
    }
    return _cells({imt: curves[imt] for imt in active}, fine, active, np.log(rates))
