"""A lognormal fragility from the outcomes of dynamic analyses, by maximum likelihood."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import log_ndtr

from damquake.analyses.risk.results import FragilityFit
from damquake.errors import InputError

_LN_ROOT_TWO_PI = math.log(2 * math.pi) / 2


def fit_lognormal(
    load: Sequence[float], runs: Sequence[int], failures: Sequence[int]
) -> FragilityFit:
    """Fits P(failure) = Phi(ln(load / median) / beta) by maximum likelihood.

    The arguments have one value for each load. The failures at a load are binomial, so this is a
    probit regression on ln load. The standard errors come from the observed information matrix.
    """
    x, failed = np.log(load), np.array(failures, float)
    stood = np.array(runs) - failed
    if not failed.any() or not stood.any():
        outcome = "every analysis" if failed.any() else "no analysis"
        raise InputError(
            f"{outcome} failed, so no curve can be fitted. Add analyses at "
            f"{'lower' if failed.any() else 'higher'} loads, or give median and beta_r."
        )
    if x[stood > 0].max() <= x[failed > 0].min():
        raise InputError(
            "no analysis stood at a higher load than one that failed, so beta cannot be "
            "estimated. Add analyses near the load at which failures begin."
        )
    centre = np.average(x, weights=runs)
    if failed @ (x - centre) <= 1e-12:
        raise InputError("failures do not grow more common with the load. Check the outcomes.")
    terms = np.stack([np.ones_like(x), x - centre], axis=1)
    line = np.zeros(2)
    # Newton's method; the log-likelihood is concave.
    for _ in range(200):
        z = terms @ line
        up, down = (np.exp(-(z**2) / 2 - _LN_ROOT_TWO_PI - log_ndtr(side)) for side in (z, -z))
        information = terms.T * (failed * up * (up + z) + stood * down * (down - z)) @ terms
        step = np.linalg.solve(information, terms.T @ (failed * up - stood * down))
        line += step
        if np.abs(step).max() < 1e-10 * max(np.abs(line).max(), 1):
            break
    else:
        raise InputError("the fit does not converge. Add analyses, or give median and beta_r.")
    offset, slope = line
    if not 0.01 <= 1 / slope <= 3:
        raise InputError(
            f"the outcomes give a beta of {1 / slope:.3g}, outside 0.01 to 3. Add analyses over "
            "the loads at which the dam goes from standing to failing."
        )
    jacobian = np.array([[-1 / slope, offset / slope**2], [0, -1 / slope**2]])
    errors = np.sqrt(np.diag(jacobian @ np.linalg.inv(information) @ jacobian.T))
    return FragilityFit(
        name="",
        median=math.exp(centre - offset / slope),
        beta=float(1 / slope),
        ln_median_error=float(errors[0]),
        beta_error=float(errors[1]),
        runs=int(sum(runs)),
        failures=int(failed.sum()),
    )
