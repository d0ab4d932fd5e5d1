"""Building blocks of the GMMs, written to do as little work as possible on large arrays.

Throughout the models, `c` holds the coefficients, each [measure, 1], and `s` the scenarios, whose
columns are [scenario]. Terms are in natural logarithms of g, or of cm/s for PGV.
"""

from collections.abc import Callable, Sequence

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.gmm.precision import float_type
from damquake.gmm.scenarios import GroundMotion
from damquake.imt import PGA, period_s

Term = tuple[Floats | float, Floats | Bools | float]
"""A coefficient, [measure, 1] or a number, and what it multiplies, [scenario] or a number."""

SOIL_C = 1.88
SOIL_N = 1.18
"""With SOIL_C, the constants of Walling, Silva and Abrahamson's (2008) Peninsular Range soil."""

# Small blocks keep temporary arrays in the CPU's cache. The size must not depend on the batch,
# because which measures share a block affects their rounding.
_MEASURES_PER_BLOCK = 3


def linear(count: int, *terms: Term) -> Floats:
    """The sum of coefficient times predictor, as one matrix product: a new [measure, count] array.

    A coefficient may also be [measure, scenario], as a site term is when the sites differ.
    """
    measures = max(np.shape(weight)[0] if np.ndim(weight) else 1 for weight, _ in terms)
    # Always in double precision. The rounding of a matrix product depends on the size of the batch,
    # and in single precision that would show in the results.
    weights, predictors = np.zeros((measures, len(terms) + 1)), np.empty((len(terms) + 1, count))
    predictors[0], used = 1.0, 1
    full: list[Floats] = []
    for weight, predictor in terms:
        if np.ndim(weight) and np.shape(weight)[-1] != 1:
            full.append(np.multiply(weight, predictor))
        elif np.size(predictor) == 1:
            weights[:, :1] += np.multiply(weight, predictor, dtype=np.float64)
        else:
            weights[:, used : used + 1], predictors[used] = weight, predictor
            used += 1
    total = (weights[:, :used] @ predictors[:used]).astype(float_type(), copy=False)
    for values in full:
        total += values
    return total


def ramp(values: Floats, start: Floats | float, end: Floats | float) -> Floats:
    """0 at `start`, 1 at `end`, linear between them and constant outside. Either may be larger."""
    return np.clip((values - start) * (1 / (end - start)), 0.0, 1.0)


def excess(values: Floats, hinge: Floats | float) -> Floats:
    """How far the values are above the hinge; zero below it."""
    return np.maximum(values - hinge, 0.0)


def interpolated(values: Floats, knots: Sequence[float], columns: Sequence[Floats]) -> Floats:
    """Coefficients [measure, value], interpolated linearly and held constant beyond the knots.

    `columns` has the coefficient [measure, 1] at each knot.
    """
    shares = [np.interp(values, knots, unit) for unit in np.eye(len(knots))]
    return (np.hstack(columns) @ np.array(shares)).astype(float_type(), copy=False)


def periods_s(imts: Sequence[str]) -> Floats:
    """[measure, 1]: the periods, with zero for PGA and PGV."""
    return np.array([[period_s(imt) or 0.0] for imt in imts])


class Runs:
    """Compresses a column into runs of equal values, so that a function is computed once a run.

    In a hazard calculation, long stretches of scenarios have the same magnitude and dip. The column
    is left as it is unless its runs average more than four values.
    """

    def __init__(self, column: Floats) -> None:
        starts = np.flatnonzero(column[1:] != column[:-1]) + 1
        self.values, self._lengths = column, None
        if 4 * (len(starts) + 1) < len(column):
            edges = np.concatenate(([0], starts, [len(column)]))
            self.values, self._lengths = column[edges[:-1]], np.diff(edges)

    def spread(self, by_run: Floats) -> Floats:
        """From [..., run] back to [..., scenario]."""
        return by_run if self._lengths is None else np.repeat(by_run, self._lengths, axis=-1)


def cos_dip(dip: Floats) -> Floats:
    """The cosine, exactly zero for a vertical rupture."""
    dips = Runs(dip)
    return dips.spread(np.sin(np.radians(90 - dips.values)))


def soil_softening(
    rock: Floats, vs_ratio: Floats, b: Floats, c: Floats | float, n: float
) -> tuple[Floats, Floats]:
    """The nonlinear site term of Walling, Silva and Abrahamson (2008), and its slope.

    `rock` is the motion on rock in g, and `vs_ratio` is Vs30 / Vlin, where Vlin is the velocity
    above which the soil is linear. The term to add to the linear one, (a + b n) ln(vs_ratio), is

        b ln((rock vs_ratio^-n + c) / (rock + c)).

    The slope is its derivative by ln rock. Both are zero if vs_ratio is 1 or more.
    """
    softness = np.minimum(vs_ratio, 1.0) ** -n
    soft = rock * softness + c
    stiff = rock + c
    return b * np.log(soft / stiff), (b * c * (softness - 1)) * rock / (soft * stiff)


def through_soil(own: Floats, from_pga: Floats, rho: Floats, of_soil: float = 0.0) -> Floats:
    """A standard deviation (tau or phi) on nonlinear soil.

    `own` is its value for linear response. `from_pga` is the standard deviation of ln rock PGA
    times the slope from soil_softening, and `rho` is the correlation between the two. `of_soil` is
    the part of `own` that arises in the soil itself, and so does not correlate with rock PGA:

        result^2 = own^2 + from_pga^2 + 2 rho from_pga sqrt(own^2 - of_soil^2)
    """
    below = np.sqrt(own * own - of_soil**2) if of_soil else own
    return np.sqrt(own * own + from_pga * (from_pga + 2 * rho * below))


def in_blocks(
    imts: Sequence[str],
    ln_median: Floats,
    finish: Callable[[Sequence[str], Floats], tuple[Floats, Floats]],
) -> GroundMotion:
    """Completes a motion a few measures at a time, so that temporaries stay in the CPU's cache.

    `finish` gets some measures and their rows of ln_median. It adds the remaining terms
    to the rows in place, and returns their tau and phi.
    """
    sigma, tau, phi = np.empty((3, *ln_median.shape), float_type())
    for first in range(0, len(imts), _MEASURES_PER_BLOCK):
        rows = slice(first, first + _MEASURES_PER_BLOCK)
        tau[rows], phi[rows] = between, within = finish(imts[rows], ln_median[rows])
        np.sqrt(between * between + within * within, out=sigma[rows])
    return GroundMotion(ln_median, sigma, tau, phi)


def with_pga(imts: Sequence[str]) -> list[str]:
    """The measures, with PGA at the end if it is not among them."""
    return [*imts] if PGA in imts else [*imts, PGA]


def raise_to_pga(ln_median: Floats, imts: Sequence[str], ln_pga: Floats, up_to_s: float) -> None:
    """Raises each SA median up to the period `up_to_s` to at least PGA, in place."""
    for row, imt in enumerate(imts):
        if 0 < (period_s(imt) or 0) <= up_to_s:
            floor = np.broadcast_to(ln_pga, ln_median.shape)[row]
            np.maximum(ln_median[row], floor, out=ln_median[row])


def floored_at_pga(motion: GroundMotion, imts: Sequence[str], up_to_s: float) -> GroundMotion:
    """Applies raise_to_pga to a motion at `with_pga(imts)`, and returns the rows of `imts`."""
    raise_to_pga(motion.ln_median, imts, motion.ln_median[with_pga(imts).index(PGA)], up_to_s)
    asked = slice(len(imts))
    tau, phi = (None if part is None else part[asked] for part in (motion.tau, motion.phi))
    return GroundMotion(motion.ln_median[asked], motion.sigma[asked], tau, phi)
